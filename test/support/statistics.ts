// Prefer the assertions of morula/testing. These are for samples that it refuses, or where it is more lenient:
// it allows for skew, and for the long tail of a small expected count.
import { expect } from 'vitest';

/** Each bound lies this many standard errors out, so a sound sampler misses one about once in a million. */
const Z = 5;

/** Checks a sample's mean against the true mean and variance of one value. */
export function expectMean(sample, mean, variance) {
  let excess = 0;
  for (const value of sample) excess += value - mean;
  expect(Math.abs(excess / sample.length)).toBeLessThanOrEqual(Z * Math.sqrt(variance / sample.length));
}

/** Checks the mean and the variance. The excess kurtosis gives the standard error of the latter. */
export function expectMoments(sample, mean, variance, kurtosis) {
  expectMean(sample, mean, variance);
  const squares = Array.from(sample, (value) => (value - mean) * (value - mean));
  expectMean(squares, variance, (kurtosis + 2) * variance * variance);
}

/** Pearson's test of counts against chances that sum to 1. Neighbors are pooled until 20 are expected. */
export function expectCounts(counts, chances) {
  expect(counts).toHaveLength(chances.length);
  const total = counts.reduce((sum, count) => sum + count, 0);
  const bins = [{ seen: 0, due: 0 }];
  chances.forEach((chance, k) => {
    if (bins.at(-1).due >= 20) bins.push({ seen: 0, due: 0 });
    bins.at(-1).seen += counts[k];
    bins.at(-1).due += chance * total;
  });
  if (bins.at(-1).due < 20) {
    const { seen, due } = bins.pop();
    bins.at(-1).seen += seen;
    bins.at(-1).due += due;
  }
  const statistic = bins.reduce((sum, { seen, due }) => sum + (seen - due) ** 2 / due, 0);
  // Wilson and Hilferty: the cube root of chi-square over its degrees of freedom is nearly normal.
  const variance = 2 / (9 * (bins.length - 1));
  expect(statistic).toBeLessThan((bins.length - 1) * (1 - variance + Z * Math.sqrt(variance)) ** 3);
}

/** How often each whole number from 0 to `length` - 1 occurs. Any other value is an error. */
export function tally(sample, length) {
  const counts = Array.from({ length }, () => 0);
  for (const value of sample) {
    if (!(value in counts)) throw new Error(`${value} is no whole number from 0 to ${length - 1}.`);
    counts[value]++;
  }
  return counts;
}

/** The standard normal distribution function, from its Taylor series. */
export function normalCdf(x) {
  let sum = 0;
  for (let k = 3, term = x; sum + term !== sum; term *= (x * x) / k, k += 2) sum += term;
  return 0.5 + (sum * Math.exp((-x * x) / 2)) / Math.sqrt(2 * Math.PI);
}
