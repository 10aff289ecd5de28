// How the charts of a sweep group the values of a varied parameter.
import { math, type ParamValue } from '@morula/ecs-core';
import type { Cases } from '../../designs/designs.js';

export interface Levels {
  readonly name: string;
  /** The values themselves, rising if they are numbers, or the middles of the bins. */
  readonly values: readonly ParamValue[];
  readonly binned: boolean;
  /** Whether the values are spread more evenly in their logarithm. */
  readonly log: boolean;
  indexOf(value: ParamValue): number;
}

const MOST_LEVELS = 200;

/** What one pass over the cases tells of a parameter. */
export class Spread {
  /** It stops growing once there are too many to show. */
  readonly distinct = new Set<ParamValue>();
  min = Infinity;
  max = -Infinity;
  private sum = 0;
  private logSum = 0;
  private count = 0;

  constructor(readonly name: string) {}

  add(value: ParamValue): void {
    if (this.distinct.size <= MOST_LEVELS) this.distinct.add(value);
    if (typeof value !== 'number') return;
    this.min = Math.min(this.min, value);
    this.max = Math.max(this.max, value);
    this.sum += value;
    this.logSum += math.log(value);
    this.count++;
  }

  /** Only finite numbers can lie on an axis. */
  get isNumeric(): boolean {
    return Number.isFinite(this.max - this.min);
  }

  /** One for each value if there are at most so many, else bins of equal width. Too many words have none. */
  levels(most: number, bins: number): Levels | undefined {
    const { name, distinct, min, max, count, isNumeric } = this;
    const offCenter = (mean: number, low: number, high: number): number =>
      Math.abs((mean - low) / (high - low) - 0.5);
    const log =
      isNumeric &&
      min > 0 &&
      max >= 30 * min &&
      offCenter(this.logSum / count, math.log(min), math.log(max)) + 0.05 <
        offCenter(this.sum / count, min, max);
    if (distinct.size <= Math.min(most, MOST_LEVELS)) {
      const values = isNumeric ? [...distinct].toSorted((a, b) => +a - +b) : [...distinct];
      const places = new Map(values.map((value, k) => [value, k]));
      return { name, values, binned: false, log, indexOf: (value) => places.get(value)! };
    }
    if (!isNumeric) return undefined;
    const [there, back] = log ? [math.log, math.exp] : [Number, Number];
    const [low, width] = [there(min), (there(max) - there(min)) / bins];
    return {
      name,
      values: Array.from({ length: bins }, (_, k) => back(low + (k + 0.5) * width)),
      binned: true,
      log,
      indexOf: (value) => Math.max(0, Math.min(Math.floor((there(+value) - low) / width), bins - 1)),
    };
  }
}

export function spreadsOf(cases: Cases): Spread[] {
  const spreads = cases.names.map((name) => new Spread(name));
  for (let index = 0; index < cases.size; index++) {
    const point = cases.at(index);
    for (const spread of spreads) spread.add(point[spread.name]);
  }
  return spreads;
}
