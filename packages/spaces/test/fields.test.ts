import fc from 'fast-check';
import { component, InputError, LimitError, model, rule, simulate } from 'morula';
import { continuous, field, open, Position } from 'morula/spaces';
import { describe, expect, it } from 'vitest';

const start = (options) => simulate(model({ setup: (sim) => sim.add(field('ink', options)) }));
const shapes = fc.array(fc.integer({ min: 1, max: 6 }), { minLength: 1, maxLength: 3 });

describe('a scalar field', () => {
  it('numbers its voxels with x fastest, and finds each from its center', () => {
    fc.assert(
      fc.property(shapes, fc.constantFrom(0.1, 1, 20), fc.boolean(), (shape, voxelSize, centered) => {
        const origin = centered ? 'centered' : shape.map((_, k) => 3 - 5 * k);
        const ink = start({ shape, voxelSize, origin }).parts;
        const [nx, ny = 1, nz = 1] = shape;
        const centers = [];
        ink.fill((_, center) => centers.push(center) - 1);
        expect(centers).toHaveLength(nx * ny * nz);
        centers.forEach((center, n) => {
          const voxel = [n % nx, Math.floor(n / nx) % ny, Math.floor(n / (nx * ny))].slice(0, shape.length);
          voxel.forEach((i, k) => {
            const corner = centered ? (-shape[k] * voxelSize) / 2 : origin[k];
            expect(center['xyz'[k]]).toBeCloseTo(corner + (i + 0.5) * voxelSize, 10);
          });
          expect([ink.indexOf(center), ink.at(center), ink.array.get(...voxel)]).toEqual([n, n, n]);
        });
      }),
      { numRuns: 40 },
    );
  });

  it('holds the points on its faces, however their coordinates round', () => {
    for (const tenths of [1, 3, 7]) {
      for (let size = 1; size <= 25; size++) {
        const length = (size * tenths) / 10;
        for (const [origin, low, high] of [
          [[0], 0, length],
          ['centered', -length / 2, length / 2],
        ]) {
          const ink = start({ shape: [size], voxelSize: tenths / 10, origin }).parts;
          const found = [low - 1e-6, low, high, high + 1e-6].map((x) => ink.indexOf({ x }));
          expect(found).toEqual([-1, 0, size - 1, -1]);
        }
      }
    }
  });

  it('refuses a point outside, and says what it spans', () => {
    const ink = start({ shape: [2, 3] }).parts;
    expect(() => ink.at({ x: 1, y: 4 })).toThrow(
      /\(1, 4\) is outside field 'ink', which spans 0 to 2, 0 to 3/,
    );
    expect(() => ink.set({ x: NaN }, 1)).toThrow(InputError);
    expect(() => ink.set({ x: 1 }, NaN)).toThrow(InputError);
  });

  it('shares its values with its ndarray', () => {
    const ink = start({ shape: [4, 3, 2] }).parts;
    ink.array.set(3, 1, 1, 7);
    ink.set({ x: 0.5, y: 2.5, z: 0.5 }, 9);
    expect([ink.array.shape, ink.values[19], ink.array.get(0, 2, 0)]).toEqual([[4, 3, 2], 7, 9]);
  });

  it('sums up its values', () => {
    const ink = start({ shape: [5, 2], voxelSize: 3, initial: (n) => n - 2 }).parts;
    expect([ink.sum(), ink.mean(), ink.min(), ink.max(), ink.voxelVolume]).toEqual([25, 2.5, -2, 7, 9]);
  });

  it('is part of the digest, a snapshot and a reset', () => {
    const sim = start({ shape: [3], initial: 2 });
    const digest = sim.digest();
    sim.parts.add({ x: 1.5 }, 1);
    expect(sim.digest()).not.toBe(digest);
    const saved = sim.snapshot();
    sim.reset();
    expect([...sim.parts.values]).toEqual([2, 2, 2]);
    sim.restore(saved);
    expect([...sim.parts.values]).toEqual([2, 3, 2]);
  });

  it('takes the additions of a simultaneous rule when that ends', () => {
    const Dot = component('Dot');
    const seen = [];
    const stain = rule('stain', [Position], { order: 'simultaneous' }, (me, { ink }) => {
      seen.push(ink.at(me));
      ink.add(me, me.id);
    });
    const definition = model({
      setup(sim) {
        const space = sim.add(continuous(Dot, [open]));
        const ink = sim.add(field('ink', { shape: [1] }));
        sim.schedule(stain({ ink }));
        sim.populate(() => space.agents.spawnMany(3));
      },
    });
    simulate(definition).run({ steps: 2 });
    expect(seen).toEqual([0, 0, 0, 6, 6, 6]);
  });

  it.each([
    { shape: [] },
    { shape: [2, 2, 2, 2] },
    { shape: [0] },
    { shape: [1.5] },
    { shape: [2], voxelSize: 0 },
    { shape: [2], origin: [0, 0] },
    { shape: [2], voxelsize: 2 },
    { shape: [2], initial: Infinity },
  ])('refuses %o', (options) => {
    expect(() => start(options)).toThrow(InputError);
  });

  it('refuses a size beyond the memory budget', () => {
    expect(() => start({ shape: [1e5, 1e5, 1e5] })).toThrow(LimitError);
  });
});
