import { param, randomStream } from 'morula';
import { cases, cross, factorial, latinHypercube, sobol, sequence } from 'morula/analysis';
import { describe, expect, it } from 'vitest';

const UNIT = { min: 0, max: 1 };
const cube = (length) => Object.fromEntries(Array.from({ length }, (_, k) => [`x${k}`, UNIT]));
const upTo = (length) => Array.from({ length }, (_, k) => k);
const rising = (values) => values.toSorted((a, b) => a - b);
const declared = { size: param.int(3, { min: 1 }), share: param.fraction(0.5) };

function pointsOf(design, seed = 1, params?) {
  const opened = design.open(params, randomStream(seed));
  return upTo(opened.size).map((index) => opened.at(index));
}

describe('lists', () => {
  it('are crossed with the last changing fastest', () => {
    const design = cross(cases([{ c: true }, { c: false }]), factorial({ a: [2, 1], b: ['x', 'y', 'z'] }));
    expect(
      pointsOf(design)
        .map(({ a, b, c }) => `${+c}${a}${b}`)
        .join(' '),
    ).toBe('12x 12y 12z 11x 11y 11z 02x 02y 02z 01x 01y 01z');
  });

  it('are made by steps, in the decimals that were typed', () => {
    expect(sequence(0.1, 0.7, 0.1)).toEqual([0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]);
    expect(sequence(0.3, -0.1, -0.1)).toEqual([0.3, 0.2, 0.1, 0, -0.1]);
    expect(sequence(0, 10, 4)).toEqual([0, 4, 8]);
    expect(sequence(1e-9, 3e-9, 1e-9)).toEqual([1e-9, 2e-9, 3e-9]);
    expect(sequence(5, 5, 1)).toEqual([5]);
  });
});

describe.each([latinHypercube, sobol])('%o', (sample) => {
  it('has one point in each stratum of each parameter', () => {
    const points = pointsOf(sample(cube(40), 64));
    for (const name of Object.keys(cube(40)))
      expect(rising(points.map((point) => Math.floor(64 * point[name])))).toEqual(upTo(64));
  });

  it('follows its seed', () => {
    const design = sample(cube(2), 8);
    expect(pointsOf(design, 1)).toEqual(pointsOf(design, 1));
    expect(pointsOf(design, 1)).not.toEqual(pointsOf(design, 2));
  });

  it('is even in the logarithm, and gives each whole number its share', () => {
    const points = pointsOf(
      sample({ share: { min: 1e-4, max: 1, log: true }, size: { min: 1, max: 4 } }, 16),
      1,
      declared,
    );
    const quarters = upTo(16).map((k) => k >> 2);
    expect(rising(points.map(({ share }) => Math.floor(Math.log10(share)) + 4))).toEqual(quarters);
    expect(rising(points.map(({ size }) => size - 1))).toEqual(quarters);
  });
});

describe("Sobol's sequence", () => {
  function unshifted(dimensions, size) {
    const points = pointsOf(sobol(cube(dimensions), size)).map((point) =>
      Object.values<number>(point).map((share) => Math.floor(share * size)),
    );
    return points.map((point) => point.map((bits, k) => bits ^ points[0][k]));
  }

  it('has the known points, up to its shift', () => {
    expect(unshifted(3, 8).map((point) => point.join(''))).toEqual([
      '000',
      '444',
      '266',
      '622',
      '153',
      '517',
      '335',
      '771',
    ]);
    // From SciPy 1.17's qmc.Sobol. This point takes in the first nine direction numbers.
    expect(unshifted(21, 512)[511]).toEqual([
      511, 259, 79, 171, 403, 99, 319, 427, 479, 253, 509, 155, 53, 185, 491, 405, 69, 269, 349, 117, 173,
    ]);
  });

  it('has one point in each box of the first two parameters', () => {
    const points = pointsOf(sobol(cube(2), 64));
    for (const across of [2, 4, 8, 16, 32]) {
      const boxes = points.map(
        ({ x0, x1 }) => Math.floor(x0 * across) + across * Math.floor((x1 * 64) / across),
      );
      expect(rising(boxes)).toEqual(upTo(64));
    }
  });
});

it.each([
  [/Steps of 0 never/, () => sequence(0, 1, 0)],
  [/Steps of -1 never/, () => sequence(0, 1, -1)],
  [/can have 10000000/, () => sequence(0, 1, 1e-9)],
  [/can have 10000000/, () => pointsOf(factorial({ a: upTo(4000), b: upTo(4000) }))],
  [/can have 10000000/, () => sobol(cube(1), 1e8)],
  [/at most 400 dimensions/, () => pointsOf(sobol(cube(401), 2))],
  [/'a' is empty/, () => pointsOf(factorial({ a: [] }))],
  [/takes a list/, () => pointsOf(factorial({ a: UNIT } as never))],
  [/varied twice/, () => pointsOf(cross(factorial({ a: [1] }), sobol({ a: UNIT }, 2)))],
  [/no parameter 'sise'.*size/, () => pointsOf(factorial({ sise: [1] }), 1, declared)],
  [/share.*2/, () => pointsOf(latinHypercube({ share: { min: 0, max: 2 } }, 4), 1, declared)],
  [/min of 'a'/, () => pointsOf(sobol({ a: { ...UNIT, log: true } }, 4))],
  [/max of 'a'/, () => pointsOf(sobol({ a: { min: 1, max: 0 } }, 4))],
  [/Case 2: .*size/, () => pointsOf(cases([{ size: 1 }, { size: 1.5 }]), 1, declared)],
  [/Case 2 has no 'size'/, () => pointsOf(cases([{ size: 1 }, { size: null }]))],
  [/is empty/, () => cases([])],
])('a design is refused with %s', (message, make) => {
  expect(make).toThrow(message);
});
