import fc from 'fast-check';
import { bool, component, data, enumOf, f64, model, ref, simulate, u8, vec } from 'morula';
import { agentRows, Table } from 'morula/analysis';
import { toJson } from '../../../test/support/internals.js';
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

const recordsOf = (sim) => [...Table.from(agentRows(sim)).rows()];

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
    expect(Table.from(agentRows(sim)).columns.map(({ name }) => name)).toEqual([
      'id',
      'components',
      'x',
      'y',
      'z',
      'wool',
      'age',
    ]);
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

describe('a table', () => {
  it('is made from objects or lists, and hands out copies', () => {
    const table = Table.from([
      { a: 1, b: null },
      { b: 'x', c: true },
    ]);
    expect(table.columns.map(({ type }) => type)).toEqual(['real', 'text', 'boolean']);
    table.numbers('a').fill(7);
    table.column('b').fill('y');
    const rows = [
      { a: 1, b: null, c: null },
      { a: null, b: 'x', c: true },
    ];
    expect([...table.rows()]).toEqual(rows);
    expect([...Table.from(table).rows()]).toEqual(rows);
    expect([table.row(-1), [...table.numbers('c')]]).toEqual([rows[1], [NaN, 1]]);
  });

  it.each([
    [() => Table.from([{ a: 1 }, { a: 'x' }]), /'a' holds numbers, and not 'x'/],
    [() => Table.from({ columns: ['a', 'a'], rows: [] }), /names that differ/],
    [() => Table.from({ columns: ['a'], rows: [[1, 2]] }), /2 values for 1 columns/],
    [() => Table.from([{ mass: 1 }]).column('mas'), /'mass'/],
    [() => Table.from([{ a: 'x' }]).summarize({ of: 'a' }), /holds text/],
    [() => Table.from([{ a: 1 }]).summarize({ quantiles: [50] }), /A quantile must be/],
  ])('refuses a wrong call: %#', (call, message) => expect(call).toThrow(message));
});

describe('a summary', () => {
  it("has NumPy's mean, sd and quantiles", () => {
    const table = Table.from([7.5, -2, 3, 3, 11.25, 0.5, 40].map((x) => ({ x })));
    const found = Object.values(table.summarize({ quantiles: [0, 0.025, 0.3, 0.5, 0.9, 1] }).row(0));
    // len(x), np.mean(x), np.std(x, ddof=1) and np.quantile(x, …) of NumPy 2.4.
    expect(found).toEqual(
      [
        7, 9.035714285714286, 14.33848882918845, -2.0, -1.625, 2.4999999999999996, 3.0, 22.75000000000001,
        40.0,
      ].map((value) => expect.closeTo(value, 12)),
    );
  });

  it('agrees with brute force for each group, and leaves out missing values', () => {
    const row = fc.record({
      kind: fc.constantFrom('a', 'a,b', 'null', null),
      flag: fc.boolean(),
      x: fc.option(fc.integer({ min: -99, max: 99 })),
    });
    fc.assert(
      fc.property(fc.array(row, { minLength: 1, maxLength: 60, size: 'max' }), (rows) => {
        const keyOf = ({ kind, flag }) => JSON.stringify([kind, flag]);
        const expected = [...new Set(rows.map(keyOf))].map((key) => {
          const xs = rows
            .filter((each) => keyOf(each) === key && each.x !== null)
            .map(({ x }) => x)
            .toSorted((a, b) => a - b);
          const n = xs.length;
          const sum = (power) => xs.reduce((total, x) => total + x ** power, 0);
          const sd = n > 1 ? expect.closeTo(Math.sqrt((n * sum(2) - sum(1) ** 2) / n / (n - 1)), 9) : null;
          const median = n > 0 ? (xs[(n - 1) >> 1] + xs[n >> 1]) / 2 : null;
          return [...JSON.parse(key), n, n > 0 ? sum(1) / n : null, sd, median];
        });
        const summary = Table.from(rows).summarize({ by: ['kind', 'flag'], quantiles: [0.5] });
        expect(Array.from(summary.rows(), Object.values)).toEqual(expected);
      }),
    );
  });

  it('shows a NaN, and counts no rows as 0', () => {
    const of = (...xs) =>
      Table.from({ columns: ['x'], rows: xs.map((x) => [x]) })
        .summarize({ quantiles: [0.25] })
        .row(0);
    expect(of(1, NaN, 2, 3)).toEqual({ 'x.count': 4, 'x.mean': NaN, 'x.sd': NaN, 'x.q25': NaN });
    expect(of()).toEqual({ 'x.count': 0, 'x.mean': null, 'x.sd': null, 'x.q25': null });
    expect(of(-Infinity, 1)['x.q25']).toBe(-Infinity);
  });
});

describe('toJson', () => {
  it('spells out numbers that are not finite, also in typed arrays', () => {
    const text = toJson({ a: NaN, b: [-Infinity, 0.1 + 0.2], c: Float64Array.of(1, Infinity) });
    expect(JSON.parse(text)).toEqual({ a: 'NaN', b: ['-Infinity', 0.1 + 0.2], c: [1, 'Infinity'] });
  });
});
