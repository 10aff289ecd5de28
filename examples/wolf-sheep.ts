import { component, f64, i32, type Inputs, invariant, model, param, rule } from 'morula';
import { grid, type Grid, layer, type Layer } from 'morula/spaces';
import { occupants, tiles } from 'morula/view';

const Animal = component('Animal', { energy: f64 });
const Sheep = component('Sheep');
const Wolf = component('Wolf');
type Life = { meadow: Grid<typeof Animal>; gain: number; reproduce: number };

const graze = rule(
  'graze',
  [Animal, Sheep],
  { order: 'random' },
  (me, inputs: Inputs<Life & { grownAt: Layer; regrowthTime: number }>) => {
    const { meadow, grownAt, regrowthTime, gain, reproduce, step, random } = inputs;
    meadow.walk(me);
    me.energy--;
    if (grownAt.at(me) <= step) {
      me.energy += gain;
      grownAt.set(me, step + 1 + regrowthTime);
    }
    if (me.energy < 0) me.remove();
    else if (random.chance(reproduce)) {
      me.energy /= 2;
      me.clone();
    }
  },
);

const hunt = rule(
  'hunt',
  [Animal, Wolf],
  { order: 'random' },
  (me, { meadow, Prey, gain, reproduce, random }: Inputs<Life & { Prey: typeof Sheep }>) => {
    meadow.walk(me);
    me.energy--;
    const prey = meadow.agentsAt(me).select(Prey).random();
    if (prey) {
      me.energy += gain;
      prey.remove();
    }
    if (me.energy < 0) me.remove();
    else if (random.chance(reproduce)) {
      me.energy /= 2;
      me.clone();
    }
  },
);

export default model({
  description: 'Sheep that graze and wolves that hunt them, on grass that grows back',
  params: {
    width: param.int(25, { min: 1 }),
    height: param.int(25, { min: 1 }),
    initialSheep: param.int(60, { min: 0 }),
    initialWolves: param.int(40, { min: 0 }),
    sheepReproduce: param.fraction(0.2, { description: 'Chance of a lamb in a step' }),
    wolfReproduce: param.fraction(0.1, { description: 'Chance of a cub in a step' }),
    regrowthTime: param.int(20, { min: 1, max: 1e6, description: 'Steps until eaten grass is back' }),
    sheepGain: param.number(5, { min: 0, description: 'Energy from a meal of grass' }),
    wolfGain: param.number(13, { min: 0, description: 'Energy from a sheep' }),
  },
  steps: 100,
  setup(sim, p) {
    const meadow = sim.add(grid(Animal, { size: [p.width, p.height] }));
    const grownAt = sim.add(layer('grownAt', meadow, i32));
    const [sheep, wolves] = [sim.agents(Animal, Sheep), sim.agents(Animal, Wolf)];
    sim.schedule(
      graze({
        meadow,
        grownAt,
        regrowthTime: p.regrowthTime,
        gain: p.sheepGain,
        reproduce: p.sheepReproduce,
      }),
      hunt({ meadow, Prey: Sheep, gain: p.wolfGain, reproduce: p.wolfReproduce }),
    );
    sim.populate(({ random }) => {
      sheep.spawnMany(p.initialSheep, { energy: () => random.uniform(0, 2 * p.sheepGain) });
      wolves.spawnMany(p.initialWolves, { energy: () => random.uniform(0, 2 * p.wolfGain) });
      for (const animal of meadow.agents) meadow.place(animal, meadow.randomSite());
      grownAt.fill(() => (random.chance(0.5) ? 0 : random.int(p.regrowthTime)));
    });

    sim.measure({
      sheep: () => sheep.size,
      wolves: () => wolves.size,
      grass: () => grownAt.count((step) => step <= sim.steps),
    });
    sim.assert(
      invariant.bounded(Animal.energy, { min: 0 }),
      invariant.neverFalls(grownAt),
      invariant.each('an animal is on the meadow', meadow.agents, (me) => meadow.has(me)),
    );
    sim.portray(
      tiles(meadow, {
        color: (site) => (grownAt.at(site) <= sim.steps ? 'grass' : 'bare'),
        palette: { grass: '#9bd3ae', bare: '#eadfc8' },
      }),
      occupants(meadow, {
        color: (animal) => (animal.has(Wolf) ? 'wolf' : 'sheep'),
        palette: { sheep: '#ffffff', wolf: '#444444' },
        shape: (animal) => (animal.has(Wolf) ? 'triangle' : 'circle'),
        size: 1.25,
      }),
    );
    return { meadow, grownAt };
  },
});
