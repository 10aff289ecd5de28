import { component, f64, model, simulate } from 'morula';
import { grid } from 'morula/spaces';
import { Cell, culture, substrate } from 'morula/systems';

export const Inside = component('Inside', { level: f64, other: f64 });

/**
 * An empty lattice of this `size`, or else a culture, with a substrate and the systems that `declare` returns.
 * `spawn(values)` puts a cell on the lattice's next empty site.
 */
export function dish(declare, options = {}) {
  const { size, spacing, volume = 10, initial = 0, dt = 1, components = [], ...rest } = options;
  const members = [Cell, Inside, ...components];
  const definition = model({
    timeUnit: 'h',
    dt,
    setup(sim) {
      const domain = sim.add(
        size ? grid(members, { size, spacing, capacity: 1 }) : culture(members, { mediumVolume: volume }),
      );
      const field = sim.add(substrate('sugar', domain, { initial }));
      sim.schedule(...[declare({ field, domain, sim })].flat());
      return { domain, field };
    },
  });
  const sim = simulate(definition, { seed: 1, threads: 1, ...rest });
  const { domain, field } = sim.parts;
  const cells = sim.agents(...members);
  const spawn = (values) =>
    size ? domain.spawn(domain.selectSites({ empty: true })[0], values) : cells.spawn(values);
  return { sim, domain, field, cells, spawn };
}
