import { InputError } from '@morula/ecs-core';
import { checkNumber, checkOptions, show, studentQuantile, sumOf } from '@morula/ecs-core/internal';

/** An estimate with its confidence interval. */
export interface Estimate {
  readonly mean: number;
  readonly standardError: number;
  readonly low: number;
  readonly high: number;
}

/** For `estimateMean` and `extrapolateGrowthRate`. */
export interface EstimateOptions {
  /** The default is 0.95. */
  readonly confidence?: number;
}

interface Moments {
  readonly count: number;
  readonly mean: number;
  /** Of the mean. */
  readonly variance: number;
}

function momentsOf(given: ArrayLike<number>): Moments {
  if (!(given?.length >= 2))
    throw new InputError('A confidence interval needs a list of at least 2 repeats.');
  const values = Array.from(given);
  const odd = values.findIndex((value) => !Number.isFinite(value));
  if (odd >= 0) {
    const remedy =
      values[odd] === -Infinity
        ? ' A run that died out has no growth rate, and leaving it out would bias the mean: use more cells.'
        : '';
    throw new InputError(`Repeat ${odd + 1} is ${show(values[odd])}, and must be a finite number.${remedy}`);
  }
  const count = values.length;
  const mean = sumOf(values) / count;
  return {
    count,
    mean,
    variance: sumOf(values.map((value) => (value - mean) * (value - mean))) / (count * (count - 1)),
  };
}

/** A weighted sum of independent means, with Welch's degrees of freedom. */
function combine(groups: readonly Moments[], weights: readonly number[], options: EstimateOptions): Estimate {
  checkOptions('An estimate', options, ['confidence']);
  const confidence = checkNumber('The confidence', options.confidence ?? 0.95, { above: 0, max: 0.999999 });
  const mean = sumOf(groups.map((group, k) => weights[k] * group.mean));
  const parts = groups.map((group, k) => weights[k] * weights[k] * group.variance);
  const variance = sumOf(parts);
  const standardError = Math.sqrt(variance);
  const degrees =
    1 / sumOf(parts.map((part, k) => ((part / variance) * (part / variance)) / (groups[k].count - 1)));
  const margin = variance > 0 ? studentQuantile(confidence, degrees) * standardError : 0;
  return { mean, standardError, low: mean - margin, high: mean + margin };
}

/** The mean of independent repeats, with Student's interval. */
export function estimateMean(repeats: ArrayLike<number>, options: EstimateOptions = {}): Estimate {
  return combine([momentsOf(repeats)], [1], options);
}

/**
 * The growth rate of an endless population, from repeats at two or more sample sizes: the value at 0 of a straight line
 * in 1 / cells, which removes the leading bias. Each size is weighed by its cells times its repeats.
 */
export function extrapolateGrowthRate(
  samples: readonly { readonly cells: number; readonly rates: ArrayLike<number> }[],
  options: EstimateOptions = {},
): Estimate {
  if (!Array.isArray(samples) || new Set(samples.map((sample) => sample?.cells)).size < 2) {
    throw new InputError(
      'Extrapolation needs a list of { cells, rates } with at least two different numbers of cells.',
    );
  }
  const inverses = samples.map(({ cells }) => 1 / checkNumber('The number of cells', cells, { min: 1 }));
  const groups = samples.map(({ rates }) => momentsOf(rates));
  const weights = groups.map(({ count }, k) => count / inverses[k]);
  const total = sumOf(weights);
  const center = sumOf(inverses.map((inverse, k) => weights[k] * inverse)) / total;
  const spread = sumOf(inverses.map((inverse, k) => weights[k] * (inverse - center) * (inverse - center)));
  return combine(
    groups,
    weights.map((weight, k) => weight * (1 / total - (center * (inverses[k] - center)) / spread)),
    options,
  );
}
