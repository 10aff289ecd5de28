import fc from 'fast-check';
import { model, simulate } from 'morula';
import { field } from 'morula/spaces';
import { diffuse, solveTridiagonal } from 'morula/systems';
import { describe, expect, it } from 'vitest';
import { begin, digestAfter, threadsAtWork } from '../../../test/compiler/support.js';
import { largestGap } from './tissue.js';

const rough = (index) => ((index * 7919) % 13) / 13;
const real = (min, max) => fc.double({ min, max, noNaN: true });

const spreading = (shape, options, { dt = 1, voxelSize = 1, initial = rough } = {}) =>
  model({
    dt,
    setup(sim) {
      const dye = sim.add(field('dye', { shape, voxelSize, initial }));
      sim.schedule(diffuse(dye, { method: 'explicit', ...options }));
      return { dye };
    },
  });

function after(steps, definition) {
  const sim = simulate(definition, { seed: 1, threads: 1 });
  sim.run({ steps });
  return sim.parts.dye;
}

/** Steps of the textbook stencil from `rough`. */
function stencil(shape, r, loss, border, steps) {
  const strides = shape.map((_, axis) => shape.slice(0, axis).reduce((a, b) => a * b, 1));
  const along = (index, axis) => Math.floor(index / strides[axis]) % shape[axis];
  const isHeld = (index) =>
    border !== undefined && shape.some((size, axis) => [0, size - 1].includes(along(index, axis)));
  const pin = (list) => list.map((value, index) => (isHeld(index) ? border : value));
  let values = pin(Array.from({ length: shape.reduce((a, b) => a * b) }, (_, index) => rough(index)));
  for (let step = 0; step < steps; step++) {
    const next = values.map((own, index, old) => {
      let sum = 0;
      shape.forEach((size, axis) => {
        sum += along(index, axis) > 0 ? old[index - strides[axis]] : own;
        sum += along(index, axis) < size - 1 ? old[index + strides[axis]] : own;
      });
      return own + r * (sum - 2 * shape.length * own) - loss * own;
    });
    values = pin(next);
  }
  return values;
}

describe('explicit diffusion', () => {
  describe.each([1, 2, 3])('in %d dimensions', (dimensions) => {
    const shapes = fc.array(fc.integer({ min: 1, max: 7 }), { minLength: dimensions, maxLength: dimensions });

    it.each([undefined, 0, 2])('is the textbook stencil, with the border %s', (border) => {
      fc.assert(
        fc.property(shapes, fc.nat(10), fc.nat(10), (shape, tenths, hundredths) => {
          const [r, loss] = [(0.09 * tenths) / (2 * dimensions), hundredths / 100];
          const options = { coefficient: (r * 9) / 0.5, decay: loss / 0.5, border };
          const { values } = after(3, spreading(shape, options, { dt: 0.5, voxelSize: 3 }));
          expect(largestGap(values, stencil(shape, r, loss, border, 3))).toBeLessThan(1e-14);
        }),
        { numRuns: 30 },
      );
    });

    it.each([
      [1.2, 3],
      [4, 8],
    ])('cuts a step of %d times the limit into %d, and holds the border at its value', (times, parts) => {
      const shape = [5, 4, 6].slice(0, dimensions);
      const [coefficient, decay] = [(0.75 * times) / (2 * dimensions), 0.25 * times];
      const { values } = after(2, spreading(shape, { coefficient, decay, border: 1 }));
      const expected = stencil(shape, coefficient / parts, decay / parts, 1, 2 * parts);
      expect(largestGap(values, expected)).toBeLessThan(1e-14);
    });

    it('goes below 0 nowhere at the limit, and makes no mass just beyond it', () => {
      for (const times of [1, 1 + 9e-13]) {
        const shape = Array(dimensions).fill(5);
        const initial = (index) => (index % 2) * rough(index);
        const definition = spreading(shape, { coefficient: times / (2 * dimensions) }, { initial });
        expect(after(1, definition).min()).toBeGreaterThanOrEqual(0);
        expect(Math.abs(after(100, definition).sum() / after(0, definition).sum() - 1)).toBeLessThan(1e-12);
      }
    });

    it('keeps the mass through a hundred thousand parts', () => {
      const definition = spreading(Array(dimensions).fill(3), { coefficient: 1234.567 / dimensions });
      expect(Math.abs(after(25, definition).sum() / after(0, definition).sum() - 1)).toBeLessThan(1e-12);
    });
  });

  it('spreads a point into a bell, not a checkerboard, when it cuts a step', () => {
    const { values } = after(
      10,
      spreading([81], { coefficient: 2 }, { initial: (index) => +(index === 40) }),
    );
    const bell = values.map((_, x) => Math.exp(-((x - 40) ** 2) / 80) / Math.sqrt(80 * Math.PI));
    expect(largestGap(values, bell)).toBeLessThan(0.01 * bell[40]);
  });

  it('refuses a step that is far too long, and names the longest that it takes', () => {
    const stepOf = (dt) => () => after(1, spreading([3, 3], { coefficient: 3, decay: 0.5 }, { dt }));
    expect(stepOf(1e6)).toThrow(/'dye'.*stable one, 0\.08\. Use a step of at most 800,/);
    expect(stepOf(800)).not.toThrow();
    expect(stepOf(800.001)).toThrow(/at most 800,/);
  });

  it('gives one digest on any number of threads', async () => {
    const definition = spreading([9, 30, 20], { coefficient: 0.4, decay: 0.1, border: 1 });
    const split = begin(definition, { threads: 2, forceThreads: true });
    await split.ready();
    expect(digestAfter(5, split)).toBe(digestAfter(5, begin(definition)));
    expect(threadsAtWork(split)).toBe(2);
  });
});

describe('the tridiagonal solver', () => {
  /** Gauss-Jordan elimination with row swaps. */
  function solveDense({ lower, diagonal, upper }, right) {
    const rows = right.map((value, i) => [
      ...right.map((_, j) => [lower[j], diagonal[i], upper[i]][j - i + 1] ?? 0),
      value,
    ]);
    for (let i = 0; i < rows.length; i++) {
      rows.push(...rows.splice(i).toSorted((a, b) => Math.abs(b[i]) - Math.abs(a[i])));
      const pivot = rows[i].map((value) => value / rows[i][i]);
      rows.forEach(
        (row, k) => (rows[k] = k === i ? pivot : row.map((value, j) => value - row[i] * pivot[j])),
      );
    }
    return rows.map((row) => row.at(-1));
  }

  it('agrees with a dense one, and leaves its input alone', () => {
    const row = fc.tuple(real(-1, 1), real(2.1, 9), real(-1, 1), real(-5, 5), fc.constantFrom(1, -1));
    fc.assert(
      fc.property(fc.array(row, { minLength: 1, maxLength: 12 }), (rows) => {
        const matrix = {
          lower: Object.freeze(rows.slice(1).map((each) => each[0])),
          diagonal: Object.freeze(rows.map((each) => each[1] * each[4])),
          upper: Object.freeze(rows.slice(0, -1).map((each) => each[2])),
        };
        const right = Object.freeze(rows.map((each) => each[3]));
        expect(largestGap(solveTridiagonal(matrix, right), solveDense(matrix, right))).toBeLessThan(1e-13);
      }),
    );
  });

  it.each([
    [[1, 1], /row 1 is 0/],
    [[0, 1], /row 0 is 0/],
    [[1e-11, 1], /rows swapped/],
    [[1, NaN], /entry.*NaN/],
    [[1, 2, 3], /n - 1/],
  ])('refuses the diagonal %j', (diagonal, message) => {
    expect(() => solveTridiagonal({ lower: [1], diagonal, upper: [1] }, [1, 2])).toThrow(message);
  });
});
