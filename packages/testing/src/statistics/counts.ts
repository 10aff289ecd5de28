import { InputError, math } from '@morula/ecs-core';
import { checkNumber, checkOptions, sumOf } from '@morula/ecs-core/internal';
import { chiSquareTail } from './chi-square.js';
import { numbersOf } from './sample.js';
import { judge, rateOf, rounded, type StatisticalOptions } from './verdict.js';

/** The least expected count of a pool. */
const FEWEST = 20;

/** Neighboring outcomes that are counted as one. */
interface Pool {
  first: number;
  last: number;
  seen: number;
  due: number;
}

function poolsOf(counts: Float64Array, dues: Float64Array): Pool[] {
  const pools: Pool[] = [];
  let ahead = sumOf(dues);
  dues.forEach((due, k) => {
    const isFull = (pools.at(-1)?.due ?? Infinity) >= FEWEST - 1e-6;
    if (k === 0 || (isFull && ahead >= FEWEST - 1e-6)) pools.push({ first: k, last: k, seen: 0, due: 0 });
    const pool = pools.at(-1)!;
    pool.last = k;
    pool.seen += counts[k];
    pool.due += due;
    ahead -= due;
  });
  return pools;
}

/** A pool's part of the statistic G. */
function devianceOf({ seen, due }: Pool): number {
  return 2 * (seen === 0 ? due : seen * math.log1p((seen - due) / due) - (seen - due));
}

function describe({ first, last, seen, due }: Pool): string {
  const which = first === last ? `outcome ${first}` : `outcomes ${first} to ${last}`;
  return `${which} came ${seen} times, where ${rounded(due, 6)} were expected`;
}

/**
 * Asserts that independent draws fell on each outcome by its chance, and gives the p-value. It is the G-test with
 * Williams's correction, since Pearson's raises ten times the stated alarms at 1e-6 when an outcome is rare.
 * Neighbors are pooled until 20 are expected.
 */
export function assertCounts(
  counts: ArrayLike<number>,
  chances: ArrayLike<number>,
  options: StatisticalOptions = {},
): number {
  checkOptions('assertCounts()', options, ['falseAlarms']);
  const rate = rateOf(options);
  const seen = numbersOf('The list of counts', counts);
  const shares = numbersOf('The list of chances', chances);
  if (seen.length !== shares.length)
    throw new InputError(
      `There are ${seen.length} counts and ${shares.length} chances. Give one of each per outcome.`,
    );
  seen.forEach((count, k) => checkNumber(`Count ${k}`, count, { min: 0, integer: true }));
  shares.forEach((chance, k) => checkNumber(`Chance ${k}`, chance, { min: 0 }));
  const whole = sumOf(shares);
  if (Math.abs(whole - 1) > 1e-6)
    throw new InputError(
      `The chances sum to ${whole}, not to 1. List every outcome, or add one for all the rest.`,
    );

  const total = sumOf(seen);
  const dues = shares.map((chance) => (chance / whole) * total);
  const unfit = `The counts of ${total} draws do not fit the chances`;
  const barred = seen.findIndex((count, k) => count > 0 && shares[k] === 0);
  if (barred >= 0)
    return judge(0, rate, () => `${unfit}: outcome ${barred} has no chance, but a count of ${seen[barred]}`);
  const pools = poolsOf(seen, dues);
  if (pools.length < 2) {
    throw new InputError(
      `${total} draws are too few: a test of counts needs two groups of outcomes that each expect ${FEWEST}. Draw more.`,
    );
  }
  const degrees = pools.length - 1;
  const correction = 1 + (sumOf(pools.map(({ due }) => 1 / due)) - 1 / total) / (6 * degrees);
  return judge(chiSquareTail(sumOf(pools.map(devianceOf)) / correction, degrees), rate, () => {
    const worst = pools.reduce((a, b) => (devianceOf(b) > devianceOf(a) ? b : a));
    return `${unfit}. At worst, ${describe(worst)}`;
  });
}
