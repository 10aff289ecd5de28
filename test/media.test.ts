import fc from 'fast-check';
import { component, f64, randomStream, rule, siteRule } from 'morula';
import { continuous, field, open } from 'morula/spaces';
import { dormandPrince, euler, rk4, siteEquations, solve } from 'morula/systems';
import { describe, expect, it } from 'vitest';
import { AXES, mediumWith, orderOf, rulesOf, worst } from './support/media.js';

const { PI, sin, cos, exp } = Math;
const heat = siteEquations('heat', { variables: ['u'] }, (site, { d }, { u, k }) => {
  d.u = k * u.laplacian(site);
});
const onAxes = (dimensions, border) =>
  Object.fromEntries(AXES.slice(0, dimensions).map((axis) => [axis, border]));
const unitBox = (dimensions, n) => ({ shape: Array(dimensions).fill(n), voxelSize: 1 / n });

describe('diffusion is of second order in space', () => {
  const K = 0.7;
  const END = 0.02;
  const PRECISE = { integrator: dormandPrince, tolerance: { relative: 1e-8, absolute: 1e-10 } };

  function expectSecondOrder(boxOf, borders, exact) {
    function errorAt(n) {
      const options = { ...boxOf(n), borders, initial: (_, at) => exact(at, 0) };
      const { sim, u } = mediumWith(options, (own) => solve(heat({ u: own, k: K }), PRECISE), END / 2);
      sim.run({ steps: 2 });
      expect(rulesOf(sim)).toMatchObject([{ compiled: true, threaded: true }]);
      return worst(u, (site, at) => u.at(site) - exact(at, END));
    }
    expect(Math.abs(orderOf(errorAt, 12) - 2)).toBeLessThan(0.15);
  }

  const MODES = [
    { name: 'fixed', border: { value: 2 }, wave: PI, shape: sin },
    { name: 'no-flux', border: 'no-flux', wave: PI, shape: cos },
    { name: 'periodic', border: 'periodic', wave: 2 * PI, shape: (phase) => sin(phase + PI / 6) },
  ];

  describe.each([1, 2, 3])('in %d dimensions', (dimensions) => {
    const axes = AXES.slice(0, dimensions);
    const last = axes.at(-1);
    /** Fine along the last axis, to resolve the thin layer that a border's error spreads over in so short a time. */
    const column = (n) => ({ shape: axes.map((axis) => (axis === last ? 4 * n : 2)), voxelSize: 0.25 / n });

    it.each(MODES)('with $name borders', ({ border, wave, shape }) => {
      const exact = (at, time) =>
        2 +
        axes.reduce((value, axis) => value * shape(wave * at[axis]), exp(-K * dimensions * wave ** 2 * time));
      expectSecondOrder((n) => unitBox(dimensions, n), onAxes(dimensions, border), exact);
    });

    it('with values that vary in time', () => {
      const wave = (place, time) => exp(-K * 4 * time) * sin(2 * place + 0.5);
      const borders = {
        [`${last}Min`]: { value: (time) => wave(0, time) },
        [`${last}Max`]: { value: (time) => wave(1, time) },
      };
      expectSecondOrder(column, borders, (at, time) => wave(at[last], time));
    });

    it('with given fluxes, steady and varying', () => {
      const inflow = (time) => K * (3 - 2 * exp(-K * 4 * time) * sin(2));
      const borders = {
        [`${last}Min`]: { flux: -3 * K, coefficient: K },
        [`${last}Max`]: { flux: inflow, coefficient: K },
      };
      expectSecondOrder(column, borders, (at, time) => 3 * at[last] + exp(-K * 4 * time) * cos(2 * at[last]));
    });
  });

  it('with another border on each axis', () => {
    const borders = { xMin: { value: 0 }, y: 'periodic' };
    const exact = ({ x, y, z }, time) =>
      sin((PI * x) / 2) * cos(2 * PI * y) * cos(PI * z) * exp(-K * 5.25 * PI ** 2 * time);
    expectSecondOrder((n) => unitBox(3, n), borders, exact);
  });

  it('and a flux brings in exactly its amount, at the times of the stages', () => {
    const borders = { yMax: { flux: (time) => time ** 3, coefficient: 0.01 } };
    const { sim, u } = mediumWith({ shape: [3, 4, 5], voxelSize: 0.5, borders }, (own) =>
      solve(heat({ u: own, k: 0.01 }), { integrator: rk4 }),
    );
    sim.run({ steps: 2 });
    expect(u.sum() * u.voxelVolume).toBeCloseTo(1.5 * 2.5 * (2 ** 4 / 4), 11);
  });
});

describe('operators', () => {
  const box = { shape: [4, 5, 6], voxelSize: 0.25, origin: [-1, 0.5, 2] };

  it('are exact for a quadratic inside, along every axis', () => {
    const initial = (_, { x, y, z }) => 2 * x * x - 3 * y * y + 5 * z * z + x * y - y * z + x;
    const { u } = mediumWith({ ...box, initial });
    const inside = [...u.values.keys()].filter((site) => u.medium.isInside(site));
    expect(inside).toHaveLength(2 * 3 * 4);
    for (const site of inside) {
      const { x, y, z } = u.medium.center(site);
      const slopes = { x: 4 * x + y + 1, y: x - 6 * y - z, z: 10 * z - y };
      expect(u.gradient(site)).toEqual(slopes);
      expect(AXES.map((axis) => u.derivative({ x: x + 0.1, y, z }, axis))).toEqual(Object.values(slopes));
      expect(AXES.map((axis) => u.secondDerivative(site, axis))).toEqual([4, -6, 10]);
      expect(u.laplacian(site)).toBe(8);
    }
  });

  it.each([[[3]], [[1, 4]], [[4, 2, 3]]])('know the faces of the shape %j', (shape) => {
    const { medium } = mediumWith({ shape }).u;
    for (let site = 0; site < medium.size; site++) {
      const at = medium.center(site);
      const faces = shape.flatMap((size, k) => [
        [`${AXES[k]}Min`, at[AXES[k]] < 1],
        [`${AXES[k]}Max`, at[AXES[k]] > size - 1],
      ]);
      expect(faces.map(([face]) => [face, medium.isOn(site, face)])).toEqual(faces);
      expect(medium.isInside(site)).toBe(faces.every(([, on]) => !on));
    }
  });

  it('keep the borders of two fields apart', () => {
    let v;
    const { u } = mediumWith({ shape: [1], borders: { x: { value: 1 } } }, (_, sim) => {
      v = sim.add(field('v', { shape: [1], borders: { xMin: { value: 5 } } }));
      return [];
    });
    expect([u.laplacian(0), v.laplacian(0), v.medium === u.medium]).toEqual([4, 10, true]);
  });

  it('see a border follow the state that it reads, with no step between', () => {
    const Tap = component('Tap', { level: f64 });
    let tap;
    const { u } = mediumWith({ shape: [2], borders: { xMin: { value: () => tap.level } } }, (_, sim) => {
      tap = sim.state(Tap);
      return [];
    });
    expect(u.interpolate({ x: 0 })).toBe(0);
    tap.level = 3;
    expect(u.interpolate({ x: 0 })).toBe(3);
  });
});

describe('advection', () => {
  const carry = siteEquations('carry', { variables: ['u'] }, (site, { d }, { u, vx, vy, vz }) => {
    d.u = u.advection(site, vx, vy, vz);
  });
  const flowing = (options, [vx, vy = 0, vz = 0], dt, integrator = euler) =>
    mediumWith(options, (u) => solve(carry({ u, vx, vy, vz }), { integrator }), dt);

  it.each([1, -1])('moves a wave at the speed %d, at second order in the mean', (speed) => {
    function errorAt(n) {
      const options = {
        ...unitBox(1, n),
        borders: { x: 'periodic' },
        initial: (_, { x }) => sin(2 * PI * x),
      };
      const { sim, u } = flowing(options, [speed], 0.25 / n, rk4);
      sim.run({ steps: n });
      const errors = u.values.map((value, site) => value - sin(2 * PI * ((site + 0.5) / n - speed / 4)));
      return errors.reduce((sum, error) => sum + Math.abs(error), 0) / n;
    }
    expect(Math.abs(orderOf(errorAt, 100) - 2)).toBeLessThan(0.2);
  });

  it('is exact for a linear field, along every axis', () => {
    const { u } = mediumWith({ ...unitBox(3, 8), initial: (_, { x, y, z }) => 2 * x - 3 * y + 5 * z });
    expect(u.advection({ x: 0.5, y: 0.5, z: 0.5 }, 1, -10, 100)).toBe(-532);
  });

  const speeds = fc.array(fc.constantFrom(-1, -0.3, 0, 0.6, 1), { minLength: 1, maxLength: 3 });
  const borders = fc.constantFrom('periodic', 'no-flux', { value: 0 }, { value: 1 });

  it('makes no new extremes unless a wall stops it, and keeps the total unless a border is open', () => {
    fc.assert(
      fc.property(speeds, borders, fc.nat(), (velocity, border, seed) => {
        const random = randomStream(seed);
        const shape = [7, 2, 4].slice(0, velocity.length);
        const options = { shape, borders: onAxes(shape.length, border), initial: () => random.int(3) / 2 };
        const { sim, u } = flowing(options, velocity, 0.1);
        const total = u.sum();
        for (let step = 0; step < 15; step++) {
          sim.step();
          expect(u.min()).toBeGreaterThanOrEqual(0);
          expect(u.max()).toBeLessThanOrEqual(border === 'no-flux' ? total : 1);
        }
        expect(typeof border === 'string' ? u.sum() : total).toBeCloseTo(total, 11);
      }),
    );
  });

  it('brings in the value of a border upstream, and never draws from one downstream', () => {
    const { u } = mediumWith({ shape: [3], borders: { xMin: { value: 20 }, xMax: { value: 0 } } });
    u.values.set([20, 11, 1]);
    expect(u.advection(0, 2) + u.advection(1, 2) + u.advection(2, 2)).toBeCloseTo(40, 12);
  });

  it('by a vortex in a closed box keeps the total, and leaves an even field even', () => {
    const box = unitBox(2, 16);
    const { sim, u } = mediumWith(
      { ...box, initial: 1 },
      (own, setup) => {
        const vx = setup.add(field('vx', { ...box, initial: (_, { x, y }) => sin(PI * x) * cos(PI * y) }));
        const vy = setup.add(field('vy', { ...box, initial: (_, { x, y }) => -cos(PI * x) * sin(PI * y) }));
        return solve(carry({ u: own, vx, vy, vz: 0 }), { integrator: rk4 });
      },
      0.02,
    );
    sim.run({ steps: 20 });
    expect(worst(u, (site) => u.at(site) - 1)).toBeLessThan(1e-12);
    u.fill((_, { x }) => Number(x < 0.5));
    sim.run({ steps: 20 });
    expect(u.sum()).toBeCloseTo(128, 10);
    expect(u.at({ x: 0.6, y: 0.05 })).toBeGreaterThan(0.5);
  });
});

describe('between the centers of voxels', () => {
  /** Shares of the box: on faces, in the outer half voxels, and inside. */
  const shares = fc.array(fc.constantFrom(0, 1e-17, 0.03, 0.25, 0.5, 0.61, 0.97, 1), {
    minLength: 3,
    maxLength: 3,
  });
  const shapes = fc.array(fc.integer({ min: 1, max: 7 }), { minLength: 1, maxLength: 3 });
  const boxOf = (shape) => ({ shape, voxelSize: 0.3, origin: shape.map((_, k) => k - 1) });
  const pointIn = (shape, share) =>
    Object.fromEntries(shape.map((n, k) => [AXES[k], k - 1 + 0.3 * n * share[k]]));

  it('a linear field and its gradient are exact up to faces and corners', () => {
    fc.assert(
      fc.property(shapes, shares, (shape, share) => {
        const slopes = [2, -3, 5].map((slope, k) => (k < shape.length ? slope : 0));
        const exact = ({ x, y = 0, z = 0 }) => 1 + slopes[0] * x + slopes[1] * y + slopes[2] * z;
        const faces = shape.flatMap((_, k) => [
          [`${AXES[k]}Min`, { flux: -4 * slopes[k], coefficient: 4 }],
          [`${AXES[k]}Max`, { flux: 4 * slopes[k], coefficient: 4 }],
        ]);
        const { u } = mediumWith({
          ...boxOf(shape),
          borders: Object.fromEntries(faces),
          initial: (_, at) => exact(at),
        });
        const point = pointIn(shape, share);
        expect(u.interpolate(point)).toBeCloseTo(exact(point), 11);
        expect(Object.values(u.interpolateGradient(point))).toEqual(
          slopes.map((slope) => expect.closeTo(slope, 11)),
        );
      }),
    );
  });

  it('so is one between fixed values', () => {
    const borders = { x: 'periodic', yMin: { value: 1 }, yMax: { value: 7 } };
    const { u } = mediumWith({ shape: [2, 3, 2], borders, initial: (_, { y }) => 1 + 2 * y });
    fc.assert(
      fc.property(shares, ([x, y, z]) => {
        const point = { x: 2 * x, y: 3 * y, z: 2 * z };
        expect(u.interpolate(point)).toBeCloseTo(1 + 6 * y, 12);
        expect(u.interpolateGradient(point).y).toBeCloseTo(2, 12);
      }),
    );
  });

  it('values and slopes meet across a seam', () => {
    const { u } = mediumWith({
      shape: [4],
      borders: { x: 'periodic' },
      initial: (site) => [8, 1, 2, 4][site],
    });
    expect([0, 0.25, 3.75, 4].map((x) => u.interpolate({ x }))).toEqual([6, 7, 5, 6]);
    expect([0, 4].map((x) => u.interpolateGradient({ x }).x)).toEqual([0.75, 0.75]);
  });

  it('the gradient does not point through a no-flux face, nor along a fixed one', () => {
    const { u } = mediumWith({
      shape: [3, 3],
      borders: { yMax: { value: 0 } },
      initial: (site) => site * site,
    });
    expect(u.interpolateGradient({ x: 0, y: 1.2 }).x).toBeCloseTo(0, 12);
    expect(u.interpolateGradient({ x: 1.2, y: 3 }).x).toBeCloseTo(0, 12);
  });

  it.each(['deposit', 'spread'])('%s loses nothing, at any border', (method) => {
    const borders = fc.constantFrom('no-flux', 'periodic', { value: 3 }, { flux: 1, coefficient: 1 });
    fc.assert(
      fc.property(shapes, shares, borders, (shape, share, border) => {
        const { u } = mediumWith({ ...boxOf(shape), borders: onAxes(shape.length, border) });
        u[method](pointIn(shape, share), 7);
        expect(u.sum() * 0.3 ** shape.length).toBeCloseTo(7, 11);
        expect(u.min()).toBeGreaterThanOrEqual(0);
      }),
    );
  });

  it('spread shares by nearness, across a seam too', () => {
    const { u } = mediumWith({ shape: [3, 2], borders: { x: 'periodic' } });
    u.spread({ x: 0.25, y: 0.75 }, 16);
    expect([...u.values]).toEqual([9, 0, 3, 3, 0, 1]);
  });

  it('agents on the upper face deposit in the last voxel', () => {
    const Gland = component('Gland');
    const secrete = rule('secrete', [Gland], { order: 'simultaneous' }, (me, { u }) => u.deposit(me, 0.3));
    const { sim, u } = mediumWith({ shape: [7], voxelSize: 0.3 }, (own, setup) => {
      setup.add(continuous(Gland, [open]));
      return secrete({ u: own });
    });
    sim.agents(Gland).spawnMany(3, { x: 2.1 });
    sim.step();
    expect([...u.values]).toEqual([0, 0, 0, 0, 0, 0, 3]);
  });
});

describe('a rule for the sites of a medium', () => {
  function after(order, body) {
    const { sim, u } = mediumWith({ shape: [4], initial: (site) => site }, (own) =>
      siteRule('shift', { order }, body)({ space: own.medium, u: own }),
    );
    sim.step();
    return [...u.values];
  }

  it('sees its own writes, and if it is simultaneous no others', () => {
    const body = (site, { u }) => {
      u.set(site, u.at((site + 3) % 4));
      u.set(site, 2 * u.at(site));
    };
    expect(after('simultaneous', body)).toEqual([6, 0, 2, 4]);
    expect(after('index', body)).toEqual([6, 12, 24, 48]);
  });

  it('sets no other site if it is simultaneous', () => {
    expect(() => after('simultaneous', (site, { u }) => u.set(3 - site, 1))).toThrow(
      /Cannot overwrite a field/,
    );
  });
});

describe('bad input', () => {
  it.each([
    [{ xMin: 'periodic' }, /periodic at xMin, so it must be at xMax/],
    [{ z: 'no-flux' }, /borders of field 'u'.*'z'/],
    [{ x: 3 }, /at xMin must be 'no-flux'/],
    [{ yMax: { value: NaN } }, /at yMax.*NaN/],
    [{ x: { flux: 1 } }, /coefficient/],
    [{ x: { value: 1, flux: 1 } }, /'flux'/],
  ])('refuses the borders %j', (borders, message) => {
    expect(() => mediumWith({ shape: [2, 2], borders })).toThrow(message);
  });

  it.each([
    [(u) => u.laplacian(4), /4 is none/],
    [(u) => u.at(), /a site, a point or an agent/],
    [(u) => u.interpolate(1), /give a point or an agent/],
    [(u) => u.spread({ x: 2.1, y: 0 }, 1), /outside field 'u'/],
    [(u) => u.derivative(0, 'z'), /axis of field 'u'/],
    [(u) => u.medium.isOn(0, 'zMin'), /face of this medium/],
    [(u) => u.advection(0, [1, 1]), /number or a field for each axis/],
    [(u) => u.advection(0, mediumWith({ shape: [2, 2], borders: { x: 'periodic' } }).u), /same shape/],
  ])('refuses %s', (call, message) => {
    expect(() => call(mediumWith({ shape: [2, 2] }).u)).toThrow(message);
  });
});
