import { type Block, checkNumber, shareable, type AxisDescription } from '@morula/ecs-core/internal';
import { admit, type Axis, describeAxis, periodOf, ROUNDER } from './axis.js';
import { AXIS_NAMES } from './position.js';

/** The engine folds a constant of this file into its code, but fetches an import at each use. */
const ROUND = ROUNDER;

/** What happens to a coordinate on its way into an agent: it wraps, or is refused. */
export class AxisGuard {
  readonly limited: boolean;
  readonly pinned: boolean;
  private readonly min: number;
  private readonly max: number;
  private readonly period: number;
  private readonly inverse: number;
  private readonly half: number;

  constructor(
    private readonly name: string,
    private readonly axis: Axis | undefined,
  ) {
    this.min = Math.max(axis?.min ?? 0, -Number.MAX_VALUE);
    this.max = axis?.max ?? 0;
    this.period = periodOf(axis);
    this.inverse = 1 / this.period;
    this.half = this.period / 2;
    this.limited = axis?.border !== 'open';
    this.pinned = axis === undefined;
  }

  describe(): AxisDescription {
    return describeAxis(this.name, this.axis);
  }

  admit(value: number): number {
    return value >= this.min && value < this.max ? value : admit(this.name, this.axis, value);
  }

  /** Where a move ends, which stops at a wall. */
  arrive(from: number, offset: number): number {
    if (!Number.isFinite(offset)) checkNumber('An offset', offset);
    const to = from + offset;
    return to >= this.min && to < this.max ? to : this.confine(to);
  }

  /** A difference of coordinates, the shortest way round. Exactly half a period goes across the seam. Only for a periodic axis. */
  heading(offset: number): number {
    const { half } = this;
    const length = Math.abs(offset);
    if (length < half) return offset;
    return length === half ? -offset : offset - this.period * (offset * this.inverse + ROUND - ROUND);
  }

  confine(to: number): number {
    const { axis } = this;
    if (to >= this.min && to < this.max) return to;
    return admit(
      this.name,
      axis,
      axis?.border === 'walled' ? Math.min(Math.max(to, axis.min), axis.max) : to,
    );
  }
}

shareable(AxisGuard, import.meta.url);

/** The axes of a continuous space and its agents' coordinates, at the level of slots. */
export class Geometry {
  readonly x: AxisGuard;
  readonly y: AxisGuard;
  readonly z: AxisGuard;
  private readonly deep: boolean;

  constructor(
    axes: readonly Axis[],
    private readonly columns: readonly Block<Float64Array>[],
    private readonly index: { changed(slot: number): void },
  ) {
    [this.x, this.y, this.z] = AXIS_NAMES.map((name, k) => new AxisGuard(name, axes[k]));
    this.deep = axes.length === 3;
  }

  /** Moves a member at once. */
  moveBy(slot: number, dx: number, dy = 0, dz = 0): void {
    const { columns } = this;
    const x = this.x.arrive(columns[0].view[slot], dx);
    const y = this.y.arrive(columns[1].view[slot], dy);
    if (this.deep || dz !== 0 || columns[2].view[slot] !== 0)
      columns[2].view[slot] = this.z.arrive(columns[2].view[slot], dz);
    columns[0].view[slot] = x;
    columns[1].view[slot] = y;
    this.index.changed(slot);
  }
}
