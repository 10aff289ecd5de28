import { simulate } from 'morula';
import { loadModel } from 'morula/cli';
import { expect, it, onTestFinished } from 'vitest';

async function metricsOf(name: string, params, length = {}) {
  const sim = simulate(await loadModel(name), { seed: 1, threads: 1, params });
  onTestFinished(() => sim.dispose());
  sim.run(length);
  return sim.metrics();
}

it('ants bring home more than twice the food with trails as without', async () => {
  const [guided, blind] = await Promise.all([0.1, 0].map((laid) => metricsOf('ants', { laid })));
  expect(guided.stored).toBeGreaterThan(2 * blind.stored);
});

// With a Hill coefficient of 1, mutual repression has one steady state, in which the two are equal.
it('the toggle switch has two states only with cooperativity', async () => {
  const [two, one] = await Promise.all([2, 1].map((hill) => metricsOf('toggle-switch', { hill })));
  expect(Math.min(two.lacIHigh, two.tetRHigh)).toBeGreaterThan(0.2);
  expect(two.lacIHigh + two.tetRHigh).toBeGreaterThan(0.85);
  expect(one.lacIHigh + one.tetRHigh).toBeLessThan(0.15);
});
