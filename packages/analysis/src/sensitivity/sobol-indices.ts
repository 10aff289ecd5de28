import { InputError } from '@morula/ecs-core';
import { checkNumber, checkOptions, sumOf } from '@morula/ecs-core/internal';
import type { Ranges } from '../designs/range.js';
import { sobolSequence } from '../designs/sobol-sequence.js';
import type { ParamSetIn } from '../fitting/minimize.js';
import type { Objective } from '../objectives/objective.js';
import { quantileOf } from '../tables/summary.js';
import { Table } from '../tables/table.js';
import { Sampler, type Sensitivity, SENSITIVITY_OPTIONS, type SensitivityOptions } from './sampling.js';

/** For `sobolIndices`. */
export interface SobolOptions<R extends Ranges, Args> extends SensitivityOptions<R, Args> {
  /** A power of 2 is best. The default is 1024. */
  readonly samples?: number;
}

const RESAMPLES = 400;

/**
 * Saltelli's (2010) first-order indices, and then Jansen's total ones.
 * @param values for each sample: at two points, and at the first with each parameter in turn from the second; less their mean
 */
function indicesOf(
  values: Float64Array,
  axes: number,
  samples: number,
  pick: (k: number) => number,
): Float64Array {
  const sums = new Float64Array(2 * axes);
  let [total, squares] = [0, 0];
  for (let k = 0; k < samples; k++) {
    const at = pick(k) * (axes + 2);
    const [a, b] = [values[at], values[at + 1]];
    total += a + b;
    squares += a * a + b * b;
    for (let axis = 0; axis < axes; axis++) {
      const change = values[at + 2 + axis] - a;
      sums[axis] += b * change;
      sums[axes + axis] += (change * change) / 2;
    }
  }
  const variance = (squares - (total * total) / (2 * samples)) / (2 * samples);
  return sums.map((sum) => (variance > 0 ? sum / (samples * variance) : 0));
}

/**
 * The share of a value's variance that each parameter causes alone (`first`) and with all its interactions (`total`), at
 * samples × (parameters + 2) evaluations. The 95% intervals are by the bootstrap, and err on the wide side.
 */
export async function sobolIndices<const R extends Ranges, Args = undefined>(
  objective:
    | ((params: ParamSetIn<R>, args: Args) => number | Promise<number>)
    | Exclude<Objective, (...args: never[]) => unknown>,
  options: SobolOptions<R, Args>,
): Promise<Sensitivity> {
  checkOptions('sobolIndices()', options, [...SENSITIVITY_OPTIONS, 'samples']);
  const samples = checkNumber('The number of samples', options.samples ?? 1024, { min: 8, integer: true });
  const sampler = new Sampler(objective, options);
  const { axes, random, seed } = sampler;
  const { length } = axes;
  const pairAt = sobolSequence(2 * length, random);
  const raw = await sampler.valuesAt(samples * (length + 2), (index) => {
    const [pair, role] = [pairAt(Math.floor(index / (length + 2))), index % (length + 2)];
    return axes.map((_, axis) => pair[role === 1 || role === axis + 2 ? length + axis : axis]);
  });
  if (raw.every((value) => value === raw[0]))
    throw new InputError(
      `The value is ${raw[0]} everywhere, so it has no variance to share out. Widen the ranges.`,
    );
  const mean = sumOf(raw) / raw.length;
  const values = raw.map((value) => value - mean);
  const indices = indicesOf(values, length, samples, (k) => k);
  const resampled = Array.from({ length: RESAMPLES }, () =>
    indicesOf(values, length, samples, () => random.int(samples)),
  );
  function columnsOf(name: string, k: number): Record<string, number> {
    const sorted = Float64Array.from(resampled, (each) => each[k]).toSorted();
    return {
      [name]: indices[k],
      [`${name}.low`]: quantileOf(sorted, 0.025),
      [`${name}.high`]: quantileOf(sorted, 0.975),
    };
  }
  const rows = axes.map(({ name }, axis) => ({
    parameter: name,
    ...columnsOf('first', axis),
    ...columnsOf('total', length + axis),
  }));
  return { seed, evaluations: values.length, table: Table.from(rows) };
}
