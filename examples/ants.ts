import {
  component,
  enumOf,
  f64,
  type Inputs,
  invariant,
  model,
  param,
  type ParamValues,
  rule,
  total,
  type Total,
  u32,
} from 'morula';
import { grid, type Grid, layer, type Layer } from 'morula/spaces';
import { diffuse, substrate, type Substrate } from 'morula/systems';
import { occupants, tiles } from 'morula/view';

const params = {
  ants: param.int(400, { min: 0 }),
  size: param.int(61, { min: 9, description: 'The side of the ground, in sites' }),
  crumbs: param.int(400, { min: 1, description: 'The food on each site of a patch' }),
  laid: param.number(0.1, { min: 0, description: 'The pheromone that a carrier lays in a step' }),
  diffusion: param.number(0.02, { min: 0, unit: 'sites²/step' }),
  evaporation: param.number(0.03, { min: 0, unit: '1/step' }),
};

const Ant = component('Ant', { task: enumOf('searching', 'carrying', 'returning') });
const Food = component('Food', { crumbs: u32 });

/** The centers of the patches of food, as shares of the way from the nest to the edge. */
const PATCHES = [
  [0.8, 0.15],
  [-0.5, 0.65],
  [-0.3, -0.75],
];

type World = Inputs<{
  ground: Grid;
  trail: Substrate;
  fromNest: Layer;
  stored: Total;
  Edible: typeof Food;
  p: ParamValues<typeof params>;
}>;

/** Searchers walk away from the nest, and all others toward it. Each prefers sites with more pheromone. */
const walk = rule('walk', [Ant], { order: 'random' }, (me, { ground, trail, fromNest, p, random }: World) => {
  if (me.task === 'carrying') trail.add(me, p.laid);
  const outward = me.task === 'searching' ? 1 : -1;
  // Some neighbor is always at least 0.7 nearer to the nest, and steps that gain little would make ants circle it.
  const ahead = ground
    .neighborhood(me)
    .filter((site) => outward * (fromNest.at(site) - fromNest.at(me)) > 0.4);
  const appeal = ahead.map((site) => (1 + trail.at(site)) * (1 + trail.at(site)));
  if (ahead.length > 0) ground.moveTo(me, random.choice(ahead, appeal));
});

const work = rule(
  'work',
  [Ant],
  { order: 'random' },
  (me, { ground, fromNest, stored, Edible, p }: World) => {
    if (fromNest.at(me) === 0) {
      if (me.task === 'carrying') stored.add(1);
      me.task = 'searching';
    } else if (me.task === 'searching') {
      const food = ground.agentsAt(me).select(Edible).random();
      if (food) {
        me.task = 'carrying';
        if (--food.crumbs === 0) food.remove();
      } else if (fromNest.at(me) >= p.size / 2 - 1) me.task = 'returning';
    }
  },
);

export default model({
  description: 'Ants that lay and follow trails between their nest and food',
  params,
  steps: 300,
  setup(sim, p) {
    const ground = sim.add(grid([], { size: [p.size, p.size] }));
    const trail = sim.add(substrate('pheromone', ground));
    const fromNest = sim.add(layer('fromNest', ground, f64));
    const stored = sim.add(total('stored'));
    const [ants, food] = [sim.agents(Ant), sim.agents(Food)];
    const world = { ground, trail, fromNest, stored, Edible: Food, p };
    sim.schedule(
      walk(world),
      work(world),
      diffuse(trail, { coefficient: p.diffusion, decay: p.evaporation }),
    );

    sim.populate(() => {
      const middle = Math.floor(p.size / 2);
      const siteAt = (x: number, y: number) =>
        ground.site(Math.floor(middle * (1 + x)), Math.floor(middle * (1 + y)));
      const nest = siteAt(0, 0);
      fromNest.fill((site) => ground.distance(site, nest));
      for (let n = 0; n < p.ants; n++) ground.place(ants.spawn(), nest);
      for (const [x, y] of PATCHES) {
        const patch = ground.selectSites({
          where: (site) => ground.distance(site, siteAt(x, y)) <= p.size / 20,
        });
        for (const site of patch) ground.place(food.spawn({ crumbs: p.crumbs }), site);
      }
    });

    const carried = () => ants.count(({ task }) => task === 'carrying');
    sim.measure({ stored: () => stored.value, carried, pheromone: () => trail.sum() });
    sim.assert(
      invariant.conserved(() => food.sum(Food.crumbs) + carried() + stored.value, { name: 'food' }),
      invariant.bounded(trail, { min: 0 }),
    );
    sim.portray(
      tiles(ground, { color: trail }),
      occupants(ground, {
        color: (agent) => (agent.has(Ant) ? agent.task : 'food'),
        palette: { searching: '#ffffff', carrying: '#d55e00', returning: '#999999', food: '#56b4e9' },
        shape: (agent) => (agent.has(Food) ? 'square' : 'circle'),
        size: (agent) => (agent.has(Food) ? 1.8 : 1),
      }),
    );
  },
});
