import { InputError, math } from '@morula/ecs-core';
import { checkFunction, checkOptions, show } from '@morula/ecs-core/internal';
import { numbersOf, type Sample } from './sample.js';
import { judge, rateOf, rounded, showChance, type StatisticalOptions } from './verdict.js';

/** What rounding may do to a chance. */
const SLACK = 1e-9;

/** Far enough below that sums such as x + 1 inside a distribution function keep the difference. */
const justBelow = (x: number): number => (x === Infinity ? Number.MAX_VALUE : x - 1e-12 * (Math.abs(x) || 1));

function chanceAt(cdf: (x: number) => number, x: number): number {
  const chance: unknown = cdf(x);
  if (typeof chance === 'number' && chance >= -SLACK && chance <= 1 + SLACK) return chance;
  throw new InputError(
    `The distribution function gives ${show(chance)} at ${x}. It must give a chance from 0 to 1 for any x, whole or not.`,
  );
}

/**
 * Asserts that a sample comes from a distribution, and gives an upper bound on the p-value. It is Kolmogorov's test with
 * the inequality of Dvoretzky, Kiefer, Wolfowitz and Massart, which holds at any size, and with jumps.
 * @param cdf the chance of a value of at most x
 */
export function assertDistribution(
  sample: Sample,
  cdf: (x: number) => number,
  options: StatisticalOptions = {},
): number {
  checkOptions('assertDistribution()', options, ['falseAlarms']);
  const rate = rateOf(options);
  checkFunction('The distribution function', cdf);
  const values = numbersOf('The sample', sample).sort();
  const n = values.length;
  // With fewer, a sample that is all at the median would pass.
  const fewest = Math.floor(2 * math.log(2 / rate)) + 1;
  if (n < fewest) {
    throw new InputError(
      `A test of a distribution at falseAlarms = ${showChance(rate)} needs at least ${fewest} values, but the sample has ${n}. Draw more.`,
    );
  }

  let worst = { gap: 0, side: '', x: 0, seen: 0, due: 0 };
  function compare(side: string, x: number, seen: number, due: number, gap: number): void {
    if (gap > worst.gap) worst = { gap, side, x, seen, due };
  }
  for (let first = 0, end = 0, last = 0; first < n; first = end) {
    const x = values[first];
    while (values[end] === x) end++;
    const upTo = chanceAt(cdf, x);
    if (upTo < last - SLACK) {
      throw new InputError(
        `The distribution function falls from ${last} to ${upTo} at ${x}. Give the cumulative chance, not the density.`,
      );
    }
    last = upTo;
    const below = x === -Infinity ? 0 : chanceAt(cdf, justBelow(x));
    compare('below', x, first / n, below, below - first / n);
    compare('at or below', x, end / n, upTo, end / n - upTo);
  }
  const { gap, side, x, seen, due } = worst;
  return judge(
    2 * math.exp(-2 * n * gap * gap),
    rate,
    () =>
      `Of ${n} values, a share of ${rounded(seen)} is ${side} ${rounded(x, 8)}, where the distribution has ${rounded(due)}`,
  );
}
