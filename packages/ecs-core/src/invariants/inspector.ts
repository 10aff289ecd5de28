import { messageOf, RunError, type RunPlace } from '../errors/errors.js';
import { listed } from '../errors/listed.js';
import type { SystemHook } from '../simulation/engine.js';
import type { Engine } from '../simulation/part.js';
import type { Breach, Invariant } from './invariant.js';

/** The system that is named for what is wrong before any has run. */
export const STARTING_STATE = 'the starting state';

/** An invariant is broken. `place.system` is the first after which it was. */
export class InvariantError extends RunError {
  override name = 'InvariantError';
  /** The ids of those at fault. */
  readonly agents: readonly number[];
  readonly problem: string;

  constructor(
    place: RunPlace,
    readonly invariant: string,
    { problem, agents = [] }: Breach,
  ) {
    super(place, undefined);
    const who = place.system === STARTING_STATE ? 'The starting state breaks' : `'${place.system}' broke`;
    const all = agents.length > 1 ? ` Agents: ${listed(agents)}.` : '';
    this.message = `${who} the invariant '${invariant}' at step ${place.step} (time ${place.time}): ${problem}${all}`;
    this.agents = agents;
    this.problem = problem;
  }
}

/** Tests a simulation's invariants after every system and event. */
export class Inspector implements SystemHook {
  private tests: { invariant: Invariant; test: () => Breach | undefined; pending?: InvariantError }[] = [];

  constructor(private readonly engine: Engine) {}

  /**
   * Before each call that steps, since the user may have changed what is conserved.
   * @param isStage whether it runs only a part of a tick, after which those for whole steps need not hold
   */
  begin(isStage: boolean): void {
    const { engine } = this;
    const invariants = engine.assertions
      .filter((each) => each.kind === 'invariant')
      .filter(({ after }) => !isStage || after === 'system');
    this.tests = this.look(() =>
      invariants.map((invariant) => ({ invariant, test: invariant.watch(engine) })),
    );
    this.after(STARTING_STATE);
    this.endStep();
  }

  after(system: string): void {
    const { clock } = this.engine;
    for (const each of this.tests) {
      const { invariant } = each;
      const breach = this.look(each.test, invariant.name);
      const error =
        breach &&
        new InvariantError({ system, step: clock.state.steps, time: clock.time }, invariant.name, breach);
      if (error && invariant.after === 'system') throw error;
      each.pending = error && (each.pending ?? error);
    }
  }

  /** One that may be broken within a step is blamed on the system since which it has been. */
  endStep(): void {
    for (const { pending } of this.tests) if (pending) throw pending;
  }

  private look<T>(test: () => T, name = 'an invariant'): T {
    const { engine } = this;
    engine.catchUp();
    engine.turns++;
    try {
      return engine.readOnly('in an invariant, which must leave the run as it is', test);
    } catch (error) {
      throw new Error(`The test of '${name}' failed: ${messageOf(error)}`, { cause: error });
    }
  }
}
