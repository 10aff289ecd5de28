import { component, f64, model, simulate, u32 } from 'morula';
import { lifeByCode, lifeByEquations, lifeByReactions, population, reactions } from 'morula/systems';
import { onTestFinished } from 'vitest';

export const Bug = component('Bug', { x: f64, y: f64, n: u32 });

/** A population of bugs. `ends` lists the lives that have ended, and `parts` is what `declare(sim, flask)` gave. */
export function colony(options, { founders = 1, values = {}, declare, ticks = false, ...compute } = {}) {
  const definition = model({
    ticks,
    setup(sim) {
      const ends = [];
      const flask = sim.add(
        population(Bug, {
          onEnd: ({ x, y, n }, { time, age }) => ends.push({ time, age, x, y, n }),
          ...options,
        }),
      );
      sim.populate(() => flask.cells.spawnMany(founders, values));
      return { flask, cells: flask.cells, ends, parts: declare?.(sim, flask) };
    },
  });
  const sim = simulate(definition, { seed: 1, threads: 1, ...compute });
  onTestFinished(() => sim.dispose());
  return { sim, ...sim.parts };
}

/** The lives of founders that leave no daughters. */
export function endsOf(life, options) {
  const { sim, ends } = colony({ life, offspring: 0 }, options);
  sim.run();
  return ends;
}

/** Lives of each kind, about 1 long, in which chance has a part. */
export const KINDS = {
  ode: {
    life: lifeByEquations(Bug, { variables: [Bug.x] }, (me, { d, trigger }) => {
      d.x = 1 + me.x / 4;
      trigger.end = me.x - 0.5 - me.y;
    }),
    inherit: { x: () => 0, y: (_, { random }) => random.uniform(0.2, 1) },
  },
  stiff: {
    life: lifeByEquations(Bug, { variables: [Bug.x, Bug.y] }, (me, { d, trigger }) => {
      d.x = 1;
      d.y = 1e4 * (me.x - me.y);
      trigger.end = me.y - 1;
    }),
    inherit: { x: (_, { random }) => random.uniform(-0.3, 0.3), y: () => 0 },
  },
  sde: {
    life: lifeByEquations(Bug, { noise: [Bug.x], maxStep: 0.03 }, (me, { d, noise, trigger }) => {
      d.x = 1;
      noise.x = 0.3;
      trigger.end = me.x - 1;
    }),
    inherit: { x: () => 0 },
  },
  reactions: {
    life: lifeByReactions(
      reactions(Bug, [{ to: { n: 1 }, rate: (_, { rate }) => rate }], { inputs: { rate: 10 } }),
      { endsWhen: (me) => me.n >= 20 },
    ),
    inherit: { n: 'binomial' },
  },
  code: {
    life: lifeByCode(Bug, {}, (me, { random }) => {
      me.n++;
      return { after: random.gamma(2, 0.125), ends: me.n % 4 === 0 };
    }),
  },
};
