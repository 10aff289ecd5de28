import fc from 'fast-check';
import { randomStream } from 'morula';
import { open, periodic, walled } from 'morula/spaces';
import { adamsBashforth, harmonic, move, push, repulsionAdhesion } from 'morula/systems';
import { describe, expect, it } from 'vitest';
import { largestGap, positionsOf, tissue } from './tissue.js';

const volumeOf = (radius) => (4 / 3) * Math.PI * radius ** 3;
const forcesOn = (cells) => Array.from(cells, ({ fx, fy, fz }) => [fx, fy, fz]);
const sticky = repulsionAdhesion({ repulsion: 10, adhesion: 0.4, range: 1.5 });
const soft = harmonic({ stiffness: 3 });
const wavy = (d, c) => (d < 2 * c ? Math.cos(d / c) : 0);

const LAWS = [
  ['harmonic', soft, (d, c) => 3 * Math.max(0, c - d)],
  [
    'repulsion-adhesion',
    sticky,
    (d, c) => 10 * Math.max(0, 1 - d / c) ** 2 - 0.4 * Math.max(0, 1 - d / (1.5 * c)) ** 2,
  ],
  ["a user's law", { range: 2, force: (d, c) => Math.cos(d / c) }, wavy],
  ['a built-in law with its force replaced', { ...soft, force: () => 7 }, (d, c) => (d < c ? 7 : 0)],
];

function bruteForce(cells, axes, force) {
  const all = Array.from(cells, ({ x, y, z, volume }) => ({
    at: [x, y, z],
    radius: Math.cbrt((3 * volume) / (4 * Math.PI)),
  }));
  return all.map((a) => {
    const sum = [0, 0, 0];
    for (const b of all.filter((other) => other !== a)) {
      const offset = axes.map(({ border, min, max }, k) => {
        const gap = a.at[k] - b.at[k];
        const wraps = border === 'periodic' && Math.abs(gap) > (max - min) / 2;
        return wraps ? gap - Math.sign(gap) * (max - min) : gap;
      });
      const distance = Math.hypot(...offset);
      offset.forEach((part, k) => (sum[k] += (force(distance, a.radius + b.radius) * part) / distance));
    }
    return sum;
  });
}

function scatter(cells, axes, count, length, seed) {
  const random = randomStream(seed);
  const place = axes.map((_, k) => ['xyz'[k], () => -1 + length * random.uniform()]);
  cells.spawnMany(count, {
    ...Object.fromEntries(place),
    volume: () => volumeOf(0.2 + 0.6 * random.uniform()),
  });
}

const kinds = fc.array(
  fc.constantFrom(periodic, walled, () => open),
  { minLength: 1, maxLength: 3 },
);

describe.each(LAWS)('%s', (_, law, force) => {
  it('equals brute force and conserves momentum, also on lists that have aged', () => {
    const counts = fc.integer({ min: 0, max: 70 });
    fc.assert(
      fc.property(kinds, fc.constantFrom(1.5, 4, 12), counts, fc.nat(), (makers, length, count, seed) => {
        const axes = makers.map((make) => make(-1, length - 1));
        const { sim, cells, space } = tissue(axes, (place) => [push(place, law)]);
        scatter(cells, axes, count, length, seed);
        for (let step = 0; step < 3; step++) {
          sim.step();
          const forces = forcesOn(cells);
          expect(largestGap(forces.flat(), bruteForce(cells, axes, force).flat())).toBeLessThan(1e-10);
          for (const k of [0, 1, 2]) expect(forces.reduce((sum, f) => sum + f[k], 0)).toBeCloseTo(0, 9);
          for (const cell of cells) {
            Object.assign(cell, { fx: 0, fy: 0, fz: 0 });
            space.moveBy(cell, ...axes.map(({ border }) => (border === 'walled' ? 0 : 0.07)));
          }
        }
      }),
      { numRuns: 50 },
    );
  });

  it('gives the same bits with any skin', () => {
    const axes = [periodic(-1, 8), walled(-1, 8), open];
    const digests = [undefined, 0, 0.1, 1, 20].map((skin) => {
      const declare = (space) => [push(space, law, { skin }), move(space, { integrator: adamsBashforth })];
      const { sim, cells } = tissue(axes, declare, { dt: 0.03 });
      scatter(cells, axes, 201, 9, 5);
      sim.run({ steps: 25 });
      return sim.digest();
    });
    expect(new Set(digests).size).toBe(1);
  });

  it('pushes two cells exactly half a period apart in opposite directions', () => {
    const { sim, cells } = tissue([periodic(0, 2)], (space) => [push(space, law, { radius: 0.8 })]);
    cells.spawnMany(2, { x: [0.5, 1.5] });
    sim.step();
    const [[left], [right]] = forcesOn(cells);
    expect(Math.abs(left)).toBeCloseTo(force(1, 1.6), 12);
    expect(right).toBe(-left);
  });

  it.each([1, 2, 3])('parts cells on one spot, repeatably, in %d dimensions', (dimensions) => {
    const [first, again, other] = [1, 1, 2].map((seed) => {
      const axes = Array.from({ length: dimensions }, () => open);
      const { sim, cells } = tissue(axes, (space) => [push(space, law), move(space)], { dt: 0.01, seed });
      cells.spawnMany(12, { x: (n) => 100 * Math.floor(n / 2), volume: volumeOf(1) });
      sim.step();
      return positionsOf(cells);
    });
    for (let n = 0; n < 12; n += 2) {
      const [a, b] = [first[n], first[n + 1]];
      expect(Math.hypot(...a.map((part, k) => part - b[k]))).toBeCloseTo(0.02 * force(0, 2), 5);
      expect(
        largestGap(
          a.map((part, k) => (part + b[k]) / 2),
          [50 * n, 0, 0],
        ),
      ).toBeLessThan(1e-12);
    }
    expect(again).toEqual(first);
    expect(other).not.toEqual(first);
  });
});

describe.each([
  ['harmonic', soft],
  ['repulsion-adhesion', sticky],
])('the sums of %s', (_, law) => {
  it.each([1, 3])('stay the same while long-lived lists are pruned, on %d threads', (threads) => {
    const axes = [periodic(-1, 8), walled(-1, 8), open];
    const digests = [{ search: 'cell-list' }, { skin: 0.3 }, { skin: 1 }].map((search) => {
      const { sim, cells, systems } = tissue(axes, (space) => [push(space, law, search), move(space)], {
        dt: 0.002,
        threads,
        forceThreads: threads > 1,
      });
      scatter(cells, axes, 301, 9, 5);
      for (let step = 0; step < 400; step++) {
        for (const cell of cells) {
          cell.volume *= cell.id % 3 === 0 ? 1.003 : 0.999;
          cell.fx = cell.id % 2 === 0 ? 2 : -2;
        }
        if (step % 7 === 0) systems[0].contacts();
        sim.step();
      }
      const digest = sim.digest();
      sim.dispose();
      return digest;
    });
    expect(new Set(digests).size).toBe(1);
  });

  it.each([
    [{ volume: -1 }, /volume of agent 2/],
    [{ x: 1.25 }, undefined],
  ])('notice %o in a list that has been pruned', (change, message) => {
    const { sim, cells } = tissue([open], (space) => [push(space, law, { skin: 8 })]);
    cells.spawnMany(2, { x: [0, 6], volume: volumeOf(1) });
    sim.run({ steps: 40 });
    Object.assign(sim.agent(2), change);
    if (message) return expect(() => sim.step()).toThrow(message);
    sim.step();
    expect(sim.agent(2).fx).toBeCloseTo(law.force(1.25, 2), 12);
  });

  it('do not depend on the order of birth', () => {
    const random = randomStream(3);
    const places = Array.from({ length: 200 }, () => [0, 1, 2].map(() => 4 * random.uniform()));
    const [forward, backward] = [places, places.toReversed()].map((order) => {
      const { sim, cells } = tissue([open, open, open], (space) => [push(space, law, { radius: 0.7 })]);
      for (const [x, y, z] of order) cells.spawn({ x, y, z });
      sim.step();
      return forcesOn(cells);
    });
    expect(backward.toReversed()).toEqual(forward);
  });
});

describe('push', () => {
  it('sums thousands of the strongest forces on one agent', () => {
    const law = repulsionAdhesion({ repulsion: 0.999, adhesion: 0, minDistance: 1e-12 });
    const { sim, cells } = tissue([open], (space) => [push(space, law, { radius: 1 })]);
    cells.spawnMany(4300, { x: (n) => 1e-7 * n });
    sim.step();
    for (const cell of [1, 2, 2000, 4300].map((id) => sim.agent(id))) {
      let sum = 0;
      for (const { x } of cells) sum += Math.sign(cell.x - x) * law.force(Math.abs(cell.x - x), 2);
      expect(cell.fx).toBeCloseTo(sum, 9);
    }
  });

  it.each([1e-30, 1e30])('keeps its digits at a scale of %d', (scale) => {
    const law = harmonic({ stiffness: scale });
    const { sim, cells } = tissue([open], (space) => [push(space, law, { radius: 0.7 * scale })]);
    cells.spawnMany(2, { x: [0, scale] });
    sim.step();
    expect(sim.agent(2).fx / scale / scale).toBeCloseTo(0.4, 14);
  });

  it.each([
    ['harmonic', soft],
    ['repulsion-adhesion', sticky],
  ])('has an energy whose slope is the %s force', (_, law) => {
    const { sim, cells, systems } = tissue([open], (space) => [push(space, law, { radius: 1 })]);
    const [, cell] = [0, 1].map((x) => cells.spawn({ x }));
    const energyAt = (x) => {
      cell.x = x;
      return systems[0].energy();
    };
    for (const x of [0.3, 1.2, 1.9, 2.5, 3.1]) {
      const slope = (energyAt(x + 1e-6) - energyAt(x - 1e-6)) / 2e-6;
      Object.assign(cell, { x, fx: 0 });
      sim.step();
      expect(cell.fx).toBeCloseTo(-slope, 7);
      expect(systems[0].contacts()).toBe(x < 2 ? 1 : 0);
    }
    expect(energyAt(2 * law.range - 1e-9)).toBeCloseTo(0, 12);
  });

  it('adds to the forces of earlier systems', () => {
    const { sim, cells } = tissue([open], (space) => [1, 2].map((radius) => push(space, soft, { radius })));
    cells.spawnMany(2, { x: [0, 1], fx: 100 });
    sim.step();
    expect(forcesOn(cells).map(([fx]) => fx)).toEqual([88, 112]);
  });

  it('refuses a least distance that would swallow the cells of a model in meters', () => {
    const forceWith = (options) => {
      const law = repulsionAdhesion({ repulsion: 1, adhesion: 0, ...options });
      const { sim, cells } = tissue([open], (space) => [push(space, law, { radius: 8e-6 })]);
      cells.spawnMany(2, { x: [0, 8e-6] });
      sim.step();
      return sim.agent(2).fx;
    };
    expect(() => forceWith({})).toThrow(/minDistance.*unit of length/);
    expect(forceWith({ minDistance: 1e-11 })).toBeCloseTo(0.25, 12);
  });

  it.each([
    [{ force: () => 1 }, /range of a pair law/],
    [{ range: 1 }, /force of a pair law/],
    [{ range: 1, force: () => 1, minDistance: NaN }, /minDistance/],
  ])('refuses the law %o', (law, message) => {
    expect(() => tissue([open], (space) => [push(space, law)])).toThrow(message);
  });
});
