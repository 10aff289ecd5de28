import { component, not } from 'morula';
import { field, open, periodic, walled } from 'morula/spaces';
import { adamsBashforth, Cell, die, divide, grow, move, removeDead, starve } from 'morula/systems';
import { describe, expect, it } from 'vitest';
import { largestGap, positionsOf, tissue } from './tissue.js';

const Resting = component('Resting');
const UNIT_BALL = (4 / 3) * Math.PI;

describe('growth', () => {
  it.each([
    [{ rate: 0.4 }, 2 * 1.2 ** 10],
    [{ rate: 0.4, target: 5 }, 5 - 3 * 0.8 ** 10],
  ])('with %j follows its closed form, in living and chosen cells only', (options, expected) => {
    const { sim, cells } = tissue([open], () => [grow({ ...options, only: [not(Resting)] })], { dt: 0.5 });
    cells.spawnMany(3, { volume: 2, dead: [false, true, false] });
    sim.agent(3).add(Resting);
    sim.run({ steps: 10 });
    expect(largestGap(cells.values(Cell.volume), [expected, 2, 2])).toBeLessThan(1e-13);
  });

  it('refuses a step that would overshoot the target', () => {
    const { sim, cells } = tissue([open], () => [grow({ rate: 2, target: 1 })]);
    cells.spawn();
    expect(() => sim.step()).toThrow(/overshoot.*at most 0.5/);
  });
});

describe('division', () => {
  it.each([1, 2, 3])('in %d dimensions halves a cell along a direction with no bias', (dimensions) => {
    const count = 2000;
    const axes = Array.from({ length: dimensions }, () => open);
    const { sim, cells } = tissue(axes, (space) => [divide(space)]);
    cells.spawnMany(count, { volume: 8 * UNIT_BALL, divisionPending: true });
    sim.step();
    expect(new Set(cells.values(Cell.volume))).toEqual(new Set([4 * UNIT_BALL]));
    const all = positionsOf(cells);
    const [mothers, daughters] = [all.slice(0, count), all.slice(count)];
    expect(
      largestGap(
        daughters.map((at) => Math.hypot(...at)),
        mothers.map(() => 2),
      ),
    ).toBeLessThan(1e-12);
    expect(
      largestGap(
        mothers.flat(),
        daughters.flat().map((part) => -part / 2),
      ),
    ).toBeLessThan(1e-12);
    for (let k = 0; k < dimensions; k++) {
      const moment = (power) => daughters.reduce((sum, at) => sum + (at[k] / 2) ** power, 0) / count;
      // Four standard errors of a quantity whose variance is at most 1, and at most 1/8.
      expect(Math.abs(moment(1))).toBeLessThan(4 / Math.sqrt(count));
      expect(Math.abs(moment(2) - 1 / dimensions)).toBeLessThan(4 / Math.sqrt(8 * count));
    }
  });

  it.each([walled(2, 12), periodic(2, 12)])(
    'keeps daughters in a $border box and near, at each face and corner',
    (axis) => {
      const { sim, cells, space } = tissue([axis, axis, axis], (place) => [divide(place)]);
      const along = (stride) => (n) => [2, 7, 12][Math.floor(n / stride) % 3];
      cells.spawnMany(270, {
        x: along(1),
        y: along(3),
        z: along(9),
        volume: UNIT_BALL,
        divisionPending: true,
      });
      const before = positionsOf(cells);
      sim.step();
      expect(cells.size).toBe(540);
      positionsOf(cells).forEach(([x, y, z], n) => {
        const [x0, y0, z0] = before[n % 270];
        expect(Math.min(x, y, z) >= 2 && Math.max(x, y, z) <= 12).toBe(true);
        expect(space.distance({ x, y, z }, { x: x0, y: y0, z: z0 })).toBeLessThan(1 + 1e-12);
      });
    },
  );

  it('passes over dead and unready cells, and marks the daughters for one turn', () => {
    const { sim, cells } = tissue([open], (space) => [divide(space)]);
    cells.spawnMany(3, { divisionPending: [true, true, false], dead: [false, true, false] });
    const marks = () => Array.from(cells, (cell) => cell.divisionCompleted);
    sim.step();
    expect(marks()).toEqual([true, false, false, true]);
    sim.step();
    expect(marks()).toEqual([false, false, false, false]);
  });

  it('leaves the mother her velocity, and starts the daughter at rest', () => {
    const { sim, cells } = tissue([open], (space) => [
      move(space, { integrator: adamsBashforth }),
      divide(space),
    ]);
    cells.spawn({ fx: 3, divisionPending: true });
    sim.step();
    expect(Array.from(cells, (cell) => cell.previousVx)).toEqual([3, 0]);
  });
});

describe('death', () => {
  it.each([2, 0.25])('at a rate leaves exp(-rate t) alive, with steps of %d', (dt) => {
    const { sim, cells } = tissue([open], () => [die({ rate: 0.5 })], { dt });
    cells.spawnMany(5000);
    sim.run({ until: 2 });
    const p = 1 - Math.exp(-1);
    expect(Math.abs(cells.mean(Cell.dead) - p)).toBeLessThan(4 * Math.sqrt((p * (1 - p)) / 5000));
  });

  it('by starvation comes strictly below the level, and only the dead are removed', () => {
    const declare = (_, sim) => [
      starve(sim.add(field('food', { shape: [4], initial: (n) => n })), { below: 2 }),
      removeDead(),
    ];
    const { sim, cells } = tissue([open], declare);
    cells.spawnMany(4, { x: [3.5, 0.5, 2.5, 1.5] });
    sim.step();
    expect(Array.from(cells, ({ id }) => id)).toEqual([1, 3]);
  });

  it("by starvation refuses another simulation's field", () => {
    let food;
    tissue([open], (_, sim) => [starve((food = sim.add(field('food', { shape: [1] }))), { below: 1 })]);
    expect(() => tissue([open], () => [starve(food, { below: 1 })])).toThrow(/field of starve/);
  });
});
