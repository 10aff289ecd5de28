import { component, every, f64, not } from 'morula';
import { open } from 'morula/spaces';
import { Cell, Cycle, cycle, die, divide, Division } from 'morula/systems';
import { describe, expect, it } from 'vitest';
import { expectMean, flask, lattice } from './domains.js';
import { tissue } from './tissue.js';

const GAMMA = { distribution: 'gamma', mean: 24 };

/** Cells after their first turn. They are paused, so that they show what was drawn. */
function founders(options, values = {}) {
  const { sim, cells } = flask(() => [cycle(options)]);
  cells.spawnMany(20_000, { paused: true, ...values });
  sim.step();
  return cells;
}

describe('the length of a cycle', () => {
  // A normal cut off at one sd below its mean: φ(1) / Φ(1).
  const cut = 0.2419707245 / 0.8413447461;
  it.each([
    ['90 min', 1.5, 0],
    [{ distribution: 'fixed', mean: '1 week' }, 168, 0],
    [{ distribution: 'exponential', mean: 3 }, 3, 9],
    [GAMMA, 24, 144],
    [{ distribution: 'gamma', mean: '1 day', shape: 0.5 }, 24, 1152],
    [{ distribution: 'normal', mean: '1 day', sd: '120 min' }, 24, 4],
    [{ distribution: 'normal', mean: 10, cv: 1 }, 10 + 10 * cut, 100 * (1 - cut - cut * cut)],
    [{ distribution: 'lognormal', mean: 10, sd: 4 }, 10, 16],
  ])('%j has its mean and variance, and is positive', (length, mean, variance) => {
    const lengths = founders({ length }).values(Cycle.cycleLength);
    expectMean(lengths, mean);
    expectMean(
      lengths.map((value) => (value - mean) ** 2),
      variance,
    );
    expect(Math.min(...lengths)).toBeGreaterThan(0);
  });

  it('has the median of a lognormal', () => {
    const lengths = founders({ length: { distribution: 'lognormal', mean: 10, cv: 0.75 } }).values(
      Cycle.cycleLength,
    );
    expectMean(
      Array.from(lengths, (value) => value < 8),
      0.5,
    );
  });

  it.each([
    [1, 2.5, 3],
    [0.1, 1, 10],
    [0.1, '18 min', 3],
  ])('with ticks of %d rounds %j up to %d ticks, and loses the overshoot', (dt, length, ticks) => {
    const { sim, cells } = flask((domain) => [cycle({ length }), divide(domain)], { dt });
    cells.spawn();
    for (let step = 1; step <= 4 * ticks; step++) {
      sim.step();
      expect(cells.size).toBe(2 ** Math.floor(step / ticks));
    }
  });

  it('gives the growth rate of lifetimes rounded to ticks, and not that of continuous time', () => {
    const rates = Array.from({ length: 12 }, (_, seed) => {
      const { sim, cells } = flask((domain) => [cycle({ length: GAMMA, start: 'steady' }), divide(domain)], {
        seed,
      });
      cells.spawnMany(1500);
      sim.run({ steps: 30 });
      const before = cells.size;
      sim.run({ steps: 60 });
      return Math.log(cells.size / before) / 60;
    });
    expectMean(rates, 0.03077547);
    expect(Math.max(...rates)).toBeLessThan(0.03153452);
  });

  it("is scaled by each cell's own factor, which her daughters keep", () => {
    const { sim, cells } = flask((domain) => [cycle({ length: 2 }), divide(domain)]);
    cells.spawnMany(2, { cycleScale: [1, 3] });
    sim.run({ steps: 12 });
    expect([1, 3].map((scale) => cells.count(({ cycleScale }) => cycleScale === scale))).toEqual([64, 4]);
  });
});

describe('the age of founders', () => {
  it('is the one they were spawned with, or the one given, and that of daughters is 0', () => {
    expect(founders({ length: 10 }, { age: 4 }).mean(Cycle.age)).toBe(4);
    expect(founders({ length: 10, start: 'uniform' }, { age: 4, cycleLength: 7 }).mean(Cycle.age)).toBe(4);
    const { sim, cells } = flask((domain) => [cycle({ length: 10, start: '540 min' }), divide(domain)]);
    cells.spawn();
    sim.run({ steps: 3 });
    expect([...cells.values(Cycle.age)]).toEqual([2, 2]);
  });

  it('is uniform within the drawn length', () => {
    const shares = founders({ length: GAMMA, start: 'uniform' }).values(
      ({ age, cycleLength }) => age / cycleLength,
    );
    for (const power of [1, 2])
      expectMean(
        shares.map((share) => share ** power),
        1 / (power + 1),
      );
  });

  it('in the steady state of a fixed cycle fills each phase as 2^(1 - age / length) says', () => {
    const cells = founders({ length: [4, 5, 1], start: 'steady' }, { cycleScale: 2 });
    const older = (age) => 2 ** (1 - age / 20) - 1;
    expectMean(
      cells.values(({ age }) => +(age > 3)),
      older(3),
    );
    expectMean(
      cells.values(({ phase }) => +(phase >= 1)),
      older(8),
    );
    expectMean(
      cells.values(({ phase }) => +(phase === 2)),
      older(18),
    );
  });

  it.each([
    [GAMMA],
    [{ distribution: 'exponential', mean: 24 }],
    [{ distribution: 'normal', mean: 24, cv: 0.6 }],
    [{ distribution: 'lognormal', mean: 24, cv: 0.8 }],
    [[10, { distribution: 'gamma', mean: 14, shape: 2 }]],
  ])('in the steady state of %j is that of a population grown for long', (length) => {
    const grown = flask((domain) => [cycle({ length, start: 'uniform' }), divide(domain)], { dt: 0.25 });
    grown.cells.spawnMany(500);
    while (grown.cells.size < 10_000) grown.sim.step();
    const [theirs, ours] = [grown.cells, founders({ length, start: 'steady' })].map((cells) =>
      cells.mean(Cycle.age),
    );
    // The sd of an age is at most its mean. Sisters share theirs, which halves the 10,000. A tick adds its own error.
    expect(Math.abs(ours - theirs)).toBeLessThan(4 * ours * Math.sqrt(1 / 5000 + 1 / 20_000) + 0.125);
  });
});

describe('a cycle', () => {
  it('passes through its phases, several in a tick if they are short', () => {
    const { sim, cells } = flask((domain) => [cycle({ length: [1.5, 0.2, 0.2, '2 h'] }), divide(domain)]);
    const cell = cells.spawn();
    const course = Array.from({ length: 6 }, () => (sim.step(), `${cell.phase} of ${cell.generation}`));
    expect(course).toEqual(['0 of 0', '3 of 0', '3 of 0', '0 of 1', '0 of 1', '3 of 1']);
  });

  it.each([0, 10])('gives a cell spawned in a later phase at age %d the whole of that phase', (age) => {
    const { sim, cells } = flask(() => [cycle({ length: [10, 3] })]);
    const cell = cells.spawn({ phase: 1, age });
    expect([1, 2, 3].map(() => (sim.step(), cell.divisionPending))).toEqual([false, false, true]);
  });

  it('stands still in paused, dead and other cells, and goes on after a pause', () => {
    const Resting = component('Resting');
    const { sim, cells } = flask(() => [cycle({ length: [2, 3], only: [not(Resting)] })]);
    cells.spawnMany(4);
    sim.step();
    sim.agent(2).paused = sim.agent(3).dead = true;
    sim.agent(4).add(Resting);
    sim.run({ steps: 5 });
    expect([...cells.values(Cycle.age)]).toEqual([6, 1, 1, 1]);
    expect([...cells.values(Cycle.phase)]).toEqual([1, 0, 0, 0]);
    sim.agent(2).paused = false;
    sim.run({ steps: 4 });
    expect(Array.from(cells, (cell) => cell.divisionPending)).toEqual([true, true, false, false]);
  });

  it('gives the same lineage on a lattice, in culture and in tissue', () => {
    const system = cycle({ length: { ...GAMMA, mean: 6 }, start: 'steady' });
    const declare = (domain) => [system, divide(domain)];
    const [onSites, mixed, free] = [
      lattice([30, 30], declare),
      flask(declare),
      tissue([open, open], declare),
    ];
    onSites.domain.spawn(onSites.domain.site(15, 15), { displacementLimit: Infinity });
    mixed.cells.spawn();
    free.cells.spawn();
    for (const { sim } of [onSites, mixed, free]) while (sim.agents().size < 3) sim.step();
    // From here on the order of births, and so the ids that key the draws, can differ.
    expect([mixed.sim.steps, free.sim.steps]).toEqual([onSites.sim.steps, onSites.sim.steps]);
    for (const { sim, cells } of [onSites, mixed, free]) {
      sim.run({ steps: 20 });
      expect(cells.size).toBeGreaterThan(10);
      // Kraft's equality, which holds for the leaves of any binary tree.
      expect(cells.values(Division.generation).reduce((sum, depth) => sum + 2 ** -depth, 0)).toBe(1);
    }
  });

  it("follows each cell's own interval", () => {
    const Paced = component('Paced', { interval: f64 });
    const declare = (domain) => [every(Paced.interval, cycle({ length: 5 }), divide(domain))];
    const { sim, cells } = flask(declare, { members: [Cell, Paced] });
    cells.spawnMany(3, { interval: [1, 2, 4] });
    sim.run({ steps: 24 });
    // Cycles of 5, 6 and 8 ticks.
    expect([1, 2, 4].map((own) => cells.count(({ interval }) => interval === own))).toEqual([16, 16, 8]);
  });
});

describe('bad input', () => {
  it.each([
    [{ length: -1 }, /mean of the cycle/],
    [{ length: [1, 0] }, /mean of phase 1/],
    [{ length: [] }, /1 to 256 phases/],
    [{ length: '3 fortnights' }, /unknown unit 'fortnights'/],
    [{ length: '3' }, /a number and a unit/],
    [{ length: { distribution: 'weibull', mean: 1 } }, /distribution of the cycle/],
    [{ length: { ...GAMMA, shape: 0 } }, /shape of the cycle/],
    [{ length: { ...GAMMA, sd: 2 } }, /sd/],
    [{ length: { distribution: 'normal', mean: 1 } }, /either an sd or a cv/],
    [{ length: { distribution: 'normal', mean: 1, sd: -1 } }, /sd over the mean/],
    [{ length: 1, start: -1 }, /start of a cycle/],
    [{ length: 1, start: 'stedy' }, /'uniform' or 'steady'/],
  ])('%j is refused', (options, message) => {
    expect(() => flask(() => [cycle(options)])).toThrow(message);
  });

  it.each([
    ['age', -0.5],
    ['age', NaN],
    ['cycleLength', -1],
    ['cycleScale', 0],
    ['phase', 1],
  ])('a cell whose %s is %d is refused by name', (name, value) => {
    const { sim, cells } = flask(() => [cycle({ length: 5 })]);
    cells.spawn();
    cells.spawn({ [name]: value });
    expect(() => sim.step()).toThrow(new RegExp(`agent 2.*${name} of a cell`, 's'));
  });

  it.each([
    [-1, /rate of death must/],
    ['-0.5 /day', /rate of death must/],
    ['0.5 /month', /unknown unit 'month'/],
    ['0.5 day', /a number per a unit/],
  ])('the rate %j is refused', (rate, message) => {
    expect(() => flask(() => [die({ rate })])).toThrow(message);
  });
});

it.each(['12 /day', '84 /week', '0.5/h'])('the rate %j is 0.5 an hour', (rate) => {
  const { sim, cells } = flask(() => [die({ rate })]);
  cells.spawnMany(5000);
  sim.run({ until: 2 });
  expectMean(cells.values(Cell.dead), 1 - Math.exp(-1));
});
