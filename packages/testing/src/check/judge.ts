import type { Law, Model } from '@morula/ecs-core';
import { engineOf } from '@morula/ecs-core/extend';
import { finishesWithin } from '#time-limit';
import { checkConvergence } from '../laws/convergence.js';
import { checkGeneralLaws, checkInvariants, checkThreads, GENERAL_LAWS } from '../laws/general.js';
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

/** Tries cases of one model. */
export class Judge {
  /** The invariants and laws that have been tried. */
  readonly tried = new Set<string>();
  readonly clockUsers = new Set<string>();

  constructor(
    private readonly model: Model,
    private readonly settings: Settings,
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
    const digests = this.timed(trial, () => checkInvariants(trial));
    for (const system of trial.spies.uses.get('the wall clock') ?? []) this.clockUsers.add(system);
    const { assertions } = engineOf(trial.start());
    const laws = [...assertions.entries()].filter((entry): entry is [number, Law] => entry[1].kind === 'law');
    this.timed(trial, () => checkGeneralLaws(trial, digests, only), GENERAL_LAWS.length);
    // Workers must not be stopped in the middle of their work, and by now the run is known to end.
    if (only !== undefined || this.settings.replay || Number(seed) % THREADS_EVERY === 1)
      checkThreads(trial, digests, only);
    for (const [place, law] of laws.filter(([, each]) => (only ?? nameOfLaw(each)) === nameOfLaw(each)))
      this.timed(
        trial,
        () => (law.of === 'convergence' ? checkConvergence(trial, law, place) : checkSymmetry(trial, law)),
        GENERAL_LAWS.length,
      );
    const own = assertions.map((each) => (each.kind === 'law' ? nameOfLaw(each) : each.name));
    for (const name of [RUNS_WITHOUT_ERROR, ...GENERAL_LAWS, ...own]) this.tried.add(name);
  }
}
