import { InputError } from '@morula/ecs-core';
import { checkNumber, checkOptions } from '@morula/ecs-core/internal';
import { checkSize } from '../designs/designs.js';
import type { Ranges } from '../designs/range.js';
import type { ParamSetIn } from '../fitting/minimize.js';
import type { Objective } from '../objectives/objective.js';
import { estimateMean } from '../statistics/estimates.js';
import { Table } from '../tables/table.js';
import { Sampler, type Sensitivity, SENSITIVITY_OPTIONS, type SensitivityOptions } from './sampling.js';

/** For `morris`. */
export interface MorrisOptions<R extends Ranges, Args> extends SensitivityOptions<R, Args> {
  /** The number of paths, each of which changes every parameter once. The default is 20. */
  readonly samples?: number;
  /** The even number of values over each range. The default is 4. */
  readonly levels?: number;
}

/**
 * Morris's screening, at samples × (parameters + 1) evaluations. An effect is a change in the value over the change in a
 * parameter, as a share of its range. `meanSize` (μ*), with its 95% interval, ranks the parameters; `mean` has the sign; and a
 * large `sd` shows curvature or interaction.
 */
export async function morris<const R extends Ranges, Args = undefined>(
  objective:
    | ((params: ParamSetIn<R>, args: Args) => number | Promise<number>)
    | Exclude<Objective, (...args: never[]) => unknown>,
  options: MorrisOptions<R, Args>,
): Promise<Sensitivity> {
  checkOptions('morris()', options, [...SENSITIVITY_OPTIONS, 'samples', 'levels']);
  const samples = checkNumber('The number of samples', options.samples ?? 20, { min: 2, integer: true });
  const levels = checkNumber('The number of levels', options.levels ?? 4, { min: 2, integer: true });
  if (levels % 2 === 1)
    throw new InputError(`The number of levels must be even, so that each is as likely, but is ${levels}.`);
  const sampler = new Sampler(objective, options);
  const { axes, random, seed } = sampler;
  const stops = axes.length + 1;
  checkSize('evaluations', samples * stops);
  const paths = Array.from({ length: samples }, () => ({
    first: axes.map(() => random.int(levels)),
    turns: random.shuffle(axes.map((_, k) => k)),
  }));
  const shareAt = (level: number, moved: boolean): number =>
    (moved ? (level + levels / 2) % levels : level) / (levels - 1);
  const values = await sampler.valuesAt(samples * stops, (index) => {
    const { first, turns } = paths[Math.floor(index / stops)];
    return first.map((level, axis) => shareAt(level, turns[axis] < index % stops));
  });
  const rows = axes.map(({ name }, axis) => {
    const effects = paths.map(({ first, turns }, path) => {
      const at = path * stops + turns[axis];
      const [from, to] = [false, true].map((moved) => axes[axis].reachAt(shareAt(first[axis], moved)));
      return from === to ? 0 : (values[at + 1] - values[at]) / (to - from);
    });
    const [signed, size] = [estimateMean(effects), estimateMean(effects.map((effect) => Math.abs(effect)))];
    return {
      parameter: name,
      meanSize: size.mean,
      'meanSize.low': size.low,
      'meanSize.high': size.high,
      mean: signed.mean,
      sd: signed.standardError * Math.sqrt(samples),
    };
  });
  return { seed, evaluations: values.length, table: Table.from(rows) };
}
