import { type Context, InputError, type System } from '@morula/ecs-core';
import {
  checkOptions,
  type Engine,
  type Post,
  show,
  described,
  type SystemDescription,
} from '@morula/ecs-core/internal';
import { controlOf, SOLVER_OPTIONS, type SolverOptions } from '../solver/control.js';
import { Solver } from '../solver/solver.js';
import { Equations } from './equations.js';
import { Joint } from './joint.js';
import type { DueEvent } from './part.js';

/** The system that solves some equations. */
export interface Solution extends System {
  /**
   * Joins more equations to them, after those that are there, in the simulation that has just scheduled it and in no
   * other. A model that extends another does this in its setup.
   */
  add(...more: readonly (Equations | readonly Equations[])[]): void;
}

/** How often events may follow one another with no time between. */
const MAX_ROUNDS = 64;

function listOf(given: readonly unknown[]): Equations[] {
  const list = given.flat();
  const odd = list.findIndex((each) => !(each instanceof Equations));
  if (odd < 0) return list as Equations[];
  const hint =
    typeof list[odd] === 'function' ? ' Call them with their inputs first, as in motion({ space }).' : '';
  throw new InputError(`solve() takes a list of equations, and not ${show(list[odd])}.${hint}`);
}

/** One `solve` in one simulation. */
class Run {
  private readonly joint: Joint;
  private solver!: Solver;

  constructor(
    readonly engine: Engine,
    private readonly post: Post,
    private readonly options: SolverOptions,
  ) {
    this.joint = new Joint(engine, post);
    engine.keep<{ proposal: number; memory: Float64Array }>(`solver of '${post.name}'`, {
      save: () => ({ proposal: this.solver.proposal, memory: this.solver.memory }),
      load: ({ proposal, memory }) => {
        this.solver.proposal = proposal;
        this.solver.memory.set(memory);
      },
    });
  }

  add(list: readonly Equations[]): void {
    const { engine, joint } = this;
    for (const equations of list) joint.add(equations);
    const control = controlOf(this.options, joint.noisyVariable, engine.clock.unit);
    this.solver = new Solver(joint, control, (bytes) =>
      engine.memory.checkRoom(`the solver of '${this.post.name}'`, bytes),
    );
  }

  describe(): SystemDescription {
    const { joint } = this;
    const { integrator, maxStep } = this.solver.control;
    const { stages, name } = integrator;
    if (!stages)
      return {
        kind: 'host',
        reason: `the integrator ${name} has no table of stages. Use one with fixed steps, such as heun or rk4.`,
      };
    if (joint.hasEvents)
      return {
        kind: 'host',
        reason: 'its equations have events. Test for them in a simultaneous rule after it.',
      };
    const groups = joint.layouts.map(({ kind, count, columns, noisy, owners }) => ({
      count: kind === 'agents' ? undefined : count,
      variables: columns.map((column, v) => ({ column, noisy: noisy[v], owners: owners[v] })),
    }));
    return { kind: 'equations', stages, maxStep, groups, parts: joint.parts.map((part) => part.describe()) };
  }

  advance(context: Context): void {
    const { joint, solver } = this;
    const { dt } = context;
    const origin = context.time - this.post.lag;
    joint.enter(context);
    solver.steps = 0;
    this.restart(context, origin, 0, origin);
    while (solver.elapsed < dt) {
      solver.take(dt);
      solver.accept();
      if (!solver.triggered) {
        if (solver.elapsed < dt) joint.confine(solver.start);
        continue;
      }
      // The triggers of all members are wanted, at the very point where the highest was found to be due.
      solver.begin(origin, solver.elapsed, solver.time);
      this.fire(context);
      this.restart(context, origin, solver.elapsed, solver.time);
    }
    joint.write(solver.start);
  }

  /** Reads the variables anew, and lets all events happen that are due. */
  private restart(context: Context, origin: number, elapsed: number, time: number): void {
    const { joint, solver } = this;
    for (let round = 0; ; round++) {
      solver.resize(joint.refresh());
      joint.read(solver.start);
      solver.begin(origin, elapsed, time);
      if (!solver.triggered) return;
      if (round === MAX_ROUNDS) {
        const [first] = this.dueEvents(context);
        first.blame();
        throw new Error(
          `Event '${first.name}' is still due at time ${time}, after ${MAX_ROUNDS} rounds of events. It must bring its trigger below 0.`,
        );
      }
      this.fire(context);
    }
  }

  private dueEvents({ step, random, math }: Context): DueEvent[] {
    return this.joint.parts.flatMap((part) => part.dueEvents({ time: this.solver.time, step, random, math }));
  }

  private fire(context: Context): void {
    const { post, engine } = this;
    const due = this.dueEvents(context);
    engine.stream = context.random;
    engine.turns++;
    for (const event of due) {
      event.happen();
      post.agent = 0;
      post.site = -1;
    }
  }
}

/**
 * Solves equations over each of its steps, as one system and so at the integrator's full order, whatever their scopes.
 * At each stage they are evaluated in the listed order, and rates of the same variable add up.
 */
export function solve(
  equations: Equations | readonly (Equations | readonly Equations[])[],
  options: SolverOptions = {},
): Solution {
  checkOptions('solve()', options, SOLVER_OPTIONS);
  const list = listOf([equations].flat());
  if (list.length === 0) throw new InputError('solve() needs at least one set of equations.');
  /** Its places in the schedule of the latest simulation. */
  let runs: Run[] = [];
  return {
    name: `solve ${list.find(({ variables }) => variables.length > 0)?.name ?? list[0].name}`,
    add(...more) {
      const added = listOf(more);
      if (runs[0]?.engine.phase !== 'setup')
        throw new InputError(
          "Equations can be added to a solve() only in a model's setup, after it has been scheduled. Else list them in solve().",
        );
      for (const run of runs) run.add(added);
    },
    attach(engine, post) {
      const run = new Run(engine, post, options);
      run.add(list);
      runs = [...runs.filter((other) => other.engine === engine), run];
      return described(
        (context) => run.advance(context),
        () => run.describe(),
      );
    },
  };
}
