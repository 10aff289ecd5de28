import { type Agent, type Agents, type Component, InputError, math, type Term } from '@morula/ecs-core';
import { checkNumber, type Engine, type Part, type Query, type Required } from '@morula/ecs-core/extend';
import { admit, type Axis, periodOf, shortest } from './axis.js';
import { AXIS_NAMES, type Point, Position } from './position.js';

/** A continuous space, whatever its agents are: what a system needs to know of one. */
export interface Space {
  readonly engine: Engine;
  readonly axes: readonly Axis[];
  readonly dimensions: 1 | 2 | 3;
  /** What makes an agent a member. */
  readonly terms: readonly Term[];
  readonly members: Query;
  moveBy(agent: Agent<typeof Position>, dx: number, dy?: number, dz?: number): void;
}

/** Space in 1, 2 or 3 dimensions. Assigning to an agent's `x`, `y` or `z` moves it, and obeys the axis. */
export class ContinuousSpace<C extends Component = never> implements Space {
  /** Its agents. Spawn them here, with their position among their values. */
  readonly agents: Agents<C | typeof Position>;
  readonly dimensions: 1 | 2 | 3;
  readonly terms: readonly Term[];
  readonly members: Query;

  constructor(
    readonly engine: Engine,
    terms: readonly Term[],
    readonly axes: readonly Axis[],
  ) {
    this.dimensions = axes.length as 1 | 2 | 3;
    this.terms = [...terms, Position];
    this.members = engine.query(this.terms);
    this.agents = engine.sim.agents(...this.terms) as never;
    engine.require(terms, Position);
    AXIS_NAMES.forEach((name, k) => {
      engine.guard(this.terms, Position[name], 'the continuous spaces', (value) =>
        admit(name, axes[k], value),
      );
    });
  }

  /** Moves an agent by an offset. It stops at a wall, and wraps round a periodic axis. */
  moveBy(agent: Agent<typeof Position>, dx: number, dy = 0, dz = 0): void {
    if (!this.agents.has(agent)) throw new InputError(`Agent ${agent.id} is not in this space.`);
    const x = this.arrive(0, agent.x, dx);
    const y = this.arrive(1, agent.y, dy);
    const z = this.arrive(2, agent.z, dz);
    agent.x = x;
    agent.y = y;
    agent.z = z;
  }

  /** The vector from one point to another, the shortest way round. */
  offset(from: Point, to: Point): [dx: number, dy: number, dz: number] {
    const { axes } = this;
    return [
      shortest(to.x - from.x, periodOf(axes[0])),
      shortest((to.y ?? 0) - (from.y ?? 0), periodOf(axes[1])),
      shortest((to.z ?? 0) - (from.z ?? 0), periodOf(axes[2])),
    ];
  }

  distance(from: Point, to: Point): number {
    return math.hypot(...this.offset(from, to));
  }

  private arrive(k: number, from: number, offset: number): number {
    const axis: Axis | undefined = this.axes[k];
    const to = from + checkNumber('An offset', offset);
    return admit(AXIS_NAMES[k], axis, axis?.border === 'walled' ? math.clamp(to, axis.min, axis.max) : to);
  }
}

/**
 * A continuous space with one to three axes, each `open`, `walled(min, max)` or `periodic(min, max)`. Every agent
 * with the given components is in it, and has a `Position`.
 */
export function continuous<C extends Component>(members: C, axes: readonly Axis[]): Part<ContinuousSpace<C>>;
export function continuous<const T extends readonly Term[]>(
  members: T,
  axes: readonly Axis[],
): Part<ContinuousSpace<Required<T>>>;
export function continuous(members: Term | readonly Term[], axes: readonly Axis[]): Part<ContinuousSpace> {
  if (!Array.isArray(axes) || axes.length < 1 || axes.length > 3 || !axes.every((axis) => axis?.border)) {
    throw new InputError('A continuous space takes a list of 1 to 3 axes, such as [periodic(0, 10), open].');
  }
  return { attach: (engine) => new ContinuousSpace(engine, [members].flat(), [...axes]) };
}
