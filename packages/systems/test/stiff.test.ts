import { component, f64, ref } from 'morula';
import { field } from 'morula/spaces';
import { automatic, equations, globalEquations, siteEquations, solve } from 'morula/systems';
import { describe, expect, it } from 'vitest';
import { counter, farthest, Pool, simulated, using, withAgents, withState, Y } from './equations-support.js';

const STIFF = ['rosenbrock', 'automatic'];

function robertson(y, { d }) {
  d.a = -0.04 * y.a + 1e4 * y.b * y.c;
  d.c = 3e7 * y.b * y.b;
  d.b = -d.a - d.c;
}

/** Times, with the known values of a and b there. */
const ROBERTSON = [
  [0.4, 0.98517211, 3.3863954e-5],
  [40, 0.71582707, 9.1855348e-6],
  [4e5, 4.9382745e-3, 1.9849941e-8],
  [1e11, 2.0833401e-8, 8.3333608e-14],
];

describe.each(STIFF)('%s', (name) => {
  it.each(['the model', 'each agent'])("solves Robertson's system for %s", (scope) => {
    const count = counter();
    const options = using(name, 1e-7, 1e-16);
    const setup =
      scope === 'the model'
        ? withState([globalEquations('kinetics', Y, { variables: [Y] }, robertson)()], options, { a: 1 })
        : withAgents(
            [equations('kinetics', [Y], { variables: [Y] }, robertson)(), count.part],
            options,
            { a: 1 },
            { c: 1 },
            { a: 1 },
          );
    const sim = simulated(setup, { steps: 0, dt: 1 });
    for (const [time, a, b] of ROBERTSON) {
      sim.dt = time - sim.time;
      sim.step();
      const y = scope === 'the model' ? sim.parts : sim.parts.at(2);
      expect(farthest([y.a / a, y.b / b], [1, 1])).toBeLessThan(1e-5);
      expect(y.a + y.b + y.c).toBeCloseTo(1, 9);
    }
    expect(count.calls).toBeLessThan(100_000);
  });

  it("solves Van der Pol's oscillator with μ = 1000", () => {
    let calls = 0;
    const oscillator = globalEquations('oscillator', Y, { variables: [Y.a, Y.b] }, (y, { d }) => {
      calls++;
      d.a = y.b;
      d.b = 1000 * (1 - y.a * y.a) * y.b - y.a;
    });
    const { parts } = simulated(withState(oscillator(), using(name, 1e-7), { a: 2 }), { dt: 2000 });
    expect(farthest([parts.a / 1.706167732170469, parts.b / -8.928097010248125e-4], [1, 1])).toBeLessThan(
      1e-5,
    );
    expect(calls).toBeLessThan(100_000);
  });

  it.each([1e3, 1e6])(
    'keeps the slow mode of an exchange at rate %d between agents and the model',
    (rate) => {
      const { parts } = simulated((sim) => {
        const [cells, pool] = [sim.agents(Y), sim.state(Pool)];
        const take = equations(
          'take',
          [Y],
          { variables: [Y.a] },
          (me, { d }) => void (d.a = rate * (pool.level - me.a)),
        );
        const give = globalEquations('give', Pool, { variables: [Pool] }, ({ level }, { d }) => {
          d.level = rate * (cells.mean(Y.a) - level) - level;
        });
        sim.schedule(solve([take(), give()], using(name, 1e-3)));
        sim.populate(() => cells.spawnMany(3, { a: (pool.level = 1) }));
        return pool;
      });
      expect(Math.abs(parts.level - Math.exp(-0.5))).toBeLessThan(2e-3);
    },
  );

  it.each([1, -1])('solves a ring of agents that are stiffly coupled with the sign %d', (sign) => {
    const Link = component('Link', { u: f64, left: ref(), right: ref() });
    const couple = equations('couple', [Link], { variables: [Link.u] }, (me, { d }, inputs) => {
      d.u = 1e6 * (inputs.sign * (me.left.u + me.right.u) - 2 * me.u) - me.u;
    });
    const count = counter();
    const { parts } = simulated((sim) => {
      const links = sim.agents(Link);
      sim.schedule(solve([couple({ sign }), count.part], using(name, 1e-4)));
      sim.populate(() => {
        links.spawnMany(10, { u: (k) => (k === 0 ? 10 : 0) });
        links
          .map((me) => me)
          .forEach((me, k, all) => Object.assign(me, { left: all.at(k - 1), right: all[(k + 1) % 10] }));
      });
      return links;
    });
    const slow = Array.from({ length: 10 }, (_, k) => sign ** k * Math.exp(-1));
    expect(farthest(parts.get(Link.u), slow)).toBeLessThan(1e-3);
    expect(count.calls).toBeLessThan(10_000);
  });
});

describe('automatic', () => {
  it('turns to rosenbrock when the problem stiffens, and back when it eases', () => {
    const methods = [];
    const integrator = {
      ...automatic,
      step(step) {
        automatic.step(step);
        if (step.memory[0] !== methods.at(-1)?.stiff)
          methods.push({ stiff: step.memory[0], time: step.time });
      },
    };
    const follow = globalEquations('follow', Y, { variables: [Y.a] }, (y, { d }, { time }) => {
      d.a = Math.cos(time) - (1 + 1e5 * Math.exp(-((time - 10) ** 2))) * (y.a - Math.sin(time));
    });
    const { parts } = simulated(withState(follow(), { integrator }), { steps: 20, dt: 1 });
    expect(parts.a).toBeCloseTo(Math.sin(20), 5);
    expect(methods.map(({ stiff }) => stiff)).toEqual([0, 1, 0]);
    expect(methods.map(({ time }) => Math.round(time / 7))).toEqual([0, 1, 2]);
  });
});

/** u and v diffuse, and turn into each other at a high rate. */
const react = siteEquations('react', { variables: ['u', 'v'] }, (site, { d }, { u, v, rate }) => {
  const flow = rate * (u.at(site) - v.at(site));
  d.u = u.laplacian(site) - flow;
  d.v = 0.2 * v.laplacian(site) + flow;
});

const spread = siteEquations(
  'spread',
  { variables: ['u'] },
  (site, { d }, { u }) => void (d.u = u.laplacian(site)),
);

describe.each([
  [[1000], 'no-flux'],
  [[501], 'periodic'],
  [[64, 50], 'no-flux'],
  [[61, 48], 'periodic'],
  [[16, 14, 12], 'no-flux'],
  [[13, 16, 11], 'periodic'],
])('a stiff medium of %j voxels with %s borders', (shape, border) => {
  const voxelSize = 1 / shape[0];
  const borders = Object.fromEntries(shape.map((_, k) => ['xyz'[k], border]));
  const waves = shape.map((size) => ((border === 'periodic' ? 2 : 1) * Math.PI) / (size * voxelSize));
  const mode = (center) => waves.reduce((product, wave, k) => product * Math.cos(wave * center['xyz'[k]]), 1);
  /** The rate at which the grid's Laplacian damps that mode. */
  const decay = waves.reduce(
    (sum, wave) => sum + ((2 / voxelSize) * Math.sin((wave * voxelSize) / 2)) ** 2,
    0,
  );
  const modeTimes = (u, mean, height) =>
    u.values.map((_, site) => mean + height * mode(u.medium.center(site)));

  it.each(STIFF)('follows a mode of two species that react, by %s', (name) => {
    const [rate, time, count] = [1e6, 2 / decay, counter()];
    const { parts } = simulated(
      (sim) => {
        const u = sim.add(
          field('u', { shape, voxelSize, borders, initial: (_, center) => 2 + mode(center) }),
        );
        const v = sim.add(field('v', { shape, voxelSize, borders }));
        sim.schedule(solve([react({ u, v, rate }), count.part], using(name, 1e-4, 1e-4)));
        return { u, v };
      },
      { dt: time },
    );
    // The slow eigenvalue of the mode's two equations, and u's share of its eigenvector.
    const gap = Math.hypot(0.4 * decay, rate);
    const height = ((gap - 0.4 * decay) / (2 * gap)) * Math.exp((gap - rate - 0.6 * decay) * time);
    expect(farthest(parts.u.values, modeTimes(parts.u, 1, height))).toBeLessThan(1e-3);
    expect(parts.u.mean() + parts.v.mean()).toBeCloseTo(2, 8);
    // Dormand-Prince would need 60,000 or more to stay stable.
    expect(count.calls).toBeLessThan(3000);
  });

  it('levels a spike over a long time, and keeps its mass', () => {
    const count = counter();
    const { parts: u } = simulated(
      (sim) => {
        const spike = sim.add(field('u', { shape, voxelSize, borders, initial: (site) => +(site === 5) }));
        sim.schedule(solve([spread({ u: spike }), count.part], using('automatic', 1e-3, 1e-6)));
        return spike;
      },
      { dt: 100 },
    );
    expect(u.sum()).toBeCloseTo(1, 8);
    expect(u.max() - u.min()).toBeLessThan(1e-5);
    expect(count.calls).toBeLessThan(3000);
  });
});
