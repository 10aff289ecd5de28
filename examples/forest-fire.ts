import { enumOf, invariant, law, model, param, siteRule } from 'morula';
import { grid, type Grid, layer, type Layer } from 'morula/spaces';
import { tiles } from 'morula/view';

type Forest = { space: Grid; trees: Layer<'empty' | 'green' | 'burning' | 'burnt'> };

const burn = siteRule('burn', (site, { space, trees }: Forest) => {
  if (trees.at(site) === 'burning') trees.set(site, 'burnt');
  if (trees.at(site) !== 'green') return;
  for (const near of space.neighborhood(site)) if (trees.at(near) === 'burning') trees.set(site, 'burning');
});

export default model({
  description: 'A fire that spreads from one edge of a forest, if the trees stand close enough',
  params: {
    width: param.int(100, { min: 1 }),
    height: param.int(100, { min: 1 }),
    density: param.fraction(0.7, { description: 'Chance that a site has a tree' }),
  },
  steps: 100,
  setup(sim, { width, height, density }) {
    const space = sim.add(grid([], { size: [width, height], neighborhood: 'von-neumann' }));
    const trees = sim.add(layer('trees', space, enumOf('empty', 'green', 'burning', 'burnt')));
    sim.schedule(burn({ space, trees }));
    sim.populate(({ random }) => {
      trees.fill((site) =>
        !random.chance(density) ? 'empty' : space.coordinates(site).x === 0 ? 'burning' : 'green',
      );
    });

    sim.measure({
      green: () => trees.count('green'),
      burning: () => trees.count('burning'),
      burnt: () => trees.count('burnt'),
    });
    const palette = { empty: '#f3eee2', green: '#009e73', burning: '#ff9d00', burnt: '#444444' };
    sim.assert(
      invariant.conserved(() => trees.count('empty'), { name: 'the bare ground' }),
      invariant.neverRises(() => trees.count('green'), { name: 'the number of green trees' }),
      law.anyOrder(),
      law.reflection(),
    );
    sim.portray(tiles(space, { color: trees, palette }));
    return { space, trees };
  },
});
