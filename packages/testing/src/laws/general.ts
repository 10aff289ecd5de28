// The laws that every model must keep, which are told by digests.
import type { ComputeOptions, Invariant, Law, Simulation, Snapshot } from '@morula/ecs-core';
import { engineOf, STARTING_STATE } from '@morula/ecs-core/internal';
import { Broken, type Fault } from '../runs/outcomes.js';
import { A_METRIC, type Trial } from '../runs/trial.js';
import { differenceOf } from './differences.js';

/** What the first run of a case gave. */
export interface Baseline {
  /** At the start, and after each step. */
  readonly digests: readonly string[];
  /** At the end. */
  readonly metrics: Readonly<Record<string, number>>;
  readonly assertions: readonly (Invariant | Law)[];
}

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
  trial.measure(sim);
}

/** To restore takes as long as to set up, so only a small case with the seed 1 does it before each of its first steps. */
const THOROUGH = { agents: 100, steps: 64 };

function restoreAtTimes(sim: Simulation, step: number, trial: Trial): Simulation | undefined {
  const { seed, steps } = trial.input;
  const isThorough = seed === 1 && step < THOROUGH.steps && sim.agents().size <= THOROUGH.agents;
  const isDue = isThorough || (step & (step - 1)) === 0 || step === steps - 1;
  return step > 0 && isDue ? trial.restore(sim.snapshot()) : undefined;
}

const REPLAY: Variant = {
  law: 'the same seed replays',
  hint: `${OUTSIDE} Or it draws from a source that no seed decides.`,
};

const VARIANTS: readonly Variant[] = [
  {
    law: 'a restored run equals an unbroken one',
    hint: OUTSIDE,
    before: restoreAtTimes,
  },
  {
    law: 'compiled equals plain',
    hint: 'Run with plain rules, and report this.',
    options: { rules: 'plain' },
  },
  {
    law: 'observers change nothing',
    hint: 'A metric changes something that the model or a metric reads.',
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
    trial.spies.isRacing = each === REPLAY;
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

/** A metric can read what no digest covers. */
function metricsFault(trial: Trial, sim: Simulation, { metrics }: Baseline): Omit<Fault, 'law'> | undefined {
  const found = trial.measure(sim);
  const name = Object.keys(metrics).find((each) => !Object.is(metrics[each], found[each]));
  if (name === undefined) return undefined;
  const problem = `'${name}' is ${metrics[name]} in one and ${found[name]} in the other.`;
  return { problem, system: A_METRIC, step: trial.step, agents: [] };
}

function faultOf(trial: Trial, variant: Variant, baseline: Baseline): Omit<Fault, 'law'> | undefined {
  const { steps, from = 0 } = trial.input;
  let parted: number | undefined;
  const last = follow(trial, variant, (sim, done) => {
    if ((!variant.isBlind || done === steps) && sim.digest() !== baseline.digests[done]) parted = done;
    return parted === undefined;
  });
  if (parted === undefined)
    return steps > (variant.mostSteps ?? Infinity) ? undefined : metricsFault(trial, last, baseline);
  return (
    pinpoint(trial, variant, parted) ?? {
      problem: 'their digests differ, though not every time.',
      step: from + Math.max(0, parted - 1),
      agents: [],
    }
  );
}

function compare(trial: Trial, variant: Variant, baseline: Baseline): void {
  const { spies } = trial;
  spies.isRacing = variant === REPLAY;
  const fault = faultOf(trial, variant, baseline);
  spies.isRacing = false;
  if (!fault) return;
  const readers = [...(spies.uses.get('the wall clock') ?? [])];
  const clock = `The wall clock is read in ${readers.map((name) => `'${name}'`).join(' and ')}. Use the rule's own time.`;
  // A clock that the culprit does not read may be innocent.
  const hints =
    variant !== REPLAY || readers.length === 0
      ? [variant.hint]
      : readers.includes(fault.system!)
        ? [clock]
        : [clock, `If that is not the cause: ${variant.hint}`];
  throw new Broken({ ...fault, law: variant.law, problem: [fault.problem, ...hints].join(' ') });
}

function refuseChance({ spies, step }: Trial): void {
  for (const source of ['Math.random', 'crypto'] as const) {
    const [system] = spies.uses.get(source) ?? [];
    const problem = `it uses ${source}, which no seed decides. Use the random that every rule, system and populate() is handed.`;
    if (system !== undefined) throw new Broken({ law: REPLAY.law, problem, system, step, agents: [] });
  }
}

/** Runs a case with its invariants watched. */
export function checkInvariants(trial: Trial): Baseline {
  const digests: string[] = [];
  const last = follow(trial, WATCHED, (sim) => {
    refuseChance(trial);
    digests.push(sim.digest());
  });
  const metrics = trial.measure(last);
  refuseChance(trial);
  return { digests, metrics, assertions: engineOf(last).assertions };
}

export function checkGeneralLaws(trial: Trial, baseline: Baseline, only?: string): void {
  for (const variant of [REPLAY, ...VARIANTS])
    if ((only ?? variant.law) === variant.law) compare(trial, variant, baseline);
}

export function checkThreads(trial: Trial, baseline: Baseline, only?: string): void {
  if ((only ?? THREADS.law) === THREADS.law) compare(trial, THREADS, baseline);
}

export const GENERAL_LAWS = [...new Set([REPLAY, ...VARIANTS].map(({ law }) => law))];
export const THREADS_LAW = THREADS.law;
