import { bool, component, data, enumOf, f64, model, ref, simulate, u8, vec } from 'morula';
import { agentTable, toJson } from 'morula/analysis';
import { continuous, discrete, grid, network, open, voronoi } from 'morula/spaces';
import { describe, expect, it } from 'vitest';

const Wolf = component('Wolf', {
  hungry: bool,
  mood: enumOf('calm', 'wild'),
  heading: vec(2),
  prey: ref(),
  notes: data({}),
});
const Sheep = component('Sheep', { wool: f64, age: u8 });

function recordsOf(sim) {
  const { columns, rows } = agentTable(sim);
  return Array.from(rows, (row) => Object.fromEntries(columns.map((name, k) => [name, row[k]])));
}

describe('the table of agents', () => {
  it('holds every kind of field, in order of id, with gaps where an agent lacks one', () => {
    const sim = simulate(model({ setup() {} }));
    const [eaten, sheep] = [1, 2].map((age) => sim.agents(Sheep).spawn({ wool: 0.1, age }));
    sim.agents(Wolf).spawn({ prey: eaten });
    eaten.remove();
    sim.agents(Wolf).spawn({ hungry: true, mood: 'wild', heading: [3, 4], prey: sheep, notes: { a: [1] } });
    sim.agents(Sheep).spawn({ age: 7 });
    expect(recordsOf(sim)).toMatchObject([
      { id: 2, components: 'Sheep', wool: 0.1, age: 2, hungry: null, 'heading.0': null },
      { id: 3, components: 'Wolf', wool: null, hungry: false, mood: 'calm', prey: null },
      { id: 4, hungry: true, mood: 'wild', 'heading.0': 3, 'heading.1': 4, prey: 2, notes: '{"a":[1]}' },
      { id: 5, age: 7 },
    ]);
  });

  it('puts positions first, and keeps its columns without agents', () => {
    const sim = simulate(model({ setup: (own) => own.add(continuous(Sheep, [open, open])) }));
    expect(agentTable(sim).columns).toEqual(['id', 'components', 'x', 'y', 'z', 'wool', 'age']);
    expect(recordsOf(sim)).toEqual([]);
  });

  it.each([
    ['a grid', grid(Sheep, { size: [2, 2, 2] }), { x: 0, y: 1, z: 0 }],
    ['a network', network(Sheep, { graph: { nodes: ['a', 'b', 'c'], edges: [] } }), { node: 'c' }],
    ['a mesh', voronoi(Sheep, { points: [0, 1, 2].map((x) => [x, 0]) }), { site: 2 }],
    ['an own space', discrete(Sheep, { end: 3, adjacent: () => [] }), { site: 2 }],
  ])('gives the place on %s, and none for an agent that is off it', (_, part, place) => {
    const sim = simulate(model({ setup: (own) => own.add(part) }));
    const [first, second, third] = [0, 0, 0].map((site) => sim.parts.spawn(site));
    sim.parts.moveTo(third, 2);
    sim.parts.takeOff(second);
    first.remove();
    sim.agents(Wolf).spawn();
    const nowhere = Object.fromEntries(Object.keys(place).map((name) => [name, null]));
    expect(recordsOf(sim)).toMatchObject([
      { id: 2, ...nowhere },
      { id: 3, ...place },
      { id: 4, ...nowhere },
    ]);
  });

  it('keeps apart the coordinates of two spaces', () => {
    const setup = (own) => [own.add(grid(Sheep, { size: [4, 4] })), own.add(continuous(Sheep, [open]))];
    const sim = simulate(model({ setup }));
    sim.parts[0].spawn(7, { x: 0.5 });
    expect(recordsOf(sim)).toMatchObject([{ x: 0.5, y: 0, 'x #2': 3, 'y #2': 1 }]);
  });
});

describe('toJson', () => {
  it('spells out numbers that are not finite, also in typed arrays', () => {
    const text = toJson({ a: NaN, b: [-Infinity, 0.1 + 0.2], c: Float64Array.of(1, Infinity) });
    expect(JSON.parse(text)).toEqual({ a: 'NaN', b: ['-Infinity', 0.1 + 0.2], c: [1, 'Infinity'] });
  });
});
