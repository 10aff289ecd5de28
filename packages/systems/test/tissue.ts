import { model, simulate } from 'morula';
import { continuous } from 'morula/spaces';
import { Cell } from 'morula/systems';

/** An empty space of cells, with the systems that `declare(space, sim)` returns. */
export function tissue(axes, declare, { dt = 1, components = [], ...options } = {}) {
  const definition = model({
    dt,
    setup(sim) {
      const space = sim.add(continuous([Cell, ...components], axes));
      const systems = declare(space, sim);
      sim.schedule(...systems);
      return { space, systems };
    },
  });
  const sim = simulate(definition, { seed: 1, threads: 1, ...options });
  return { sim, cells: sim.parts.space.agents, ...sim.parts };
}

export const positionsOf = (cells) => Array.from(cells, ({ x, y, z }) => [x, y, z]);

/** The largest difference between two lists of numbers: NaN if either holds one, or their lengths differ. */
export function largestGap(actual, expected) {
  if (actual.length !== expected.length) return NaN;
  return expected.reduce((gap, value, k) => Math.max(gap, Math.abs(actual[k] - value)), 0);
}
