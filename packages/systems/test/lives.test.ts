import { component, f64, model, simulate } from 'morula';
import * as systems from 'morula/systems';
import { describe, expect, it } from 'vitest';
import { expectMean } from './domains.js';
import { Bug, colony, endsOf } from './lives-support.js';

const { forward, lax, lifeByCode, lifeByEquations, lifeByReactions, reactions, strict } = systems;

const doubling = (options) =>
  lifeByEquations(Bug, { variables: [Bug.x], ...options }, (me, { d, trigger }) => {
    d.x = me.x;
    trigger.end = me.x - 2;
  });
const one = { values: { x: 1 } };

describe('a life by equations', () => {
  it.each([
    ['automatic', {}, 1e-6],
    ['dormandPrince', { tolerance: { relative: 1e-11, absolute: 1e-13 } }, 1e-10],
    ['rosenbrock', {}, 1e-5],
    ['euler', { maxStep: 1e-4 }, 5e-5],
    ['heun', { maxStep: 1e-2 }, 2e-5],
    ['rk4', { maxStep: 1e-2 }, 1e-10],
    ['eulerMaruyama', { maxStep: 1e-3 }, 5e-4],
    ['eulerHeun', { maxStep: 1e-3 }, 1e-6],
  ])('ends at the time of its event with %s, and is right on the way', (name, options, bound) => {
    const life = doubling({ integrator: systems[name], ...options });
    const { sim, cells, ends } = colony({ life, offspring: 0 }, one);
    sim.run({ until: 0.4567 });
    expect(Math.abs(cells.sum(Bug.x) / Math.exp(0.4567) - 1)).toBeLessThan(bound);
    sim.run();
    expect(Math.abs(ends[0].time - Math.LN2)).toBeLessThan(bound);
    expect(ends[0].x).toBeCloseTo(2, 10);
  });

  it('takes a stiff system in few evaluations', () => {
    let calls = 0;
    const life = lifeByEquations(Bug, { variables: [Bug.x, Bug.y] }, (me, { d, trigger }) => {
      calls++;
      d.x = -me.x;
      d.y = 1e7 * (me.x - me.y);
      trigger.end = 0.5 - me.y;
    });
    expect(endsOf(life, { values: { x: 1, y: 1 } })[0].time).toBeCloseTo(Math.LN2, 5);
    expect(calls).toBeLessThan(3000);
  });

  it('sees the time and its age, and needs no variable', () => {
    const life = lifeByEquations(Bug, {}, (_, { trigger }, { time, age }) => {
      trigger.end = age - time / 2;
    });
    const { sim, ends } = colony({ life, offspring: 1 }, { startTime: 1 });
    sim.run({ until: 9 });
    expect(ends.map(({ time }) => +time.toFixed(9))).toEqual([2, 4, 8]);
  });

  it('with noise has the first-passage times of a drifting Brownian motion', () => {
    const [sigma, step] = [0.5, 1e-3];
    const life = lifeByEquations(Bug, { noise: [Bug.x], maxStep: step }, (me, { d, noise, trigger }) => {
      d.x = 1;
      noise.x = sigma;
      trigger.end = me.x - 1;
    });
    const ages = endsOf(life, { founders: 2000 }).map(({ age }) => age);
    // A barrier that is watched only at the steps acts as one that is farther, by -ζ(1/2) / √(2π) deviations of a step.
    const mean = 1 + 0.5826 * sigma * Math.sqrt(step);
    expectMean(ages, mean);
    expectMean(
      ages.map((age) => (age - mean) ** 2),
      mean * sigma ** 2,
    );
  });

  it('goes on through many stretches', () => {
    const life = lifeByEquations(Bug, { variables: [Bug.x, Bug.y] }, (me, { d, trigger }, { age }) => {
      d.x = me.y;
      d.y = -me.x;
      trigger.end = age - 2000;
    });
    const { sim, cells, ends } = colony({ life, offspring: 0 }, one);
    sim.run({ until: 1500 });
    expect(sim.steps).toBeGreaterThan(3);
    expect(cells.sum(Bug.x)).toBeCloseTo(Math.cos(1500), 2);
    sim.run();
    expect(ends[0].time).toBeCloseTo(2000, 8);
  });

  it('may never end', () => {
    const life = lifeByEquations(Bug, { variables: [Bug.x] }, (me, { d }) => void (d.x = 3 - me.x));
    const { sim, cells } = colony({ life });
    expect(sim.run()).toBe('end');
    for (const until of [1, 1e3, 1e18]) {
      sim.run({ until });
      expect(cells.sum(Bug.x)).toBeCloseTo(3 * (1 - Math.exp(-until)), 5);
    }
  });

  it.each([
    ['strict', () => strict(30)],
    ['lax', () => lax(100, { adaptEvery: 0.5 })],
  ])('under size control and %s grows at the rate of elongation', (_, control) => {
    const { sim, flask } = colony(
      {
        life: doubling(),
        offspring({ x }, { random }) {
          const share = random.uniform(0.2, 0.8);
          return [{ x: share * x }, { x: (1 - share) * x }];
        },
        control: control(),
        saveAt: [5],
      },
      { founders: 30, ...one },
    );
    sim.run({ until: 65 });
    // About four times s / √(L T), for s = 0.5.
    expect(Math.abs(flask.growthRate(5) - 1)).toBeLessThan(0.05);
  });

  it('under size control has a total volume that is exactly exponential', () => {
    const { sim, cells } = colony({ life: doubling(), inherit: { x: { split: [0.3, 0.7] } } }, one);
    sim.run({ until: 6 });
    expect(Math.log(cells.sum(Bug.x))).toBeCloseTo(6, 5);
  });
});

describe('a life by code', () => {
  it('gets its values when the wait is over', () => {
    const life = lifeByCode(Bug, {}, (me, { age }) => {
      me.n++;
      me.x = age;
      return { after: me.n, ends: me.n === 3 };
    });
    const { sim, cells, ends } = colony({ life, offspring: 0 });
    const seen = [0.5, 1, 2.9, 3, 5].map((until) => (sim.run({ until }), cells.sum(Bug.n)));
    expect(seen).toEqual([0, 1, 1, 2, 2]);
    sim.run();
    expect(ends).toEqual([{ time: 6, age: 6, n: 3, x: 3, y: 0 }]);
  });

  it('may be very long, or endless', () => {
    const life = lifeByCode(Bug, {}, (me) => ({ after: ++me.n > 25_000 ? Infinity : 1 }));
    const { sim, cells } = colony({ life });
    sim.run({ until: 12_345.5 });
    expect(cells.sum(Bug.n)).toBe(12_345);
    sim.run({ until: 1e9 });
    expect(cells.sum(Bug.n)).toBe(25_000);
  });
});

describe("strict's copy", () => {
  function copied(life, founders) {
    const made = colony({ life, control: strict(founders) }, { founders });
    made.sim.run({ until: 0.5 });
    for (const cell of [...made.cells].slice(1)) cell.remove();
    made.sim.step();
    return made;
  }

  it("has the original's state at that moment, and a future of its own", () => {
    const life = lifeByReactions(reactions(Bug, [{ to: { n: 1 }, rate: 100 }]), { lifetime: 2 });
    const { sim, cells, ends } = copied(life, 500);
    const [original] = cells;
    const { n } = original;
    expect(n).toBeGreaterThan(20);
    expect([...cells].map((cell) => cell.n)).toEqual(Array(500).fill(n));
    sim.run({ until: 1.5 });
    const gains = [...cells].map((cell) => cell.n - n);
    expectMean(gains, 100);
    expectMean(
      gains.map((gain) => (gain - 100) ** 2),
      100,
    );
    sim.run({ until: 2.5 });
    expect(new Set(ends.map(({ time }) => time))).toEqual(new Set([2]));
  });

  it('goes on with a wait that is under way', () => {
    const life = lifeByCode(Bug, {}, (me, { random }) => {
      if (me.n++ === 0) return { after: 0.25 };
      me.x = random.uniform(0.1, 1.25);
      return { after: me.x };
    });
    const made = colony({ life, control: strict(1000) }, { founders: 1000 });
    made.sim.run({ until: 0.5 });
    const original = [...made.cells].find(({ n }) => n === 1);
    for (const cell of [...made.cells].filter((other) => other !== original)) cell.remove();
    const waits = new Map();
    for (let until = 0.55; until < 1.51; until += 0.05) {
      made.sim.run({ until });
      for (const { id, n, x } of made.cells) if (n === 2) waits.set(id, x);
    }
    expect(new Set(waits.values()).size).toBe(1000);
    expect(Math.min(...waits.values())).toBeGreaterThan(0.25);
    expectMean(waits.values(), 0.75);
  });

  it('of a cell whose life is ending ends too', () => {
    const life = lifeByCode(Bug, {}, () => ({ after: 1, ends: true }));
    const offspring = (_, { random }) => (random.chance(0.3) ? 0 : 2);
    const { sim, ends } = colony({ life, offspring, control: strict(50) }, { founders: 50 });
    sim.run({ until: 5 });
    expect(new Set(ends.map(({ age }) => age))).toEqual(new Set([1]));
  });
});

describe('code that throws', () => {
  function fail() {
    throw new Error('too old');
  }
  const aging = (end) =>
    lifeByEquations(Bug, { variables: [Bug.x] }, (me, { d, trigger }) => {
      d.x = me.x > 5 ? fail() : 1;
      trigger.end = me.x - end;
    });

  it.each([
    ['equations', aging(6)],
    ['code', lifeByCode(Bug, {}, (_, { age }) => (age >= 5 ? fail() : { after: 1 }))],
  ])('in %s stops the run at its time, and is no death', (_, life) => {
    const { sim, cells, ends } = colony({ life });
    expect(sim.run({ until: 4.999 })).toBe('end');
    expect(() => sim.run({ until: 10 })).toThrow(/too old/);
    expect(sim.time).toBeCloseTo(5, 6);
    expect([cells.size, ends.length]).toEqual([1, 0]);
  });

  it('beyond the end of life does no harm', () => {
    expect(endsOf(aging(4.99))[0].time).toBeCloseTo(4.99, 9);
  });
});

describe('bad input', () => {
  const run = (life) => colony({ life, control: forward(1) }).sim.run({ until: 3 });
  const byCode = (body, options = {}) => run(lifeByCode(Bug, options, body));
  const byEquations = (body, options) => run(lifeByEquations(Bug, { variables: [Bug.x], ...options }, body));

  it.each([
    [/'ends'/, () => byCode(() => ({ after: 1, end: true }))],
    [/next change/, () => byCode(() => ({ after: -1 }))],
    [/next change/, () => byCode(() => ({ after: NaN }))],
    [/must return/, () => byCode(() => 1)],
    [/stands still/, () => byCode(() => ({ after: 0 }))],
    [/no field 'z'/, () => byCode((me) => ({ after: me.z }))],
    [/'n'/, () => byCode((me) => ({ after: (me.n = 0.5) }))],
    [/'age' is taken/, () => byCode(() => {}, { inputs: { age: 1 } })],
    [/Give its rate/, () => byEquations((me) => (me.x += 1))],
    [/no variable 'y'/, () => byEquations((_, { d }) => void (d.y = 1))],
    [/d.x must be a number/, () => byEquations((_, { d }) => void (d.x = undefined))],
    [/NaN/, () => byEquations((_, { trigger }) => void (trigger.end = NaN))],
    [/collapsed/, () => byEquations((me, { d }) => void (d.x = 1 + me.x * me.x))],
    [/maxStep/, () => byEquations(() => {}, { noise: [Bug.x] })],
    [/f64/, () => byEquations(() => {}, { variables: [Bug.n] })],
    [/lists of fields/, () => byEquations(() => {}, { variables: Bug.x })],
  ])('is refused: %s', (message, attempt) => expect(attempt).toThrow(message));

  it('such as state among the constants is refused', () => {
    const Medium = component('Medium', { sugar: f64 });
    const setup = (sim) => lifeByCode(Bug, { inputs: { medium: sim.state(Medium) } }, () => ({ after: 1 }));
    expect(() => simulate(model({ setup }))).toThrow(/constant 'medium'/);
  });
});
