import fc from 'fast-check';
import { randomStream } from 'morula';
import { open, periodic, walled } from 'morula/spaces';
import { automatic, divideRods, heun, rk4, rodGrowth, rodMotion } from 'morula/systems';
import { describe, expect, it } from 'vitest';
import { colony, digestsOf, nearest, ratesOf, total } from './rods-support.js';
import { largestGap, tissue } from './tissue.js';

const LAW = {
  stiffness: 3,
  normalDamping: 1.5,
  tangentialDamping: 0.7,
  friction: 0.4,
  wallFriction: 0.05,
  drag: 0,
  spinDrag: 0,
};
const UP = Math.PI / 2;

/** The force, the torque and the pressure on each of these rods. */
function loadsOn(rods, law = LAW, options = {}) {
  const { sim, cells } = colony(law, options);
  for (const rod of rods) cells.spawn(rod);
  const { before, rates } = ratesOf(sim, cells, ['vx', 'vy', 'spin']);
  return before.map(({ id, mass, length, diameter }, n) => {
    const [ax, ay, turn] = rates[n];
    return [
      mass * ax,
      mass * ay,
      mass * ((length + diameter) ** 2 / 12 + diameter ** 2) * turn,
      sim.agent(id).pressure,
    ];
  });
}

const expectLoads = (found, expected) =>
  expect(largestGap(found.flat(), expected.flat())).toBeLessThan(1e-10);

function randomRods(count, side, seed) {
  const random = randomStream(seed);
  return Array.from({ length: count }, () => ({
    x: random.uniform(0, side),
    y: random.uniform(0, side),
    angle: random.uniform(-7, 7),
    length: random.uniform(0, 3),
    diameter: random.uniform(0.4, 1.4),
    mass: random.uniform(0.5, 3),
    vx: random.normal(),
    vy: random.normal(),
    spin: random.normal(),
  }));
}

// The reference works on [x, y] pairs, and finds the closest points by trying each end against the other axis.
const plus = (a, b, times = 1) => [a[0] + times * b[0], a[1] + times * b[1]];
const dot = (a, b) => a[0] * b[0] + a[1] * b[1];
const cross = (a, b) => a[0] * b[1] - a[1] * b[0];
const apart = (a, b) => Math.hypot(...plus(a, b, -1));
const axisOf = ({ angle }) => [Math.cos(angle), Math.sin(angle)];
const endsOf = (rod) => [-0.5, 0.5].map((end) => plus(rod.at, axisOf(rod), end * rod.length));
const velocityOf = ({ at, vx, vy, spin }, [x, y]) => [vx - spin * (y - at[1]), vy + spin * (x - at[0])];

function footOn(rod, point) {
  const along = dot(plus(point, rod.at, -1), axisOf(rod));
  return plus(rod.at, axisOf(rod), Math.sign(along) * Math.min(Math.abs(along), rod.length / 2));
}

function straddles(a, b) {
  const [first, second] = endsOf(b).map((end) => cross(axisOf(a), plus(end, a.at, -1)));
  return first * second < 0;
}

/** The load on `a` from `b`; undefined if their axes cross. */
function contactOf(axes, first, second) {
  const a = { ...first, at: [0, 0] };
  const b = { ...second, at: [nearest(axes[0], second.x - first.x), nearest(axes[1], second.y - first.y)] };
  if (straddles(a, b) && straddles(b, a)) return undefined;
  const [[p, q]] = [
    ...endsOf(a).map((end) => [end, footOn(b, end)]),
    ...endsOf(b).map((end) => [footOn(a, end), end]),
  ].toSorted((u, v) => apart(...u) - apart(...v));
  const overlap = (a.diameter + b.diameter) / 2 - apart(p, q);
  if (overlap <= 0) return [0, 0, 0, 0];
  const n = plus(p, q, -1).map((part) => part / apart(p, q));
  const point = plus(p, plus(q, p, -1), a.diameter / (a.diameter + b.diameter));
  const w = plus(velocityOf(a, point), velocityOf(b, point), -1);
  const mass = 1 / (1 / a.mass + 1 / b.mass);
  const normal = Math.max(0, LAW.stiffness * overlap ** 1.5 - LAW.normalDamping * mass * overlap * dot(w, n));
  const grip = Math.min(LAW.tangentialDamping * mass * overlap ** 0.5, LAW.friction * normal);
  const force = plus([normal * n[0], normal * n[1]], plus(w, n, -dot(w, n)), -grip);
  return [...force, cross(point, force), Math.hypot(...force)];
}

describe('two rods', () => {
  // Their overlap is 1/4, its root 1/2, and their reduced mass 3/4.
  const sideBySide = (values) => [
    { length: 2, diameter: 0.5, y: 0.75, ...values },
    { length: 2, diameter: 1.5, mass: 3 },
  ];

  it('repel by their mean diameter and reduced mass', () => {
    const force = 3 / 8 + 1.5 * 0.75 * 0.25 * 2;
    expectLoads(loadsOn(sideBySide({ vy: -2 })), [
      [0, force, 0, force],
      [0, -force, 0, force],
    ]);
  });

  it('that part fast neither pull nor rub', () => {
    expectLoads(loadsOn(sideBySide({ vy: 2, vx: 1 })), [
      [0, 0, 0, 0],
      [0, 0, 0, 0],
    ]);
  });

  it.each([
    [0.4, 0.4 * (3 / 8)],
    [5, 0.7 * 0.75 * 0.5],
  ])('that slide with a friction of %d rub at their common point', (friction, grip) => {
    const pressure = Math.hypot(2 * grip, 3 / 8);
    expectLoads(loadsOn(sideBySide({ vx: 2 }), { ...LAW, friction }), [
      [-2 * grip, 3 / 8, -2 * grip * 0.1875, pressure],
      [2 * grip, -3 / 8, -2 * grip * 0.5625, pressure],
    ]);
  });

  it('feel spin as motion at that point', () => {
    expectLoads(loadsOn(sideBySide({ spin: 2 })), loadsOn(sideBySide({ vx: 2 * 0.1875 })));
  });

  it('turn when a tip presses off center', () => {
    expectLoads(loadsOn([{ length: 4 }, { length: 2, angle: UP, x: 1.5, y: 1.75 }]), [
      [0, -3 / 8, (-1.5 * 3) / 8, 3 / 8],
      [0, 3 / 8, 0, 3 / 8],
    ]);
  });

  it('never pull at each other', () => {
    const property = fc.property(fc.nat(), fc.double({ min: -20, max: 20, noNaN: true }), (seed, vy) => {
      const [a, b] = randomRods(2, 1, seed);
      const [[, fy]] = loadsOn([
        { ...a, x: 0, y: 0.35, angle: 0, vy },
        { ...b, x: 0, y: 0, angle: 0 },
      ]);
      expect(fy).toBeGreaterThanOrEqual(0);
    });
    fc.assert(property, { numRuns: 60 });
  });

  it.each([
    ['cross at their centers', { angle: 1 }],
    ['cross off center', { angle: UP, x: 0.5, y: 0.25 }],
    ['meet in a T', { angle: UP, y: 1 }],
    ['coincide', {}],
    ['coincide head to tail', { angle: Math.PI }],
    ['overlap on one line', { x: 0.5 }],
    ['are all but parallel', { angle: 1e-9, y: 0.1 }],
    ['are a rod and a point on its center', { length: 0 }],
  ])('that %s feel finite and opposite forces, and come apart', (_, second) => {
    const rods = [{ length: 2 }, { length: 2, ...second }];
    const [a, b] = loadsOn(rods);
    expect(a[3]).toBeGreaterThan(2);
    expect(a[3]).toBeLessThan(3 + 1e-12);
    expect(Math.hypot(a[0] + b[0], a[1] + b[1])).toBe(0);
    const { sim, cells } = colony({}, { integrator: heun, dt: 0.1 });
    for (const rod of rods) cells.spawn(rod);
    sim.run({ steps: 500 });
    expect(sim.agent(1).pressure).toBeLessThan(1e-3);
  });

  it('lying side by side come apart under the default integrator too', () => {
    const { sim, cells } = colony({}, { integrator: automatic, dt: 1 });
    cells.spawnMany(2, { length: 3, x: [0, 0.4], y: [0, 0.6] });
    sim.run({ steps: 20 });
    expect(sim.agent(1).pressure).toBeLessThan(1e-3);
  });
});

describe('a crowd of unequal rods', () => {
  it('feels the forces of a brute-force sum, also across periodic seams', () => {
    const axis = fc.constantFrom(open, periodic(0, 9));
    const property = fc.property(fc.tuple(axis, axis), fc.nat(), (axes, seed) => {
      const rods = [];
      for (const rod of randomRods(50, 9, seed))
        if (rods.every((other) => contactOf(axes, rod, other))) rods.push(rod);
      const expected = rods.map((rod) => {
        const contacts = rods.filter((other) => other !== rod).map((other) => contactOf(axes, rod, other));
        return [0, 1, 2, 3].map((column) => total(contacts, column));
      });
      expect(total(expected, 3)).toBeGreaterThan(0);
      expectLoads(loadsOn(rods, LAW, { axes }), expected);
    });
    fc.assert(property, { numRuns: 25 });
  });

  it('conserves momentum and angular momentum, even with rods that cross, are parallel or coincide', () => {
    const property = fc.property(fc.nat(), fc.boolean(), (seed, snap) => {
      const rods = randomRods(25, 4, seed).map((rod) =>
        snap
          ? { ...rod, x: Math.round(rod.x), y: Math.round(rod.y), angle: UP * Math.round(rod.angle) }
          : rod,
      );
      const moments = loadsOn(rods).map(([fx, fy, torque], n) => [
        fx,
        fy,
        torque + rods[n].x * fy - rods[n].y * fx,
      ]);
      for (const column of [0, 1, 2]) expect(total(moments, column)).toBeCloseTo(0, 10);
    });
    fc.assert(property, { numRuns: 50 });
  });

  it('has one digest however it is computed, while it grows and divides', () => {
    const digests = digestsOf((options) => {
      const { sim, cells } = colony(
        {},
        {
          axes: [walled(0, 12), periodic(0, 12)],
          integrator: heun,
          dt: 0.1,
          more: [rodGrowth({ rate: 0.5, sensitivity: 0.2 })],
          after: (space) => [divideRods(space, { length: 3, spread: 0.2 })],
          ...options,
        },
      );
      for (const rod of randomRods(30, 12, 1)) cells.spawn(rod);
      return sim;
    }, 40);
    expect(new Set(digests).size).toBe(1);
  });
});

describe('one rod', () => {
  it('slows down at the rates of drag, whatever its mass', () => {
    const { sim, cells } = colony({ drag: 0.5, spinDrag: 2 }, { integrator: rk4, dt: 0.005 });
    const rod = cells.spawn({ mass: 7, vx: 1, vy: -2, spin: 3 });
    sim.run({ steps: 200 });
    const [slowed, turned] = [Math.exp(-0.5), Math.exp(-2)];
    const expected = [slowed, 2 * (1 - slowed), -4 * (1 - slowed), 3 * turned, 1.5 * (1 - turned)];
    expect(largestGap([rod.vx, rod.x, rod.y, rod.spin, rod.angle], expected)).toBeLessThan(1e-9);
  });

  const box = { axes: [walled(-5, 5), walled(-5, 5)] };

  it.each([
    [1, 0],
    [0, 1],
    [-1, 0],
    [0, -1],
  ])('is pushed, damped and rubbed by the wall toward (%d, %d)', (ux, uy) => {
    // Its tip is 1/4 into the wall, which it nears at a speed of 1 and slides along at 2.
    const rod = {
      length: 2,
      mass: 2,
      x: 3.75 * ux,
      y: 3.75 * uy,
      angle: Math.atan2(uy, ux),
      vx: ux - 2 * uy,
      vy: uy + 2 * ux,
    };
    const normal = 3 / 8 + 1.5 * 2 * 0.25;
    const rub = 2 * 0.05 * normal;
    expectLoads(loadsOn([rod], LAW, box), [
      [-normal * ux + rub * uy, -normal * uy - rub * ux, -1.5 * rub, Math.hypot(normal, rub)],
    ]);
  });

  it('lies on a wall with both caps, and is turned by one', () => {
    expectLoads(loadsOn([{ length: 2, y: -4.75 }], LAW, box), [[0, 0.75, 0, 0.75]]);
    const tilted = { length: 2, y: -4.25, angle: Math.PI / 6 };
    expectLoads(loadsOn([tilted], LAW, box), [[0, 3 / 8, (-3 / 8) * Math.cos(Math.PI / 6), 3 / 8]]);
  });

  it.each([
    [{ mass: 0 }, /agent 1.*has 0, 1 and 1/],
    [{ diameter: -1 }, /agent 1.*has 1, -1 and 1/],
    [{ length: -1 }, /agent 1.*has 1, 1 and -1/],
    [{ length: 3.5 }, /agent 1.*4.5 from tip to tip.*periodic axis of 8/],
  ])('with %o stops the run', (values, message) => {
    expect(() => loadsOn([values], LAW, { axes: [open, periodic(0, 8)] })).toThrow(message);
  });
});

it('rodMotion refuses a wrong space or option by name', () => {
  expect(() => tissue([open, open, open], (space) => [rodMotion(space)])).toThrow(/two axes/);
  expect(() => colony({ wallFriction: -1 })).toThrow(/wallFriction of rods/);
  expect(() => colony({ stifness: 1 })).toThrow(/stifness.*stiffness/);
  expect(() => colony({ search: 'fast' })).toThrow(/search for neighbors/);
});
