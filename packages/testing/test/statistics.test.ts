import { InputError, randomStream } from 'morula';
import { assertAlike, assertCounts, assertDistribution, assertMean, MismatchError } from 'morula/testing';
import { describe, expect, test } from 'vitest';
import { normalCdf, tally } from '../../../test/support/statistics.js';

function list(n, make) {
  const made = [];
  for (let k = 0; k < n; k++) made.push(make(k));
  return made;
}

const even = (n) => list(n, () => 1 / n);
const uniformCdf = (x) => Math.min(1, Math.max(0, x));
const dieCdf = (x) => uniformCdf(Math.floor(x + 1) / 6);
const face = (random) => Math.floor(6 * random.uniform());
const LOW = { falseAlarms: 1e-10 };

/** In how many of the trials the assertion finds a difference. */
function alarms(trials, assertion) {
  const random = randomStream(1);
  return list(trials, () => {
    try {
      assertion(random);
      return 0;
    } catch (error) {
      if (error instanceof MismatchError) return 1;
      throw error;
    }
  }).reduce((sum, alarm) => sum + alarm, 0);
}

describe('p-values', () => {
  /** Symmetric about 0, with a standard error of 1. */
  const balanced = (n) => list(n, (k) => (k === 0 ? 0 : k % 2 ? 1 : -1) * Math.sqrt(n));

  test.each([
    [30, 2.042, 0.05],
    [30, 3.646, 0.001],
    [40, 2.704, 0.01],
    [120, 3.373, 0.001],
    [30, 6.1191, 1e-6],
  ])("Student's table: %i degrees, t = %f", (degrees, t, p) => {
    expect(assertMean(balanced(degrees + 1), t, LOW) / p).toBeCloseTo(1, 2);
  });

  test.each([
    [0.6745, 0.5],
    [1.96, 0.05],
    [3.2905, 0.001],
    [4.8916, 1e-6],
  ])('the normal table: z = %f', (z, p) => {
    expect(assertMean(balanced(31), -z, { variance: 31, ...LOW }) / p).toBeCloseTo(1, 3);
  });

  test.each([
    [1, 3.841, 0.05],
    [2, 9.21, 0.01],
    [5, 20.515, 0.001],
    [10, 3.94, 0.95],
    [100, 149.449, 0.001],
    [999, 1226.046, 1e-6],
  ])('the chi-square table: %i degrees, %f', (degrees, square, p) => {
    const due = 1e10;
    const off = Math.round(Math.sqrt((square * due) / 2));
    const counts = list(degrees + 1, (k) => due + ([off, -off][k] ?? 0));
    expect(assertCounts(counts, even(degrees + 1), LOW) / p).toBeCloseTo(1, 2);
  });

  test("Mendel's peas have G = 0.475, less Williams's correction", () => {
    expect(assertCounts([315, 108, 101, 32], [9 / 16, 3 / 16, 3 / 16, 1 / 16])).toBeCloseTo(0.925, 3);
  });

  test.each([
    [1.3581, 0.05],
    [1.6276, 0.01],
  ])("Kolmogorov's table: √n D = %f, on either side", (scaled, p) => {
    for (const shift of [scaled / 20 - 1 / 800, 1 / 800 - scaled / 20]) {
      const sample = list(400, (k) => (k + 0.5) / 400 + shift);
      expect(assertDistribution(sample, uniformCdf) / p).toBeCloseTo(1, 3);
    }
  });

  test("Gnedenko and Korolyuk's formula for two samples of one size, and SciPy for two sizes", () => {
    const [n, shift] = [5000, 200];
    const ratio = (h) => list(h, (k) => (n - k) / (n + k + 1)).reduce((a, b) => a * b);
    const shifted = assertAlike(
      list(n, Number),
      list(n, (k) => k + shift - 0.5),
    );
    expect(shifted / (2 * (ratio(shift) - ratio(2 * shift)))).toBeCloseTo(1, 8);
    expect(
      assertAlike(
        list(40, Number),
        list(25, (k) => 1.5 * k + 17.25),
      ),
    ).toBeCloseTo(0.0024970309124, 12);
  });

  test('with ties, it is the share of all permutations that lie as far apart', () => {
    const pooled = [0, 0, 0, 1, 1, 3, 0, 1, 1, 2, 2, 2, 3, 3];
    const split = (mask) => [1, 0].map((bit) => pooled.filter((_, k) => ((mask >> k) & 1) === bit));
    const share = (sample, x) => sample.filter((value) => value <= x).length / sample.length;
    const gap = ([a, b]) => Math.max(...[0, 1, 2].map((x) => Math.abs(share(a, x) - share(b, x))));
    const splits = list(2 ** 14, split).filter(([a]) => a.length === 6);
    const seen = split(0b111111);
    const beyond = splits.filter((other) => gap(other) > gap(seen) - 1e-9);
    expect(assertAlike(...seen, { falseAlarms: 0.01 })).toBeCloseTo(beyond.length / splits.length, 12);
  });
});

describe('false alarms', () => {
  const [trials, falseAlarms] = [2000, 0.1];
  const margin = 4 * Math.sqrt(trials * falseAlarms * (1 - falseAlarms));
  const rate = { falseAlarms };
  const pair = (random) => {
    const a = list(40, () => random.normal());
    return { a, b: a.map((x) => x + random.normal()), c: list(40, () => face(random)) };
  };

  test.each([
    [
      'a mean',
      (r) =>
        assertMean(
          list(30, () => r.normal()),
          0,
          rate,
        ),
    ],
    [
      'a mean of known variance',
      (r) =>
        assertMean(
          list(30, () => r.normal()),
          0,
          { variance: 1, ...rate },
        ),
    ],
    [
      'a skewed mean',
      (r) =>
        assertMean(
          list(300, () => r.exponential()),
          1,
          rate,
        ),
    ],
    [
      'a distribution',
      (r) =>
        assertDistribution(
          list(200, () => r.uniform()),
          uniformCdf,
          rate,
        ),
    ],
    [
      'counts',
      (r) =>
        assertCounts(
          tally(
            list(120, () => face(r)),
            6,
          ),
          even(6),
          rate,
        ),
    ],
    [
      'two samples',
      (r) =>
        assertAlike(
          list(53, () => r.normal()),
          list(40, () => r.normal()),
          rate,
        ),
    ],
  ])('come at the stated rate for %s', (_, assertion) => {
    expect(Math.abs(alarms(trials, assertion) - trials * falseAlarms)).toBeLessThan(margin);
  });

  test.each([
    [
      'a distribution with jumps',
      (r) =>
        assertDistribution(
          list(100, () => face(r)),
          dieCdf,
          rate,
        ),
    ],
    [
      'samples with ties',
      (r) =>
        assertAlike(
          list(53, () => r.poisson(1)),
          list(40, () => r.poisson(1)),
          rate,
        ),
    ],
    ['metrics that share it', (r) => assertAlike(pair(r), pair(r), rate)],
  ])('come at no more than the stated rate for %s', (_, assertion) => {
    const count = alarms(trials, assertion);
    expect(count).toBeLessThan(trials * falseAlarms + margin);
    expect(count).toBeGreaterThan(0);
  });

  test('of a rare outcome, summed exactly, stay near the default rate', () => {
    const [n, p] = [20_000, 0.001];
    let sum = 0;
    for (let k = 0, mass = (1 - p) ** n; k < 200; mass *= ((n - k) * p) / (++k * (1 - p)))
      sum += mass * alarms(1, () => assertCounts([k, n - k], [p, 1 - p]));
    expect(sum).toBeGreaterThan(0.5e-6);
    expect(sum).toBeLessThan(2e-6);
  });
});

describe('at the default rate, it catches', () => {
  const steps = (r, n, size) => list(n, () => size * r.normal());
  test.each([
    [
      'a rate taken for a chance',
      (r) =>
        assertMean(
          list(4000, () => r.uniform() < 0.5),
          -Math.expm1(-0.5),
        ),
    ],
    [
      'a wait that is rounded up to a tick',
      (r) =>
        assertMean(
          list(500, () => Math.ceil(r.exponential())),
          1,
          { variance: 1 },
        ),
    ],
    ['noise without its √2', (r) => assertDistribution(steps(r, 3000, Math.SQRT1_2), normalCdf)],
    [
      'a die that counts from 1',
      (r) =>
        assertDistribution(
          list(600, () => face(r) + 1),
          dieCdf,
        ),
    ],
    [
      'rounding in place of the floor',
      (r) =>
        assertCounts(
          tally(
            list(800, () => Math.round(5 * r.uniform())),
            6,
          ),
          even(6),
        ),
    ],
    [
      'one offspring too many',
      (r) =>
        assertAlike(
          list(500, () => r.poisson(2)),
          list(500, () => r.poisson(2) + 1),
        ),
    ],
    ['twice the spread about one mean', (r) => assertAlike(steps(r, 1500, 1), steps(r, 1500, 2))],
  ])('%s', (_, assertion) => {
    expect(alarms(20, assertion)).toBe(20);
  });
});

describe('a failure names what differs, and the rate', () => {
  const [low, high] = [list(20, Number), list(20, (k) => k + 20)];
  test.each([
    [
      () =>
        assertMean(
          list(100, (k) => k % 2),
          0.2,
          { variance: 0.16 },
        ),
      'The mean of 100 values is 0.5, which is 7.5 standard errors above the expected 0.2 (p < 1e-12, with falseAlarms = 1e-6).',
    ],
    [
      () =>
        assertDistribution(
          list(100, () => 5),
          dieCdf,
          { falseAlarms: 0.01 },
        ),
      'a share of 0 is below 5, where the distribution has 0.8333 (p < 1e-12, with falseAlarms = 0.01).',
    ],
    [
      () => assertCounts([40, 40, 120], [0.45, 0.45, 0.1]),
      'outcome 2 came 120 times, where 20 were expected',
    ],
    [() => assertCounts([500, 500, 1], [0.5, 0.5, 0]), 'outcome 2 has no chance, but a count of 1'],
    [
      () => assertAlike({ a: low, b: low, c: high }, { c: low, b: high, a: low }),
      /of 'b' differ.* 3 metrics share the rate. Also different: 'c' \(p = 4.35e-11, with/,
    ],
  ])('%#', (assertion, message) => {
    expect(assertion).toThrow(MismatchError);
    expect(assertion).toThrow(message);
  });
});

describe('input', () => {
  const good = list(100, (k) => k / 100);

  test.each([
    [[], /is empty/],
    [[0.2, 0.7], /Draw/],
    [[...good, NaN], /NaN at index 100/],
    [[...good, undefined], /undefined at index 100/],
    [[...good, '1'], /'1' at index 100/],
    [undefined, /must be an array/],
  ])('that is no usable sample is refused: %#', (bad, message) => {
    for (const assertion of [
      () => assertMean(bad, 0.5),
      () => assertDistribution(bad, uniformCdf),
      () => assertAlike(good, bad),
      () => assertAlike({ x: bad }, { x: good }),
    ]) {
      expect(assertion).toThrow(InputError);
      expect(assertion).toThrow(message);
    }
  });

  test.each([
    [() => assertMean(good, NaN), /expected mean/],
    [() => assertMean(good, 0.5, { variance: 0 }), /variance must be/],
    [() => assertMean(good, 0.5, { falseAlarms: 0 }), /falseAlarms must be/],
    [() => assertMean(good, 0.5, { falseAlarm: 0.1 }), /no option 'falseAlarm'/],
    [() => assertMean([...good, Infinity], 0.5), /no finite mean/],
    [() => assertMean([...good, 1e9], 0.5), /outliers/],
    [
      () =>
        assertMean(
          list(50, () => 0.1),
          0.1,
        ),
      /cannot be estimated/,
    ],
    [() => assertDistribution(good, () => NaN), /gives NaN/],
    [() => assertDistribution(good, (x) => Math.exp(-x)), /not the density/],
    [() => assertCounts([], []), /is empty/],
    [() => assertCounts([0, 0], even(2)), /too few/],
    [() => assertCounts([990, 10], [0.99, 0.01]), /too few/],
    [() => assertCounts([50, 50], even(3)), /2 counts and 3 chances/],
    [() => assertCounts([50, 50], [0.5, 0.4]), /sum to 0.9/],
    [() => assertCounts([0.5, 0.5], [50, 50]), /Count 0 must be a whole/],
    [() => assertAlike({}, {}), /no metrics/],
    [() => assertAlike({ a: good }, { a: good, b: good }), /Only one ensemble has the metric 'b'/],
    [() => assertAlike(good.slice(0, 11), good.slice(0, 11)), /at least 12 of each/],
  ])('is refused: %#', (assertion, message) => {
    expect(assertion).toThrow(InputError);
    expect(assertion).toThrow(message);
  });

  test('may be constant or infinite where only order counts, and is left as it is', () => {
    const rates = Float64Array.from(good, (x) => (x > 0.9 ? -Infinity : x));
    const copy = rates.slice();
    const total = list(20, () => 7);
    expect(assertAlike({ rates, total }, { rates: copy.toReversed(), total })).toBe(1);
    expect(rates).toEqual(copy);
  });

  test.each([1e-200, 1e200])('gives the same p-value in units of %d', (unit) => {
    expect(
      assertMean(
        good.map((x) => x * unit),
        0.45 * unit,
      ),
    ).toBeCloseTo(assertMean(good, 0.45), 10);
  });
});
