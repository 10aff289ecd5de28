import { component, every, model, simulate, u8, u32 } from 'morula';
import { lifeByReactions, population, react, reactions } from 'morula/systems';
import { describe, expect, it } from 'vitest';
import { expectMean } from './domains.js';
import { Bug, colony, endsOf } from './lives-support.js';

const Mix = component('Mix', { a: u32, b: u32, c: u8 });

function vessels(list, values, { count = 4000, dt = 1, schedule = react, inputs } = {}) {
  const definition = model({
    dt,
    timeUnit: 'h',
    setup(sim) {
      sim.schedule(schedule(reactions(Mix, list, { inputs })));
      sim.populate(() => sim.agents(Mix).spawnMany(count, values));
    },
  });
  const sim = simulate(definition, { seed: 1, threads: 1 });
  return (until, field) => {
    sim.run({ until });
    return [...sim.agents(Mix)].map((agent) => agent[field]);
  };
}

function expectMoments(values, mean, variance) {
  expectMean(values, mean);
  expectMean(
    values.map((value) => (value - mean) ** 2),
    variance,
  );
}

describe('react', () => {
  it('hands rates the portable math', () => {
    const made = [{ to: { a: 1 }, rate: (me, { math, hill }) => math.pow(me.b, hill) }];
    expectMoments(vessels(made, { b: 4 }, { inputs: { hill: 1.5 } })(1, 'a'), 8, 8);
  });

  const turnover = [
    { to: { a: 1 }, rate: 10 },
    { from: { a: 1 }, rate: 0.5 },
  ];

  it.each([
    ['one long step', { dt: 2 }],
    ['short steps', { dt: 0.1 }],
    ['every fourth step', { dt: 0.25, schedule: (network) => every(4, react(network)) }],
  ])('gives a Poisson count for immigration and death, in %s', (_, options) => {
    const mean = 20 * (1 - Math.exp(-1));
    expectMoments(vessels(turnover, {}, options)(2, 'a'), mean, mean);
  });

  it.each([
    [{ a: 2 }, { a: 3 }, 3],
    [{ a: 3 }, { a: 4 }, 4],
    [{ a: 1, b: 1 }, { a: 1, b: 5 }, 5],
  ])('counts the ways to choose %o from %o', (from, values, ways) => {
    expectMean(vessels([{ from, to: { c: 1 }, rate: 0.2 }], values)(1, 'c'), 1 - Math.exp(-0.2 * ways));
  });

  it('takes a whole propensity from a function, and stops when a reactant is short', () => {
    const list = [{ from: { a: 1 }, to: { b: 1 }, rate: (me, { k }) => k * (me.b + 1) }];
    const at = vessels(list, { a: 100 }, { inputs: { k: 0.5 }, count: 1000 });
    // A Yule process.
    expectMoments(at(2, 'b'), Math.E - 1, Math.E * (Math.E - 1));
    expect(new Set(at(50, 'b'))).toEqual(new Set([100]));
  });

  it.each([
    [/'c'.*256|256.*'c'/, [{ to: { c: 1 }, rate: 1000 }]],
    [/propensity of reaction 1/, [{ to: { a: 1 }, rate: () => NaN }]],
    [/rate of reaction 1/, [{ to: { a: 1 }, rate: -1 }]],
    [/'d'/, [{ to: { d: 1 }, rate: 1 }]],
    [/number of 'a'/, [{ to: { a: 0.5 }, rate: 1 }]],
    [/Let a reaction change it/, [{ rate: (me) => me.a++ }]],
    [/needs a population/, [{ rate: 1, ends: true }]],
    [/true or false/, [{ rate: 1, ends: 1 }]],
  ])('refuses: %s', (message, list) => {
    expect(() => vessels(list, {}, { count: 1 })(1, 'a')).toThrow(message);
  });
});

describe('a life by reactions', () => {
  const making = { to: { n: 1 }, rate: 4 };
  const lives = (list, options, founders = 4000) =>
    endsOf(lifeByReactions(reactions(Bug, list), options), { founders });

  it('ends with a reaction', () => {
    const ends = lives([making, { rate: 2, ends: true }]);
    expectMoments(
      ends.map(({ age }) => age),
      0.5,
      0.25,
    );
    expectMoments(
      ends.map(({ n }) => n),
      2,
      6,
    );
  });

  it('ends when a test holds, also at birth', () => {
    const ends = lives([making], { endsWhen: (me) => me.n === 6 });
    expect(new Set(ends.map(({ n }) => n))).toEqual(new Set([6]));
    expectMoments(
      ends.map(({ age }) => age),
      6 / 4,
      6 / 16,
    );
    expect(lives([making], { endsWhen: () => true }, 1)[0].age).toBe(0);
  });

  it('ends with its lifetime, or with what comes first', () => {
    expectMoments(
      lives([making], { lifetime: 2 }).map(({ n }) => n),
      8,
      8,
    );
    const lifetime = { distribution: 'exponential', mean: 1 };
    expectMean(
      lives([{ rate: 3, ends: true }], { lifetime }).map(({ age }) => age),
      1 / 4,
    );
  });

  it('keeps its lifetime through many stretches', () => {
    const [end] = lives([{ to: { n: 1 }, rate: 1e5 }], { lifetime: 1 }, 1);
    expect(end.age).toBeCloseTo(1, 12);
    expect(Math.abs(end.n - 1e5)).toBeLessThan(4 * Math.sqrt(1e5));
  });

  it('goes on when no reaction is left', () => {
    const life = lifeByReactions(reactions(Bug, [{ from: { n: 1 }, rate: 1 }]));
    const { sim, cells } = colony({ life }, { founders: 2000, values: { n: 10 } });
    sim.run({ until: 1 });
    expectMean(
      [...cells].map(({ n }) => n),
      10 / Math.E,
    );
    sim.run({ until: 100 });
    expect([cells.size, cells.sum(Bug.n)]).toEqual([2000, 0]);
  });

  it('stops the run when a count overflows, and not before', () => {
    const life = lifeByReactions(reactions(Mix, [{ to: { c: 1 }, rate: 100 }]));
    const definition = model({
      ticks: false,
      setup(sim) {
        const { cells } = sim.add(population(Mix, { life }));
        sim.populate(() => cells.spawn());
      },
    });
    const sim = simulate(definition, { seed: 1, threads: 1 });
    expect(sim.run({ until: 1.5 })).toBe('end');
    expect(() => sim.run({ until: 4 })).toThrow(/256/);
  });

  it('refuses a test without an answer', () => {
    expect(() => lives([making], { endsWhen() {} }, 1)).toThrow(/true or false/);
  });
});
