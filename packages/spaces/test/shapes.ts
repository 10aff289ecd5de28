import { component, u8 } from 'morula';
import { discrete, grid, hexGrid, network, voronoi } from 'morula/spaces';
import { start } from '../../../test/support/models.js';

export const Ant = component('Ant', { load: u8 });
export const range = (length) => Array.from({ length }, (_, k) => k);

/** A simulation with one space, and whatever `more` declares and returns. */
export function withSpace(part, more = (_space, _sim) => ({}), options = {}) {
  const sim = start((own) => {
    const space = own.add(part);
    return { space, ...more(space, own) };
  }, options);
  return { sim, ...sim.parts };
}

const coordinatesOf = (size, site) =>
  size.map((length, axis) => Math.floor(site / size.slice(0, axis).reduce((a, b) => a * b, 1)) % length);

function squares(size, wrap, neighborhood) {
  return {
    make: (options) => grid(Ant, { size, wrap, neighborhood, ...options }),
    sites: range(size.reduce((a, b) => a * b)),
    touch: (a, b) => {
      const [p, q] = [a, b].map((site) => coordinatesOf(size, site));
      const gaps = size.map((length, k) => {
        const gap = Math.abs(p[k] - q[k]);
        return wrap[k] ? Math.min(gap, length - gap) : gap;
      });
      return (neighborhood === 'moore' ? Math.max(...gaps) : gaps.reduce((sum, gap) => sum + gap)) === 1;
    },
  };
}

/** The distance between two hexagons' centers, over all the images of the second. */
export function hexDistance([width, height], wrap, a, b) {
  const [[x, y], [u, v]] = [a, b].map((site) => coordinatesOf([width, height], site));
  const [across, up] = wrap.map((wraps) => (wraps ? [-1, 0, 1] : [0]));
  return Math.min(
    ...across.flatMap((i) =>
      up.map((j) =>
        Math.hypot(((u + i * width - x) * Math.sqrt(3)) / 2, v + j * height - y - ((u % 2) - (x % 2)) / 2),
      ),
    ),
  );
}

function hexagons(size, wrap) {
  return {
    make: (options) => hexGrid(Ant, { size, wrap, ...options }),
    sites: range(size[0] * size[1]),
    touch: (a, b) => Math.abs(hexDistance(size, wrap, a, b) - 1) < 1e-9,
  };
}

/** Whether two regions share a side: whether some stretch of the bisector is nearer to both points than to any other. */
export function shareSide(points, a, b) {
  if (a === b) return false;
  const [[ax, ay], [bx, by]] = [points[a], points[b]];
  let [low, high] = [-Infinity, Infinity];
  for (const [k, [x, y]] of points.entries()) {
    if (k === a || k === b) continue;
    const side = (bx - ax) * (y - ay) - (by - ay) * (x - ax);
    const power = (x - ax) * (x - bx) + (y - ay) * (y - by);
    if (side === 0 && power < 0) return false;
    if (side > 0) high = Math.min(high, power / side);
    if (side < 0) low = Math.max(low, power / side);
  }
  return low < high;
}

const EDGES = [
  [0, 1],
  [1, 2],
  [2, 0],
  [2, 3],
  [3, 4],
  [4, 5],
  [7, 8],
  [3, 9],
];
const POINTS = range(12).map((k) => [(k * k * 7) % 23, (k * 11) % 17]);
const MAP = ['#..#.', '.#.#.', '...#.', '.#.##'].join('');
const besides = (a, b) => Math.abs((a % 5) - (b % 5)) + Math.abs(Math.floor(a / 5) - Math.floor(b / 5)) === 1;
const maze = {
  end: MAP.length,
  // Like many a modeler's, it answers 0 or 1, and lists holes, repeats and the site itself.
  has: (site) => Number(MAP[site] === '.'),
  adjacent: (site) => [
    site,
    ...range(2 * MAP.length)
      .map((k) => k >> 1)
      .filter((other) => besides(site, other)),
  ],
};

/** Each kind of discrete space, with its sites and a test of adjacency that owes nothing to the library. */
export const SHAPES = Object.entries({
  'a line': squares([7], [false], 'moore'),
  'a Moore grid': squares([7, 6], [false, false], 'moore'),
  'a Moore torus two sites wide': squares([2, 5], [true, true], 'moore'),
  'a von Neumann cylinder': squares([7, 6], [true, false], 'von-neumann'),
  'a Moore block': squares([3, 1, 5], [false, true, true], 'moore'),
  'a von Neumann block': squares([4, 3, 4], [true, false, true], 'von-neumann'),
  'a hex grid': hexagons([7, 6], [false, false]),
  'a hex torus': hexagons([8, 5], [true, true]),
  'a hex cylinder of odd width': hexagons([5, 2], [false, true]),
  'a network': {
    make: (options) => network(Ant, { graph: EDGES, ...options }),
    sites: range(10),
    touch: (a, b) => EDGES.some(([p, q]) => (p === a && q === b) || (p === b && q === a)),
  },
  'a mesh': {
    make: (options) => voronoi(Ant, { points: POINTS, ...options }),
    sites: range(POINTS.length),
    touch: (a, b) => shareSide(POINTS, a, b),
  },
  'an own topology with holes': {
    make: (options) => discrete(Ant, maze, options),
    sites: range(MAP.length).filter((site) => MAP[site] === '.'),
    touch: besides,
  },
});

/** The moves between any two sites, by Floyd and Warshall. */
export function movesBetween(sites, touch) {
  const moves = [];
  for (const a of sites) {
    moves[a] = [];
    for (const b of sites) moves[a][b] = a === b ? 0 : touch(a, b) ? 1 : Infinity;
  }
  for (const via of sites)
    for (const a of sites)
      for (const b of sites) moves[a][b] = Math.min(moves[a][b], moves[a][via] + moves[via][b]);
  return moves;
}

export const within = (sites, moves, site, radius, center = false) =>
  sites.filter((other) => (other === site ? center : moves[site][other] <= Math.min(radius, sites.length)));
