import { rule, RunError } from 'morula';
import { open, periodic, Position, walled } from 'morula/spaces';
import { adamsBashforth, euler, Force, move } from 'morula/systems';
import { describe, expect, it } from 'vitest';
import { positionsOf, tissue } from './tissue.js';

const spring = rule('spring', [Position, Force], (me) => void (me.fx -= me.x));

/** The error at time 1 of x' = -x from x = 1, with steps that cycle through `pattern` times the mean step. */
function errorOf(integrator, steps, pattern) {
  const { sim, cells } = tissue([open], (space) => [spring(), move(space, { integrator })]);
  // The true velocity before the start, without which the first step is of first order.
  const history = integrator.remembers ? { previousVx: -Math.exp(pattern[0] / steps) } : {};
  const cell = cells.spawn({ x: 1, ...history });
  for (let step = 0; step < steps; step++) {
    sim.dt = pattern[step % pattern.length] / steps;
    sim.step();
  }
  return Math.abs(cell.x - Math.exp(-1));
}

describe('move', () => {
  it.each([
    ['Euler', 1, [1], euler],
    ['Euler', 1, [0.5, 1.5], euler],
    ['Adams-Bashforth', 2, [1], adamsBashforth],
    ['Adams-Bashforth', 2, [0.5, 1.5], adamsBashforth],
  ])('by %s is of order %d with steps of %j', (_, order, pattern, integrator) => {
    const ratio = errorOf(integrator, 100, pattern) / errorOf(integrator, 200, pattern);
    expect(Math.log2(ratio)).toBeCloseTo(order, 1);
  });

  it('takes mobility × force × dt, and clears the force', () => {
    const { sim, cells } = tissue([open, open, open], (space) => [move(space, { mobility: 3 })], { dt: 0.5 });
    cells.spawnMany(3, { fx: [1, 2, 3], fy: -2, fz: 4 });
    sim.run({ steps: 2 });
    expect(positionsOf(cells)).toEqual([1.5, 3, 4.5].map((x) => [x, -3, 6]));
  });

  it('starts Adams-Bashforth from rest, and keeps its history in a snapshot', () => {
    const { sim, cells } = tissue([open], (space) => [move(space, { integrator: adamsBashforth })]);
    const cell = cells.spawn({ fx: 2 });
    sim.step();
    expect(cell.x).toBe(3);
    const copy = sim.fork();
    copy.dt = 2;
    copy.agent(1).fx = 5;
    copy.step();
    // The line through the velocities 2 and 5, one unit of time apart, has a mean of 8 over the next two.
    expect(copy.agent(1).x).toBe(3 + 2 * 8);
  });

  it('stops at walls, and wraps into a periodic axis', () => {
    const axes = [walled(-1, 2), periodic(0, 1), periodic(3, 5)];
    const { sim, cells } = tissue(axes, (space) => [move(space)]);
    cells.spawnMany(3, { z: 4, fx: [9, -9, 2], fy: [-1e-17, 1, -7.25], fz: [1, -1.5, 20.5] });
    sim.step();
    expect(positionsOf(cells)).toEqual([
      [2, 0, 3],
      [-1, 0, 4.5],
      [2, 0.75, 4.5],
    ]);
  });

  describe.each([open, walled(-1, 1), periodic(-1, 1)])('on an axis that is $border', (axis) => {
    it.each([NaN, Infinity, -Infinity])('stops the run at a force of %d, naming system and agent', (fy) => {
      const { sim, cells } = tissue([axis, axis], (space) => [move(space)]);
      cells.spawnMany(3);
      sim.step();
      sim.agent(3).fy = fy;
      expect(() => sim.step()).toThrow(
        `System 'move' failed at step 1 (time 1): The position of agent 3 became y = ${fy}`,
      );
    });
  });

  it('leaves the blame with a rule that writes NaN itself', () => {
    const spoil = rule('spoil', [Position], (me) => void (me.x = NaN));
    const { sim, cells } = tissue([open], (space) => [spoil(), move(space)]);
    cells.spawn();
    expect(() => sim.step()).toThrow(
      expect.objectContaining({
        name: RunError.name,
        place: { system: 'spoil', agent: 1, step: 0, time: 0 },
      }),
    );
  });
});
