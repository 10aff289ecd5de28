// Equations for the compiler to check. Each expected error is a mistake that it must catch.
import { bool, component, f32, f64, type Inputs, model } from 'morula';
import { field, type Medium, type ScalarField } from 'morula/spaces';
import {
  adamsBashforth,
  equations,
  globalEquations,
  type Integrator,
  siteEquations,
  solve,
} from 'morula/systems';

const Cell = component('Cell', { volume: f64, rough: f32, ripe: bool });
const Tank = component('Tank', { food: f64 });

const grow = equations(
  'grow',
  [Cell],
  {
    variables: [Cell.volume],
    events: { split: (me, { random, time }) => me.clone({ volume: random.uniform(0, time) }) },
  },
  (me, { d, trigger }, { rate, time }: Inputs<{ rate: number }>) => {
    d.volume += rate * time * me.volume;
    trigger.split = me.volume - 2;
    // @ts-expect-error A misspelled variable.
    d.volum = 1;
    // @ts-expect-error No number.
    d.ripe = 1;
    // @ts-expect-error A rate is a number.
    d.volume = true;
    // @ts-expect-error A misspelled event.
    trigger.spilt = 0;
  },
);

const wave = equations('wave', [Cell], { noise: [Cell.volume] }, (_, { noise }, { time, math }) => {
  noise.volume = math.sin(time);
});

// @ts-expect-error Single precision.
equations('odd', [Cell], { variables: [Cell.rough] }, () => {});
// @ts-expect-error Equations have no dt.
equations('odd', [Cell], {}, (_, { d }, { dt }) => (d.volume = dt));
// @ts-expect-error They cannot draw.
equations('odd', [Cell], {}, (_, { d }, { random }) => (d.volume = random.uniform(0, 1)));

type Dish = Inputs<{ u: ScalarField; space: Medium; rate: number }>;
const spread = siteEquations('spread', { variables: ['u'] }, (site, { d }, { u, space, rate }: Dish) => {
  if (space.isInside(site)) d.u = rate * u.laplacian(site);
  // @ts-expect-error No variable.
  d.rate = 1;
});
// @ts-expect-error No such input.
siteEquations('odd', { variables: ['w'] }, (_, __, ___: Dish) => {});

// Without a type, the inputs are the variables.
const fade = siteEquations('fade', { variables: ['u'], noise: ['v'] }, (site, { d, noise }, { u, time }) => {
  d.u = d.v = noise.v = -time * u.at(site);
});

const drain = globalEquations(
  'drain',
  Tank,
  { variables: [Tank], events: { empty: (tank, { refill }: { refill: number }) => (tank.food = refill) } },
  (tank, { d, trigger }) => {
    d.food = -1;
    trigger.empty = -tank.food;
    // @ts-expect-error A field of another component.
    d.volume = 1;
  },
);

const still: Integrator = { name: 'still', step: ({ start, end }) => end.set(start) };

export default model({
  setup(sim) {
    const u = sim.add(field('u', { shape: [4] }));
    const all = solve([grow({ rate: 1 }), spread({ u, rate: 1 })], { integrator: still, maxStep: 0.1 });
    sim.schedule(all);
    all.add(drain({ refill: 1 }), [wave(), fade({ u, v: u })]);
    // @ts-expect-error A handler's input is missing.
    drain();
    // @ts-expect-error A variable is missing.
    fade({ u });
    // @ts-expect-error An input is missing.
    grow({});
    // @ts-expect-error Not yet given its inputs.
    solve(drain);
    // @ts-expect-error A method of move.
    solve(wave(), { integrator: adamsBashforth });
  },
});
