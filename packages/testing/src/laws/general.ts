// The laws that every model must keep, which are told by digests.
import type { ComputeOptions, Simulation, Snapshot } from '@morula/ecs-core';
import { engineOf, STARTING_STATE } from '@morula/ecs-core/extend';
import { Broken, type Fault } from '../runs/outcomes.js';
import type { Trial } from '../runs/trial.js';
import { differenceOf } from './differences.js';

/** Another way to make the same run. */
interface Variant {
  readonly law: string;
  /** What most often breaks it. */
  readonly hint: string;
  readonly options?: ComputeOptions;
  /** Called before each step, and can go on with another simulation. */
  before?(sim: Simulation, step: number, trial: Trial): Simulation | void;
  /** Whether its state is looked at only at the end. */
  readonly isBlind?: boolean;
  readonly mostSteps?: number;
}

const OUTSIDE =
  'State is kept outside the simulation, such as a variable that a rule changes. Keep it in a field, or in sim.state().';

function observe(sim: Simulation, step: number, trial: Trial): void {
  if (step === 0)
    for (const stream of [sim.steps$, sim.births$, sim.deaths$, sim.divisions$])
      (stream as Simulation['steps$']).subscribe(() => {});
  trial.spies.system = 'a metric';
  trial.attempt(() => sim.metrics());
}

const REPLAY: Variant = { law: 'the same seed replays', hint: OUTSIDE };

const VARIANTS: readonly Variant[] = [
  {
    law: 'a restored run equals an unbroken one',
    hint: OUTSIDE,
    before: (sim, step, trial) =>
      step > 0 && (step & (step - 1)) === 0 ? trial.restore(sim.snapshot()) : undefined,
  },
  {
    law: 'compiled equals plain',
    hint: 'Run with plain rules, and report this.',
    options: { rules: 'plain' },
  },
  {
    law: 'observers change nothing',
    hint: 'A metric changes something that the model reads.',
    before: observe,
  },
  {
    law: 'observers change nothing',
    hint: 'An invariant changes something that the model reads.',
    isBlind: true,
  },
];

const THREADS: Variant = {
  law: 'threads change nothing',
  hint: 'A simultaneous rule depends on something that is no part of the state.',
  options: { threads: 2, forceThreads: true },
  // On a busy machine, each forced hand-over to a worker waits milliseconds for a core.
  mostSteps: 16,
};

const WATCHED: Variant = { law: '', hint: '', options: { check: true } };

/** Makes a run, and shows its state to `look` at the start and after each step, and to `hook` after each system. */
function follow(
  trial: Trial,
  variant: Variant,
  look: (sim: Simulation, done: number) => boolean | void,
  hook?: (sim: Simulation, system: string) => void,
): Simulation {
  const hooked = (each: Simulation): Simulation => {
    if (hook) engineOf(each).hooks.push({ after: (system) => hook(each, system) });
    return each;
  };
  let sim = hooked(trial.start(variant.options));
  // This tests the starting state. It also lets a population queue its first event, so every variant must do it.
  trial.attempt(() => sim.run({ steps: 0 }));
  const steps = Math.min(trial.input.steps, variant.mostSteps ?? Infinity);
  for (let step = 0; look(sim, step) !== false && step < steps; step++) {
    const next = variant.before?.(sim, step, trial);
    if (next) sim = hooked(next);
    trial.advance(sim, step);
  }
  return sim;
}

/** Makes both runs again, and compares them after each system, up to the step at which they were found to part. */
function pinpoint(trial: Trial, variant: Variant, last: number): Omit<Fault, 'law'> | undefined {
  const { from = 0 } = trial.input;
  const [expected, found] = [WATCHED, variant].map((each) => {
    const states: { system: string; step: number; state: Snapshot }[] = [];
    trial.spies.days = Number(each === REPLAY);
    const note = (sim: Simulation, system: string): unknown =>
      states.push({
        system,
        step: system === STARTING_STATE ? from : trial.step,
        state: structuredClone(engineOf(sim).viewState()),
      });
    follow(trial, each, (sim, done) => (done === 0 && note(sim, STARTING_STATE), done < last), note);
    return states;
  });
  for (const [k, { system, step, state }] of expected.slice(0, found.length).entries()) {
    const difference = differenceOf(state, found[k].state);
    if (difference) return { ...difference, system, step };
  }
  return undefined;
}

function compare(trial: Trial, variant: Variant, digests: readonly string[]): void {
  const { spies, input } = trial;
  let parted: number | undefined;
  spies.days = Number(variant === REPLAY);
  follow(trial, variant, (sim, done) => {
    if ((!variant.isBlind || done === input.steps) && sim.digest() !== digests[done]) parted = done;
    return parted === undefined;
  });
  if (parted !== undefined) {
    const step = (input.from ?? 0) + Math.max(0, parted - 1);
    const fault = pinpoint(trial, variant, parted) ?? {
      problem: 'their digests differ, though not every time.',
      step,
      agents: [],
    };
    const timed = variant === REPLAY ? spies.uses.get('the wall clock') : undefined;
    const hint = timed
      ? `The wall clock is read in ${[...timed].map((name) => `'${name}'`).join(' and ')}. Use the rule's own time.`
      : variant.hint;
    throw new Broken({ ...fault, law: variant.law, problem: `${fault.problem} ${hint}` });
  }
  spies.days = 0;
}

/** Runs a case with its invariants watched, and returns its digests. */
export function checkInvariants(trial: Trial): string[] {
  const digests: string[] = [];
  follow(trial, WATCHED, (sim) => {
    for (const source of ['Math.random', 'crypto'] as const) {
      const [system] = trial.spies.uses.get(source) ?? [];
      const problem = `it uses ${source}, which no seed decides. Use the random that every rule, system and populate() is handed.`;
      if (system !== undefined)
        throw new Broken({ law: REPLAY.law, problem, system, step: trial.step, agents: [] });
    }
    digests.push(sim.digest());
  });
  return digests;
}

export function checkGeneralLaws(trial: Trial, digests: readonly string[], only?: string): void {
  for (const variant of [REPLAY, ...VARIANTS])
    if ((only ?? variant.law) === variant.law) compare(trial, variant, digests);
}

export function checkThreads(trial: Trial, digests: readonly string[], only?: string): void {
  if ((only ?? THREADS.law) === THREADS.law) compare(trial, THREADS, digests);
}

export const GENERAL_LAWS = [...new Set([REPLAY, ...VARIANTS, THREADS].map(({ law }) => law))];
