import type { Law, Model } from '@morula/ecs-core';
import { finishesWithin } from '#time-limit';
import { checkConvergence } from '../laws/convergence.js';
import {
  checkGeneralLaws,
  checkInvariants,
  checkThreads,
  GENERAL_LAWS,
  THREADS_LAW,
} from '../laws/general.js';
import { checkSymmetry, nameOfLaw } from '../laws/symmetries.js';
import { Broken, type Case, type Fault, Skipped } from '../runs/outcomes.js';
import { startSpies } from '../runs/spies.js';
import { RUNS_WITHOUT_ERROR, Trial } from '../runs/trial.js';
import { type AgentRow, agentsOf } from '../worlds/world.js';
import type { Settings } from './options.js';

/** A run is cut off between systems, so one that takes this many times its limit is stuck in one. */
const STUCK = 3;
/** Threads take longer to set up than a small case to run, so only every so many seeds try them. */
const THREADS_EVERY = 4;
/** The time of this many runs is allowed for a law. */
const RUNS_FOR_LAW = 5;

function checkLaw(trial: Trial, law: Law, place: number): void {
  if (law.of === 'convergence') checkConvergence(trial, law, place);
  else checkSymmetry(trial, law);
}

/** Tries cases of one model. */
export class Judge {
  /** The invariants and laws that have been tried. */
  readonly tried = new Set<string>();
  readonly clockUsers = new Set<string>();
  /** Whether a system or an event ran in any case that passed, and whether one had an invariant. */
  hasRun = false;
  hasInvariant = false;

  constructor(
    readonly model: Model,
    readonly settings: Settings,
  ) {}

  /** @param only the one law to try, beside the invariants */
  judge(input: Case, only?: string): Fault | Skipped | undefined {
    try {
      this.within(input, (trial) => this.tryAll(trial, only));
      return undefined;
    } catch (error) {
      if (error instanceof Broken) return error.fault;
      if (error instanceof Skipped) return error;
      throw error;
    }
  }

  /** Those at the first step that counts; none if it does not get there. */
  agentsIn(input: Case): (AgentRow & { readonly id: number })[] {
    try {
      return this.within(input, (trial) => this.timed(trial, () => agentsOf(trial.start())));
    } catch (error) {
      if (error instanceof Broken || error instanceof Skipped) return [];
      throw error;
    }
  }

  private within<T>(input: Case, work: (trial: Trial) => T): T {
    const spies = startSpies();
    const trial = new Trial(this.model, input, spies, this.settings.limits, this.settings.system);
    try {
      return work(trial);
    } finally {
      spies.stop();
      trial.dispose();
    }
  }

  private timed<T>(trial: Trial, work: () => T, runs = 1): T {
    const seconds = STUCK * runs * this.settings.limits.seconds;
    let result: T;
    if (finishesWithin(1000 * seconds, () => (result = work()))) return result!;
    trial.checkSize(`in '${trial.spies.system}' at step ${trial.step}`);
    const problem = `it had not ended after ${seconds} s, and was cut off. Look for a loop that cannot end.`;
    throw new Broken({
      law: 'every system ends',
      problem,
      system: trial.spies.system,
      step: trial.step,
      agents: [],
      isSlow: true,
    });
  }

  private tryAll(trial: Trial, only: string | undefined): void {
    const { seed } = trial.input;
    const baseline = this.timed(trial, () => checkInvariants(trial));
    for (const system of trial.spies.uses.get('the wall clock') ?? []) this.clockUsers.add(system);
    this.timed(trial, () => checkGeneralLaws(trial, baseline, only), RUNS_FOR_LAW);
    const withThreads =
      only !== undefined ||
      this.settings.replay ||
      !this.tried.has(THREADS_LAW) ||
      Number(seed) % THREADS_EVERY === 1;
    // Workers must not be stopped in the middle of their work, and by now the run is known to end.
    if (withThreads) checkThreads(trial, baseline, only);
    const own: string[] = [];
    for (const [place, each] of baseline.assertions.entries()) {
      if (each.kind === 'invariant') {
        if (each.after === 'step' && trial.system !== undefined) continue;
        own.push(each.name);
        this.hasInvariant = true;
      } else if ((only ?? nameOfLaw(each)) === nameOfLaw(each)) {
        this.timed(trial, () => checkLaw(trial, each, place), RUNS_FOR_LAW);
        own.push(nameOfLaw(each));
      }
    }
    if (only !== undefined) return;
    for (const name of [RUNS_WITHOUT_ERROR, ...GENERAL_LAWS, THREADS_LAW, ...own]) this.tried.add(name);
    this.hasRun ||= trial.hasRun;
  }
}
