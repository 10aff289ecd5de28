import fc from 'fast-check';
import { every, InputError, model, simulate } from 'morula';
import { field } from 'morula/spaces';
import { diffuse } from 'morula/systems';
import { describe, expect, it } from 'vitest';
import { largestGap } from './tissue.js';

const rough = (n) => 1 + Math.sin(n * n + 1);

function start(shape, options, { dt = 0.1, initial = rough, voxelSize = 0.5, ...compute } = {}) {
  const definition = model({
    dt,
    setup(sim) {
      const ink = sim.add(field('ink', { shape, voxelSize, initial }));
      sim.schedule(diffuse(ink, options));
      return ink;
    },
  });
  return simulate(definition, { seed: 1, threads: 1, ...compute });
}

/** The textbook Thomas algorithm, for a line with no flux at its ends. */
function solveLine(line, a, b) {
  const last = line.length - 1;
  const diagonal = line.map((_, i) => 1 + b + (i > 0 ? a : 0) + (i < last ? a : 0));
  const u = [...line];
  for (let i = 1; i <= last; i++) {
    u[i] += (a / diagonal[i - 1]) * u[i - 1];
    diagonal[i] -= (a * a) / diagonal[i - 1];
  }
  for (let i = last; i >= 0; i--) u[i] = (u[i] + (i < last ? a * u[i + 1] : 0)) / diagonal[i];
  return u;
}

function plainStep(values, shape, { coefficient, decay = 0, border }, dt) {
  const strides = [1, shape[0], shape[0] * shape[1]];
  const along = (n, axis) => Math.floor(n / strides[axis]) % shape[axis];
  const pin = () =>
    values.forEach((_, n) => {
      const outermost = shape.some((size, axis) => along(n, axis) === 0 || along(n, axis) === size - 1);
      if (border !== undefined && outermost) values[n] = border;
    });
  shape.forEach((size, axis) => {
    pin();
    for (let n = 0; n < values.length; n++) {
      if (along(n, axis) > 0) continue;
      const line = Array.from({ length: size }, (_, i) => values[n + i * strides[axis]]);
      const solved = solveLine(line, (coefficient * dt) / 0.25, (decay * dt) / shape.length);
      solved.forEach((value, i) => (values[n + i * strides[axis]] = value));
    }
  });
  pin();
}

function expectPlain(shape, options, compute) {
  const sim = start(shape, options, compute);
  const expected = [...sim.parts.values];
  for (const dt of [0.1, 0.35]) {
    sim.dt = dt;
    sim.step();
    plainStep(expected, shape, options, dt);
  }
  const gap = largestGap(sim.parts.values, expected);
  sim.dispose();
  expect(gap, `shape ${shape.join(' × ')}`).toBeLessThan(1e-13);
}

const upTo = (last) => Array.from({ length: last }, (_, k) => k + 1);
const product = (sizes, ...rest) =>
  sizes ? sizes.flatMap((size) => product(...rest).map((shape) => [size, ...shape])) : [[]];
const shapes = fc.array(fc.integer({ min: 1, max: 21 }), { minLength: 1, maxLength: 3 });

describe.each([
  { coefficient: 2 },
  { coefficient: 2, decay: 0.7 },
  { coefficient: 2, border: 0 },
  { coefficient: 2, decay: 0.7, border: 3 },
])('diffusion with %j equals a plain solver', (options) => {
  it.each([
    [1, product(upTo(20))],
    [2, product([...upTo(10), 17], [...upTo(11), 17])],
    [3, product([1, 2, 3, 4, 9], [1, 2, 3, 8, 11], upTo(6))],
  ])('on every small grid in %d dimensions', (_, all) => {
    for (const shape of all) expectPlain(shape, options);
  });

  it('on grids with whole groups of rows and strips of columns, and any rest', () => {
    for (const shape of product([16, 18, 35], [12, 14, 15, 17, 25], [4])) expectPlain(shape, options);
  });

  it('on odd grids that are split between threads', () => {
    fc.assert(
      fc.property(shapes, fc.constantFrom(2, 3), (shape, threads) =>
        expectPlain(shape, options, { threads, forceThreads: true }),
      ),
      { numRuns: 30 },
    );
  });

  it('on grids that are long enough to be cut into chunks', () => {
    for (const shape of [
      [3001, 5],
      [5, 3001],
      [131, 83, 3],
      [3, 3, 1001],
    ])
      expectPlain(shape, options);
  });
});

describe('diffusion', () => {
  it('conserves mass and stays within its starting range, at any step', () => {
    fc.assert(
      fc.property(shapes, fc.constantFrom(0, 1e-6, 1, 1e6, 1e18), (shape, coefficient) => {
        const sim = start(shape, { coefficient });
        const ink = sim.parts;
        const [sum, min, max] = [ink.sum(), ink.min(), ink.max()];
        sim.run({ steps: 5 });
        expect(ink.sum() / sum).toBeCloseTo(1, 12);
        expect(ink.min()).toBeGreaterThanOrEqual(min * (1 - 1e-13));
        expect(ink.max()).toBeLessThanOrEqual(max * (1 + 1e-13));
      }),
    );
  });

  it('damps a cosine as the heat equation does', () => {
    const initial = (_, { x, y }) => Math.cos(Math.PI * x) * Math.cos(2 * Math.PI * y);
    const sim = start([80, 80], { coefficient: 0.02, decay: 0.5 }, { dt: 0.001, voxelSize: 1 / 80, initial });
    const exact = sim.parts.values.map((value) => value * Math.exp(-0.02 * 5 * Math.PI ** 2 - 0.5));
    sim.run({ until: 1 });
    expect(largestGap(sim.parts.values, exact)).toBeLessThan(5e-4);
  });

  it('keeps two fields apart, each with its own border and interval', () => {
    const [held, closed] = [
      { coefficient: 1, border: 5 },
      { coefficient: 3, decay: 1 },
    ];
    const both = model({
      dt: 0.1,
      setup(sim) {
        const [a, b] = ['a', 'b'].map((name) =>
          sim.add(field(name, { shape: [5, 9, 3], voxelSize: 0.5, initial: rough })),
        );
        sim.schedule(diffuse(a, held), every(2, diffuse(b, closed)));
        return [a, b];
      },
    });
    const sims = [simulate(both), start([5, 9, 3], held), start([5, 9, 3], closed, { dt: 0.2 })];
    for (const sim of sims) sim.run({ until: 0.4 });
    expect(sims[0].parts.map(({ values }) => values)).toEqual([sims[1].parts.values, sims[2].parts.values]);
  });

  it.each([{ coefficient: -1 }, {}, { coefficient: 1, decay: -1 }, { coefficient: 1, border: NaN }])(
    'refuses %o',
    (options) => expect(() => start([3], options)).toThrow(InputError),
  );
});
