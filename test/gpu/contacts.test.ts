import { component, model } from 'morula';
import { continuous, open, periodic } from 'morula/spaces';
import { euler, harmonic, move, push, rodMotion, solve } from 'morula/systems';
import { describe, expect, it } from 'vitest';
import { backend } from '../support/gpu.js';
import { compare } from './pages/compare.js';

const Thing = component('Thing');

async function expectAgreement(axes, systemsOf, count, values, names) {
  const definition = model({
    dt: 0.01,
    setup(sim) {
      const space = sim.add(continuous(Thing, axes));
      sim.schedule(...systemsOf(space));
      sim.populate(() => space.agents.spawnMany(count, values));
      return space.agents;
    },
  });
  const read = ({ parts }) => names.map((name) => Array.from(parts, (agent) => agent[name]));
  const { backend: report, error, change } = await compare(definition, { steps: 1, read });
  expect(report.onHost).toEqual([]);
  expect(change).toBeGreaterThan(1e-3);
  expect(error).toBeLessThanOrEqual(1e-5);
}

describe.skipIf(!backend)('contacts that have no direction of their own', () => {
  it.each([12, 300])("part %d spheres that share their spots in the CPU's directions", (count) =>
    expectAgreement(
      [periodic(0, 8), open],
      (space) => [push(space, harmonic({ stiffness: 20 }), { radius: 0.6 }), move(space)],
      count,
      { x: (n) => Math.floor(n / 3) % 8, y: (n) => Math.floor(n / 24) },
      ['x', 'y'],
    ),
  );

  const rods = (space) => [solve(rodMotion(space), { integrator: euler })];
  const [pairOf, secondOf] = [(n) => n >> 1, (n) => n & 1];

  it('part rods that cross along the line of their centers', () =>
    expectAgreement(
      [open, open],
      rods,
      16,
      {
        x: (n) => 8 * pairOf(n) + 0.25 * secondOf(n),
        y: (n) => 0.125 * secondOf(n),
        angle: (n) => 0.3 * pairOf(n) + 1.1 * secondOf(n),
        length: 3,
      },
      ['vx', 'vy', 'spin'],
    ));

  it('push rods that lie head to tail beside each other at the middle of what they share', () =>
    expectAgreement(
      [open, open],
      rods,
      8,
      {
        x: (n) => 8 * pairOf(n) + 0.25 * secondOf(n),
        y: (n) => 0.5 * secondOf(n),
        angle: (n) => 0.2 * pairOf(n) + Math.PI * secondOf(n),
        length: 3,
      },
      ['vx', 'vy', 'spin'],
    ));
});
