// Shared by the tests of rods and of spheres.
import { Rod, euler, rodMotion, solve } from 'morula/systems';
import { open } from 'morula/spaces';
import { expect } from 'vitest';
import { tissue } from './tissue.js';

/** An empty plane of rods. With the defaults, a step adds each variable's rate to it. */
export function colony(
  law = {},
  { axes = [open, open], integrator = euler, more = [], after = () => [], ...options } = {},
) {
  const declare = (space) => [solve([rodMotion(space, law), ...more], { integrator }), ...after(space)];
  return tissue(axes, declare, { components: [Rod], ...options });
}

/** Takes one step of Euler's method, and returns the agents as they were and the rates of some fields. */
export function ratesOf(sim, agents, names) {
  const before = agents.map((agent) => agent.toJSON());
  sim.step();
  const rates = before.map((old) => names.map((name) => (sim.agent(old.id)[name] - old[name]) / sim.dt));
  return { before, rates };
}

export const total = (rows, column) => rows.reduce((sum, row) => sum + row[column], 0);

/** A difference of coordinates, the shortest way round. */
export function nearest({ border, min, max }, gap) {
  return border === 'periodic' ? gap - (max - min) * Math.round(gap / (max - min)) : gap;
}

/** After some steps: compiled, plain, on threads, and from a snapshot taken halfway. */
export function digestsOf(start, steps) {
  const sims = [{}, { rules: 'plain' }, { threads: 2, forceThreads: true }, {}].map((options) =>
    start(options),
  );
  const [first, , threaded, restored] = sims;
  first.run({ steps: steps / 2 });
  restored.restore(structuredClone(first.snapshot()));
  for (const sim of sims) sim.run({ steps: steps - sim.steps });
  expect(threaded.chunksByThread.filter((chunks) => chunks > 0)).toHaveLength(2);
  const digests = sims.map((sim) => sim.digest());
  for (const sim of sims) sim.dispose();
  return digests;
}
