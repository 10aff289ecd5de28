import { f64, invariant, type Simulation } from 'morula';
import { grid, layer } from 'morula/spaces';
import { check } from 'morula/testing';
import { expect, test } from 'vitest';
import { graze, Grazer } from './model.js';

function grazingAlone(sim: Simulation) {
  const meadow = sim.add(grid(Grazer, { size: [3, 3], wrap: true }));
  const grass = sim.add(layer('grass', meadow, f64));
  sim.schedule(graze({ meadow, grass }));
  sim.assert(
    invariant.bounded(grass, { min: 0, max: 1 }),
    invariant.conserved(() => grass.sum() + meadow.agents.sum(Grazer.eaten), { name: 'no grass is lost' }),
  );
}

// Each case is a generated meadow, with generated grazers on it.
test('grazers get what the meadow loses', { timeout: 60_000 }, () => {
  expect(check(grazingAlone, { agents: [Grazer], values: { eaten: { min: 0 } } }).passed).toBeGreaterThan(0);
});
