import { createWorld, query } from 'bitecs';
import { component, event, f64, u32 } from 'morula';
import { direct, forward, lax, lineage, strict, thinning } from 'morula/systems';
import { assertCounts, assertDistribution } from 'morula/testing';
import { describe, expect, it } from 'vitest';
import { record } from '../../../test/support/models.js';
import { expectMean, tally } from '../../../test/support/statistics.js';
import {
  dying,
  EXPONENTIAL,
  GAMMA,
  grow,
  grownTo,
  Microbe,
  overSeeds,
  stateOf,
  varianceOf,
} from './population-support.js';

const Tagged = component('Tagged', { tag: u32 });
const tagsTo = (count) => Array.from({ length: count }, (_, tag) => ({ tag }));
const tagsOf = (flask) => Array.from(flask.cells, ({ tag }) => tag);
const even = (count) => Array.from({ length: count }, () => 1 / count);

describe('direct', () => {
  it('keeps every cell, so that 2N - K have been simulated', () => {
    const flask = grownTo(6, { founders: 7 });
    expect(flask.tracked).toBeGreaterThan(300);
    expect(flask.simulated).toBe(2 * flask.tracked - 7);
    expect(flask.size()).toBe(flask.tracked);
    expect(stateOf(grownTo(6, { founders: 7, control: thinning(0) }))).toEqual(stateOf(flask));
  });

  it.each([0.25, 0.4, 0.6])('loses a line with chance min(1, p / (1 - p)) at p = %d', (p) => {
    const chance = Math.min(1, p / (1 - p));
    const lost = overSeeds(800, (seed) =>
      Number(grow({ offspring: dying(p), maxCells: 40 }, { seed }).sim.run() === 'extinct'),
    );
    expectMean(lost, chance, chance * (1 - chance));
  });

  it('stops at its cap, and stays there', () => {
    const { sim, flask } = grow({ maxCells: 50 });
    expect([sim.run({ until: 99 }), sim.run({ until: 99 }), flask.tracked]).toEqual(['limit', 'limit', 51]);
  });
});

describe('forward', () => {
  it('keeps one daughter, chosen uniformly, and has no estimate from the first division on', () => {
    const { sim, flask } = grow({
      cell: Tagged,
      founders: 900,
      life: 1,
      offspring: () => tagsTo(3),
      control: forward(900),
    });
    sim.run({ until: 0.5 });
    expect(flask.size()).toBe(900);
    sim.run({ until: 1.5 });
    expect(flask.snapshot()).toEqual({ time: 1.5, tracked: 900, simulated: 1800, logFactor: NaN });
    expect(flask.growthRate(0)).toBeNaN();
    assertCounts(tally(tagsOf(flask), 3), even(3));
  });

  it('does not replace the dead', () => {
    const { tracked } = grownTo(2.5, {
      founders: 2000,
      life: 1,
      offspring: dying(0.3),
      control: forward(2000),
    });
    expectMean([tracked], 2000 * 0.49, 2000 * 0.49 * 0.51);
  });

  it.each([0, 2, 4])('refuses %d founders for 3', (founders) => {
    expect(() => grownTo(1, { founders, control: forward(3) })).toThrow(
      `forward(3) needs exactly 3 founders, and there are ${founders}`,
    );
  });
});

describe('thinning', () => {
  it('culls at its rate, and books that whatever the number culled', () => {
    const ages = [];
    const flask = grownTo(2, {
      founders: 3000,
      life: 9,
      control: thinning(0.5),
      onCull: (_, { age }) => ages.push(age),
    });
    expect(flask.snapshot().logFactor).toBe(1);
    expect(ages.length + flask.tracked).toBe(3000);
    expectMean([flask.tracked], 3000 / Math.E, (3000 / Math.E) * (1 - 1 / Math.E));
    assertDistribution(ages, (age) => Math.expm1(-age / 2) / Math.expm1(-1));
  });

  it('dies out if it outruns the growth', () => {
    expect(grow({ founders: 20, control: thinning(1.2) }).sim.run({ until: 200 })).toBe('extinct');
  });
});

describe('strict', () => {
  it('books ln(1 + 1/L) for a division and ln(1 - 1/L) for a death, and counts the copies', () => {
    const ends = [0, 0, 0];
    const { sim, flask } = grow({
      founders: 8,
      offspring: dying(0.3),
      control: strict(8),
      onEnd: (_, { daughters }) => ends[daughters]++,
    });
    const sizes = new Set();
    sim.steps$.subscribe(() => sizes.add(flask.tracked));
    sim.run({ until: 30 });
    expect([...sizes]).toEqual([8]);
    expect(ends[0]).toBeGreaterThan(30);
    expect(flask.snapshot().logFactor).toBeCloseTo(ends[2] * Math.log(9 / 8) + ends[0] * Math.log(7 / 8), 10);
    expect(flask.simulated).toBe(8 + 2 * ends[2] + ends[0]);
  });

  it.each([3, 40])(
    'goes from %d founders to L at the start, which leaves the estimate as it was',
    (founders) => {
      const flask = grownTo(0, { founders, control: strict(10) });
      expect(flask.snapshot(0)).toMatchObject({ tracked: 10, simulated: Math.max(10, founders) });
      expect(flask.size(0)).toBeCloseTo(founders, 12);
    },
  );

  it('culls uniformly among all, the new daughters too', () => {
    const culled = [];
    const options = {
      cell: Tagged,
      founders: tagsTo(3),
      life: ({ tag }) => (tag === 2 ? 1 : 9),
      offspring: () => [{ tag: 2 }, { tag: 3 }],
      control: strict(3),
      onCull: ({ tag }) => culled.push(tag),
    };
    overSeeds(600, (seed) => grownTo(1.5, options, seed));
    assertCounts(tally(culled, 4), even(4));
  });

  it('copies uniformly, with the age of the original and a life of its own', () => {
    const options = { cell: Tagged, founders: tagsTo(3).map(({ tag }) => ({ tag, birthTime: -0.5 })) };
    const lives = [];
    const { sim, flask } = grow({
      ...options,
      life: (_, { random }) => random.uniform(0, 2),
      offspring: 1,
      control: strict(3000),
      onEnd: ({ divisions }, { age }) => divisions === 0 && lives.push(age),
    });
    sim.run({ until: 2 });
    assertCounts(tally(tagsOf(flask), 3), even(3));
    expect(lives).toHaveLength(3000);
    assertDistribution(lives, (age) => (age - 0.5) / 1.5);
  });

  it('copies the values of a component that daughters do not inherit', () => {
    const Load = component('Load', { load: f64 }, { inherited: false });
    const { sim, flask } = grow({ control: strict(3) });
    flask.cells.at(0).add(Load, { load: 7 });
    sim.run({ until: 0 });
    expect(Array.from(flask.cells, ({ load }) => load)).toEqual([7, 7, 7]);
  });

  it('leaves a loss unbooked without copies', () => {
    const flask = grownTo(2.5, { founders: 3, life: 1, control: strict(100, { copy: false }) });
    expect(flask.snapshot()).toMatchObject({ tracked: 12, logFactor: 0 });
  });

  it('holds its size when a hook removes others, and stops if a hook undoes every cull', () => {
    const { sim, flask } = grow({
      founders: 9,
      control: strict(9),
      onCull: (me) => [...flask.cells].find((other) => other !== me).remove(),
    });
    const sizes = new Set();
    sim.steps$.subscribe(() => sizes.add(flask.tracked));
    sim.run({ until: 3 });
    expect([...sizes]).toEqual([9]);
    const endless = grow({ control: strict(1), onCull: () => endless.flask.cells.spawn() });
    expect(() => endless.sim.run({ until: 9 })).toThrow('strict(1) cannot hold its size');
  });

  it.each([1, GAMMA, (_, { random }) => random.uniform(1, 2)])(
    'dies out if no cell ever divides, with the life %o',
    (life) => {
      expect(grow({ founders: 5, life, offspring: 0, control: strict(5) }).sim.run({ until: 99 })).toBe(
        'extinct',
      );
    },
  );

  it('refuses to copy cells in a lineage', () => {
    expect(() => grow({ control: strict(5), setup: (sim) => sim.add(lineage(Microbe)) })).toThrow(
      '{ copy: false }',
    );
  });
});

describe('lax', () => {
  it.each([
    [200, {}],
    [5, {}],
    [900, { memory: 0.8, tolerance: 1.1, minCells: 199 }],
  ])('tunes its thinning by the rule, from %d founders with %o', (founders, options) => {
    const { memory = 0.5, tolerance = 2, minCells = 25 } = options;
    const { sim, flask } = grow({ founders, control: lax(200, { adaptEvery: 0.5, ...options }) });
    const rates = [];
    const seen = [];
    for (let k = 0, before = NaN; k < 40; k++) {
      sim.run({ until: k / 2 });
      const { tracked, logFactor } = flask.snapshot();
      expect(tracked).toBeLessThanOrEqual(tolerance * 200);
      if (k > 0) rates.unshift((flask.logSize() - before) / 0.5);
      before = flask.logSize();
      const weigh = (values) => values.reduce((sum, value, age) => sum + value * memory ** age, 0);
      const aim = weigh(rates) / weigh(rates.map(() => 1)) + Math.log(tracked / 200) / 0.5;
      sim.run({ until: k / 2 + 0.25 });
      seen.push((flask.snapshot().logFactor - logFactor) / 0.25);
      expect(seen[k]).toBeCloseTo(k === 0 || tracked < minCells ? 0 : Math.max(0, aim), 9);
    }
    expect(Math.max(...seen)).toBeGreaterThan(0.5);
  });

  it('cuts to L beyond its tolerance, and never copies', () => {
    const control = lax(50, { adaptEvery: 1 });
    expect([10, 100, 101].map((founders) => grownTo(0, { founders, control }).tracked)).toEqual([
      10, 100, 50,
    ]);
    expect(grownTo(0, { founders: 101, control }).size()).toBeCloseTo(101, 11);
  });
});

describe.each([
  ['direct', direct()],
  ['thinning', thinning(0.4)],
  ['strict', strict(12)],
  ['lax', lax(12, { adaptEvery: 0.375, minCells: 4, tolerance: 1.5 })],
])('under %s', (_name, control) => {
  const options = { founders: 12, offspring: dying(0.1), control };
  const END = 6;
  const expected = () => stateOf(grownTo(END, options));

  it('the estimate of the size has no bias', () => {
    const sizes = overSeeds(600, (seed) => grownTo(2.5, { ...options, life: EXPONENTIAL }, seed).size());
    expectMean(sizes, 12 * Math.exp(0.8 * 2.5), varianceOf(sizes));
  });

  it('saving, stopping, stepping and observing alter nothing', () => {
    const times = Array.from({ length: 60 }, (_, k) => k / 10);
    expect(stateOf(grownTo(END, { ...options, saveAt: times }))).toEqual(expected());
    const plain = grow(options).sim;
    plain.run({ until: END });
    const { sim } = grow(options);
    for (const stream of [sim.steps$, sim.metrics$, sim.births$, sim.deaths$, sim.divisions$]) record(stream);
    for (const until of times.slice(0, 30)) sim.run({ until });
    while (sim.events.peek()[0].time < END) sim.step();
    sim.run({ until: END });
    expect(sim.digest()).toBe(plain.digest());
  });

  it.each([0, 1, 40])(
    'a restore after %d events goes on alike, and a fork with another seed does not',
    (steps) => {
      const { sim, flask } = grow(options);
      sim.run({ steps });
      const saved = structuredClone(sim.snapshot());
      const forks = [sim.fork(), sim.fork({ seed: 2 })];
      sim.run({ until: 4 });
      sim.restore(saved);
      for (const each of [sim, ...forks]) each.run({ until: END });
      expect(stateOf(flask)).toEqual(expected());
      expect(forks[0].digest()).toBe(sim.digest());
      expect(stateOf(forks[1].parts.flask)).not.toEqual(expected());
    },
  );

  it('ticks and a bitECS world alter nothing', () => {
    expect(stateOf(grownTo(END, { ...options, dt: 0.25 }))).toEqual(expected());
    const world = createWorld();
    const { sim, flask } = grow(options, { world });
    sim.run({ until: END });
    expect(stateOf(flask)).toEqual(expected());
    expect(query(world, [sim])).toHaveLength(flask.tracked);
  });

  it('founders that come later grow as they would have from the start', () => {
    const { sim, flask } = grow({
      ...options,
      founders: 0,
      setup(s, { cells }) {
        const inoculate = s.add(event('inoculate', () => cells.spawnMany(12)));
        s.populate(() => inoculate.at(2.2));
      },
    });
    expect([sim.run({ until: 2 }), flask.extinctAt, flask.snapshot().logFactor]).toEqual(['end', null, 0]);
    sim.run({ until: 2.2 + END });
    expect(flask.simulated).toBe(expected().simulated);
    expect(flask.snapshot().logFactor).toBeCloseTo(expected().logFactor, 10);
  });
});

it.each([
  [() => strict(0), 'The number of cells of strict()'],
  [() => strict(2.5), 'The number of cells of strict()'],
  [() => strict(5, { copy: 1 }), 'The option copy'],
  [() => forward(0), 'The number of cells of forward()'],
  [() => thinning(-1), 'The rate of thinning'],
  [() => lax(0, { adaptEvery: 1 }), 'The number of cells of lax()'],
  [() => lax(9, { adaptEvery: 0 }), 'adaptEvery'],
  [() => lax(9, {}), 'adaptEvery'],
  [() => lax(9, { adaptEvery: 1, tolerance: 0.9 }), 'tolerance'],
  [() => lax(9, { adaptEvery: 1, memory: 1.1 }), 'memory'],
  [() => lax(9, { adaptEvery: 1, minCells: 0 }), 'minCells'],
  [() => strict, 'A control is one of'],
])('refuses the impossible control %#', (make, message) => {
  expect(() => grow({ control: make() })).toThrow(message);
});
