import { existsSync, readFileSync } from 'node:fs';
import { component, InputError, randomStream, rule, system } from 'morula';
import tychei from 'seedrandom/lib/tychei.js';
import { threefry } from '../../../test/support/internals.js';
import { assertCounts, assertDistribution, assertMean } from 'morula/testing';
import { describe, expect, test } from 'vitest';
import { start } from '../../../test/support/models.js';
import {
  expectCounts,
  expectMean,
  expectMoments,
  normalCdf,
  tally,
} from '../../../test/support/statistics.js';

const N = 40_000;
const Dot = component('Dot');
const even = (count) => Array.from({ length: count }, () => 1 / count);

/** What `draw` gives in a rule, for each step, agent and repeat. */
function drawInRule(order, draw, { agents, steps, repeats = 1, seed = 1, name = 'draw' }) {
  const sample = [];
  const drawing = rule(name, [Dot], { order }, (_, { random }) => {
    for (let k = 0; k < repeats; k++) sample.push(draw(random));
  });
  const sim = start((s) => s.schedule(drawing()), { seed });
  sim.agents(Dot).spawnMany(agents);
  sim.run({ steps });
  return sample;
}

/** The distribution function of a gamma variable of scale 1, given Γ(shape + 1). */
const gammaCdf = (shape, factorial) => (x) => {
  let sum = 0;
  for (let k = 1, term = 1; sum + term !== sum; term *= x / (shape + k++)) sum += term;
  return (sum * x ** shape * Math.exp(-x)) / factorial;
};

/** The chances of 0 to `last`, from the ratio of each to the one before. */
function massesOf(last, ratio) {
  const logs = [0];
  for (let k = 1; k <= last; k++) logs.push(logs[k - 1] + Math.log(ratio(k)));
  const top = Math.max(...logs);
  const total = logs.reduce((sum, log) => sum + Math.exp(log - top), 0);
  return logs.map((log) => Math.exp(log - top) / total);
}

test("a sequential stream is seedrandom's tychei", () => {
  const random = randomStream(7);
  const reference = tychei(JSON.stringify(['7', '']));
  const words = (next) => Array.from({ length: 1000 }, next);
  expect(words(() => random.uint32())).toEqual(words(() => reference.int32() >>> 0));
});

test('normal draws fill the edges of the layers and both tails', () => {
  const random = randomStream('ziggurat');
  // Bins of 1/32 from -5 to 5, and one beyond each end. The tail has a method of its own from 3.65.
  const counts = Array.from({ length: 322 }, () => 0);
  const tail = [];
  for (let k = 0; k < 20_000_000; k++) {
    const x = random.normal();
    counts[Math.max(0, Math.min(321, Math.floor(32 * x) + 161))]++;
    if (Math.abs(x) > 3.6) tail.push(Math.abs(x));
  }
  const below = (bin) => (bin === 0 ? 0 : bin === 322 ? 1 : normalCdf((bin - 161) / 32));
  expectCounts(
    counts,
    counts.map((_, bin) => below(bin + 1) - below(bin)),
  );
  const due = 40_000_000 * normalCdf(-3.6);
  expectMean([tail.length], due, due);
  assertDistribution(tail, (x) => 1 - normalCdf(-x) / normalCdf(-3.6));
});

describe.each([
  ['sequential', 'birth'],
  ['counter-based', 'simultaneous'],
])('%s streams', (_, order) => {
  const sampleOf = (draw) =>
    drawInRule(order, draw, { agents: 200, steps: 100, repeats: 2, name: expect.getState().currentTestName });

  test('uniform, in its first bits and its last', () => {
    const sample = sampleOf((random) => random.uniform());
    expectMoments(sample, 1 / 2, 1 / 12, -1.2);
    assertDistribution(sample, (x) => x);
    expectCounts(
      tally(
        sample.map((x) => (x * 2 ** 53) % 64),
        64,
      ),
      even(64),
    );
  });

  test('uniform in a range, which never gives its upper end', () => {
    assertDistribution(
      sampleOf((random) => random.uniform(-3, 5)),
      (x) => (x + 3) / 8,
    );
    expect(new Set(sampleOf((random) => random.uniform(1, 1 + Number.EPSILON)))).toEqual(new Set([1]));
  });

  test.each([
    ['draws', 1],
    ['agents', 2],
    ['steps', 400],
  ])('successive %s are independent', (__, lag) => {
    const sample = sampleOf((random) => random.int(6));
    const pairs = sample.flatMap((value, k) =>
      Math.floor(k / lag) % 2 ? [6 * sample[k - lag] + value] : [],
    );
    expectCounts(tally(pairs, 36), even(36));
  });

  test('int', () => {
    assertCounts(
      tally(
        sampleOf((random) => random.int(-3, 4) + 3),
        7,
      ),
      even(7),
    );
  });

  test.each([3 * 2 ** 30, 3 * 2 ** 32, 3 * 2 ** 51])(
    'int below %d, where a plain remainder or product is biased',
    (end) => {
      const sample = sampleOf((random) => random.int(end));
      assertCounts(
        tally(
          sample.map((x) => 3 * Math.floor(x / (end / 3)) + (x % 3)),
          9,
        ),
        even(9),
      );
    },
  );

  test.each([0, 0.002, 0.3, 1])('chance %d', (p) => {
    expectMean(
      sampleOf((random) => Number(random.chance(p))),
      p,
      p * (1 - p),
    );
  });

  test('normal', () => {
    const sample = sampleOf((random) => random.normal(3, 2));
    expectMoments(sample, 3, 4, 0);
    assertDistribution(sample, (x) => normalCdf((x - 3) / 2));
  });

  test('exponential', () => {
    const sample = sampleOf((random) => random.exponential(4));
    expectMoments(sample, 1 / 4, 1 / 16, 6);
    assertDistribution(sample, (x) => 1 - Math.exp(-4 * x));
  });

  test.each([
    [0.5, Math.sqrt(Math.PI) / 2],
    [1, 1],
    [2.5, (15 / 8) * Math.sqrt(Math.PI)],
    [10, 3628800],
  ])('gamma of shape %d', (shape, factorial) => {
    const sample = sampleOf((random) => random.gamma(shape, 3) / 3);
    expectMoments(sample, shape, shape, 6 / shape);
    assertDistribution(sample, gammaCdf(shape, factorial));
  });

  test('lognormal', () => {
    const sample = sampleOf((random) => random.lognormal(1, 0.5));
    assertMean(sample, Math.exp(1.125), { variance: Math.expm1(0.25) * Math.exp(2.25) });
    assertDistribution(sample, (x) => normalCdf((Math.log(x) - 1) / 0.5));
  });

  test.each([0.05, 3, 9.99, 10, 47.5, 2000])('Poisson of mean %d', (mean) => {
    const sample = sampleOf((random) => random.poisson(mean));
    const last = Math.ceil(2 * mean) + 40;
    expectMoments(sample, mean, mean, 1 / mean);
    expectCounts(
      tally(sample, last + 1),
      massesOf(last, (k) => mean / k),
    );
  });

  test.each([
    [1, 0.3],
    [19, 0.5],
    [20, 0.5],
    [30, 0.9],
    [100, 0.85],
    [5000, 0.002],
    [3000, 0.4],
  ])('binomial of %d trials at %d', (n, p) => {
    const sample = sampleOf((random) => random.binomial(n, p));
    const variance = n * p * (1 - p);
    expectMoments(sample, n * p, variance, (1 - 6 * p * (1 - p)) / variance);
    expectCounts(
      tally(sample, n + 1),
      massesOf(n, (k) => (((n - k + 1) / k) * p) / (1 - p)),
    );
  });

  test('the largest counts follow their limits', () => {
    assertDistribution(
      sampleOf((random) => (random.poisson(1e12) - 1e12) / 1e6),
      normalCdf,
    );
    assertDistribution(
      sampleOf((random) => (random.binomial(1e12, 0.2) - 2e11) / 4e5),
      normalCdf,
    );
    expectCounts(
      tally(
        sampleOf((random) => random.binomial(1e12, 2e-12)),
        41,
      ),
      massesOf(40, (k) => 2 / k),
    );
  });

  test('choice, plain and weighted', () => {
    assertCounts(
      tally(
        sampleOf((random) => random.choice([2, 0, 1])),
        3,
      ),
      even(3),
    );
    // The items of weight 0 are outside the tally, which refuses them.
    const sample = sampleOf((random) => random.choice([-1, 0, -1, 1, 2, -1], [0, 1, 0, 2, 5, 0]));
    assertCounts(tally(sample, 3), [1 / 8, 2 / 8, 5 / 8]);
  });

  test('shuffle gives all 24 orders of 4 equally often', () => {
    const sample = sampleOf((random) => random.shuffle([1, 2, 3, 4]).join(''));
    const orders = [...new Set(sample)];
    expectCounts(
      tally(
        sample.map((text) => orders.indexOf(text)),
        orders.length,
      ),
      even(24),
    );
  });

  test.each([1, 2, 3])('direction in %d dimensions', (dimensions) => {
    const sample = sampleOf((random) => random.direction(dimensions));
    expect(
      sample.filter((v) => !(Math.abs(Math.hypot(...v) - 1) < 1e-15) || v.slice(dimensions).some(Boolean)),
    ).toEqual([]);
    assertMean(
      sample.map(([x]) => x),
      0,
      { variance: 1 / dimensions },
    );
    if (dimensions > 1)
      assertDistribution(
        sample.map(([x, y]) => Math.atan2(y, x)),
        (a) => 0.5 + a / (2 * Math.PI),
      );
    // Archimedes: each coordinate of a point on a sphere is uniform.
    if (dimensions === 3)
      for (const axis of [0, 1, 2])
        assertDistribution(
          sample.map((v) => v[axis]),
          (x) => (x + 1) / 2,
        );
  });

  test('the seed and the name of the system choose the stream', () => {
    const first = (options) =>
      drawInRule(order, (random) => random.uniform(), { agents: 2, steps: 2, ...options });
    expect(first({ seed: '7' })).toEqual(first({ seed: 7 }));
    expect(
      new Set([{ seed: 7 }, { seed: 8 }, { seed: '07' }, { seed: 7, name: 'other' }].flatMap(first)).size,
    ).toBe(16);
  });
});

test('the first draws of successive seeds are uniform and independent', () => {
  const sample = Array.from({ length: N }, (_, seed) => randomStream(seed).int(8));
  expectCounts(
    tally(
      sample.flatMap((value, k) => (k % 2 ? [8 * sample[k - 1] + value] : [])),
      64,
    ),
    even(64),
  );
});

test('a chance below 2^-32 is neither lost nor rounded up', () => {
  const given = (...words) => Object.assign(randomStream(1), { word: () => words.shift() }).chance(2 ** -40);
  expect([given(0, 2 ** 24 - 1, 0), given(0, 2 ** 24, 0), given(1)]).toEqual([true, false, false]);
});

test("an agent's draws in a simultaneous rule do not depend on the other agents", () => {
  const drawsOfThird = (removed, extra) => {
    const draws = [];
    const drawing = rule('draw', [Dot], { order: 'simultaneous' }, (me, { random }) => {
      if (me.id === 3) draws.push(random.uniform());
      else for (let k = 0; k < extra; k++) random.uniform();
    });
    const sim = start((s) => s.schedule(drawing()));
    sim.agents(Dot).spawnMany(4);
    for (const id of removed) sim.agent(id).remove();
    sim.run({ steps: 3 });
    return draws;
  };
  expect(new Set(drawsOfThird([], 0)).size).toBe(3);
  expect(drawsOfThird([1], 5)).toEqual(drawsOfThird([], 0));
});

test("a new system leaves the others' streams alone", () => {
  const drawsAfter = (...others) => {
    const draws = [];
    start((s) =>
      s.schedule(
        ...others,
        system('draw', ({ random }) => draws.push(random.uniform())),
      ),
    ).run({ steps: 3 });
    return draws;
  };
  expect(drawsAfter(system('other', ({ random }) => random.uniform()))).toEqual(drawsAfter());
});

test('degenerate distributions give their one value', () => {
  const random = randomStream(1);
  expect([random.poisson(0), random.binomial(0, 0.5), random.binomial(9, 0), random.binomial(9, 1)]).toEqual([
    0, 0, 0, 9,
  ]);
  expect([random.exponential(0), random.normal(2, 0), random.int(1), random.uniform(4, 4)]).toEqual([
    Infinity,
    2,
    0,
    4,
  ]);
});

test.each([
  ['uniform', [2, 1]],
  ['uniform', [5]],
  ['int', [0]],
  ['int', [2.5]],
  ['int', [3, 3]],
  ['int', [0, '5']],
  ['int', []],
  ['chance', [1.1]],
  ['chance', [NaN]],
  ['normal', [0, -1]],
  ['exponential', [-1]],
  ['gamma', [0]],
  ['lognormal', [NaN]],
  ['poisson', [Infinity]],
  ['binomial', [1.5, 0.5]],
  ['binomial', [3, 2]],
  ['choice', [[]]],
  ['choice', [[1, 2], [1]]],
  [
    'choice',
    [
      [1, 2],
      [0, 0],
    ],
  ],
  [
    'choice',
    [
      [1, 2],
      [2, -1],
    ],
  ],
  ['shuffle', [new Set([1, 2])]],
  ['direction', [4]],
])('%s refuses %o', (name, args) => {
  expect(() => randomStream(1)[name](...args)).toThrow(InputError);
});

const KNOWN_ANSWERS = new URL('../../../../shared/outside/rng-kat.json', import.meta.url);

test.skipIf(!existsSync(KNOWN_ANSWERS))(
  'threefry gives the known answers of Random123 (needs rng-kat.json)',
  () => {
    const words = (texts) => Int32Array.from(texts, (text) => Number.parseInt(text, 16));
    const { vectors } = JSON.parse(readFileSync(KNOWN_ANSWERS, 'utf8'));
    const cases = vectors.filter(({ generator, rounds }) => generator === 'threefry4x32' && rounds === 20);
    expect(cases.length).toBeGreaterThan(0);
    for (const { key, counter, expected } of cases) {
      const out = new Int32Array(4);
      threefry(words(key), words(counter), out);
      expect(out).toEqual(words(expected));
    }
  },
);
