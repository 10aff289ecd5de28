import { component } from 'morula';
import { open, periodic, walled } from 'morula/spaces';
import { divideRods, euler, heun, rk4, Rod, rodGrowth, rodMotion, solve } from 'morula/systems';
import { describe, expect, it } from 'vitest';
import { colony } from './rods-support.js';
import { largestGap, tissue } from './tissue.js';

const plane = (declare, axes = [open, open]) => tissue(axes, declare, { components: [Rod] });

describe('rodGrowth', () => {
  it.each([
    ['Euler', 1, euler],
    ['Heun', 2, heun],
    ['RK4', 4, rk4],
  ])('sees the pressure of each stage, so that %s has order %d', (_, order, integrator) => {
    // Between walls its caps each overlap by u = (length - 2) / 2, so du/dt = 1 / (2 + 16 u^1.5).
    const timeAt = (u) => 2 * u + 6.4 * u ** 2.5;
    const [coarse, fine] = [80, 160].map((steps) => {
      const more = [rodGrowth({ rate: 1, sensitivity: 2 })];
      const dt = (timeAt(0.4) - timeAt(0.1)) / steps;
      const { sim, cells } = colony({}, { axes: [walled(-1.5, 1.5), open], more, integrator, dt });
      const rod = cells.spawn({ length: 2.2 });
      sim.run({ steps });
      return Math.abs(rod.length - 2.8);
    });
    expect(Math.log2(coarse / fine)).toBeCloseTo(order, 1);
  });

  it('finds a contact that growth alone has made', () => {
    const { sim, cells } = colony({}, { more: [rodGrowth({ rate: 1 })], dt: 0.25 });
    cells.spawnMany(2, { x: [0, 4.75] });
    sim.run({ steps: 13 });
    expect(sim.agent(1).pressure).toBeCloseTo(2 * 0.25 ** 1.5, 12);
  });

  const growth = rodGrowth({ rate: 1, sensitivity: 1 });
  const fixed = (...list) => solve(list, { integrator: heun });

  it.each([
    ['before rodMotion', (space) => [fixed(growth, rodMotion(space))]],
    ['without rodMotion', () => [fixed(growth)]],
    ['in an earlier solve', (space) => [fixed(growth), fixed(rodMotion(space))]],
    ['in a later solve', (space) => [fixed(rodMotion(space)), fixed(growth)]],
  ])('refuses a stale pressure %s', (_, declare) => {
    const { sim, cells } = plane(declare);
    cells.spawn();
    expect(() => sim.step()).toThrow(/List it after rodMotion\(\), in the same solve/);
  });

  it('needs no rodMotion without a sensitivity, and keeps to `only`', () => {
    const Fed = component('Fed');
    const { sim, cells } = plane(() => [fixed(rodGrowth({ rate: 0.5, only: [Fed] }))]);
    cells.spawn().add(Fed);
    cells.spawn();
    sim.step();
    expect(cells.get(Rod.length)).toEqual([1.5, 1]);
  });

  it('refuses wrong options by name', () => {
    expect(() => rodGrowth({})).toThrow(/rate of growth/);
    expect(() => rodGrowth({ rate: 1, sensitivity: -1 })).toThrow(/sensitivity/);
  });
});

describe('divideRods', () => {
  it("lays two daughters tip to tip in the mother's outline, with her mass and velocity", () => {
    const after = (space) => [divideRods(space, { length: 3 })];
    const { sim, cells } = colony({}, { after });
    const kept = { diameter: 0.8, mass: 2, vx: 1, vy: -1, angle: Math.atan2(3, 4) };
    cells.spawn({ length: 3.2, x: 5, spin: 2, ...kept });
    sim.runStage('divide rods');
    const [a, b] = cells;
    expect(
      largestGap(
        [a.x, a.y, a.length, b.x, b.y, b.length, a.spin + b.spin],
        [5.8, 0.6, 1.2, 4.2, -0.6, 1.2, 4],
      ),
    ).toBeLessThan(1e-12);
    expect([a.toJSON(), b.toJSON()]).toMatchObject([{ id: 1, ...kept }, kept]);
  });

  it.each([true, false])(
    'draws targets and twists over their whole ranges, with inheritSpin %s',
    (inheritSpin) => {
      const { sim, cells } = plane((space) => [
        divideRods(space, { length: 3, spread: 0.2, spin: 0.3, inheritSpin }),
      ]);
      cells.spawnMany(1000, { length: 4, spin: 5 });
      sim.step();
      expect(cells.size).toBe(2000);
      expect(new Set(cells.get(Rod.targetLength)).size).toBe(2000);
      const ends = [Rod.targetLength, Rod.spin].flatMap((field) => [cells.min(field), cells.max(field)]);
      const spin = inheritSpin ? 5 : 0;
      expect(largestGap(ends, [2.8, 3.2, spin - 0.3, spin + 0.3])).toBeLessThan(0.005);
    },
  );

  it('waits until a rod exceeds its own target', () => {
    const { sim, cells } = plane((space) => [divideRods(space, { length: 3 })]);
    cells.spawnMany(3, { length: [3, 4, 2], targetLength: [0, 5, 1.5] });
    sim.step();
    expect(cells.get(Rod.length)).toEqual([3, 4, 0.5, 0.5]);
  });

  it('keeps daughters within walls, and wraps them round a seam', () => {
    const { sim, cells } = plane(
      (space) => [divideRods(space, { length: 2 })],
      [walled(0, 10), periodic(0, 10)],
    );
    cells.spawnMany(2, { length: 3, x: [0.5, 5], y: [5, 0.5], angle: [0, Math.PI / 2] });
    sim.step();
    expect(largestGap(cells.map(({ x, y }) => [x, y]).flat(), [1.5, 5, 5, 1.5, 0, 5, 5, 9.5])).toBeLessThan(
      1e-12,
    );
  });

  it('stops at a rod that is too short to divide', () => {
    const { sim, cells } = plane((space) => [divideRods(space, { length: 0.5 })]);
    cells.spawn({ length: 0.75 });
    expect(() => sim.step()).toThrow(/agent 1.*too short to divide/);
  });

  it.each([
    [{}, /length at division/],
    [{ length: 3, spread: 4 }, /spread/],
    [{ length: 3, spin: -1 }, /spin at division/],
    [{ length: 3, inheritSpin: 'no' }, /inheritSpin/],
    [{ length: 3 }, /two axes/, [open]],
  ])('refuses %o', (options, message, axes = undefined) => {
    expect(() => plane((space) => [divideRods(space, options)], axes)).toThrow(message);
  });
});
