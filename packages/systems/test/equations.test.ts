import { component, explain, f64, model, not, rule } from 'morula';
import { continuous, field, neighborList, open, periodic, Position, walled } from 'morula/spaces';
import { equations, globalEquations, siteEquations, solve } from 'morula/systems';
import { describe, expect, it } from 'vitest';
import { begin, digestAfter, reportsOf, threadsAtWork, WAYS } from '../../../test/compiler/support.js';
import {
  ADAPTIVE,
  farthest,
  FIXED,
  Pool,
  simulated,
  using,
  withAgents,
  withState,
  Y,
} from './equations-support.js';

const Tag = component('Tag');
const steady = (terms, rate) =>
  equations('steady', terms, { variables: [Y.a] }, (_, { d }, inputs) => void (d.a = inputs.rate))({ rate });

describe('the parts of a solve', () => {
  it.each(['euler', ...ADAPTIVE])('add up over different populations, by %s', (name) => {
    const Other = component('Other', { other: f64 });
    const drain = equations('drain', [Other], { variables: [Other] }, (_, { d }) => void (d.other = -1));
    const sim = simulated((each) => {
      each.schedule(solve([steady([Y, Tag], 1), steady([Y, not(Other)], 10), drain()], using(name)));
      each.populate(() => {
        for (const kind of [[Y], [Y, Tag], [Y, Tag, Other], [Other], [Tag]]) each.agents(...kind).spawn();
        // No equation is for this value, so it is not the solver's to refuse.
        each.agents(Y, Other).spawn({ a: Infinity });
      });
    });
    const values = () => sim.agents(Y).get(Y.a);
    expect(values()).toEqual([10, 11, 1].map((a) => expect.closeTo(a, 10)).concat(Infinity));
    expect(farthest(sim.agents(Other).get(Other.other), [-1, -1, -1])).toBeLessThan(1e-10);
    sim.agents(Y).at(0).add(Tag);
    sim.agents(Y).at(1).drop(Tag);
    sim.step();
    expect(farthest(values().slice(0, 3), [21, 21, 2])).toBeLessThan(1e-10);
  });

  it('see at each stage the other fields that earlier ones set', () => {
    const square = equations('square', [Y], {}, (me) => void (me.b = me.a * me.a));
    const fall = equations('fall', [Y], { variables: [Y.a] }, (me, { d }) => void (d.a = -me.b));
    const { parts } = simulated(withAgents([square(), fall()], using('dormandPrince'), { a: 1 }));
    expect(parts.at(0).a).toBeCloseTo(0.5, 8);
  });

  it.each([...FIXED, ...ADAPTIVE])('can be for nobody, until someone comes, by %s', (name) => {
    const sim = simulated(withAgents(steady([Y], 2), using(name)), { steps: 2 });
    const late = sim.parts.spawn();
    sim.step();
    expect(late.a).toBeCloseTo(1, 10);
    late.remove();
    expect(() => sim.step()).not.toThrow();
  });
});

describe('Solution.add', () => {
  const shared = solve(steady([Y], 1));
  const valueWith = (more, times = 1) =>
    simulated((sim) => {
      for (let k = 0; k < times; k++) sim.schedule(shared);
      if (more) shared.add(steady([Y], more));
      sim.populate(() => sim.agents(Y).spawn());
      return sim.agents(Y);
    }).parts.at(0).a;

  it('joins equations in one simulation, and in no other', () => {
    expect(farthest([valueWith(10), valueWith(100), valueWith(0)], [11, 101, 1])).toBeLessThan(1e-10);
  });

  it('reaches each place that it has in the schedule', () => {
    expect(valueWith(10, 2)).toBeCloseTo(22, 10);
  });

  it('is refused before the solve is scheduled, and after setup', () => {
    valueWith(0);
    for (const solution of [shared, solve(steady([Y], 1))])
      expect(() => solution.add(steady([Y], 1))).toThrow('after it has been scheduled');
  });
});

describe.each(['euler', 'rk4', ...ADAPTIVE])('positions, by %s,', (name) => {
  function moved(axes, body, start) {
    return simulated((sim) => {
      const space = sim.add(continuous(Y, axes));
      sim.schedule(
        solve(equations('glide', [Position], { variables: [Position] }, body)(), {
          ...using(name),
          maxStep: 0.01,
        }),
      );
      sim.populate(() => space.agents.spawn(start));
      return space.agents;
    }).parts.at(0);
  }

  it('wrap round a periodic axis, and stop at a wall', () => {
    const me = moved([periodic(0, 1), walled(0, 1)], (_, { d }) => void (d.x = d.y = 7.25), { x: 0.5 });
    expect([me.x, me.y, me.z]).toEqual([expect.closeTo(0.75, 10), 1, 0]);
  });

  it('leave a wall as soon as the force turns', () => {
    const me = moved([walled(0, 1)], (_, { d }, { time }) => void (d.x = 8 * (time - 0.5)), {});
    expect(Math.abs(me.x - 1)).toBeLessThan(name === 'euler' ? 0.021 : 1e-3);
  });

  it('cannot move along an axis that the space lacks', () => {
    expect(() => moved([open], (_, { d }) => void (d.y = 1), {})).toThrow('no y axis');
  });
});

describe('replay', () => {
  function pull(me, { d, trigger }, { plane, near, u, pool, rate }) {
    for (const other of near.of(me)) {
      const { dx, dy, distance } = plane.offset(other, me);
      d.x += (1 - distance) * dx;
      d.y += (1 - distance) * dy;
    }
    d.a = 0.5 + 0.1 * u.interpolate(me);
    d.b = rate * (pool.level - me.b);
    trigger.split = me.a - 1;
  }
  const split = (me, { plane, random }) =>
    plane.moveBy(me.divide([{ a: 0 }, { a: 0.1 }])[1], 0.1, random.uniform(-0.1, 0.1));
  const cull = rule('cull', [Y], (me, { random }) => random.chance(0.05) && me.remove());
  const mixed = (name) =>
    model({
      dt: 0.05,
      setup(sim) {
        const plane = sim.add(continuous(Y, [periodic(0, 8), walled(0, 8)]));
        const near = sim.add(neighborList(plane, { radius: 0.5 }));
        const u = sim.add(
          field('u', { shape: [8, 8], borders: { x: 'periodic' }, initial: (site) => site % 3 }),
        );
        const pool = sim.state(Pool);
        const options = using(name, 1e-3, 1e-3);
        const rate = options.tolerance ? 1000 : 3;
        const shake = [
          equations('shake', [Y], { noise: [Y.c, Position.x, Position.y] }, (me, { noise }) => {
            noise.x = noise.y = noise.c = 0.1 * me.a;
          })(),
          siteEquations('flicker', { noise: ['u'] }, (_, { noise }) => void (noise.u = 0.1))({ u }),
        ];
        const parts = [
          equations(
            'pull',
            [Y, Position],
            { variables: [Position, Y.a, Y.b], events: { split } },
            pull,
          )({ plane, near, u, pool, rate }),
          siteEquations(
            'spread',
            { variables: ['u'] },
            (site, { d }, inputs) => void (d.u = inputs.u.laplacian(site)),
          )({ u }),
          globalEquations('fill', Pool, { variables: [Pool] }, (_, { d }) => void (d.level = u.at(4)))(),
          options.integrator.noise ? shake : [],
        ];
        sim.schedule(solve(parts, { ...options, ...(!options.tolerance && { maxStep: 0.025 }) }), cull());
        sim.populate(({ random }) => {
          const anywhere = () => random.uniform(0, 8);
          plane.agents.spawnMany(24, { x: anywhere, y: anywhere, a: () => random.uniform(0, 1) });
        });
      },
    });

  it.each(['rk4', 'eulerMaruyama', 'eulerHeun', ...ADAPTIVE])(
    'gives one digest by %s, however it is run',
    (name) => {
      const definition = mixed(name);
      const sims = WAYS.map((way) => begin(definition, way));
      const halves = sims.map((sim) => digestAfter(3, sim));
      const saved = sims[1].snapshot();
      const ends = sims.map((sim) => digestAfter(3, sim));
      sims[1].restore(saved);
      ends.push(digestAfter(3, sims[1]), digestAfter(3, begin(definition, { from: saved })));
      sims[1].reset();
      halves.push(digestAfter(3, sims[1]));
      expect([new Set(halves).size, new Set(ends).size]).toEqual([1, 1]);
      expect(reportsOf(sims[3])).toMatchObject({ pull: { threaded: true }, spread: { threaded: true } });
      expect(threadsAtWork(sims[3])).toBe(3);
      expect(sims[0].agents(Y).at(-1).id).toBeGreaterThan(26);
    },
  );
});

describe('explain', () => {
  it('has no complaint about the equations of the model', () => {
    const sim = simulated(
      withState(globalEquations('own', Y, { variables: [Y.a] }, (_, { d }) => void (d.a = 1))(), {}),
    );
    const { rule: report } = explain(sim).find(({ name }) => name === 'own');
    expect(report).toEqual({ simultaneous: false, compiled: false, threaded: false, unportable: [] });
  });
});
