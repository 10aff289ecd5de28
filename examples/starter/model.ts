import { component, f64, type Inputs, invariant, model, param, rule, siteRule } from 'morula';
import { grid, type Grid, layer, type Layer } from 'morula/spaces';
import { occupants, tiles } from 'morula/view';

export const Grazer = component('Grazer', { eaten: f64 });

interface Meadow {
  meadow: Grid<typeof Grazer>;
  grass: Layer;
}

export const graze = rule('graze', [Grazer], { order: 'random' }, (me, { meadow, grass }: Meadow) => {
  meadow.walk(me);
  me.eaten += grass.at(me);
  grass.set(me, 0);
});

const regrow = siteRule(
  'regrow',
  (site, { grass, regrowth }: Inputs<{ space: Grid<typeof Grazer>; grass: Layer; regrowth: number }>) => {
    grass.set(site, Math.min(1, grass.at(site) + regrowth));
  },
);

export default model({
  description: 'Grazers who wander over a meadow that grows back',
  params: {
    grazers: param.int(60, { min: 0 }),
    size: param.int(50, { min: 1 }),
    regrowth: param.fraction(0.02, { description: 'The grass that a site gains in a step' }),
  },
  steps: 200,
  setup(sim, { grazers, size, regrowth }) {
    const meadow = sim.add(grid(Grazer, { size: [size, size], wrap: true }));
    const grass = sim.add(layer('grass', meadow, f64.default(1)));
    sim.schedule(graze({ meadow, grass }), regrow({ space: meadow, grass, regrowth }));
    sim.populate(() => {
      for (let n = 0; n < grazers; n++) meadow.spawn(meadow.randomSite());
    });

    sim.measure({ grass: () => grass.mean(), eaten: () => meadow.agents.sum(Grazer.eaten) });
    sim.assert(invariant.bounded(grass, { min: 0, max: 1 }), invariant.neverFalls(Grazer.eaten));
    sim.portray(tiles(meadow, { color: grass }), occupants(meadow, { color: '#d55e00' }));
  },
});
