import { bool, invariant, law, model, param, siteRule } from 'morula';
import { grid, type Grid, layer, type Layer } from 'morula/spaces';
import { tiles } from 'morula/view';

const live = siteRule('live', (site, { space, alive }: { space: Grid; alive: Layer<boolean> }) => {
  let count = 0;
  for (const near of space.neighborhood(site)) if (alive.at(near)) count++;
  alive.set(site, count === 3 || (count === 2 && alive.at(site)));
});

export default model({
  description: "Conway's Game of Life on a torus, without agents",
  params: {
    width: param.int(50, { min: 3 }),
    height: param.int(50, { min: 3 }),
    aliveFraction: param.fraction(0.2, { description: 'Chance that a site starts alive' }),
  },
  steps: 100,
  setup(sim, { width, height, aliveFraction }) {
    const space = sim.add(grid([], { size: [width, height], wrap: true }));
    const alive = sim.add(layer('alive', space, bool));
    sim.schedule(live({ space, alive }));
    sim.populate(({ random }) => alive.fill(() => random.chance(aliveFraction)));

    sim.measure({ alive: () => alive.count(true) });
    sim.assert(
      invariant.neverFalls(() => Number(alive.count(true) === 0), { name: 'extinction' }),
      law.anyOrder(),
      law.translation(),
      law.reflection(),
    );
    sim.portray(tiles(space, { color: alive, palette: { false: '#f1f3f5', true: '#0072b2' } }));
    return { space, alive };
  },
});
