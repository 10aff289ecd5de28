import fc from 'fast-check';
import { bool, component, enumOf, f32, f64, invariant, model, ref, simulate, u8, vec } from 'morula';
import {
  continuous,
  field,
  grid,
  hexGrid,
  layer,
  network,
  open,
  periodic,
  voronoi,
  walled,
} from 'morula/spaces';
import { agentsOf, anyChanges, anyPlace, anyValues, anyWorld, applyChange, given } from 'morula/testing';
import { describe, expect, it } from 'vitest';

const Ant = component('Ant', {
  load: f64,
  single: f32,
  rank: u8,
  busy: bool,
  caste: enumOf('worker', 'soldier'),
  heading: vec(2),
  friend: ref(),
});
const options = { agents: [Ant] };

const start = (setup) => simulate(model({ setup }), { seed: 1, threads: 1 });
const sample = (arbitrary) => fc.sample(arbitrary, { numRuns: 200, unbiased: true });
const smallest = (arbitrary, fails) =>
  fc.check(fc.property(arbitrary, (value) => !fails(value))).counterexample[0];
const placeOf = ({ site, x, y }) => String(site ?? [x, y]);

describe('values', () => {
  it('keep to their ranges, and reach the ends', () => {
    const all = sample(
      anyValues(Ant, { load: { min: -0.3, max: 0.7 }, rank: { min: 2.5, max: 7 }, busy: true }),
    );
    const endsOf = (name) => [Math.min, Math.max].map((end) => end(...all.map((each) => each[name])));
    expect([endsOf('load'), endsOf('rank'), endsOf('single')]).toEqual([
      [-0.3, 0.7],
      [3, 7],
      [-100, 100],
    ]);
    expect(all.every(({ busy, heading, friend }) => busy && heading.length === 2 && friend === null)).toBe(
      true,
    );
    expect(new Set(all.map(({ caste }) => caste)).size).toBe(2);
  });

  it('keep to their types, where the range is wider or falls between two values', () => {
    for (const { rank, single } of sample(
      anyValues(Ant, { rank: { min: -9, max: 1e9 }, single: { min: -0.1, max: 0.1 } }),
    )) {
      expect(rank >= 0 && rank <= 255).toBe(true);
      expect(Math.abs(single)).toBeLessThanOrEqual(0.1);
      expect(single).toBe(Math.fround(single));
    }
  });

  it('shrink to the default, or as near as fails', () => {
    const found = smallest(anyValues(Ant), ({ rank }) => rank > 20 && rank < 100);
    expect(found).toMatchObject({ rank: 21, load: 0, busy: false, caste: 'worker', heading: [0, 0] });
  });

  it('refuse an unknown field, and a range without values', () => {
    expect(() => anyValues(Ant, { lode: 1 })).toThrow(/no field 'lode'/);
    expect(() => anyValues(Ant, { rank: { min: 0.2, max: 0.8 } })).toThrow(/no value from 0.2 to 0.8/);
    expect(() => anyValues(Ant, { load: { min: 1, max: 0 } })).toThrow(/max of 'load'/);
  });
});

describe('places', () => {
  it('lie on both walls, and on both sides of a seam', () => {
    const points = sample(
      anyPlace(start((sim) => sim.add(continuous(Ant, [periodic(2, 6), walled(-1, 1)]))).parts),
    );
    expect(points.every(({ x, y, z }) => x >= 2 && x < 6 && Math.abs(y) <= 1 && z === 0)).toBe(true);
    for (const isEdge of [({ x }) => x === 2, ({ x }) => x > 5.9999, ({ y }) => y === -1, ({ y }) => y === 1])
      expect(points.some(isEdge)).toBe(true);
  });

  it('include the corners of a large grid', () => {
    const sites = sample(anyPlace(start((sim) => sim.add(grid(Ant, { size: [100, 50] }))).parts));
    expect(sites).toEqual(expect.arrayContaining([0, 99, 4900, 4999]));
  });
});

describe.each([
  ['a grid', () => grid(Ant, { size: [30, 30], wrap: true })],
  ['a grid with one to a site', () => grid(Ant, { size: [4, 3], capacity: 1 }), 12],
  ['hexagons', () => hexGrid(Ant, { size: [3, 2], capacity: 2 }), 12],
  [
    'a network',
    () =>
      network(Ant, {
        graph: [
          [0, 1],
          [1, 2],
          [2, 3],
        ],
        capacity: 3,
      }),
    12,
  ],
  [
    'a mesh',
    () =>
      voronoi(Ant, {
        points: [
          [0, 0],
          [1, 0],
          [0, 1],
          [2, 2],
        ],
        capacity: 3,
      }),
    12,
  ],
  ['a torus', () => continuous(Ant, [periodic(0, 10), periodic(0, 10)])],
  ['an open plane', () => continuous(Ant, [open, open])],
])('worlds on %s', (name, make, room) => {
  const setup = (sim) => sim.add(make());

  it('are often empty, single, shared or full, and can all be started from', () => {
    const worlds = sample(anyWorld(start(setup), options));
    const sizes = worlds.map(({ agents }) => agents.length);
    for (const size of [0, 1, room ?? 8])
      expect(sizes.filter((each) => each === size).length).toBeGreaterThan(4);
    expect(Math.max(...sizes)).toBe(room ?? 8);
    const shared = worlds.filter(({ agents }) => new Set(agents.map(placeOf)).size < agents.length);
    if (name.includes('one to a site')) expect(shared).toEqual([]);
    else expect(shared.length).toBeGreaterThan(20);
    for (const world of worlds.slice(0, 15))
      expect(agentsOf(given(setup, world))).toMatchObject(
        world.agents.map((row) => ({ ...row, components: expect.stringMatching(/^Ant/) })),
      );
  });

  it('shrink to the fewest agents', () => {
    const isFailing = ({ agents }) => agents.filter(({ busy }) => busy).length >= 2;
    const { agents } = smallest(anyWorld(start(setup), options), isFailing);
    expect(agents).toMatchObject([{ load: 0 }, { load: 0 }]);
  });

  it('take any changes', () => {
    const sim = start(setup);
    const made = new Set();
    for (const change of sample(anyChanges(sim, options)).slice(0, 30).flat()) {
      const before = sim.agents().size;
      const kind = applyChange(sim, change) ? Object.keys(change)[0] : 'none';
      expect(sim.agents().size - before).toBe({ birth: 1, death: -1 }[kind] ?? 0);
      made.add(kind);
    }
    expect([...made]).toEqual(expect.arrayContaining(['birth', 'death', 'move']));
  });
});

it('fields and layers are level, spiked or rough, within the bounds that are asserted', () => {
  const sim = start((each) => {
    const town = each.add(grid(Ant, { size: [3, 3] }));
    const sugar = each.add(layer('sugar', town, u8));
    each.add(field('ink', { shape: [9] }));
    each.assert(
      invariant.bounded(sugar, { min: 2, max: 9 }),
      invariant.bounded(Ant.load, { min: 5, max: 6 }),
    );
  });
  const worlds = sample(anyWorld(sim, { ...options, maxAgents: 2 }));
  const [sugar, ink] = ['sugar', 'ink'].map((name) => worlds.map(({ fields }) => [fields[name]].flat()));
  expect(sugar.flat().every((value) => value >= 2 && value <= 9)).toBe(true);
  expect(ink.flat().every((value) => value >= 0)).toBe(true);
  expect(ink.map((values) => Math.min(3, new Set(values).size))).toEqual(expect.arrayContaining([1, 2, 3]));
  expect(
    worlds.every(({ agents }) => agents.length <= 2 && agents.every(({ load }) => load >= 5 && load <= 6)),
  ).toBe(true);
});

describe('given()', () => {
  const setup = (sim) => {
    const town = sim.add(grid(Ant, { size: [2, 1] }));
    sim.populate(() => town.spawn(0));
    sim.assert(invariant.bounded(Ant.load, { min: 0 }));
    return sim.add(layer('sugar', town, u8));
  };

  it("takes the place of the model's agents, and sets references and layers", () => {
    const sim = given(setup, {
      agents: [
        { site: 1, friend: 2 },
        { site: 0, load: 3 },
      ],
      fields: { sugar: [4, 5] },
    });
    expect(agentsOf(sim)).toMatchObject([
      { id: 1, site: 1, friend: 2 },
      { id: 2, site: 0, load: 3 },
    ]);
    expect([...sim.parts.values]).toEqual([4, 5]);
  });

  it('watches the invariants', () => {
    expect(() => given(setup, { agents: [{ site: 0, load: -1 }] }).step()).toThrow(/load is at least 0/);
  });

  it.each([
    [{ agents: [{ lode: 1 }] }, /field 'lode'/],
    [{ agents: [{ components: 'Aunt' }] }, /no component 'Aunt'/],
    [{ agents: [{ site: 0, friend: 5 }] }, /ids 1 to 1/],
    [{ fields: { sugar: [1] } }, /2 sites, but got 1/],
    [{ fields: { salt: 1 } }, /no field or layer 'salt'/],
  ])('refuses %j', (world, message) => expect(() => given(setup, world)).toThrow(message));
});
