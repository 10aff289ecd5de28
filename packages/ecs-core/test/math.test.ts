import { math, randomStream } from 'morula';
import { describe, expect, test } from 'vitest';
import { errorInUlps } from './exact.js';

const between = (min, max) => (random) => random.uniform(min, max);
/** Sizes spread evenly over the powers of 2. */
const sized = (min, max) => (random) => random.uniform(1, 2) * 2 ** random.int(min, max);
const signed = (draw) => (random) => (random.chance(0.5) ? 1 : -1) * draw(random);
const nearOne = (random) => 1 + signed(sized(-52, -2))(random);
const small = signed(sized(-30, 0));
const tiny = signed(sized(-1074, -30));
const anySize = sized(-1074, 1024);
const pair = (first, second) => (random) => [first(random), second(random)];
/** A base, with an exponent that puts the logarithm of the power within ±reach. */
const power = (base, reach) => (random) => {
  const x = base(random);
  return [x, random.uniform(-reach, reach) / Math.log(x)];
};

const logarithms = { usual: [between(0.1, 10), nearOne, sized(-30, 50)], extreme: [anySize] };
const angles = {
  usual: [between(-7, 7), small, signed(sized(0, 50))],
  extreme: [signed(sized(50, 1024)), tiny],
};
const sines = { usual: [between(-1, 1), small, signed((r) => 1 - sized(-53, -2)(r))], extreme: [tiny] };
const hyperbolic = {
  usual: [between(-2, 2), small, between(-25, 25)],
  extreme: [signed(between(700, 710.4)), tiny],
};
const DOMAINS = {
  exp: {
    usual: [between(-25, 25), small],
    extreme: [between(-745, 709.7), between(-745, -705), between(709, 709.78)],
  },
  expm1: { usual: [between(-2, 2), small, between(-40, 40)], extreme: [between(-745, 709.7), tiny] },
  log: logarithms,
  log2: logarithms,
  log10: logarithms,
  log1p: { usual: [between(-0.99, 3), small, sized(0, 58)], extreme: [anySize, tiny] },
  pow: {
    usual: [pair(between(0.1, 10), between(-9, 9)), power(nearOne, 25)],
    extreme: [power(between(0.5, 2), 709), power(anySize, 709), power(nearOne, 709)],
  },
  cbrt: { usual: [between(-70, 70)], extreme: [signed(anySize)] },
  hypot: {
    usual: [pair(small, small), (random) => [1, 2, 3].map(() => random.uniform(-9, 9))],
    extreme: [
      pair(sized(1015, 1022), sized(1015, 1022)),
      pair(sized(-1074, -1020), sized(-1074, -1020)),
      pair(tiny, tiny),
    ],
  },
  sin: angles,
  cos: angles,
  tan: angles,
  asin: sines,
  acos: sines,
  atan: { usual: [between(-5, 5), small, signed(sized(0, 58))], extreme: [signed(anySize)] },
  atan2: {
    usual: [pair(between(-1, 1), between(-1, 1)), pair(small, small)],
    extreme: [pair(signed(anySize), signed(anySize))],
  },
  sinh: hyperbolic,
  cosh: hyperbolic,
  tanh: hyperbolic,
};

/** The distance between two doubles, roughly in units in the last place. */
const gap = (a, b) =>
  a === b ? 0 : Math.abs(a - b) / Math.max(Math.abs(b) * Number.EPSILON, Number.MIN_VALUE);

/** The true errors where `math` and `Math` differ most, which is where exact arithmetic is best spent. */
function worstErrors(name, candidates, count) {
  return candidates
    .map((args) => ({ args, gap: gap(math[name](...args), Math[name](...args)) }))
    .toSorted((a, b) => (Number.isNaN(a.gap) ? -1 : Number.isNaN(b.gap) ? 1 : b.gap - a.gap))
    .slice(0, count)
    .map(({ args }) => ({ args, ulps: errorInUlps(name, args, math[name](...args)) }));
}

describe('within 4 units in the last place', () => {
  test('the reference tells a right value from a wrong one', () => {
    expect(errorInUlps('exp', [1], Math.E)).toBeLessThan(0.5);
    expect(errorInUlps('acos', [-1], Math.PI)).toBeLessThan(0.5);
    expect(errorInUlps('log2', [8], 3 + 10 * Number.EPSILON)).toBeCloseTo(5, 2);
  });

  test.each(Object.keys(DOMAINS))('%s', (name) => {
    const random = randomStream(name);
    const check = (draw, draws, count) =>
      worstErrors(
        name,
        Array.from({ length: draws }, () => [draw(random)].flat()),
        count,
      );
    const { usual, extreme } = DOMAINS[name];
    const errors = [
      ...usual.flatMap((draw) => check(draw, 4000, 40)),
      ...extreme.flatMap((draw) => check(draw, 1000, 4)),
    ];
    expect(errors.filter(({ ulps }) => !(ulps <= 4))).toEqual([]);
  });

  test.each(['sin', 'cos', 'tan'])('%s next to multiples of a right angle', (name) => {
    const candidates = Array.from({ length: 66_000 }, (_, k) => [((k + 1) * Math.PI) / 2]);
    const closestOfAll = [6381956970095103 * 2 ** 797];
    const errors = [
      ...worstErrors(name, candidates, 10),
      ...worstErrors(name, [closestOfAll, [Number.MAX_VALUE]], 2),
    ];
    expect(errors.filter(({ ulps }) => !(ulps <= 4))).toEqual([]);
  });
});

describe('special values', () => {
  const sizes = [
    0,
    Number.MIN_VALUE,
    1e-300,
    0.5,
    1,
    2,
    3,
    709.9,
    711,
    746,
    1e300,
    Number.MAX_VALUE,
    Infinity,
  ];
  const values = [NaN, ...sizes, ...sizes.map((x) => -x)];

  test.each(Object.keys(DOMAINS))('%s has the zeros, infinities and NaNs of Math', (name) => {
    const binary = ['pow', 'atan2', 'hypot'].includes(name);
    const cases = values.flatMap((x) => (binary ? values.map((y) => [x, y]) : [[x]]));
    const misses = cases.filter((args) => {
      const [ours, theirs] = [math[name](...args), Math[name](...args)];
      return theirs === 0 || !Number.isFinite(theirs) ? !Object.is(ours, theirs) : !(gap(ours, theirs) <= 5);
    });
    expect(misses).toEqual([]);
  });

  test('logarithms of powers of their base are whole', () => {
    for (let k = -1074; k < 1024; k++) expect(math.log2(2 ** k)).toBe(k);
    for (let k = -307; k <= 308; k++) expect(math.log10(Number(`1e${k}`))).toBe(k);
  });

  test('cube roots of cubes are exact', () => {
    for (let n = 1; n < 200_000; n += 97) expect(math.cbrt(-n * n * n)).toBe(-n);
  });

  test('whole powers below 2^53 are exact', () => {
    const misses = [];
    for (let x = 2n; x < 400n; x++) {
      for (let y = 0n; x ** y < 2n ** 53n; y++) {
        const forms = [
          [Number(x), Number(y)],
          [Number(x * x), Number(y) / 2],
          [Number(x ** 4n), Number(y) / 4],
        ];
        misses.push(...forms.filter((args) => math.pow(...args) !== Number(x ** y)));
      }
    }
    expect(misses).toEqual([]);
    expect([math.pow(-3, 3), math.pow(0.5, -40)]).toEqual([-27, 1099511627776]);
  });

  test('hypot refuses a fourth part, which it would ignore', () => {
    expect(math.hypot(2, 3, 6)).toBe(7);
    expect(() => math.hypot(1, 1, 1, 1)).toThrow('two or three');
  });

  test('clamp keeps NaN', () => {
    expect([-1, 0.5, 2, NaN].map((x) => math.clamp(x, 0, 1))).toEqual([0, 0.5, 1, NaN]);
  });
});
