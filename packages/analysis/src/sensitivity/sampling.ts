import { InputError, type Random, randomStream, type Seed } from '@morula/ecs-core';
import { checkSeed, drawSeed } from '@morula/ecs-core/internal';
import { checkSize } from '../designs/designs.js';
import { type Axis, axesOf, pointAt, type Ranges } from '../designs/range.js';
import { type Objective, open, paramsOf } from '../objectives/objective.js';
import type { Table } from '../tables/table.js';

export interface SensitivityOptions<R extends Ranges = Ranges, Args = unknown> {
  /** Each parameter is taken to be uniform over its range or list, and independent of the others. */
  readonly ranges: R;
  readonly seed?: Seed;
  /** The function's second argument. */
  readonly args?: Args;
  readonly onProgress?: (done: number, all: number) => void;
  readonly signal?: AbortSignal;
}

export const SENSITIVITY_OPTIONS = ['ranges', 'seed', 'args', 'onProgress', 'signal'] as const;

/** What `morris` and `sobolIndices` give. The seed repeats the analysis. */
export interface Sensitivity {
  readonly seed: Seed;
  readonly evaluations: number;
  /** A row for each parameter. */
  readonly table: Table;
}

const PART = 1024;

/** Evaluates an objective at places in the unit cube. */
export class Sampler {
  readonly axes: readonly Axis[];
  readonly seed: Seed;
  readonly random: Random;

  constructor(
    private readonly objective: Objective,
    private readonly options: SensitivityOptions,
  ) {
    this.axes = axesOf(options.ranges, paramsOf(objective));
    this.seed = checkSeed(options.seed ?? drawSeed());
    this.random = randomStream(`sensitivity of ${this.seed}`);
  }

  /** Throws for a value that is not finite, since leaving it out would bias every index. */
  async valuesAt(count: number, placeAt: (index: number) => ArrayLike<number>): Promise<Float64Array> {
    const { axes, seed, options } = this;
    let failure: string | undefined;
    const evaluate = open(this.objective, {
      seed,
      args: options.args,
      names: axes.map(({ name }) => name),
      signal: options.signal,
      onFailure: (cause) => (failure ??= cause),
    });
    const values = new Float64Array(checkSize('evaluations', count));
    for (let from = 0; from < count; from += PART) {
      const points = Array.from({ length: Math.min(PART, count - from) }, (_, k) =>
        pointAt(axes, placeAt(from + k)),
      );
      const found = await evaluate(points);
      const odd = found.findIndex((value) => !Number.isFinite(value));
      if (odd >= 0 && failure !== undefined)
        throw new Error(`A run failed, so there is no value at ${JSON.stringify(points[odd])}: ${failure}`);
      if (odd >= 0)
        throw new InputError(
          `The value at ${JSON.stringify(points[odd])} is ${found[odd]}. Narrow the ranges to where it is finite.`,
        );
      values.set(found, from);
      options.onProgress?.(from + points.length, count);
    }
    return values;
  }
}
