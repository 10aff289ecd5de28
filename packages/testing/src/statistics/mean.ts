import { InputError, math } from '@morula/ecs-core';
import { checkNumber, checkOptions, studentTail, sumOf } from '@morula/ecs-core/internal';
import { chiSquareTail } from './chi-square.js';
import { numbersOf, type Sample } from './sample.js';
import { judge, rateOf, rounded, type StatisticalOptions } from './verdict.js';

/** For `assertMean`. */
export interface MeanOptions extends StatisticalOptions {
  /** The true variance of one value. Without it, the sample's own is used. */
  readonly variance?: number;
}

const FEWEST = 30;

function momentsOf(values: Float64Array): { mean: number; deviation: number; skewness: number } {
  const n = values.length;
  if (values.every((value) => value === values[0])) return { mean: values[0], deviation: 0, skewness: 0 };
  const mean = sumOf(values) / n;
  // Scaled, so that squares and cubes neither overflow nor vanish.
  const scale = values.reduce((most, value) => Math.max(most, Math.abs(value - mean)), 0);
  const offsets = values.map((value) => (value - mean) / scale);
  const second = sumOf(offsets.map((x) => x * x)) / n;
  const third = sumOf(offsets.map((x) => x * x * x)) / n;
  return {
    mean,
    deviation: scale * Math.sqrt((second * n) / (n - 1)),
    skewness: third / (second * Math.sqrt(second)),
  };
}

/** Hall's cubic, which takes the skew out of Student's t. `skew` is that of the mean. */
function unskewT(t: number, skew: number): number {
  const u = (skew * t) / 3;
  return t * (1 + u * (1 + u / 3)) + skew / 6;
}

/** The same for a known variance, by the cube root of Wilson and Hilferty. */
function unskewZ(z: number, skew: number): number {
  const root = math.cbrt(1 + (skew * z) / 2);
  return (3 * z) / (root * root + root + 1) + skew / 6;
}

/**
 * Asserts that a sample of at least 30 has this true mean, and gives the p-value. It is Student's test, or the z-test
 * if the variance is known, widened on the side where the sample's skew would raise more alarms than stated.
 */
export function assertMean(sample: Sample, expected: number, options: MeanOptions = {}): number {
  checkOptions('assertMean()', options, ['variance', 'falseAlarms']);
  const rate = rateOf(options);
  const { variance } = options;
  checkNumber('The expected mean', expected);
  if (variance !== undefined) checkNumber('The variance', variance, { above: 0 });
  const values = numbersOf('The sample', sample);
  const n = values.length;
  if (n < FEWEST)
    throw new InputError(
      `A test of a mean needs at least ${FEWEST} values, but the sample has ${n}. Draw more.`,
    );
  const { mean, deviation, skewness } = momentsOf(values);
  if (!Number.isFinite(mean + deviation))
    throw new InputError('The sample has no finite mean, since it holds infinite or huge values.');
  if (variance === undefined && deviation === 0) {
    throw new InputError(
      `All ${n} values are ${mean}, so their variance cannot be estimated. Draw more, or give the option variance.`,
    );
  }
  // Beyond this, about three values carry the whole variance, and could hide any error of the mean.
  if (Math.abs(skewness) > Math.sqrt(n) / 2 + 1) {
    throw new InputError(
      `A few outliers rule this sample of ${n} (its skewness is ${rounded(skewness, 3)}), so its mean cannot be tested. ` +
        'If they are right, draw more, or use assertDistribution() or assertCounts().',
    );
  }

  const error = (variance === undefined ? deviation : Math.sqrt(variance)) / Math.sqrt(n);
  const score = (mean - expected) / error;
  const unskewed = (variance === undefined ? unskewT : unskewZ)(score, skewness / Math.sqrt(n));
  const size = Number.isFinite(score) ? Math.min(Math.abs(score), Math.abs(unskewed)) : Infinity;
  return judge(
    variance === undefined ? studentTail(size, n - 1) : chiSquareTail(size * size, 1),
    rate,
    () =>
      `The mean of ${n} values is ${rounded(mean, 8)}, which is ${rounded(Math.abs(score), 3)} standard errors ` +
      `${score > 0 ? 'above' : 'below'} the expected ${rounded(expected, 8)}`,
  );
}
