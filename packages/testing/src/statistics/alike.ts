import { InputError } from '@morula/ecs-core';
import { checkOptions } from '@morula/ecs-core/internal';
import { isList, numbersOf, type Sample } from './sample.js';
import { type Gap, leastP, widestGap } from './smirnov.js';
import { judge, rateOf, rounded, showChance, type StatisticalOptions } from './verdict.js';

/** A sample of each metric, as `ensemble` gives. */
export type Samples = Readonly<Record<string, Sample>>;

interface Pair {
  readonly name?: string;
  readonly first: Float64Array;
  readonly second: Float64Array;
}

const isRecord = (value: unknown): value is Samples =>
  typeof value === 'object' && value !== null && !isList(value);

function pairOf(first: unknown, second: unknown, name?: string): Pair {
  const of = name === undefined ? '' : ` of '${name}'`;
  return {
    name,
    first: numbersOf(`The first sample${of}`, first).sort(),
    second: numbersOf(`The second sample${of}`, second).sort(),
  };
}

function pairsOf(first: unknown, second: unknown): Pair[] {
  if (!isRecord(first) || !isRecord(second)) return [pairOf(first, second)];
  const names = Object.keys({ ...first, ...second });
  if (names.length === 0) throw new InputError('The ensembles have no metrics, so there is nothing to test.');
  const odd = names.find((name) => !Object.hasOwn(first, name) || !Object.hasOwn(second, name));
  if (odd !== undefined)
    throw new InputError(`Only one ensemble has the metric '${odd}'. Pass the metrics that both have.`);
  return names.map((name) => pairOf(first[name], second[name], name));
}

function checkEnough({ first, second }: Pair, rate: number, metrics: number): void {
  const isEnough = (n: number, m: number): boolean => leastP(n, m) * metrics < rate;
  if (isEnough(first.length, second.length)) return;
  let fewest = 1;
  while (!isEnough(fewest, fewest)) fewest++;
  throw new InputError(
    `Samples of ${first.length} and ${second.length} could never differ at falseAlarms = ${showChance(rate)}. ` +
      `Draw at least ${fewest} of each, and far more to see a small difference.`,
  );
}

function describe({ name, first, second, at, shares }: Pair & Gap): string {
  return (
    `The samples${name === undefined ? '' : ` of '${name}'`} differ: a share of ${rounded(shares[0])} of the first ` +
    `${first.length} values is at or below ${rounded(at, 8)}, and ${rounded(shares[1])} of the second ${second.length}`
  );
}

/**
 * Asserts that two samples come from one distribution, or that two ensembles do in each metric, and gives the p-value.
 * The metrics share the rate of false alarms (Bonferroni), so they may depend on each other in any way.
 */
export function assertAlike(
  first: Sample | Samples,
  second: Sample | Samples,
  options: StatisticalOptions = {},
): number {
  checkOptions('assertAlike()', options, ['falseAlarms']);
  const rate = rateOf(options);
  const pairs = pairsOf(first, second);
  for (const pair of pairs) checkEnough(pair, rate, pairs.length);
  const [worst, ...others] = pairs
    .map((pair) => ({ ...pair, ...widestGap(pair.first, pair.second) }))
    .toSorted((a, b) => a.p - b.p);
  return judge(worst.p * pairs.length, rate, () => {
    const more = others.filter(({ p }) => p * pairs.length < rate).map(({ name }) => `'${name}'`);
    const rest = more.length === 0 ? 'No other differs' : `Also different: ${more.join(', ')}`;
    return others.length === 0
      ? describe(worst)
      : `${describe(worst)}. ${pairs.length} metrics share the rate. ${rest}`;
  });
}
