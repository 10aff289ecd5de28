import { type Model, type Params, randomStream, type Simulation } from '@morula/ecs-core';
import { STARTING_STATE } from '@morula/ecs-core/extend';
import fc from 'fast-check';
import { finishesWithin } from '#time-limit';
import { hasNoRange, rangeOf } from '../generators/params.js';
import { type Case, Skipped } from '../runs/outcomes.js';
import { realNow } from '../runs/spies.js';
import { modelOf, type Subject } from '../worlds/parts.js';
import { type Cases, casesOf } from './cases.js';
import { Judge } from './judge.js';
import { type CheckOptions, type Settings, settingsOf } from './options.js';
import { CheckError, type CheckReport, describeFailure, type Failure } from './report.js';
import { shrinkParams } from './shrink-params.js';
import { type Found, isSameFault, shrink } from './shrink.js';

/** With a smaller share of cases that ran, a check fails. */
const ENOUGH = 0.1;

function withAdditions(model: Model, settings: Settings): Model {
  return {
    ...model,
    setup(sim, params) {
      const parts = model.setup(sim, params);
      for (const each of settings.agents ?? []) sim.agents(...[each].flat());
      sim.assert(...(settings.assert?.(parts, sim) ?? []));
      return parts;
    },
  };
}

function notesOn(model: Model, settings: Settings, { sizes }: Cases): string[] {
  const loose = Object.entries(model.params).filter(
    ([name, declared]) => hasNoRange(declared) && !(name in settings.params) && !(name in sizes),
  );
  const small = Object.entries(sizes).map(([name, most]) => `${name} up to ${most}`);
  return [
    ...loose.map(
      ([name, declared]) =>
        `'${name}' has no range, so it was varied near its default, from ${rangeOf(declared)
          .map((end) => Number(end.toPrecision(12)))
          .join(' to ')}.`,
    ),
    ...(small.length > 0 ? [`To keep cases small: ${small.join(', ')}.`] : []),
  ];
}

/** Tries cases until one fails, and lets fast-check shrink that. */
function search(
  judge: Judge,
  { arbitrary, first }: Cases,
  { seed, runs, seconds }: Settings,
  note: (outcome: Skipped | undefined, input: Case) => void,
): Found | undefined {
  let found: Found | undefined;
  let deadline = realNow() + 1000 * seconds;
  const property = fc.property(arbitrary, (input) => {
    if (realNow() > deadline || found?.fault.isSlow) return true;
    const outcome = judge.judge(input, found?.fault.law);
    if (found ? !isSameFault(found.fault, outcome) : outcome === undefined || outcome instanceof Skipped) {
      if (!found) note(outcome as Skipped | undefined, input);
      return true;
    }
    if (!found) deadline = realNow() + 500 * seconds;
    found = { input, fault: outcome as Found['fault'] };
    return false;
  });
  const details = fc.check(property, {
    seed: randomStream(seed).int(2 ** 31),
    numRuns: runs,
    examples: first.map((input) => [input]),
    unbiased: true,
  });
  if (
    details.failed &&
    details.errorInstance instanceof Error &&
    !/^Property failed by returning false/.test(details.errorInstance.message)
  )
    throw details.errorInstance;
  return found;
}

/**
 * Tests a model, or a function like its `setup`, on many small cases: its invariants after every system, the general laws, and
 * the laws that it declares. It throws a `CheckError` with the smallest case that fails.
 */
export function check<P extends Params, Parts>(
  subject: Model<P, Parts> | ((sim: Simulation) => Parts),
  options: CheckOptions<P, Parts> = {},
): CheckReport {
  const settings = settingsOf(modelOf(subject as Subject), options as CheckOptions);
  const model = withAdditions(modelOf(subject as Subject), settings);
  const { replay, runs, seconds, limits } = settings;
  const judge = new Judge(model, settings);
  let cases: Cases = {
    arbitrary: fc.constant(replay ?? { seed: 1, steps: 1, params: settings.params as Case['params'] }),
    first: [],
    sizes: {},
  };
  // If it never starts, the case of its defaults will say so.
  const hasStarted =
    !replay && finishesWithin(10_000 * limits.seconds, () => (cases = casesOf(model, settings)));
  const counts = { passed: 0, refused: 0, cutOff: 0 };
  const reasons = new Map<string, string>();
  const found = search(judge, cases, { ...settings, runs: hasStarted ? runs : 1 }, (outcome, input) => {
    counts[outcome?.why ?? 'passed']++;
    if (outcome && !reasons.has(outcome.why))
      reasons.set(outcome.why, `${outcome.message} Its case: ${JSON.stringify(input)}`);
  });
  const tried = counts.passed + counts.refused + counts.cutOff;
  const notes = [
    ...(replay ? [] : notesOn(model, settings, cases)),
    ...(counts.refused > 0
      ? [`${counts.refused} of ${tried} cases were refused, the first thus: ${reasons.get('refused')}`]
      : []),
    ...(counts.cutOff > 0
      ? [`${counts.cutOff} of ${tried} cases were cut off, the first thus: ${reasons.get('cutOff')}`]
      : []),
    ...(hasStarted && !found && tried < runs
      ? [`The ${seconds} s were up after ${tried} of ${runs} cases.`]
      : []),
    ...(!found && judge.clockUsers.size > 0
      ? [
          `The wall clock is read in ${[...judge.clockUsers].map((name) => `'${name}'`).join(' and ')}, which changed nothing here.`,
        ]
      : []),
  ];
  const report = { ...counts, laws: [...judge.tried], notes };
  if (found) {
    const free = Object.keys(model.params).filter((name) => !(name in settings.params));
    const sizes = new Map(free.map((name) => [name, name in cases.sizes]));
    const simple = replay ? found : shrinkParams(judge, model, sizes, found, realNow() + 250 * seconds);
    const {
      input,
      fault: { cause, isSlow, ...fault },
    } = replay ? found : shrink(judge, simple, realNow() + 500 * seconds);
    const failure: Failure = {
      ...fault,
      case: input,
      population: isSlow && fault.system === STARTING_STATE ? [] : judge.agentsIn(input),
    };
    throw new CheckError(
      `${describeFailure(failure)}\n\nTo see it again, add the option replay: ${JSON.stringify(input)}`,
      report,
      failure,
      cause,
    );
  }
  if (counts.passed === 0 || counts.passed < ENOUGH * tried)
    throw new CheckError(
      [
        `Only ${counts.passed} of ${tried} cases ran to their end, which shows too little. Narrow the ranges of the parameters, or fix some.`,
        ...notes,
      ].join('\n'),
      report,
    );
  return report;
}
