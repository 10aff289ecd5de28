import {
  type Agent,
  type Agents,
  type AgentSet,
  type Component,
  InputError,
  type Term,
} from '@morula/ecs-core';
import {
  checkChoice,
  checkNumber,
  declared,
  type Engine,
  type Part,
  type Query,
  type Required,
  show,
} from '@morula/ecs-core/internal';
import { admit, type Axis, periodOf, shortest } from './axis.js';
import { giveContinuousForms } from './forms.js';
import { Geometry } from './geometry.js';
import { PointIndex } from './point-index.js';
import { AXIS_NAMES, type Point, Position } from './position.js';

/** A continuous space, whatever its agents are: what a system needs to know of one. */
export interface Space {
  /** @internal */
  readonly engine: Engine;
  readonly axes: readonly Axis[];
  readonly dimensions: 1 | 2 | 3;
  /** @internal What makes an agent a member. */
  readonly terms: readonly Term[];
  /** @internal */
  readonly members: Query;
  moveBy(agent: Agent<typeof Position>, dx: number, dy?: number, dz?: number): void;
}

/** The way from one point to another, and its length. */
export interface Offset {
  readonly dx: number;
  readonly dy: number;
  readonly dz: number;
  readonly distance: number;
}

function refusePoint(point: Point): never {
  const shown =
    typeof point === 'object' && point !== null && 'x' in point
      ? `(${[point.x, point.y ?? 0, point.z ?? 0].map(show).join(', ')})`
      : show(point);
  throw new InputError(
    `Expected an agent or a point with finite coordinates, such as { x: 1, y: 2 }, but got ${shown}.`,
  );
}

/** Space in 1, 2 or 3 dimensions. Assigning to an agent's `x`, `y` or `z` moves it, and obeys the axis. */
export class ContinuousSpace<C extends Component = never> implements Space {
  /** Its agents. Spawn them here, with their position among their values. */
  readonly agents: Agents<C | typeof Position>;
  readonly dimensions: 1 | 2 | 3;
  /** @internal */
  readonly terms: readonly Term[];
  /** @internal */
  readonly members: Query;
  /** @internal */
  readonly geometry: Geometry;
  private readonly periods: Float64Array;
  private readonly parts = new Float64Array(4);
  /** @internal */
  readonly index: PointIndex;

  constructor(
    /** @internal */
    readonly engine: Engine,
    terms: readonly Term[],
    readonly axes: readonly Axis[],
  ) {
    this.dimensions = axes.length as 1 | 2 | 3;
    this.terms = [...terms, Position];
    this.members = engine.query(this.terms);
    this.agents = engine.sim.agents(...this.terms) as never;
    engine.require(terms, Position);
    const columns = AXIS_NAMES.map((name) => engine.column(Position[name]));
    this.periods = Float64Array.from(AXIS_NAMES, (_, k) => periodOf(axes[k]));
    this.index = new PointIndex(engine, this.members, axes, columns);
    this.geometry = new Geometry(axes, columns, this.index);
    for (const name of AXIS_NAMES)
      engine.guard(this.terms, Position[name], 'the continuous spaces', this.geometry[name]);
    engine.track(this.terms, this.index);
  }

  /** Moves an agent by an offset. It stops at a wall, and wraps round a periodic axis. */
  moveBy(agent: Agent<typeof Position>, dx: number, dy = 0, dz = 0): void {
    const { store } = this.engine;
    const slot = store.slotOf(agent);
    if (!this.members.contains(slot)) throw new InputError(`Agent ${agent.id} is not in this space.`);
    const { geometry } = this;
    if (store.lockedBy === undefined) return geometry.moveBy(slot, dx, dy, dz);
    Object.assign(agent, {
      x: geometry.x.arrive(agent.x, dx),
      y: geometry.y.arrive(agent.y, dy),
      z: geometry.z.arrive(agent.z, dz),
    });
  }

  /** The agents at most `radius` from an agent or a point, in order of birth. An agent is not its own neighbor. */
  neighbors(center: Point, radius: number): AgentSet<C | typeof Position> {
    const { engine } = this;
    const start = engine.stack.top;
    this.pushNeighbors(center, radius);
    return engine.takeAgents(start);
  }

  /** The `count` agents nearest to an agent or a point, the nearest first and ties in order of birth; all, if there are fewer. */
  nearest(center: Point, count = 1): AgentSet<C | typeof Position> {
    const { engine, index } = this;
    const { stack } = engine;
    const start = stack.top;
    const wanted = checkNumber('The number of nearest agents', count, { min: 0, integer: true });
    index.prepare(0);
    for (let radius = index.width, tries = 0; ; radius = ++tries < 40 ? 2 * radius : Infinity) {
      this.pushNeighbors(center, wanted < this.members.size ? radius : (radius = Infinity));
      if (stack.top - start >= wanted || radius === Infinity) break;
      stack.top = start;
    }
    return engine
      .takeAgents<C | typeof Position>(start)
      .sort((agent) => this.distance(center, agent as never))
      .slice(0, wanted);
  }

  /** The way from one point to another, the shortest way round. At exactly half a period it goes across the seam. */
  offset(from: Point, to: Point): Offset {
    // This is small enough for the engine to inline, and then to leave the object out.
    const parts = this.measure(from, to);
    return { dx: parts[0], dy: parts[1], dz: parts[2], distance: parts[3] };
  }

  /** With the guards' `heading` written out for each axis it is too long to inline, which leaves the engine room to inline `offset`. */
  private measure(from: Point, to: Point): Float64Array {
    const { periods, parts } = this;
    let dx = to.x - from.x;
    let dy = (to.y ?? 0) - (from.y ?? 0);
    let dz = (to.z ?? 0) - (from.z ?? 0);
    if (periods[0] > 0 && 2 * Math.abs(dx) >= periods[0])
      dx = 2 * Math.abs(dx) === periods[0] ? -dx : shortest(dx, periods[0]);
    if (periods[1] > 0 && 2 * Math.abs(dy) >= periods[1])
      dy = 2 * Math.abs(dy) === periods[1] ? -dy : shortest(dy, periods[1]);
    if (periods[2] > 0 && 2 * Math.abs(dz) >= periods[2])
      dz = 2 * Math.abs(dz) === periods[2] ? -dz : shortest(dz, periods[2]);
    parts[0] = dx;
    parts[1] = dy;
    parts[2] = dz;
    parts[3] = Math.sqrt(dx * dx + dy * dy + dz * dz);
    if (Number.isNaN(parts[3]))
      refusePoint(Number.isFinite(from.x + (from.y ?? 0) + (from.z ?? 0)) ? to : from);
    return parts;
  }

  distance(from: Point, to: Point, metric: 'euclidean' | 'manhattan' = 'euclidean'): number {
    const { dx, dy, dz, distance } = this.offset(from, to);
    if (metric === 'euclidean') return distance;
    checkChoice('The metric of a distance', metric, ['euclidean', 'manhattan']);
    return Math.abs(dx) + Math.abs(dy) + Math.abs(dz);
  }

  /** Whether a point is within the ends of every axis, as it is, without wrapping. */
  contains(point: Point): boolean {
    if (typeof point?.x !== 'number') refusePoint(point);
    return AXIS_NAMES.every((name, k) => {
      const { border, min, max } = this.axes[k] ?? { border: 'walled', min: 0, max: 0 };
      const value = point[name] ?? 0;
      return Number.isFinite(value) && value >= min && (border === 'periodic' ? value < max : value <= max);
    });
  }

  /** The same place, within the ends of each periodic axis. Beyond a wall it throws. */
  wrap(point: Point): { x: number; y: number; z: number } {
    if (typeof point?.x !== 'number') refusePoint(point);
    const [x, y, z] = AXIS_NAMES.map((name, k) => admit(name, this.axes[k], point[name] ?? 0));
    return { x, y, z };
  }

  private pushNeighbors(center: Point, radius: number): void {
    const { engine, index } = this;
    const x = center?.x;
    const y = center?.y ?? 0;
    const z = center?.z ?? 0;
    if (!(Number.isFinite(x) && Number.isFinite(y) && Number.isFinite(z))) refusePoint(center);
    if (!(typeof radius === 'number' && radius >= 0))
      checkNumber('The radius of a search', radius, { min: 0 });
    const self = (center as { $slot?: number }).$slot !== undefined ? engine.store.slotOf(center) : 0;
    index.prepare(radius);
    index.search(engine.stack, x, y, z, radius, self);
  }
}

giveContinuousForms(ContinuousSpace);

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
  return declared('a continuous space', (engine) => new ContinuousSpace(engine, [members].flat(), [...axes]));
}
