import fc from 'fast-check';
import { bool, component, enumOf, explain, InputError, randomStream, u8, vec } from 'morula';
import { open, periodic, walled } from 'morula/spaces';
import {
  euler,
  harmonic,
  heun,
  push,
  repulsionAdhesion,
  rk4,
  softSphere,
  solve,
  Sphere,
  sphereMotion,
} from 'morula/systems';
import { describe, expect, it } from 'vitest';
import { digestsOf, nearest, ratesOf, total } from './rods-support.js';
import { largestGap, tissue } from './tissue.js';

const Sort = component('Sort', { label: enumOf('a', 'b', 'c'), rank: u8, flag: bool, tint: vec(2) });
const MATRIX = [
  [1, 2, 0],
  [2, 5, 3],
  [0, 3, 4],
];
const soft = (strength, range, d, c) => (d < range * c ? strength * (c / d - 1) * ((range * c) / d - 1) : 0);

/** Each with the force that it should give, at a distance d and a contact c. */
const LAWS = [
  ['one strength', softSphere({ strength: 0.7 }), (d, c) => soft(0.7, 2, d, c)],
  [
    'strengths by label',
    softSphere({ strength: MATRIX, type: Sort.label, range: 1.5 }),
    (d, c, a, b) => soft(MATRIX['abc'.indexOf(a.label)]['abc'.indexOf(b.label)], 1.5, d, c),
  ],
  [
    'strengths by number',
    softSphere({ strength: MATRIX, type: Sort.rank }),
    (d, c, a, b) => soft(MATRIX[a.rank][b.rank], 2, d, c),
  ],
  [
    'strengths by flag',
    softSphere({
      strength: [
        [1, 2],
        [2, 5],
      ],
      type: Sort.flag,
    }),
    (d, c, a, b) => soft(MATRIX[+a.flag][+b.flag], 2, d, c),
  ],
  ['harmonic', harmonic({ stiffness: 3 }), (d, c) => 3 * Math.max(0, c - d)],
  [
    'repulsion-adhesion',
    repulsionAdhesion({ repulsion: 2, adhesion: 1 }),
    (d, c) => 2 * Math.max(0, 1 - d / c) ** 2 - Math.max(0, 1 - d / (1.25 * c)) ** 2,
  ],
  [
    "a user's law",
    { range: 1.2, force: (d, c, type, other) => c - d + type + other },
    (d, c) => (d < 1.2 * c ? c - d : 0),
  ],
  [
    "a user's law by label",
    { range: 1, type: Sort.label, force: (d, c, type, other) => (type === other ? 1 : 4) * (c - d) },
    (d, c, a, b) => (a.label === b.label ? 1 : 4) * Math.max(0, c - d),
  ],
];

function balls(axes, law, { friction, integrator = euler, ...options } = {}) {
  const declare = (space) => [solve(sphereMotion(space, law, { friction }), { integrator })];
  return tissue(axes, declare, { components: [Sort], ...options });
}

function scatter(cells, axes, count, seed) {
  const random = randomStream(seed);
  const motion = axes.flatMap((_, k) => [
    ['xyz'[k], () => random.uniform(0, 6)],
    [`v${'xyz'[k]}`, () => random.normal()],
  ]);
  cells.spawnMany(count, {
    ...Object.fromEntries(motion),
    mass: () => random.uniform(0.5, 3),
    radius: () => random.uniform(0.2, 0.7),
    label: () => random.choice(['a', 'b', 'c']),
    rank: () => random.int(3),
    flag: () => random.chance(0.5),
  });
}

function bruteForce(all, axes, force) {
  return all.map((a) => {
    const sum = [0, 0, 0];
    for (const b of all.filter((other) => other !== a)) {
      const offset = axes.map((axis, k) => nearest(axis, a['xyz'[k]] - b['xyz'[k]]));
      const d = Math.hypot(...offset);
      offset.forEach((part, k) => (sum[k] += (force(d, a.radius + b.radius, a, b) * part) / d));
    }
    return sum;
  });
}

const spaces = fc.array(fc.constantFrom(open, periodic(0, 6)), { minLength: 1, maxLength: 3 });
const sizeOf = (forces) => Math.max(1, ...forces.flat().map(Math.abs));

describe.each(LAWS)('%s', (_, law, force) => {
  it('accelerates unequal spheres as brute force does', () => {
    const property = fc.property(spaces, fc.nat(25), fc.nat(), (axes, count, seed) => {
      const { sim, cells } = balls(axes, law, { friction: 0.3 });
      scatter(cells, axes, count, seed);
      const { before, rates } = ratesOf(sim, cells, ['vx', 'vy', 'vz']);
      const found = before.map(({ mass, vx, vy, vz }, n) =>
        [vx, vy, vz].map((v, k) => mass * rates[n][k] + 0.3 * v),
      );
      const expected = bruteForce(before, axes, force);
      expect(largestGap(found.flat(), expected.flat())).toBeLessThan(1e-10 * sizeOf(expected));
    });
    fc.assert(property, { numRuns: 25 });
  });

  it('conserves momentum and angular momentum', () => {
    const axes = [open, open, open];
    const property = fc.property(fc.nat(), (seed) => {
      const { sim, cells } = balls(axes, law);
      scatter(cells, axes, 80, seed);
      const { before, rates } = ratesOf(sim, cells, ['vx', 'vy', 'vz']);
      const forces = rates.map((parts, n) => parts.map((part) => before[n].mass * part));
      const moments = before.map(({ x, y, z }, n) => {
        const [fx, fy, fz] = forces[n];
        return [fx, fy, fz, y * fz - z * fy, z * fx - x * fz, x * fy - y * fx];
      });
      expect(forces.flat().some((part) => part !== 0)).toBe(true);
      for (let k = 0; k < 6; k++) expect(Math.abs(total(moments, k))).toBeLessThan(1e-11 * sizeOf(forces));
    });
    fc.assert(property, { numRuns: 10 });
  });

  it('gives the same forces in push', () => {
    const axes = [open, periodic(0, 6)];
    const source = balls(axes, law).cells;
    scatter(source, axes, 40, 3);
    const { sim, cells } = tissue(axes, (space) => [push(space, law, { radius: Sphere.radius })], {
      components: [Sort, Sphere],
    });
    for (const { x, y, radius, label, rank, flag } of source)
      cells.spawn({ x, y, radius, label, rank, flag });
    sim.step();
    const expected = bruteForce([...cells], axes, force);
    expect(largestGap(cells.map(({ fx, fy, fz }) => [fx, fy, fz]).flat(), expected.flat())).toBeLessThan(
      1e-10 * sizeOf(expected),
    );
  });

  it('is compiled and needs no main thread, also at walls', () => {
    const reports = explain(balls([walled(0, 9), open], law).sim).flatMap(({ rule }) => rule ?? []);
    const free = { simultaneous: true, compiled: true, threaded: true, unportable: [] };
    expect(reports).toEqual([free, free]);
  });
});

describe('spheres with inertia', () => {
  const spring = harmonic({ stiffness: 3 });

  it('slow down by friction over mass', () => {
    const { sim, cells } = balls([open], spring, { friction: 3, integrator: rk4, dt: 0.01 });
    const ball = cells.spawn({ mass: 2, vx: 1 });
    sim.run({ steps: 100 });
    expect(ball.vx).toBeCloseTo(Math.exp(-1.5), 8);
    expect(ball.x).toBeCloseTo((1 - Math.exp(-1.5)) / 1.5, 8);
  });

  it.each([
    ['Heun', 2, heun],
    ['RK4', 4, rk4],
  ])('feel fresh forces at each stage, so that %s has order %d', (_, order, integrator) => {
    const [coarse, fine] = [40, 80].map((steps) => {
      const { sim, cells } = balls([open], spring, { integrator, dt: 0.5 / steps });
      const [a, b] = [cells.spawn({ mass: 1 }), cells.spawn({ mass: 3, x: 0.6 })];
      sim.run({ steps });
      // The reduced mass is 3/4, and so the frequency 2.
      return Math.abs(b.x - a.x - (1 - 0.4 * Math.cos(1)));
    });
    expect(Math.log2(coarse / fine)).toBeCloseTo(order, 1);
  });

  it('bounce off walls with the speed that they came with', () => {
    const { sim, cells } = balls([walled(0, 3), walled(0, 3)], spring, { integrator: rk4, dt: 0.002 });
    const ball = cells.spawn({ x: 2.4, y: 0.6, vx: 0.5, vy: -0.25 });
    sim.run({ steps: 1000 });
    expect(ball.vx).toBeCloseTo(-0.5, 5);
    expect(ball.vy).toBeCloseTo(0.25, 5);
    // It arrives at time 0.2, and stays for half a period of a spring of twice the stiffness.
    expect(ball.x).toBeCloseTo(2.5 - 0.5 * (1.8 - Math.PI / Math.sqrt(6)), 5);
  });

  it('feel no force on one spot, nor do soft spheres in push', () => {
    const law = softSphere({ strength: 1 });
    const [moving, pushed] = [balls([open, open], law), tissue([open, open], (space) => [push(space, law)])];
    for (const { sim, cells } of [moving, pushed]) {
      cells.spawnMany(2);
      sim.step();
    }
    expect(Math.hypot(moving.sim.agent(1).vx, moving.sim.agent(1).vy)).toBe(0);
    expect(Math.hypot(pushed.sim.agent(1).fx, pushed.sim.agent(1).fy)).toBe(0);
  });

  it('take a law that captures something, on the main thread', () => {
    const constants = { push: 7 };
    const { sim, cells } = balls([open], { range: 1, force: () => constants.push });
    cells.spawnMany(2, { x: [0, 0.5] });
    expect(ratesOf(sim, cells, ['vx']).rates).toEqual([[-7], [7]]);
    expect(explain(sim)[1].rule.onMainThread).toMatch(/law\.force/);
  });

  it.each([1, 5, 7].map((k) => LAWS[k]))('have one digest however they are computed, with %s', (_, law) => {
    const axes = [walled(-1, 7), periodic(0, 6), open];
    const digests = digestsOf((options) => {
      const { sim, cells } = balls(axes, law, { friction: 0.5, integrator: heun, dt: 0.01, ...options });
      scatter(cells, axes, 60, 1);
      return sim;
    }, 20);
    expect(new Set(digests).size).toBe(1);
  });
});

describe('soft spheres', () => {
  it('have an energy whose slope is the force, and which ends at 0', () => {
    const law = softSphere({ strength: MATRIX, type: Sort.rank, range: 1.7 });
    for (const d of [0.4, 1.3, 2, 3.1]) {
      const slope = (law.energy(d + 1e-6, 2, 1, 2) - law.energy(d - 1e-6, 2, 1, 2)) / 2e-6;
      expect(-slope).toBeCloseTo(soft(3, 1.7, d, 2), 6);
    }
    expect(law.energy(3.4, 2, 1, 2)).toBeCloseTo(0, 12);
  });

  it('in push give the component of their types to agents that lack it', () => {
    const law = softSphere({ strength: MATRIX, type: Sort.rank });
    const { cells } = tissue([open], (space) => [push(space, law)]);
    expect(cells.spawn().has(Sort)).toBe(true);
  });

  it.each([
    [{ strength: -1 }, /A strength/],
    [{ strength: 1, range: 0.5 }, /range of soft spheres/],
    [{ strength: 1, ranges: 2 }, /ranges/],
    [{ strength: MATRIX }, /field 'type'/],
    [{ strength: 1, type: Sort.rank }, /field 'type'/],
    [{ strength: 1, type: 'rank' }, /type of a pair law is a field/],
    [{ strength: MATRIX, type: Sort.tint }, /'tint' is of type vec/],
    [{ strength: [[1]], type: Sort.label }, /each of the 3 types/],
    [{ strength: [[1, 2], [2]], type: Sort.rank }, /square/],
    [
      {
        strength: [
          [1, 2],
          [3, 1],
        ],
        type: Sort.rank,
      },
      /\[0\]\[1\] and \[1\]\[0\] differ/,
    ],
  ])('refuse options %#', (options, message) => {
    expect(() => softSphere(options)).toThrow(InputError);
    expect(() => softSphere(options)).toThrow(message);
  });
});

describe('sphereMotion', () => {
  it.each([
    [LAWS[2][1], { rank: 3 }, /none for the type 3/],
    [LAWS[0][1], { mass: 0 }, /agent 2.*mass cannot be 0/],
    [LAWS[0][1], { radius: -1 }, /radius of agent 2/],
    [{ range: 1, force: () => NaN }, {}, /agent 1.*vx/],
    [{ range: 1, force: () => 1, minDistance: 0.6 }, {}, /minDistance.*unit of length/],
  ])('stops the run in case %#', (law, values, message) => {
    const { sim, cells } = balls([open], law);
    cells.spawn();
    cells.spawn({ x: 0.5, ...values });
    expect(() => sim.step()).toThrow(message);
  });

  it('refuses a wrong space, law or friction', () => {
    const law = LAWS[0][1];
    expect(() => sphereMotion(law)).toThrow(/takes a continuous space/);
    expect(() => balls([open], { range: 1 })).toThrow(/force of a pair law/);
    expect(() => balls([open], { range: 1, force: () => 1, type: 'rank' })).toThrow(/type of a pair law/);
    expect(() => balls([open], law, { friction: -1 })).toThrow(/friction/);
  });
});
