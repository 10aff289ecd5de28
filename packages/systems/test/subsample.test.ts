import { component, event, every, model, rule, simulate } from 'morula';
import { direct, lax, strict, subsample, thinning } from 'morula/systems';
import { describe, expect, it } from 'vitest';
import { expectMean } from '../../../test/support/statistics.js';
import { Microbe, overSeeds, varianceOf } from './population-support.js';

/** In each tick of 0.5 a cell divides with chance 0.3 and dies with chance 0.1, so the mean grows by a factor of 1.2. */
const RATE = Math.log(1.2) / 0.5;
const live = rule('live', [Microbe], (me, { random }) => {
  const fate = random.uniform();
  if (fate < 0.3) me.divide();
  else if (fate < 0.4) me.remove();
});

function ticked({ founders = 50, interval = 1, setup, ...options }, seed = 1) {
  const definition = model({
    dt: 0.5,
    setup(sim) {
      const sample = sim.add(subsample(Microbe, options));
      sim.schedule(live(), every(interval, sample));
      sim.populate(() => sim.agents(Microbe).spawnMany(founders));
      setup?.(sim);
      return { sample };
    },
  });
  const sim = simulate(definition, { seed, threads: 1 });
  return { sim, sample: sim.parts.sample };
}

describe.each([
  ['strict', (cells) => strict(cells), 1],
  ['strict without copies', (cells) => strict(cells, { copy: false }), 1],
  ['thinning', () => thinning(RATE), 1],
  ['thinning in every third tick', () => thinning(RATE), 3],
])('%s', (_, controlFor, interval) => {
  it('estimates the size without bias', () => {
    const sizes = overSeeds(300, (seed) => {
      const { sim, sample } = ticked({ control: controlFor(50), interval }, seed);
      sim.run({ until: 5 });
      return sample.size();
    });
    expectMean(sizes, 50 * Math.exp(5 * RATE), varianceOf(sizes));
  });

  it('finds the growth rate with a bounded number of agents', () => {
    const { sim, sample } = ticked({ founders: 3000, control: controlFor(3000), interval, saveAt: [3] });
    sim.run({ until: 33 });
    expect(sim.agents().size).toBeLessThan(6000);
    // The variance of a tick's growth in logarithm is below 0.6 / 3000, with the thinning's share.
    expectMean([sample.growthRate(3)], RATE, (60 * 0.6) / 3000 / 30 ** 2);
  });

  it('goes on alike in a fork', () => {
    const { sim } = ticked({ control: controlFor(50), interval, saveAt: [1, 4] });
    sim.run({ steps: 5 });
    const fork = sim.fork();
    for (const each of [sim, fork]) each.run({ steps: 8 });
    expect(fork.digest()).toBe(sim.digest());
    expect(fork.parts.sample.snapshots).toHaveLength(3);
  });
});

it('holds exactly L after each tick, and tells its hooks of each cull and copy', () => {
  const told = { culls: 0, copies: 0, divisions: 0, deaths: 0 };
  const { sim, sample } = ticked({
    founders: 4,
    control: strict(10),
    onCull: () => told.culls++,
    onCopy: () => told.copies++,
  });
  sim.divisions$.subscribe(() => told.divisions++);
  sim.deaths$.subscribe(() => told.deaths++);
  for (let step = 0; step < 40; step++) {
    sim.step();
    expect(sample.tracked).toBe(10);
  }
  expect(told.culls).toBeGreaterThan(40);
  expect(told.deaths).toBeGreaterThan(told.culls);
  expect(sample.simulated).toBe(4 + 2 * told.divisions + told.copies);
});

it('leaves other agents alone, and stops the run when its own die out', () => {
  const Stone = component('Stone');
  const { sim, sample } = ticked({
    control: thinning(3),
    setup: (s) => s.populate(() => s.agents(Stone).spawnMany(5)),
  });
  expect([sim.run({ until: 99 }), sim.agents().size, sample.growthRate(0)]).toEqual([
    'extinct',
    5,
    -Infinity,
  ]);
});

it('refuses to copy an agent with pending events, unless a hook sees to them', () => {
  let ring;
  function setup(sim) {
    ring = sim.add(event('ring', [Microbe], () => {}));
    sim.populate(() => [...sim.agents(Microbe)].map((cell) => ring.at(9, cell)));
  }
  expect(() => ticked({ control: strict(200), setup }).sim.step()).toThrow('onCopy');
  const { sim } = ticked({ control: strict(200), setup, onCopy: (copy) => ring.at(9, copy) });
  sim.step();
  expect(sim.events.size).toBeGreaterThan(150);
});

it('refuses a snapshot between ticks, and controls that need a population', () => {
  expect(() => ticked({ control: strict(5), saveAt: [0.7] })).toThrow('between two ticks');
  expect(() => ticked({ control: direct() })).toThrow('direct() needs a population()');
  expect(() => ticked({ control: lax(5, { adaptEvery: 1 }) })).toThrow('lax() needs a population()');
});
