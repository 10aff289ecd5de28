import { randomStream } from 'morula';
import { estimateMean, extrapolateGrowthRate } from 'morula/analysis';
import { describe, expect, it } from 'vitest';
import { expectMean } from '../../../test/support/statistics.js';

const draws = (count, draw) => Array.from({ length: count }, (_, k) => draw(k));
const tOf = ({ mean, high, standardError }) => (high - mean) / standardError;

describe('estimateMean', () => {
  it('gives the mean and its standard error, also far from 0', () => {
    const { mean, standardError, low, high } = estimateMean(Float64Array.of(1, 2, 3, 6).map((x) => x + 1e9));
    expect(mean).toBe(1e9 + 3);
    expect(standardError).toBeCloseTo(Math.sqrt(14 / 12), 12);
    expect((low + high) / 2).toBeCloseTo(mean, 6);
    expect(estimateMean([2, 2])).toEqual({ mean: 2, standardError: 0, low: 2, high: 2 });
  });

  it.each([
    [1, 0.95, 12.706],
    [1, 0.99, 63.657],
    [2, 0.95, 4.303],
    [3, 0.9, 2.353],
    [4, 0.5, 0.741],
    [9, undefined, 2.262],
    [10, 0.999, 4.587],
    [29, 0.99, 2.756],
    [120, 0.95, 1.98],
    [50_000, 0.95, 1.96],
  ])('has the tabulated t for %d degrees of freedom at %s', (degrees, confidence, t) => {
    expect(tOf(estimateMean(draws(degrees + 1, Number), { confidence }))).toBeCloseTo(t, 3);
  });

  it('covers the true mean as often as it says', () => {
    const random = randomStream(1);
    const covered = draws(4000, () => {
      const { low, high } = estimateMean(
        draws(3, () => random.normal(5, 2)),
        { confidence: 0.9 },
      );
      return Number(low < 5 && 5 < high);
    });
    expectMean(covered, 0.9, 0.09);
  });

  it('refuses too few repeats, a run that died out and an impossible confidence', () => {
    expect(() => estimateMean([1])).toThrow('at least 2 repeats');
    expect(() => estimateMean([1, NaN])).toThrow('Repeat 2 is NaN');
    expect(() => estimateMean([1, -Infinity])).toThrow('died out');
    expect(() => estimateMean([1, 2], { confidence: 95 })).toThrow('The confidence');
  });
});

describe('extrapolateGrowthRate', () => {
  it('is exact on a line in 1 / cells', () => {
    const samples = [10, 30, 100].map((cells, k) => ({
      cells,
      rates: draws(2 + k, () => 0.7 - 0.3 / cells),
    }));
    expect(extrapolateGrowthRate(samples).mean).toBeCloseTo(0.7, 13);
  });

  it("takes twice the larger sample less the smaller, with Welch's degrees of freedom", () => {
    const estimate = extrapolateGrowthRate([
      { cells: 10, rates: [-2, 0, 2] },
      { cells: 20, rates: [0, 1, 2] },
    ]);
    expect(estimate.mean).toBeCloseTo(2, 12);
    expect(estimate.standardError).toBeCloseTo(Math.sqrt(8 / 3), 12);
    expect(tOf(estimate)).toBeCloseTo(2.776, 3);
  });

  it('covers the limit as often as it says', () => {
    const random = randomStream(1);
    const covered = draws(4000, () => {
      const samples = [10, 30, 100].map((cells) => ({
        cells,
        rates: draws(12, () => random.normal(1 - 0.5 / cells, 0.1 / Math.sqrt(cells))),
      }));
      const { low, high } = extrapolateGrowthRate(samples, { confidence: 0.9 });
      return Number(low < 1 && 1 < high);
    });
    expectMean(covered, 0.9, 0.09);
  });

  it('refuses a single size, and one below 1', () => {
    const rates = [1, 2];
    expect(() => extrapolateGrowthRate([5, 5].map((cells) => ({ cells, rates })))).toThrow('two different');
    expect(() => extrapolateGrowthRate([0, 5].map((cells) => ({ cells, rates })))).toThrow('number of cells');
  });
});
