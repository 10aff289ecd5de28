import { every } from 'morula';
import { continuous, field, neighborList, open, Position } from 'morula/spaces';
import {
  dormandPrince,
  equations,
  globalEquations,
  rk4,
  rosenbrock,
  siteEquations,
  solve,
} from 'morula/systems';
import { describe, expect, it } from 'vitest';
import {
  ADAPTIVE,
  counter,
  farthest,
  orderOf,
  Pool,
  simulated,
  using,
  withAgents,
  withState,
  Y,
} from './equations-support.js';

/** An adaptive integrator that takes every step as it comes. */
const unchecked = (integrator) => ({
  integrator: {
    name: integrator.name,
    adaptive: true,
    step(step) {
      integrator.step(step);
      step.error.fill(0);
    },
  },
});

/** Name, order, options, and a number of steps at which the leading error dominates both the next and rounding. */
const METHODS = [
  ['euler', 1, using('euler'), 64],
  ['heun', 2, using('heun'), 64],
  ['rk4', 4, using('rk4'), 32],
  ['eulerMaruyama', 1, using('eulerMaruyama'), 64],
  ['eulerHeun', 2, using('eulerHeun'), 64],
  ['dormandPrince', 5, { integrator: { ...dormandPrince, adaptive: false } }, 32],
];

/** a = exp(sin t) from 1. */
const swell = equations('swell', [Y], { variables: [Y.a] }, (me, { d }, { time, math }) => {
  d.a = me.a * math.cos(time);
});

const spring = equations('spring', [Position], { variables: [Position.x] }, (me, { d }, { line, near }) => {
  for (const other of near.of(me)) {
    const { dx } = line.offset(me, other);
    d.x += dx * Math.abs(dx);
  }
});

/** Two neighbors, whose gap obeys g' = -2 g². */
function neighborsError(options, steps) {
  const { parts } = simulated(
    (sim) => {
      const line = sim.add(continuous(Y, [open]));
      const near = sim.add(neighborList(line, { radius: 2 }));
      sim.schedule(solve(spring({ line, near }), options));
      sim.populate(() => line.agents.spawnMany(2, { x: [0, 1] }));
      return line.agents;
    },
    { steps },
  );
  return Math.abs(parts.at(1).x - parts.at(0).x - 1 / 3);
}

/** A ring through the scopes: a' = u, u' = level and level' = a. */
function ringError(schedule, steps) {
  const { parts } = simulated(
    (sim) => {
      const [cells, pool] = [sim.agents(Y), sim.state(Pool)];
      const u = sim.add(field('u', { shape: [3] }));
      const ring = [
        equations('a', [Y], { variables: [Y.a] }, (_, { d }, inputs) => void (d.a = inputs.u.at(1)))({ u }),
        siteEquations(
          'u',
          { variables: ['u'] },
          (_, { d }, inputs) => void (d.u = inputs.pool.level),
        )({ u, pool }),
        globalEquations(
          'level',
          Pool,
          { variables: [Pool] },
          (_, { d }) => void (d.level = cells.mean(Y.a)),
        )(),
      ];
      sim.schedule(...schedule(ring));
      sim.populate(() => cells.spawnMany(2, { a: 1 }));
      return () => [cells.at(0).a, pool.level, u.at(2)];
    },
    { steps },
  );
  const turn = (k) => Math.cos(Math.sqrt(3) / 2 - (2 * Math.PI * k) / 3);
  return farthest(
    parts(),
    [0, 1, 2].map((k) => (Math.E + 2 * Math.exp(-0.5) * turn(k)) / 3),
  );
}

const swellError = (options, steps) =>
  Math.abs(
    simulated(withAgents(swell(), options, { a: 1 }), { steps }).parts.at(0).a - Math.exp(Math.sin(1)),
  );

describe.each(METHODS)('%s is of order %d', (name, order, options, steps) => {
  it('when the rate depends on time', () => {
    expect(orderOf((n) => swellError(options, n), steps)).toBeCloseTo(order, 0.5);
  });

  it('for agents that their neighbors pull', () => {
    // Dormand-Prince's leading error is so small here that the next one shows until rounding does.
    const measured = orderOf((n) => neighborsError(options, n), steps);
    if (name === 'dormandPrince') expect(measured).toBeGreaterThan(order - 0.16);
    else expect(measured).toBeCloseTo(order, 0.5);
  });

  it('for agents, a medium and the model in one solve', () => {
    expect(orderOf((n) => ringError((ring) => [solve(ring, options)], n), steps)).toBeCloseTo(order, 0.5);
  });
});

describe('rosenbrock is of order 3', () => {
  // The tight tolerance is for its linear solves. The first step that it tries is a whole tick at these lengths.
  const options = { ...unchecked(rosenbrock), tolerance: { relative: 1e-13, absolute: 1e-13 } };
  it.each([
    ['when the rate depends on time', (n) => swellError(options, n)],
    ['for agents that their neighbors pull', (n) => neighborsError(options, n)],
    ['across the scopes', (n) => ringError((ring) => [solve(ring, options)], n)],
  ])('%s', (_, errorWith) => {
    expect(orderOf(errorWith, 256)).toBeCloseTo(3, 0.5);
  });
});

describe('a system of equations', () => {
  it('is split from another at first order', () => {
    const split = (ring) => ring.map((part) => solve(part, using('rk4')));
    expect(orderOf((n) => ringError(split, n), 64)).toBeCloseTo(1, 1);
  });

  it('cuts a tick into equal steps no longer than maxStep', () => {
    expect(swellError({ integrator: rk4, maxStep: 0.3 }, 1)).toBe(swellError({ integrator: rk4 }, 4));
    const count = counter();
    simulated(withAgents([swell(), count.part], { integrator: dormandPrince, maxStep: 0.01 }, { a: 1 }));
    expect(count.calls).toBeGreaterThan(600);
  });

  it.each(['start', 'end'])(
    'covers the right times at the %s of an interval, also when that changes',
    (at) => {
      const sim = simulated(
        (each) => {
          each.schedule(every({ ticks: 4, at }, solve(swell(), using('dormandPrince', 1e-11))));
          each.populate(() => each.agents(Y).spawn({ a: 1 }));
        },
        { steps: 8, dt: 0.25 },
      );
      const expectExact = () => expect(sim.agents(Y).at(0).a).toBeCloseTo(Math.exp(Math.sin(sim.time)), 8);
      expectExact();
      sim.run({ steps: 2 });
      sim.dt = 0.1;
      sim.run({ steps: 6 });
      expectExact();
    },
  );

  it("gives the spec's figures for two particles by Euler", () => {
    const repel = equations('repel', [Position], { variables: [Position.x] }, (me, { d }, { line }) => {
      for (const other of line.neighbors(me, 0.8))
        d.x += (0.8 - line.distance(me, other)) * Math.sign(me.x - other.x);
    });
    const sim = simulated(
      (each) => {
        const line = each.add(continuous(Y, [open]));
        each.schedule(solve(repel({ line }), using('euler')));
        each.populate(() => line.agents.spawnMany(2, { x: [-0.1, 0.1] }));
        return line.agents;
      },
      { steps: 0, dt: 0.1 },
    );
    for (const x of [0.16, 0.208, 0.2464]) {
      sim.step();
      expect(farthest(sim.parts.get(Position.x), [-x, x])).toBeLessThan(1e-15);
    }
  });
});

describe.each(ADAPTIVE)('%s', (name) => {
  it.each([1e-3, 1e-6, 1e-9])('ends within ten times a tolerance of %d', (tolerance) => {
    const options = using(name, tolerance, tolerance);
    expect(swellError(options, 1)).toBeLessThan(10 * tolerance);
    expect(neighborsError(options, 1)).toBeLessThan(10 * tolerance);
    expect(ringError((ring) => [solve(ring, options)], 1)).toBeLessThan(10 * tolerance);
  });

  it('holds one agent to its tolerance among many that rest', () => {
    const errorAmong = (resting) => {
      const others = Array.from({ length: resting }, () => ({}));
      const { parts } = simulated(withAgents(swell(), using(name, 1e-5), { a: 1 }, ...others));
      return Math.abs(parts.at(0).a - Math.exp(Math.sin(1)));
    };
    expect(errorAmong(5000)).toBeLessThan(1.1 * errorAmong(0));
  });
});

describe('dense output', () => {
  it.each([
    [dormandPrince, 5, 64],
    [rosenbrock, 4, 256],
  ])('of $name has a local error of the order that its method promises', (integrator, order, steps) => {
    function errorWith(count) {
      let error;
      const probe = {
        ...unchecked(integrator).integrator,
        adaptive: false,
        step(step) {
          const out = new Float64Array(1);
          integrator.step(step);
          if (integrator.interpolate) integrator.interpolate(step, 0.3, out);
          else step.retake(integrator, 0.3, out);
          error = Math.abs(out[0] - 1 / (1 + 0.3 * step.length));
        },
      };
      const fall = globalEquations('fall', Y, { variables: [Y.a] }, (y, { d }) => void (d.a = -y.a * y.a));
      simulated(withState(fall(), { integrator: probe }, { a: 1 }), { dt: 1 / count });
      return error;
    }
    expect(orderOf(errorWith, steps)).toBeCloseTo(order, 0.5);
  });
});

describe('an integrator of your own', () => {
  const midpoint = {
    name: 'midpoint',
    step(step) {
      const { time, length, start, rates, end, error } = step;
      const middle = step.work(0);
      start.forEach((value, i) => (end[i] = value + (length / 2) * rates[i]));
      step.evaluate(time + length / 2, end, middle);
      start.forEach((value, i) => (end[i] = value + length * middle[i]));
      error.forEach((_, i) => (error[i] = length * (middle[i] - rates[i])));
      step.errorOrder = 2;
    },
  };

  it('has its order', () => {
    expect(orderOf((n) => ringError((ring) => [solve(ring, { integrator: midpoint })], n), 64)).toBeCloseTo(
      2,
      1,
    );
  });

  it('can follow a tolerance', () => {
    const integrator = { ...midpoint, adaptive: true };
    expect(swellError({ integrator, tolerance: { relative: 1e-3 } }, 1)).toBeGreaterThan(1e-6);
    expect(swellError({ integrator, tolerance: { relative: 1e-7 } }, 1)).toBeLessThan(1e-6);
  });

  it('has a memory that a snapshot keeps', () => {
    const integrator = { name: 'tally', step: ({ end, memory }) => end.fill(++memory[0]) };
    const sim = simulated(withAgents(swell(), { integrator }, {}), { steps: 3 });
    const saved = sim.snapshot();
    sim.run({ steps: 5 });
    sim.restore(saved);
    sim.step();
    expect(sim.parts.at(0).a).toBe(4);
  });
});
