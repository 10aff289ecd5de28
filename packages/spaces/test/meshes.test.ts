import fc from 'fast-check';
import { randomStream } from 'morula';
import { voronoi } from 'morula/spaces';
import { describe, expect, it } from 'vitest';
import { Ant, range, shareSide, withSpace } from './shapes.js';

const meshOf = (points, bounds) => withSpace(voronoi(Ant, { points, bounds })).space;
const adjacencyOf = (space) => space.sites().map((site) => space.neighborhood(site).join(' '));
/** Exact for small whole coordinates. */
const bruteForce = (points) =>
  points.map((_, a) =>
    range(points.length)
      .filter((b) => shareSide(points, a, b))
      .join(' '),
  );

const PATTERNS = Object.entries({
  'one point': [[3, 4]],
  'two points': [
    [3, 4],
    [1, 0],
  ],
  'a row': [5, 0, 3, 9, 1, 2, 7].map((k) => [k, 2]),
  'a slanted line': range(30).map((k) => [(k * 7) % 30, 3 * ((k * 7) % 30)]),
  'a line and a point': [...range(12).map((k) => [k, k]), [2, 9]],
  'a lattice': range(42).map((k) => [k % 7, Math.floor(k / 7)]),
  'a circle': [
    [5, 0],
    [4, 3],
    [3, 4],
  ].flatMap(([x, y]) => [
    [x, y],
    [-y, x],
    [-x, -y],
    [y, -x],
  ]),
  'a scatter': range(23).map((k) => [(k * k * 7) % 23, (k * 11) % 29]),
});
/** A scale, a turn and a shift, none of which changes who borders whom. */
const FRAMES = [
  [1, 0, 0],
  [0.1, 0, 0],
  [1, 0.3, 0],
  [0.7, Math.PI / 2, 0],
  [0.1, 2, 1e6],
  [1e-200, 0, 0],
  [1e-9, 1, 0],
  [1e200, 4, 1e201],
];

const inFrame = (points, [scale, turn, shift]) =>
  points.map(([x, y]) => [
    shift + scale * (x * Math.cos(turn) - y * Math.sin(turn)),
    scale * (x * Math.sin(turn) + y * Math.cos(turn)) - shift,
  ]);

describe('a Voronoi mesh', () => {
  it.each(PATTERNS)(
    'of %s has the neighbors of brute force, however it is scaled, turned or shifted',
    (_, points) => {
      for (const frame of FRAMES) {
        const moved = inFrame(points, frame);
        const space = meshOf(moved);
        expect(adjacencyOf(space), frame.join(', ')).toEqual(bruteForce(points));
        expect(moved.map(([x, y]) => space.siteAt({ x, y }))).toEqual(range(points.length));
      }
    },
  );

  it('has them for any points of a lattice, where many share a line or a circle', () => {
    const pointSets = fc.uniqueArray(fc.nat(63), { minLength: 1, maxLength: 40, size: 'max' });
    const property = fc.property(pointSets, fc.constantFrom(...FRAMES), (codes, frame) => {
      const points = codes.map((code) => [code % 8, code >> 3]);
      expect(adjacencyOf(meshOf(inFrame(points, frame)))).toEqual(bruteForce(points));
    });
    fc.assert(property, { numRuns: 300 });
  });

  it.each(PATTERNS)('of %s tiles its bounds with the places nearest to each point', (_, points) => {
    const space = meshOf(points, [
      [-6, -7],
      [20, 23],
    ]);
    const gap = (site, x, y) => Math.hypot(points[site][0] - x, points[site][1] - y);
    const excess = (site, x, y) =>
      gap(site, x, y) - Math.min(...points.map((_point, other) => gap(other, x, y)));
    const random = randomStream(1);
    for (const [x, y] of range(50).map(() => [random.uniform(-40, 40), random.uniform(-40, 40)]))
      expect(excess(space.siteAt({ x, y }), x, y)).toBe(0);
    for (const site of space.sites()) {
      const corners = space.polygon(site);
      for (const [x, y] of corners) expect(excess(site, x, y)).toBeLessThan(1e-12);
      const turning = corners.reduce(
        (sum, [x, y], k) => sum + corners.at(k - 1)[0] * y - corners.at(k - 1)[1] * x,
        0,
      );
      expect(turning / 2).toBeCloseTo(space.area(site), 10);
    }
    expect(space.sites().reduce((sum, site) => sum + space.area(site), 0)).toBeCloseTo(26 * 30, 10);
  });

  it.each([1e-14, 1e-13, 1e-12, 1e-11, 1e-10, 1e-9])(
    'joins the points of a line that are off by %d in a chain',
    (noise) => {
      const random = randomStream(1);
      const space = meshOf(
        range(200).map((k) => [k / 200 + random.normal(0, noise), k / 300 + random.normal(0, noise)]),
      );
      expect(range(199).filter((site) => !space.neighborhood(site).includes(site + 1))).toEqual([]);
    },
  );

  it('draws its points from the seed, and restores them', () => {
    const part = voronoi(Ant, {
      points: (random) => range(200).map(() => [random.uniform(), random.uniform()]),
    });
    const [a, b] = [1, 2].map((seed) => withSpace(part, undefined, { seed }));
    const points = a.space.sites().map((site) => Object.values(a.space.center(site)));
    expect(adjacencyOf(a.space)).toEqual(bruteForce(points));
    expect(adjacencyOf(b.space)).not.toEqual(adjacencyOf(a.space));
    b.sim.restore(a.sim.snapshot());
    expect([adjacencyOf(b.space), b.space.polygon(5)]).toEqual([adjacencyOf(a.space), a.space.polygon(5)]);
    expect(b.space.distance(0, 1)).toBeCloseTo(
      Math.hypot(points[0][0] - points[1][0], points[0][1] - points[1][1]),
      14,
    );
  });

  it.each([
    [[], 'list of points'],
    [
      [
        [0, 0],
        [1, NaN],
      ],
      'Point 1',
    ],
    [
      [
        [0, 0],
        [1, 2],
        [-0, 0],
      ],
      'Points 0 and 2',
    ],
    [
      [
        [0, 0],
        [1, 2],
        [5, 1],
        [1 + 1e-15, 2],
      ],
      'too near',
    ],
    [
      [
        [-1e308, 0],
        [1e308, 0],
      ],
      'width',
    ],
  ])('refuses the points %j', (points, message) => {
    expect(() => meshOf(points)).toThrow(message);
  });

  it('refuses bounds without area or out of reach, and a place that lacks a coordinate', () => {
    expect(() =>
      meshOf(
        [[0, 0]],
        [
          [0, 0],
          [1, 0],
        ],
      ),
    ).toThrow('above 0');
    expect(() => meshOf([[0, 0]]).siteAt({ x: 1 })).toThrow('undefined');
    expect(() =>
      meshOf(
        [[0, 0]],
        [
          [-1e308, 0],
          [1e308, 1],
        ],
      ).area(0),
    ).toThrow('Stay nearer');
  });
});
