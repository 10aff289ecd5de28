import fc from 'fast-check';
import { component, f64, randomStream } from 'morula';
import { field, open, periodic, Position, walled } from 'morula/spaces';
import { Cell, exchange } from 'morula/systems';
import { anyWorld, applyChange } from 'morula/testing';
import { describe, expect, it } from 'vitest';
import { largestGap, tissue } from './tissue.js';

const Gland = component('Gland', { uptake: f64, secretion: f64, target: f64 });
const OWN = { uptake: Gland.uptake, secretion: Gland.secretion, target: Gland.target };

function start(shape, rates, { axes = shape.map(() => open), ...options } = {}) {
  let ink;
  const declare = (space, sim) => {
    ink = sim.add(field('ink', { shape, voxelSize: 2, initial: (n) => n + 1, ...options }));
    return [exchange(ink, space, rates)];
  };
  return { ...tissue(axes, declare, { dt: 0.3, components: [Gland] }), ink };
}

describe('exchange', () => {
  it('compounds the cells of a voxel in order of id, whatever their slots', () => {
    const shapes = fc.array(fc.integer({ min: 1, max: 3 }), { minLength: 1, maxLength: 3 });
    const range = { min: 0, max: 9 };
    const values = { volume: range, uptake: range, secretion: range, target: range };
    const cases = shapes.chain((shape) => {
      // A periodic axis keeps the cells in the field, and puts some on the faces of voxels.
      const { sim } = start(shape, OWN, { axes: shape.map((size) => periodic(0, 2 * size)) });
      const crowd = anyWorld(sim, { agents: [[Cell, Gland]], values, maxAgents: 30 });
      return fc.tuple(fc.constant(shape), crowd, crowd);
    });
    fc.assert(
      fc.property(cases, fc.boolean(), fc.nat(), ([shape, first, second], perCell, seed) => {
        const random = randomStream(seed);
        const shared = { uptake: 2, secretion: 0.5, target: 40 };
        const { sim, cells, ink } = start(shape, perCell ? OWN : shared);
        for (const birth of first.agents) applyChange(sim, { birth });
        for (const cell of cells) if (random.chance(0.5)) cell.remove();
        for (const birth of second.agents) applyChange(sim, { birth });

        const expected = [...ink.values];
        for (const cell of [...cells].toSorted((a, b) => a.id - b.id)) {
          const [i, j, k] = [cell.x, cell.y, cell.z].map((part) => Math.floor(part / 2));
          const n = i + shape[0] * (j + (shape[1] ?? 1) * k);
          const f = (0.3 * cell.volume) / 2 ** shape.length;
          const { uptake, secretion, target } = perCell ? cell : shared;
          expected[n] = (expected[n] + f * secretion * target) / (1 + f * (secretion + uptake));
        }
        sim.step();
        expect(largestGap(ink.values, expected)).toBeLessThan(1e-12);
      }),
    );
  });

  it('follows any change to the cells, after however many steps without one', () => {
    const changes = {
      none: () => {},
      move: (cell) => (cell.x = (cell.x + 2) % 6),
      write: (cell, sim) => (sim.columns(Position).x[cell.slot] = (cell.x + 2) % 6),
      grow: (cell) => (cell.volume *= 1.1),
      uptake: (cell) => (cell.uptake += 0.5),
      secretion: (cell) => (cell.secretion += 0.5),
      target: (cell) => (cell.target += 5),
      rebirth(cell, sim) {
        const { x, volume, uptake, secretion, target } = cell;
        cell.remove();
        sim.parts.space.agents.spawn({ x, volume, uptake, secretion, target });
      },
    };
    const spells = fc.tuple(
      fc.constantFrom(...Object.values(changes)),
      fc.constantFrom(1, 2, 5, 33),
      fc.nat(10),
    );
    fc.assert(
      fc.property(fc.array(spells, { maxLength: 8 }), (script) => {
        const { sim, cells, ink } = start([3], OWN);
        cells.spawnMany(11, { x: (n) => n / 2, volume: 1, uptake: (n) => n, secretion: 1, target: 9 });
        for (const [change, steps, who] of script) {
          for (let step = 0; step < steps; step++) {
            change([...cells][who], sim);
            const expected = [...ink.values];
            for (const { x, volume, uptake, secretion, target } of cells) {
              const [n, f] = [Math.floor(x / 2), (0.3 * volume) / 2];
              expected[n] = (expected[n] + f * secretion * target) / (1 + f * (secretion + uptake));
            }
            sim.step();
            expect(largestGap(ink.values, expected)).toBeLessThan(1e-11);
          }
        }
      }),
    );
  });

  it('serves cells that rest on the walls, however their coordinates round', () => {
    const axes = [walled(-1.05, 1.05), walled(-1.05, 1.05)];
    const { sim, cells, ink } = start(
      [7, 7],
      { uptake: 1 },
      { axes, voxelSize: 0.3, origin: 'centered', initial: 1 },
    );
    cells.spawnMany(3, { x: [-1.05, 1.05, 1.05], y: [-1.05, -1.05, 1.05] });
    sim.step();
    expect([...ink.values.keys()].filter((n) => ink.values[n] < 1)).toEqual([0, 6, 48]);
  });

  it.each([
    [{ x: -0.01 }, /Agent 3 at \(-0.01, 0\) is outside field 'ink'/],
    [{ y: 4.01 }, /Agent 3 at \(0, 4.01\) is outside field 'ink'/],
    [{ uptake: -1 }, /uptake of agent 3/],
    [{ secretion: NaN }, /secretion of agent 3/],
    [{ target: Infinity }, /target of agent 3/],
    [{ volume: -1 }, /volume of agent 3/],
  ])('stops at a cell with %o, before it changes the field', (values, message) => {
    const { sim, cells, ink } = start([2, 2], OWN);
    cells.spawnMany(2, { uptake: 1 });
    cells.spawn(values);
    expect(() => sim.step()).toThrow(message);
    expect([...ink.values]).toEqual([1, 2, 3, 4]);
  });

  it('refuses a cell that loses its rates after steps without a change', () => {
    const { sim, cells } = tissue([open], (space, own) => {
      const ink = own.add(field('ink', { shape: [2], voxelSize: 2, initial: 1 }));
      own.agents(Gland);
      return [exchange(ink, space, OWN)];
    });
    const cell = cells.spawn();
    cell.add(Gland);
    sim.run({ steps: 3 });
    cell.drop(Gland);
    expect(() => sim.step()).toThrow(/no 'uptake'/);
  });

  it('refuses secretion without a target, a negative rate, and a field of other dimensions', () => {
    expect(() => start([2], { secretion: 1 })).toThrow(/needs a 'target'/);
    expect(() => start([2], { uptake: -1 })).toThrow(/uptake must be/);
    expect(() => start([2], { uptake: 1 }, { axes: [open, open] })).toThrow(/1 axes, and its space 2/);
  });
});
