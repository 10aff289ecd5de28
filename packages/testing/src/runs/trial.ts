import {
  type ComputeOptions,
  InvariantError,
  LimitError,
  type Model,
  RunError,
  simulate,
  type Simulation,
  type Snapshot,
} from '@morula/ecs-core';
import { engineOf, messageOf, STARTING_STATE } from '@morula/ecs-core/internal';
import { applyChange } from '../worlds/changes.js';
import { startWith } from '../worlds/world.js';
import { Broken, type Case, Skipped } from './outcomes.js';
import { realNow, type Spies } from './spies.js';

export interface Limits {
  readonly agents: number;
  readonly memoryMB: number;
  /** For one run of a case. */
  readonly seconds: number;
}

export const RUNS_WITHOUT_ERROR = 'it runs without an error';
export const A_METRIC = 'a metric';

function causesOf(error: unknown): unknown[] {
  return error instanceof Error && error.cause !== undefined ? [error, ...causesOf(error.cause)] : [error];
}

/** The runs of one case. It keeps them within their limits, and disposes of them together. */
export class Trial {
  /** The step that was begun last. */
  step = 0;
  /** Whether any system or event has run. */
  hasRun = false;
  private readonly sims: Simulation[] = [];

  /** @param system the one to run alone, in place of whole steps */
  constructor(
    readonly model: Model,
    readonly input: Case,
    readonly spies: Spies,
    private readonly limits: Limits,
    readonly system: string | undefined,
  ) {}

  /** A simulation at the first step that counts. */
  start(options: ComputeOptions = {}): Simulation {
    const { seed, params, world, from = 0, only, reseed } = this.input;
    const all = { ...this.optionsWith(options), seed, params };
    this.step = 0;
    const sim = this.adopt(() => (world ? startWith(this.model, world, all) : simulate(this.model, all)));
    // A wrong name is the caller's fault, and not the model's.
    if (this.system !== undefined) engineOf(sim).schedule.find(this.system);
    for (let step = 0; step < from; step++) this.advance(sim, step - from);
    this.step = from;
    if (only)
      for (const agent of Array.from(sim.agents()))
        if (agent.exists && !only.includes(agent.id)) agent.remove();
    if (reseed !== undefined) sim.reseed(reseed);
    return sim;
  }

  restore(from: Snapshot, options: ComputeOptions = {}): Simulation {
    return this.adopt(() => simulate(this.model, { ...this.optionsWith(options), from }), false);
  }

  /** Takes the step with this number among those that count. */
  advance(sim: Simulation, step: number): void {
    const { changes, from = 0 } = this.input;
    this.step = from + step;
    this.spies.system = 'a step';
    this.attempt(() => {
      const change = changes?.[from + step];
      if (change) applyChange(sim, change);
      if (this.system === undefined) sim.run({ steps: 1 });
      else sim.runStage(this.system);
    });
  }

  measure(sim: Simulation): Readonly<Record<string, number>> {
    this.spies.system = A_METRIC;
    return this.attempt(() => sim.metrics());
  }

  /** Cuts the trial off if its latest run has too many agents. */
  checkSize(when: string): void {
    const sim = this.sims.at(-1);
    const living = sim ? engineOf(sim).store.slots.living : 0;
    if (living > this.limits.agents)
      throw new Skipped('cutOff', `It had ${living} agents ${when}, and the limit is ${this.limits.agents}.`);
  }

  /** Turns what the model throws into the end of the trial. */
  attempt<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      const causes = causesOf(error);
      const known = causes.find((each) => each instanceof Skipped || each instanceof Broken);
      if (known) throw known;
      if (causes.some((each) => each instanceof LimitError)) throw new Skipped('cutOff', messageOf(error));
      const { system = this.spies.system, agent = undefined } = error instanceof RunError ? error.place : {};
      const common = { system, step: this.step, cause: error };
      if (!(error instanceof InvariantError))
        throw new Broken({
          ...common,
          law: RUNS_WITHOUT_ERROR,
          problem: messageOf(error),
          agents: agent ? [agent] : [],
        });
      // The model has not made such a state, so it is not to blame.
      const { world, only, changes } = this.input;
      if (system === STARTING_STATE && (world || only || changes))
        throw new Skipped('refused', error.message);
      throw new Broken({ ...common, law: error.invariant, problem: error.problem, agents: error.agents });
    }
  }

  /** One whose step was stopped from outside cannot be disposed, and is left to the collector. */
  dispose(): void {
    for (const sim of this.sims.splice(0)) {
      const engine = engineOf(sim);
      if (engine.phase === 'failed' || (engine.phase === 'idle' && engine.store.lockedBy === undefined))
        sim.dispose();
    }
  }

  private optionsWith(options: ComputeOptions): ComputeOptions {
    return { threads: 1, memoryLimitMB: this.limits.memoryMB, ...options };
  }

  private adopt(make: () => Simulation, mayRefuse = true): Simulation {
    const { limits, spies } = this;
    spies.system = STARTING_STATE;
    const sim = this.attempt(() => {
      try {
        return make();
      } catch (error) {
        // An error of the language is a bug, and any other is the model's word.
        const cause = causesOf(error).at(-1);
        const isBug = cause instanceof TypeError || cause instanceof ReferenceError;
        throw mayRefuse && !isBug && !(cause instanceof LimitError)
          ? new Skipped('refused', messageOf(error))
          : error;
      }
    });
    this.sims.push(sim);
    const deadline = realNow() + 1000 * limits.seconds;
    const checkLimits = (when: string): void => {
      this.checkSize(when);
      if (realNow() > deadline)
        throw new Skipped('cutOff', `It had taken more than ${limits.seconds} s ${when}.`);
    };
    engineOf(sim).hooks.unshift({
      before: (system) => {
        spies.system = system;
        this.hasRun = true;
      },
      after: (system) => checkLimits(`after '${system}' at step ${sim.steps}`),
    });
    checkLimits('at the start');
    return sim;
  }
}
