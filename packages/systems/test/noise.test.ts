import { component, f64 } from 'morula';
import { threefry } from '../../../test/support/internals.js';
import { field } from 'morula/spaces';
import { equations, eulerMaruyama, globalEquations, siteEquations, solve } from 'morula/systems';
import { assertDistribution, assertMean } from 'morula/testing';
import { describe, expect, it } from 'vitest';
import {
  expectCounts,
  expectMean,
  expectMoments,
  normalCdf,
  tally,
} from '../../../test/support/statistics.js';
import { ADAPTIVE, farthest, Pool, simulated, using, withAgents, Y } from './equations-support.js';

const jitter = equations(
  'jitter',
  [Y],
  { noise: [Y] },
  (_, { noise }) => void (noise.a = noise.b = noise.c = 1),
);

const crowd = (system, count, values) => (sim) => {
  sim.schedule(system);
  sim.populate(() => sim.agents(Y).spawnMany(count, values));
  return sim.agents(Y);
};

/** Euler-Maruyama, which also notes the increments of each step in standard deviations. */
const noting = (draws) => ({
  ...eulerMaruyama,
  step(step) {
    draws.push(step.wiener.map((increment) => increment / Math.sqrt(step.length)));
    eulerMaruyama.step(step);
  },
});

function expectIndependent(first, second) {
  assertMean(
    first.map((value, k) => value * second[k]),
    0,
    { variance: 1 },
  );
  expectMean(
    first.map((value, k) => (value * value - 1) * (second[k] * second[k] - 1)),
    0,
    4,
  );
}

describe('the draws of noise', () => {
  const COUNT = 50_001;
  function drawn() {
    const draws = [];
    simulated(crowd(solve(jitter(), { integrator: noting(draws), maxStep: 0.25 }), COUNT), { steps: 2 });
    return draws;
  }

  it('are normal, far into both tails', () => {
    const all = Float64Array.from(drawn().flatMap((step) => Array.from(step)));
    expectMoments(all, 0, 1, 0);
    assertDistribution(all.subarray(0, 3 * COUNT), normalCdf);
    const edges = [-4, -3.5, -3, -2, 0, 2, 3, 3.5, 4];
    const chances = [...edges.map(normalCdf), 1].map((below, k, list) => below - (list[k - 1] ?? 0));
    expectCounts(
      tally(
        all.map((value) => edges.findLastIndex((edge) => value > edge) + 1),
        10,
      ),
      chances,
    );
  });

  it('are independent across agents, variables, steps and parts of a step', () => {
    const draws = drawn();
    const of = (step, variable) => draws[step].subarray(variable * COUNT, (variable + 1) * COUNT);
    for (const lag of [1, 2, 4]) expectIndependent(of(0, 0).subarray(lag), of(0, 0));
    for (const other of [of(0, 1), of(0, 2), of(1, 0), of(2, 0), of(3, 0), of(1, 2)])
      expectIndependent(of(0, 0), other);
    expectIndependent(of(0, 2), of(1, 0));
    expectIndependent(of(1, 0), of(2, 0));
  });

  it("are Box and Muller's, on the blocks of threefry", () => {
    const [draws, keys, count] = [[], [], 1003];
    const inner = solve(jitter(), { integrator: noting(draws), maxStep: 0.25 });
    function attach(engine, post) {
      const run = inner.attach(engine, post);
      return (context) => {
        keys.push(post.randomKey.slice());
        run(context);
      };
    }
    simulated(crowd({ name: 'keyed', attach }, count), { steps: 2 });

    const words = new Int32Array(4);
    const uniform = (high, low) => ((high >>> 0) * 2 ** 20 + (low >>> 12)) / 2 ** 52;
    function normal(step, variable, id) {
      threefry(keys[step >> 1], Int32Array.of(id, 0, variable >> 1, step & 1), words);
      const radius = Math.sqrt(-2 * Math.log(1 - uniform(words[0], words[1])));
      const angle = (uniform(words[2], words[3]) - 0.5) * (Math.PI / 2);
      return (
        (words[3] & 2 ? -radius : radius) * ((words[3] ^ variable) & 1 ? Math.sin(angle) : Math.cos(angle))
      );
    }
    expect(draws).toHaveLength(4);
    draws.forEach((values, step) => {
      expect(
        farthest(
          values,
          values.map((_, i) => normal(step, Math.floor(i / count), (i % count) + 1)),
        ),
      ).toBeLessThan(1e-13);
    });
  });

  it('follow the id, and neither the slot nor who else is there', () => {
    const [whole, churned] = [0, 1].map(() => simulated(crowd(solve(jitter()), 7), { steps: 0, dt: 1 }));
    for (const k of [4, 1, 0]) churned.parts.at(k).remove();
    for (const sim of [whole, churned]) {
      sim.parts.spawnMany(4);
      sim.run({ steps: 2 });
    }
    const byId = (read) =>
      [whole, churned].map((sim) => sim.parts.map((me) => [me.id, read(me)]).filter(([id]) => id > 5));
    expect(byId((me) => me.slot)[0]).not.toEqual(byId((me) => me.slot)[1]);
    const [first, second] = byId((me) => [me.a, me.b, me.c]);
    expect(first).toEqual(second);
  });

  it('differ between scopes, and between systems', () => {
    const Other = component('Other', { other: f64 });
    const { parts } = simulated((sim) => {
      const [u, cells] = [sim.add(field('u', { shape: [5001] })), sim.agents(Y, Other)];
      sim.schedule(
        solve([
          jitter(),
          siteEquations('u', { noise: ['u'] }, (_, { noise }) => void (noise.u = 1))({ u }),
          globalEquations('level', Pool, { noise: [Pool] }, (_, { noise }) => void (noise.level = 1))(),
        ]),
        solve(equations('jitter', [Other], { noise: [Other] }, (_, { noise }) => void (noise.other = 1))()),
      );
      sim.populate(() => cells.spawnMany(5000));
      return { u, cells, pool: sim.state(Pool) };
    });
    expectMoments(parts.u.values, 0, 1, 0);
    expectIndependent(parts.cells.get(Y.a), parts.u.values.subarray(1));
    expectIndependent(parts.cells.get(Y.a), parts.cells.get(Other.other));
    expect([0, parts.u.at(0)]).not.toContain(parts.pool.level);
  });
});

describe('da = μ a dt + σ a dW', () => {
  const growth = equations('growth', [Y], { noise: [Y.a] }, (me, { d, noise }, { mu, sigma }) => {
    d.a = mu * me.a;
    noise.a = sigma * me.a;
  });

  /** For each agent: a at time 1, and the exact solution for the same path. */
  function paths(name, steps, count, { mu, sigma }) {
    const { integrator: inner } = using(name);
    const sums = new Float64Array(count);
    function step(each) {
      for (let k = 0; k < count; k++) sums[k] += each.wiener[k];
      inner.step(each);
    }
    const { parts } = simulated(
      crowd(solve(growth({ mu, sigma }), { integrator: { ...inner, step } }), count, { a: 1 }),
      { steps },
    );
    const drift = inner.noise === 'ito' ? mu - (sigma * sigma) / 2 : mu;
    return [parts.get(Y.a), sums.map((sum) => Math.exp(drift + sigma * sum))];
  }

  function meanError(measure, ...settings) {
    const [found, exact] = paths(...settings);
    return found.reduce((sum, value, k) => sum + measure(value - exact[k]), 0) / found.length;
  }

  it.each([
    ['eulerMaruyama', 1],
    ['eulerHeun', Math.exp(0.125)],
  ])('has by %s the mean %d', (name, mean) => {
    assertMean(paths(name, 100, 20_000, { mu: 0, sigma: 0.5 })[0], mean, {
      variance: mean * mean * Math.expm1(0.25),
    });
  });

  it.each([
    ['eulerMaruyama', 0.5],
    ['eulerHeun', 1],
  ])('is followed by %s with the strong order %d', (name, order) => {
    const [coarse, fine] = [16, 256].map((steps) =>
      meanError(Math.abs, name, steps, 5000, { mu: 0, sigma: 0.5 }),
    );
    expect(Math.log2(coarse / fine) / 4).toBeCloseTo(order, 1);
  });

  it.each([
    ['eulerMaruyama', { mu: 0.5, sigma: 0.1 }],
    ['eulerHeun', { mu: 0, sigma: 0.6 }],
  ])('is followed by %s with the weak order 1', (name, law) => {
    const [coarse, fine] = [8, 64].map((steps) => meanError((error) => error, name, steps, 40_000, law));
    expect(Math.log2(coarse / fine) / 3).toBeCloseTo(1, 0.7);
  });
});

describe('noise', () => {
  it('is read in the sense of Itô by default', () => {
    const scaled = equations('scaled', [Y], { noise: [Y.a] }, (me, { noise }) => void (noise.a = me.a));
    const [unnamed, ito, stratonovich] = [{}, using('eulerMaruyama'), using('eulerHeun')].map(
      (options) => simulated(withAgents(scaled(), options, { a: 1 })).parts.at(0).a,
    );
    expect(unnamed).toBe(ito);
    expect(unnamed).not.toBe(stratonovich);
  });

  it.each(['euler', 'heun', 'rk4', ...ADAPTIVE])('is refused at set-up by %s', (name) => {
    expect(() => simulated(withAgents(jitter(), using(name)), { steps: 0, dt: 1 })).toThrow(
      `'a' has noise, which the integrator ${name} cannot take`,
    );
  });

  it('cannot be given to a variable twice', () => {
    expect(() => simulated(withAgents([jitter(), jitter()], {}))).toThrow('Give it noise once');
  });
});
