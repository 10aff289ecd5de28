import { shareable } from '@morula/ecs-core/internal';
import { type Axis, periodOf } from './axis.js';

/** Beyond this many bins from the grid, rounding could part two neighbors, so all farther ones count as one. */
const FARTHEST = 1e9;

/** The bins along one axis, which repeat, and the stretch of them that a search visits. */
export class BinLine {
  origin = 0.5;
  scale = 0.5;
  count = 1;
  first = 0;
  length = 1;
  readonly period: number;
  /** 1 / period, or 0. */
  readonly inverse: number;
  private readonly min: number;
  private readonly max: number;

  constructor(axis: Axis | undefined) {
    this.period = periodOf(axis);
    this.inverse = this.period > 0 ? 1 / this.period : 0;
    this.min = this.period > 0 ? axis!.min : -Infinity;
    this.max = this.period > 0 ? axis!.max : Infinity;
  }

  binOf(value: number): number {
    return this.fold(
      Math.floor(Math.min(Math.max((value - this.origin) * this.scale, -FARTHEST), FARTHEST)) | 0,
    );
  }

  /** Sets the stretch. Returns whether it may cross a periodic seam. */
  cover(center: number, radius: number): boolean {
    const { count, origin, scale } = this;
    const reach = radius + 1e-14 * (radius + Math.abs(center) + Math.abs(origin) + this.period);
    const low = Math.floor((center - reach - origin) * scale);
    const high = Math.floor((center + reach - origin) * scale);
    const whole = !(high - low < count && low > -FARTHEST && high < FARTHEST);
    this.first = whole ? 0 : this.fold(low | 0);
    this.length = whole ? count : (high - low + 1) | 0;
    return center - reach < this.min || center + reach > this.max;
  }

  private fold(bin: number): number {
    const { count } = this;
    if (bin >>> 0 < count) return bin;
    return (bin + count) >>> 0 < count ? bin + count : ((bin % count) + count) % count;
  }
}

shareable(BinLine, import.meta.url);
