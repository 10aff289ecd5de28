import { type Model, type Params, randomStream, type Simulation } from '@morula/ecs-core';
import { STARTING_STATE } from '@morula/ecs-core/internal';
import fc from 'fast-check';
import { finishesWithin } from '#time-limit';
import { type Case, Skipped } from '../runs/outcomes.js';
import { realNow } from '../runs/spies.js';
import { modelOf, type Subject } from '../worlds/parts.js';
import { type Cases, casesOf } from './cases.js';
import { Judge } from './judge.js';
import { notesOnParams, notesOnPass } from './notes.js';
import { type CheckOptions, type Settings, settingsOf } from './options.js';
import { CheckError, type CheckReport, describeFailure, type Failure } from './report.js';
import { shrink } from './shrink.js';
import { type Found, isSameFault } from './shrinker.js';

/** With a smaller share of cases that ran, a check fails. */
const ENOUGH = 0.1;
/** The search for a model's sizes may take as long as this many runs. */
const STARTS = 10;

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

/** If the model does not start while its sizes are sought, the one case is that with which it did not. */
function casesFor(model: Model, settings: Settings): Cases & { readonly isOne?: boolean } {
  const one = (input: Case) => ({ arbitrary: fc.constant(input), first: [], sizes: {}, isOne: true });
  const { replay, limits } = settings;
  const fixed = settings.params as Case['params'];
  if (replay) return one({ ...replay, params: { ...replay.params, ...fixed } });
  let [params, cases] = [fixed, undefined as Cases | undefined];
  const watched: Model = {
    ...model,
    setup(sim, values) {
      params = Object.fromEntries(
        Object.entries(sim.params).filter(([name, value]) => value !== model.params[name].default),
      );
      return model.setup(sim, values);
    },
  };
  finishesWithin(1000 * STARTS * limits.seconds, () => (cases = casesOf(watched, settings)));
  return cases ?? one({ params, steps: 1, seed: 1 });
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
    !details.errorInstance.message.startsWith('Property failed by returning false')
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
  const { replay, runs, seconds } = settings;
  const judge = new Judge(model, settings);
  const cases = casesFor(model, settings);
  const counts = { passed: 0, refused: 0, cutOff: 0 };
  const reasons = new Map<string, string>();
  const found = search(judge, cases, { ...settings, runs: cases.isOne ? 1 : runs }, (outcome, input) => {
    counts[outcome?.why ?? 'passed']++;
    if (outcome && !reasons.has(outcome.why))
      reasons.set(outcome.why, `${outcome.message} Its case: ${JSON.stringify(input)}`);
  });
  const tried = counts.passed + counts.refused + counts.cutOff;
  const notes = [
    ...(replay ? [] : notesOnParams(model, settings, cases)),
    ...(counts.refused > 0
      ? [`${counts.refused} of ${tried} cases were refused, the first thus: ${reasons.get('refused')}`]
      : []),
    ...(counts.cutOff > 0
      ? [`${counts.cutOff} of ${tried} cases were cut off, the first thus: ${reasons.get('cutOff')}`]
      : []),
    ...(!cases.isOne && !found && tried < runs
      ? [`The ${seconds} s were up after ${tried} of ${runs} cases.`]
      : []),
    ...(found ? [] : notesOnPass(judge)),
  ];
  const report = { ...counts, laws: [...judge.tried], notes };
  if (found) {
    const {
      input,
      fault: { cause, isSlow, ...fault },
    } = replay ? found : shrink(judge, found, Object.keys(cases.sizes), realNow() + 1000 * seconds);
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
  if (cases.isOne && !replay)
    throw new CheckError(
      'The model takes so long to start that no small case was found. Fix the parameters that set its size at small values.',
      report,
    );
  if (counts.passed === 0 || counts.passed < ENOUGH * tried)
    throw new CheckError(
      [
        `Only ${counts.passed} of ${tried} cases ran to their end, which shows too little. Narrow the ranges of the parameters, or fix some.`,
        ...notes,
      ].join('\n'),
      report,
    );
  if (!judge.hasRun)
    throw new CheckError(
      'No system or event ran in any case, so nothing was tested. Schedule some, and see that no stop condition holds from the start.',
      report,
    );
  return report;
}
