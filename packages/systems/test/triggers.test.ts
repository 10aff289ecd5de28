import { field } from 'morula/spaces';
import { equations, globalEquations, siteEquations, solve } from 'morula/systems';
import { assertMean } from 'morula/testing';
import { describe, expect, it } from 'vitest';
import {
  ADAPTIVE,
  farthest,
  FIXED,
  simulated,
  using,
  withAgents,
  withState,
  Y,
} from './equations-support.js';

/** a rises at the rate b, and the event is due when it reaches 1. */
function rise(y, { d, trigger }) {
  d.a = y.b;
  trigger.full = y.a - 1;
}
const rising = (full) => equations('rise', [Y], { variables: [Y.a], events: { full } }, rise)();

function expectTimes(times, exact, within = 1e-11) {
  expect(times).toHaveLength(exact.length);
  expect(farthest(times, exact)).toBeLessThan(within);
}

describe.each([...FIXED, ...ADAPTIVE])('with %s, events', (name) => {
  const options = using(name);

  it('of agents come in order of time, and at one time in order of id', () => {
    const log = [];
    const part = rising((me, { time }) => {
      log.push({ id: me.id, time });
      me.a = 0;
    });
    const { parts } = simulated(withAgents(part, options, { b: 1.25 }, { b: 2 }, { b: 2 }), {
      steps: 2,
      dt: 0.7,
    });
    expect(log.map(({ id }) => id)).toEqual([2, 3, 1, 2, 3]);
    expectTimes(
      log.map(({ time }) => time),
      [0.5, 0.5, 0.8, 1, 1],
    );
    expect(farthest(parts.get(Y.a), [0.75, 0.8, 0.8])).toBeLessThan(1e-11);
  });

  it('of the model happen at once if they are due at the start, and once at the end of a tick', () => {
    const times = [];
    function full(y, { time }) {
      times.push(time);
      y.a = 0;
    }
    const part = globalEquations('rise', Y, { variables: [Y.a], events: { full } }, rise)();
    simulated(withState(part, options, { a: 3, b: 1 }), { steps: 5, dt: 0.5 });
    expectTimes(times, [0, 1, 2]);
  });

  it('of sites are handed the site', () => {
    const log = [];
    function full(site, { u, time }) {
      log.push({ site, time });
      u.set(site, -100);
    }
    const fill = siteEquations(
      'fill',
      { variables: ['u'], events: { full } },
      (site, { d, trigger }, { u }) => {
        d.u = site;
        trigger.full = u.at(site) - 1;
      },
    );
    simulated((sim) => sim.schedule(solve(fill({ u: sim.add(field('u', { shape: [2, 2] })) }), options)), {
      dt: 2,
    });
    expect(log.map(({ site }) => site)).toEqual([3, 2, 1]);
    expectTimes(
      log.map(({ time }) => time),
      [1 / 3, 1 / 2, 1],
    );
  });

  it('can divide agents, whose daughters grow for the rest of the tick', () => {
    const part = rising((me) => me.divide([{ a: 0 }, { a: 0 }]));
    const { parts } = simulated(withAgents(part, options, { b: 1 }), { dt: 5.5 });
    expectTimes(parts.get(Y.a), Array(32).fill(0.5));
  });

  it('can remove agents, to the last, and lapse for those removed', () => {
    const ids = [];
    const part = rising((me) => {
      ids.push(me.id);
      for (const other of sim.parts.map((each) => each)) if (other.b === 2 || other === me) other.remove();
    });
    const sim = simulated(withAgents(part, options, { b: 1 }, { b: 2 }, { b: 2 }), { steps: 0, dt: 3 });
    sim.run({ steps: 2 });
    expect([ids, sim.parts.size]).toEqual([[2, 1], 0]);
  });
});

describe('an event', () => {
  it.each(['heun', 'rk4', ...ADAPTIVE])('bounces a ball at the exact times, by %s', (name) => {
    const times = [];
    function hit(me, { time }) {
      times.push(time);
      me.b *= -0.9;
    }
    const fall = equations('fall', [Y], { variables: [Y.a, Y.b], events: { hit } }, (me, { d, trigger }) => {
      d.a = me.b;
      d.b = -2;
      if (me.b < 0) trigger.hit = -me.a;
    });
    simulated(withAgents(fall(), using(name), { a: 1 }), { steps: 7, dt: 0.7 });
    expectTimes(times, [1, 2.8, 4.42], 1e-9);
  });

  it.each(ADAPTIVE)('on a curved path is found within the tolerance, by %s', (name) => {
    const times = [];
    function double(y, { time }) {
      times.push(time);
      y.a /= 2;
    }
    const grow = globalEquations('grow', Y, { variables: [Y.a], events: { double } }, (y, { d, trigger }) => {
      d.a = y.a;
      trigger.double = y.a - 2;
    });
    simulated(withState(grow(), using(name, 1e-9), { a: 1 }), { dt: 2.5 });
    expectTimes(times, [Math.LN2, 2 * Math.LN2, 3 * Math.LN2], 1e-8);
  });

  it('can set off another at the same time', () => {
    const log = [];
    const events = {
      first: (y, { time }) => log.push(time + (y.b = 1)),
      second: (y, { time }) => log.push(time + (y.b = 2)),
    };
    const chain = globalEquations('chain', Y, { events }, (y, { trigger }, { time }) => {
      if (y.b === 0) trigger.first = time - 0.25;
      if (y.b === 1) trigger.second = 0;
    });
    simulated(withState(chain(), {}));
    expectTimes(log, [1.25, 2.25]);
  });

  it('ends a drifting random walk at the mean time of first passage', () => {
    const times = [];
    function full(me, { time }) {
      times.push(time);
      me.remove();
    }
    const walk = equations('walk', [Y], { noise: [Y.a], events: { full } }, (me, { d, noise, trigger }) => {
      d.a = 1;
      noise.a = 0.2;
      trigger.full = me.a - 1;
    });
    simulated(withAgents(walk(), { maxStep: 0.002 }, ...Array.from({ length: 500 }, () => ({}))), { dt: 4 });
    expect(times).toHaveLength(500);
    assertMean(times, 1, { variance: 0.04 });
  });

  it('that stays due is refused, with its agent', () => {
    expect(() =>
      simulated(
        withAgents(
          rising(() => {}),
          {},
          {},
          { b: 2 },
        ),
      ),
    ).toThrow(/agent 2 .*Event 'full' is still due at time 0\.5/);
  });

  it('whose trigger is NaN is refused, with its agent', () => {
    const odd = equations('odd', [Y], { events: { hit() {} } }, (me, { trigger }, { time }) => {
      trigger.hit = -1 - Math.sqrt(me.a - time);
    });
    expect(() => simulated(withAgents(odd(), using('euler'), { a: 5 }, { a: 0.5 }))).toThrow(
      /agent 2 .*trigger of event 'hit' is NaN at time 1/,
    );
  });

  it('that throws names its agent', () => {
    const part = rising(() => {
      throw new Error('Burst.');
    });
    expect(() => simulated(withAgents(part, {}, {}, { b: 2 }))).toThrow(/agent 2 .*Burst/);
  });
});
