import { type Agent, component, type Inputs, invariant, model, param, rule, u8 } from 'morula';
import { grid, type Grid, noOverlap } from 'morula/spaces';
import { occupants } from 'morula/view';

const Resident = component('Resident', { group: u8 });
type Town = { town: Grid<typeof Resident>; radius: number; minSame: number };

const relocate = rule(
  'relocate',
  [Resident],
  { order: 'random' },
  (me, { town, radius, minSame }: Inputs<Town>) => {
    let same = 0;
    for (const other of town.neighbors(me, radius)) if (other.group === me.group) same++;
    if (same < minSame) town.moveToEmpty(me);
  },
);

export default model({
  description: 'Residents who move until enough neighbors are like them, and so segregate',
  params: {
    width: param.int(40, { min: 1 }),
    height: param.int(40, { min: 1 }),
    density: param.fraction(0.625, { description: 'Chance that a site has a resident' }),
    groupOneFraction: param.fraction(0.5, { description: 'Chance that a resident is in group 1' }),
    radius: param.int(1, { min: 1, description: 'How far a resident looks' }),
    minSame: param.int(3, { min: 0, description: 'Neighbors of its own group that a resident wants' }),
  },
  steps: 20,
  setup(sim, { width, height, density, groupOneFraction, radius, minSame }) {
    const town = sim.add(grid(Resident, { size: [width, height], capacity: 1 }));
    sim.schedule(relocate({ town, radius, minSame }));
    sim.populate(({ random }) => {
      for (const site of town.sites()) {
        if (random.chance(density)) town.spawn(site, { group: random.chance(groupOneFraction) ? 1 : 0 });
      }
    });

    const same = (me: Agent<typeof Resident>): number =>
      town.neighbors(me, radius).count((other) => other.group === me.group);
    sim.measure({
      population: () => town.agents.size,
      happyFraction: () => town.agents.mean((me) => same(me) >= minSame),
      meanSame: () => town.agents.mean(same),
    });
    sim.assert(
      noOverlap(town),
      invariant.conserved(() => town.agents.size, { name: 'the population' }),
      invariant.conserved(Resident.group),
    );
    sim.portray(occupants(town, { color: Resident.group }));
    return { town };
  },
});
