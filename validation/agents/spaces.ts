import { type Agent, component, model, simulate } from 'morula';
import type { Part } from 'morula/extend';
import {
  continuous,
  type DiscreteSpace,
  grid,
  hexGrid,
  network,
  periodic,
  type Site,
  voronoi,
  walled,
} from 'morula/spaces';
import { attempt, type Case, need, type Tally } from '../compare.js';

type Pair = [number, number];
type Answers = [radius: number, withoutCenter: number[], withCenter: number[]];
type Way = [x1: number, y1: number, x2: number, y2: number, distance: number, dx: number, dy: number];

interface GridReference {
  kind: string;
  width: number;
  height: number;
  torus: boolean;
  queries: [...Pair, ...Answers][];
}

interface ContinuousReference {
  xMin: number;
  xMax: number;
  yMin: number;
  yMax: number;
  torus: boolean;
  points: Pair[];
  within: [...Pair, ...Answers][];
  nearest: [...Pair, count: number, indices: number[]][];
  pairs: Way[];
  outside: [...Pair, boolean][];
  halfwayPairs?: Way[];
  wrap?: [...Pair, ...Pair][];
}

interface NetworkReference {
  name: string;
  nodes: number;
  edges: Pair[];
  queries: [node: number, ...Answers][];
}

interface MeshReference {
  points: Pair[];
  adjacent: number[][];
  withinTwo: number[][];
}

interface File {
  grids: GridReference[];
  continuous: ContinuousReference[];
  networks: NetworkReference[];
  voronoi: MeshReference[];
}

const Dot = component('Dot');

function make<T>(part: Part<T>): T {
  return simulate(model({ setup: (sim) => sim.add(part) }), { seed: 1, threads: 1 }).parts;
}

/** Agents are spawned in the order of the file's points or sites. */
const indicesOf = (agents: Iterable<Agent>): number[] => Array.from(agents, ({ id }) => id - 1);

/** Puts an agent on each site, and gives a function that compares a neighborhood, as sites and as agents. */
function neighborhoodsOf(space: DiscreteSpace<typeof Dot>, tally: Tally) {
  for (const site of space.sites()) space.spawn(site);
  return (site: Site, radius: number, center: boolean, expected: number[]): void => {
    const where = `within ${radius} of site ${site}, ${center ? 'with' : 'without'} the center,`;
    tally.same(`the list of sites ${where}`, space.neighborhood(site, radius, { center }), expected);
    tally.same(`the list of agents ${where}`, indicesOf(space.neighbors(site, radius, { center })), expected);
  };
}

function compareGrid(reference: GridReference, tally: Tally): void {
  const kind = need(reference, 'kind');
  const options = {
    size: [need(reference, 'width'), need(reference, 'height')],
    wrap: need(reference, 'torus'),
  };
  if (!['hex', 'moore', 'vonNeumann'].includes(kind)) return tally.fail(`there is no kind of grid '${kind}'`);
  const neighborhood = kind === 'moore' ? 'moore' : 'von-neumann';
  const space = make(kind === 'hex' ? hexGrid(Dot, options) : grid(Dot, { ...options, neighborhood }));
  const compare = neighborhoodsOf(space, tally);
  for (const [x, y, radius, withoutCenter, withCenter] of need(reference, 'queries')) {
    compare(space.site(x, y), radius, false, withoutCenter);
    compare(space.site(x, y), radius, true, withCenter);
  }
}

function compareNetwork(reference: NetworkReference, tally: Tally): void {
  const space = make(network(Dot, { graph: { nodes: reference.nodes, edges: reference.edges } }));
  const compare = neighborhoodsOf(space, tally);
  for (const [node, radius, withoutCenter, withCenter] of need(reference, 'queries')) {
    compare(space.site(node), radius, false, withoutCenter);
    compare(space.site(node), radius, true, withCenter);
  }
}

function compareMesh(reference: MeshReference, tally: Tally): void {
  const space = make(voronoi(Dot, { points: need(reference, 'points') }));
  const compare = neighborhoodsOf(space, tally);
  tally.same('the number of sites', space.size, need(reference, 'adjacent').length);
  reference.adjacent.forEach((expected, site) => compare(site, 1, false, expected));
  need(reference, 'withinTwo').forEach((expected, site) => compare(site, 2, false, expected));
}

/** The largest number below this one. */
function justBelow(value: number): number {
  if (value === 0) return -Number.MIN_VALUE;
  const box = Float64Array.of(value);
  new BigInt64Array(box.buffer)[0] += value > 0 ? -1n : 1n;
  return box[0];
}

function compareContinuous(reference: ContinuousReference, tally: Tally): void {
  const torus = need(reference, 'torus');
  // Mesa's space leaves out its upper ends, and a walled axis includes them.
  const axis = (min: number, max: number) => (torus ? periodic(min, max) : walled(min, justBelow(max)));
  const space = make(
    continuous(Dot, [
      axis(need(reference, 'xMin'), need(reference, 'xMax')),
      axis(need(reference, 'yMin'), need(reference, 'yMax')),
    ]),
  );
  for (const [x, y] of need(reference, 'points')) space.agents.spawn({ x, y });

  for (const [x, y, radius, withoutCenter, withCenter] of need(reference, 'within')) {
    const found = space.neighbors({ x, y }, radius);
    const apart = found.select((agent) => space.distance({ x, y }, agent) > 0);
    tally.same(`the list within ${radius} of (${x}, ${y})`, indicesOf(found), withCenter);
    tally.same(
      `the list within ${radius} of (${x}, ${y}), but for that place,`,
      indicesOf(apart),
      withoutCenter,
    );
  }
  for (const [x, y, count, expected] of need(reference, 'nearest'))
    tally.same(
      `the list of the ${count} nearest to (${x}, ${y})`,
      indicesOf(space.nearest({ x, y }, count)),
      expected,
    );
  const halfway = torus ? need(reference, 'halfwayPairs') : (reference.halfwayPairs ?? []);
  for (const [x1, y1, x2, y2, distance, dx, dy] of [...need(reference, 'pairs'), ...halfway]) {
    const [from, to] = [
      { x: x1, y: y1 },
      { x: x2, y: y2 },
    ];
    const way = `from (${x1}, ${y1}) to (${x2}, ${y2})`;
    const offset = space.offset(from, to);
    tally.within(`the distance ${way}`, space.distance(from, to), distance, 1e-12);
    tally.same(`the heading ${way}`, [offset.dx, offset.dy], [dx, dy]);
  }
  for (const [x, y, outside] of need(reference, 'outside'))
    tally.same(`whether (${x}, ${y}) is outside`, !space.contains({ x, y }), outside);
  for (const [x, y, ...expected] of torus ? need(reference, 'wrap') : (reference.wrap ?? [])) {
    const wrapped = space.wrap({ x, y });
    tally.same(`(${x}, ${y}), wrapped,`, [wrapped.x, wrapped.y], expected);
  }
}

export function* spacesCases(file: File): Iterable<Case> {
  for (const reference of need(file, 'grids')) {
    const { kind, width, height, torus } = reference;
    yield attempt(`${kind} ${torus ? 'torus' : 'grid'} of ${width} × ${height}`, (tally) =>
      compareGrid(reference, tally),
    );
  }
  for (const reference of need(file, 'continuous')) {
    const { xMin, yMin, torus } = reference;
    yield attempt(`continuous ${torus ? 'torus' : 'box'} from (${xMin}, ${yMin})`, (tally) =>
      compareContinuous(reference, tally),
    );
  }
  for (const reference of need(file, 'networks'))
    yield attempt(`network '${reference.name}'`, (tally) => compareNetwork(reference, tally));
  for (const reference of need(file, 'voronoi'))
    yield attempt(`mesh of ${reference.points?.length} points`, (tally) => compareMesh(reference, tally));
}
