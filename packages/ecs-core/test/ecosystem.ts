import {
  bool,
  component,
  data,
  enumOf,
  every,
  f32,
  f64,
  i16,
  model,
  not,
  param,
  ref,
  rule,
  stage,
  system,
  total,
  vec,
} from 'morula';

export const Animal = component('Animal', {
  energy: f64,
  mood: enumOf('calm', 'wild'),
  heading: vec(2),
  rival: ref(),
  diary: data([]),
});
export const Sick = component('Sick', { days: i16, fever: f32, known: bool }, { inherited: false });
export const Season = component('Season', { warmth: f64, champion: ref() });

const fight = rule('fight', [Animal, not(Sick)], { order: 'random' }, (me, { animals, random }) => {
  me.rival ??= random.choice([...animals]);
  me.mood = me.rival.energy > me.energy ? 'wild' : 'calm';
  if (random.chance(0.2)) me.rival.add(Sick, { fever: random.normal(39, 1) });
  if (random.chance(animals.size / 200)) me.rival.remove();
});

const graze = rule(
  'graze',
  [Animal],
  { order: 'simultaneous' },
  (me, { params, eaten, season, random, dt }) => {
    const meal = params.food * dt * random.gamma(2) * (1 + season.warmth * season.warmth);
    eaten.add(meal);
    me.energy += meal - 0.01 * (me.rival?.energy ?? 0);
    me.heading = random.direction(2).slice(0, 2);
    me.diary = [...me.diary.slice(-2), random.int(100)];
    const half = { energy: me.energy / 2 };
    if (me.energy > 3) me.divide([half, half], { keepId: random.chance(0.5) });
  },
);

const heal = rule('heal', [Animal, Sick], { order: (me) => me.fever }, (me, { season, random }) => {
  me.known = random.chance(0.5);
  if (++me.days > 1) me.drop(Sick);
  season.champion = me;
});

/** A model that uses every kind of state, with births and deaths in most steps. */
export const ecosystem = model({
  params: { count: param.int(12), food: param.number(0.3, { live: true }) },
  timeUnit: 'day',
  setup(sim, params) {
    const animals = sim.agents(Animal);
    const season = sim.state(Season);
    const eaten = sim.add(total('eaten'));
    sim.schedule(
      system('weather', ({ random, time, math }) => (season.warmth = math.sin(time) * random.uniform())),
      fight({ animals }),
      graze({ params, eaten, season }),
      stage('care', every('2 days', heal({ season }))),
    );
    sim.populate(({ random }) => animals.spawnMany(params.count, { energy: () => random.uniform(0, 3) }));
    sim.measure({
      count: () => animals.size,
      energy: () => animals.mean(Animal.energy),
      eaten: () => eaten.value,
    });
    return { animals, season, eaten };
  },
});

/** The state as a user reads it, which owes nothing to snapshots or digests. */
export function stateOf(sim) {
  const agents = Array.from(sim.agents(), (agent) => agent.toJSON());
  return structuredClone({
    time: sim.time,
    agents,
    season: sim.parts.season.toJSON(),
    metrics: sim.metrics(),
  });
}
