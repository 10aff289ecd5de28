import { component, f64, model, rule, siteRule } from 'morula';
import {
  closestPoints,
  continuous,
  crossingOfLines,
  field,
  grid,
  neighborList,
  open,
  projectOnLine,
  projectOnSegment,
} from 'morula/spaces';
import { Cell, culture, diffuse, starve, substrate } from 'morula/systems';
import { describe, expect, it } from 'vitest';
import { functionFrom } from './compiler/grammar-outcome.js';
import { AXES, expectSameEverywhere, expectThreaded, mediumWith } from './support/media.js';
import { start } from './support/models.js';

const Probe = component('Probe', { a: f64, radius: f64.default(0.4), axisX: f64, axisY: f64, length: f64 });
const GEOMETRY = { closestPoints, crossingOfLines, projectOnLine, projectOnSegment };
const INPUTS = `{ u, v, flow, space, near, time, ${Object.keys(GEOMETRY).join()} }`;

/** Fields with every kind of border, and agents all over their box. The rule's text calls its agent or site `me`. */
function scene(who, text, { dimensions = 3, order = 'simultaneous', level = (time) => 1 + time } = {}) {
  const body = functionFrom(`(me, ${INPUTS}) => { ${text} }`);
  const shape = [6, 5, 4].slice(0, dimensions);
  const faces = [
    { xMin: { value: level }, xMax: { flux: 2, coefficient: 3 } },
    { y: 'periodic' },
    { zMin: { value: 1 } },
  ];
  const box = { shape, voxelSize: 0.5, borders: Object.assign({}, ...faces.slice(0, dimensions)) };
  return model({
    setup(sim) {
      const [u, v, flow] = ['u', 'v', 'flow'].map((name, k) =>
        sim.add(field(name, { ...box, initial: (site) => ((site * site + k) % 7) - 3 })),
      );
      const water = sim.add(
        continuous(
          Probe,
          shape.map(() => open),
        ),
      );
      const near = sim.add(neighborList(water, { radius: Probe.radius }));
      const inputs = { u, v, flow, near, space: u.medium, ...GEOMETRY };
      sim.schedule(
        (who === 'sites' ? siteRule('act', { order }, body) : rule('act', [Probe], { order }, body))(inputs),
      );
      sim.populate(({ random }) => {
        const places = shape.map((n, k) => [AXES[k], (i) => (n / 2) * (i < 2 ? i : random.uniform())]);
        water.agents.spawnMany(60, {
          ...Object.fromEntries(places),
          axisX: (n) => Math.cos(n % 5),
          axisY: (n) => Math.sin(n % 5),
          length: (n) => n % 3,
        });
      });
    },
  });
}

const AT_PLACES = `u.at(me) + u.laplacian(me) * u.derivative(me, 'x') + u.secondDerivative(me, 'x') / 3
  + u.gradient(me).x + u.gradient(me).y / 7 + u.gradient(me).z / 9
  + u.advection(me, time - 1) + u.advection(me, 0.3, -2, 1) + u.advection(me, flow, 1, 1)`;

describe('plain, compiled and on threads give one result', () => {
  describe.each([1, 2, 3])('in %d dimensions', (dimensions) => {
    const last = AXES[dimensions - 1];
    const onSites = `const { x, y, z } = space.center(me);
      v.set(me, ${AT_PLACES} + u.advection(me, ${Array(dimensions).fill('flow').join()}));
      if (space.isInside(me) || space.isOn(me, '${last}Max')) v.set(me, v.at(me) + x * y - z + u.derivative(me, '${last}'));
      u.add(0, 0.1); u.deposit(me, u.interpolate({ x: x + 0.1, y, z }));`;
    const onAgents = `const { x, y, z } = u.interpolateGradient(me);
      me.a += ${AT_PLACES} + u.interpolate(me) + x * y - z + u.indexOf(me);
      v.spread(me, me.a); u.deposit(me, 0.01 * x); u.add(me, 0.1);`;

    it('for sites', () => expect(expectThreaded(scene('sites', onSites, { dimensions }))).toHaveLength(4));
    it('for agents', () => expect(expectThreaded(scene('agents', onAgents, { dimensions }))).toHaveLength(4));

    it.each([
      ['sites', onSites],
      ['agents', onAgents],
    ])('for %s in random order', (who, text) => {
      const { error, report } = expectSameEverywhere(scene(who, text, { dimensions, order: 'random' }));
      expect([error, report.compiled]).toEqual([undefined, true]);
    });
  });

  it.each([
    'const p = projectOnLine(me, other, { x: 1, y: 2 }); me.a += p.x + p.y * p.z;',
    'const p = projectOnSegment({ x: 1 }, me, other); me.a += p.x + p.y * p.z;',
    'const p = crossingOfLines(me, other, { x: 0, y: 0 }, { x: me.length, y: 0 }); if (p) me.a += p.x + p.y;',
    'const { first, second } = closestPoints(me, other); me.a += first.x * second.y - first.y + second.x;',
  ])('for neighbors and %s', (text) => {
    expect(expectThreaded(scene('agents', `for (const other of near.of(me)) { ${text} }`))).toHaveLength(4);
  });
});

describe('plain, compiled and on threads give one error', () => {
  it.each([
    ['sites', 'v.set(me, u.laplacian(me + 3))', /120 is none/],
    ['sites', 'v.set(me, 1 / (me - 70))', /value of a field/],
    ['sites', 'v.set(me > 70 ? 0 : me, 1)', /Cannot overwrite/],
    ['sites', "v.set(me, u.derivative(me, me > 70 ? 'w' : 'y'))", /axis of field/],
    ['sites', "space.isOn(me, me > 70 ? 'top' : 'yMin')", /face of this medium/],
    ['sites', 'space.isInside(me / 2)', /0.5 is none/],
    ['agents', 'me.a = u.interpolate({ x: me.x + 1, y: me.y })', /outside field/],
    ['agents', 'me.a = u.interpolateGradient({ x: NaN }).x', /outside field/],
    ['agents', 'u.spread(me, 1 / (me.id - 40))', /An amount/],
    ['agents', 'u.deposit(me, 1 / (me.id - 40))', /An amount/],
    ['agents', 'u.set(me, 1)', /Cannot overwrite/],
    ['agents', 'me.a = u.advection(me, space)', /A velocity/],
    [
      'agents',
      'if (me.id > 5) me.a = near.of(me).size; if (me.id === 9) me.radius = -1',
      /radius of agent 9/,
    ],
  ])('for %s: %s', (who, text, message) => {
    expect(expectSameEverywhere(scene(who, text)).error.message).toMatch(message);
  });

  it.each(['simultaneous', 'index'])('for a border that fails, in the %s turn that reads it', (order) => {
    const options = { order, level: (time) => 1 / (1 - time) };
    const { error } = expectSameEverywhere(
      scene('sites', 'if (me > 70) v.set(me, u.laplacian(me))', options),
    );
    expect(error.message).toMatch(/site 71.*At time 1, the border of field 'u' at xMin/s);
    expect(
      expectSameEverywhere(scene('sites', 'if (me < 0) u.laplacian(me)', options)).error,
    ).toBeUndefined();
  });
});

describe('a substrate', () => {
  function dish(declare, mixed = false) {
    return (sim) => {
      const domain = sim.add(
        mixed ? culture(Probe, { mediumVolume: 5 }) : grid(Probe, { size: [8, 8], spacing: 2, capacity: 1 }),
      );
      const u = sim.add(substrate('sugar', domain, { initial: (site) => site * site }));
      sim.schedule(...[declare(u)].flat());
      sim.populate(() => {
        for (let site = 0; site < 64; site++) {
          if (mixed) domain.cells.spawn();
          else domain.spawn(site);
        }
      });
      return { u, domain };
    };
  }

  it.each([false, true])('takes a deposit as an amount (in a culture: %s)', (mixed) => {
    const { u } = start(dish(() => [], mixed)).parts;
    const before = u.amount();
    u.deposit(3, 40);
    expect(u.amount() - before).toBe(40);
    expect(() => u.deposit(3, -1000)).toThrow(/would leave/);
  });

  it('has derivatives at a cell, and no points between its sites', () => {
    const sim = start(dish(() => []));
    const { u } = sim.parts;
    expect([u.gradient(sim.agent(10)), u.laplacian(sim.agent(10))]).toEqual([{ x: 9, y: 72, z: 0 }, 32.5]);
    for (const method of ['interpolate', 'interpolateGradient', 'spread'])
      expect(() => u[method](sim.agent(10), 1)).toThrow(/'sugar' is read by sites/);
  });

  it.each([false, true])('is read and fed by cells on any thread (in a culture: %s)', (mixed) => {
    const feed = rule('feed', [Probe], { order: 'simultaneous' }, (me, { u }) => {
      me.a += u.at(me) + u.laplacian(me) + u.gradient(me).y + u.advection(me, 1, 2);
      u.deposit(me, me.id);
    });
    expect(expectThreaded(model({ setup: dish((u) => feed({ u }), mixed) }))).toHaveLength(4);
  });

  it('shows a site its own write, and refuses a negative one', () => {
    const raise = siteRule('raise', (site, { u, time }) => {
      u.set(site, site + 1 - 2 * time);
      u.set(site, 2 * u.at(site));
    });
    const setup = dish((u) => raise({ space: u.medium, u }));
    const sim = start(setup);
    sim.step();
    expect(sim.parts.u.at(4)).toBe(10);
    expect(expectSameEverywhere(model({ setup })).error.message).toMatch(/concentration of 'sugar'/);
  });

  it.each([false, true])('starves no cell from elsewhere, and says so (in a culture: %s)', (mixed) => {
    const sim = start(dish((u) => starve(u, { below: 1 }), mixed));
    const stray = sim.agents(Cell).spawn({ dead: true });
    sim.step();
    stray.dead = false;
    expect(() => sim.step()).toThrow(/Cell 65 has no place in 'sugar'/);
  });
});

it('starve refuses a cell with no position, unless it is left out', () => {
  function stepWith(only) {
    const { sim } = mediumWith({ shape: [2] }, (u) => starve(u, { below: 1, only }));
    sim.agents(Cell).spawn();
    sim.step();
  }
  expect(() => stepWith([])).toThrow(/Cell 1 has no place in 'u'/);
  expect(() => stepWith([Probe])).not.toThrow();
});

it.each([{ value: 0 }, { flux: 1, coefficient: 1 }])('diffuse refuses the border %j', (y) => {
  expect(() => mediumWith({ shape: [2, 2], borders: { y } }, (u) => diffuse(u, { coefficient: 1 }))).toThrow(
    /'u' has borders of its own/,
  );
});
