import fc from 'fast-check';
import Graph from 'graphology';
import { LimitError, randomStream, rule, u8 } from 'morula';
import { layer, network, preferentialAttachment, randomGraph, smallWorld } from 'morula/spaces';
import { assertMean } from 'morula/testing';
import { describe, expect, it } from 'vitest';
import { expectCounts, tally } from '../../../test/support/statistics.js';
import { Ant, movesBetween, range, within, withSpace } from './shapes.js';

const networkOf = (graph, options = {}) => withSpace(network(Ant, { graph }), undefined, options).space;
const namesNear = (space, name) => space.neighborhood(space.site(name)).map((site) => space.nameOf(site));

describe('a network', () => {
  it('takes its nodes from a list of edges, or from a list of names', () => {
    expect(networkOf([[1, 3]]).sites()).toEqual([0, 1, 2, 3]);
    const named = networkOf([
      ['b', 'a'],
      ['a', 'c'],
      ['a', 'b'],
    ]);
    expect([named.edgeCount, namesNear(named, 'a'), named.degree(named.site('c'))]).toEqual([
      2,
      ['b', 'c'],
      1,
    ]);
    const sparse = networkOf({ nodes: [2, 3], edges: [[3, 2]], directed: true });
    expect([namesNear(sparse, 3), namesNear(sparse, 2), sparse.nameOf(sparse.addSite())]).toEqual([
      [2],
      [],
      4,
    ]);
  });

  it.each([
    ['undirected', ['b'], ['a', 'c']],
    ['directed', ['b'], ['c']],
    ['mixed', ['b'], ['c']],
  ])('reads a graphology graph that is %s', (type, nearA, nearB) => {
    const graph = new Graph({ type });
    graph.mergeEdge('a', 'b');
    graph.mergeEdge('b', 'c');
    graph.addNode(7);
    const space = networkOf(graph);
    expect(['a', 'b', '7'].map((name) => namesNear(space, name))).toEqual([nearA, nearB, []]);
    expect(() => space.site(7)).toThrow("Did you mean '7'");
  });

  it('keeps the directions of a graphology graph that has no edges yet, or some of each kind', () => {
    expect(networkOf(new Graph({ type: 'directed' })).directed).toBe(true);
    const mixed = new Graph();
    mixed.mergeDirectedEdge('a', 'b');
    mixed.mergeUndirectedEdge('b', 'c');
    expect(networkOf(mixed).edges()).toEqual([
      [0, 1],
      [1, 2],
      [2, 1],
    ]);
  });

  it.each([
    [[[0, 0]], 'itself'],
    [[[0, 1, 2]], '[0, 1, 2]'],
    [[[0, NaN]], 'NaN'],
    [[[0, 1e9]], '1000000000'],
    [{ nodes: 2, edges: [[0, 2]] }, 'no node 2'],
    [{ nodes: ['a', 'a'], edges: [] }, "already has a node 'a'"],
    [{ nodes: 2, edges: [], directed: 'no' }, "'no'"],
  ])('refuses the graph %j', (graph, message) => {
    expect(() => networkOf(graph)).toThrow(message);
  });

  it('refuses a bad edit, and changes nothing', () => {
    const { sim, space } = withSpace(
      network(Ant, {
        graph: [
          [0, 1],
          [1, 2],
        ],
      }),
    );
    space.spawn(1);
    space.removeSite(2);
    const digest = sim.digest();
    expect(() => space.removeSite(1)).toThrow('agent 1 is on it');
    expect(() => space.connect(0, 2)).toThrow('2 is no site');
    expect(() => space.connect(0, 0)).toThrow('itself');
    expect(() => space.addSite(1)).toThrow('already');
    expect(sim.digest()).toBe(digest);
  });

  it.each([false, true])('agrees with a plain model through any edits, directed: %s', (directed) => {
    const action = fc.constantFrom(
      'add',
      'remove',
      'connect',
      'connect',
      'connect',
      'disconnect',
      'save',
      'restore',
    );
    const scripts = fc.array(fc.noBias(fc.tuple(action, fc.nat(99), fc.nat(99))), {
      minLength: 40,
      maxLength: 60,
    });
    const property = fc.property(scripts, (script) => {
      const { sim, space, mark } = withSpace(
        network(Ant, { graph: { nodes: 4, edges: [], directed } }),
        (own, host) => ({
          mark: host.add(layer('mark', own, u8.default(7))),
        }),
      );
      let plain = { end: 4, sites: range(4), edges: new Set(), marks: [7, 7, 7, 7] };
      let saved = [sim.snapshot(), structuredClone(plain)];
      const key = (a, b) => (directed || a < b ? `${a},${b}` : `${b},${a}`);
      for (const [kind, first, second] of script) {
        const [a, b] = [first, second].map((k) => plain.sites[k % plain.sites.length]);
        if (kind === 'add') {
          expect(space.addSite()).toBe(plain.end);
          plain.marks[plain.end] = 7;
          plain.sites.push(plain.end++);
        } else if (kind === 'save') saved = [sim.snapshot(), structuredClone(plain)];
        else if (kind === 'restore') {
          sim.restore(saved[0]);
          plain = structuredClone(saved[1]);
        } else if (a === b) mark.set(a, (plain.marks[a] = first));
        else if (kind === 'remove') {
          space.removeSite(a);
          for (const other of plain.sites)
            for (const edge of [key(a, other), key(other, a)]) plain.edges.delete(edge);
          plain.sites = plain.sites.filter((site) => site !== a);
        } else if (kind === 'disconnect') expect(space.disconnect(a, b)).toBe(plain.edges.delete(key(a, b)));
        else {
          expect(space.connect(a, b)).toBe(!plain.edges.has(key(a, b)));
          plain.edges.add(key(a, b));
        }
        const { sites, edges, marks } = plain;
        const moves = movesBetween(sites, (from, to) => edges.has(key(from, to)));
        expect([space.sites(), space.emptyCount, space.edgeCount]).toEqual([sites, sites.length, edges.size]);
        expect(new Set(space.edges().map(String))).toEqual(edges);
        expect(sites).toContain(space.randomEmptySite());
        expect(mark.sum()).toBe(sites.reduce((sum, site) => sum + marks[site], 0));
        expect(
          sites.map((site) => [
            space.neighborhood(site),
            space.neighborhood(site, 2),
            space.distance(sites[0], site),
          ]),
        ).toEqual(
          sites.map((site) => [
            within(sites, moves, site, 1),
            within(sites, moves, site, 2),
            moves[sites[0]][site],
          ]),
        );
      }
    });
    fc.assert(property, { numRuns: 15 });
  });

  it('shows an edit in a rule to the next agent, and refuses one in a simultaneous rule', () => {
    const sprout = (order) =>
      rule('sprout', [Ant], { order }, (me, { space }) => {
        me.load = space.neighborhood(0).length;
        space.connect(0, space.spawn(space.addSite()));
      });
    const [inTurn, together] = ['birth', 'simultaneous'].map((order) =>
      withSpace(network(Ant, { capacity: 1 }), (space, sim) => {
        sim.schedule(sprout(order)({ space }));
        sim.populate(() => space.spawn(space.addSite()));
      }),
    );
    inTurn.sim.run({ steps: 8 });
    expect([...inTurn.space.agents.values(Ant.load)].slice(0, 128)).toEqual(range(128).map((k) => 127 + k));
    expect(() => together.sim.step()).toThrow('Cannot change a network');
  });

  it("draws its graph from the run's seed", () => {
    const [a, b, c] = [1, 1, 2].map((seed) =>
      networkOf(randomGraph({ nodes: 30, chance: 0.2 }), { seed }).edges(),
    );
    expect(a).toEqual(b);
    expect(a).not.toEqual(c);
  });
});

describe('the generators', () => {
  function draw(generator, count) {
    const random = randomStream(1);
    return range(count).map(() => generator(random).edges);
  }
  const distinct = (edges) =>
    new Set(edges.filter(([a, b]) => a !== b).map(([a, b]) => `${Math.min(a, b)},${Math.max(a, b)}`)).size;

  it('give each random graph on four nodes its binomial chance', () => {
    const codes = draw(randomGraph({ nodes: 4, chance: 0.3 }), 20_000).map((edges) =>
      edges.reduce((code, [a, b]) => code + 2 ** ((b * (b - 1)) / 2 + a), 0),
    );
    const chances = range(64).map((code) =>
      range(6).reduce((chance, bit) => chance * ((code >> bit) & 1 ? 0.3 : 0.7), 1),
    );
    expectCounts(tally(codes, 64), chances);
    expect([0, 1e-300, 1].map((chance) => distinct(draw(randomGraph({ nodes: 9, chance }), 1)[0]))).toEqual([
      0, 0, 36,
    ]);
  });

  it('give a small world its ring, and rewire the right share of it without loops or repeats', () => {
    const isShort = ([a, b]) => Math.min(Math.abs(a - b), 2000 - Math.abs(a - b)) <= 3;
    const [[ring], [rewired]] = [0, 0.2].map((rewiring) =>
      draw(smallWorld({ nodes: 2000, degree: 6, rewiring }), 1),
    );
    expect([distinct(ring), ring.every(isShort), distinct(rewired)]).toEqual([6000, true, 6000]);
    assertMean(
      rewired.map((edge) => Number(!isShort(edge))),
      0.2,
      { variance: 0.16 },
    );
    for (const nodes of [5, 6])
      expect(draw(smallWorld({ nodes, degree: 4, rewiring: 1 }), 50).map(distinct)).toEqual(
        range(50).map(() => 2 * nodes),
      );
  });

  it('give preferential attachment the degrees 2m(m + 1) / k(k + 1)(k + 2)', () => {
    const [edges] = draw(preferentialAttachment({ nodes: 20_000, links: 2 }), 1);
    expect([edges.length, distinct(edges)]).toEqual([39_996, 39_996]);
    const classes = tally(edges.flat(), 20_000).map((degree) => Math.min(Math.max(degree, 2), 20) - 2);
    const chances = range(19)
      .map((n) => n + 2)
      .map((k) => (k < 20 ? 12 / (k * (k + 1) * (k + 2)) : 6 / (k * (k + 1))));
    expectCounts(tally(classes, 19), chances);
  });

  it('refuse what they cannot draw', () => {
    expect(() => randomGraph({ nodes: 5, chance: 1.5 })).toThrow('1.5');
    expect(() => randomGraph({ nodes: 1e6, chance: 0.5 })).toThrow(LimitError);
    expect(() => smallWorld({ nodes: 9, degree: 3, rewiring: 0 })).toThrow('even');
    expect(() => smallWorld({ nodes: 4, degree: 4, rewiring: 0 })).toThrow('0 to 3');
    expect(() => preferentialAttachment({ nodes: 3, links: 3 })).toThrow('1 to 2');
  });
});
