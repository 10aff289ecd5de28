import type { DiscreteSpace } from '@morula/spaces';
import { forceCollide, forceLink, forceManyBody, forceSimulation, forceX, forceY } from 'd3-force';
import { sketch } from './sketch.js';

/** The length of an edge at rest. */
const SPACING = 30;
/** Nodes of this radius do not overlap. */
export const NODE_RADIUS = 8;
/** Nodes times rounds. Larger graphs get fewer rounds, so that the time stays about the same. */
const EFFORT = 120_000;

const latest = new WeakMap<object, { ends: Int32Array; columns: Float64Array[] }>();

/** d3-force breaks ties with a generator of its own, which has a fixed seed. */
function arrange(count: number, ends: Int32Array): Float64Array[] {
  const { xs, ys, connected } = sketch(count, ends);
  let total = 0;
  for (let k = 0; k < ends.length; k += 2)
    total += Math.hypot(xs[ends[k]] - xs[ends[k + 1]], ys[ends[k]] - ys[ends[k + 1]]);
  // A chain buckles if it starts too short, or is pulled to the middle, which only loose parts need.
  const scale = SPACING * (connected && total > 0 ? Math.max(1, ends.length / 2 / total) : 1);
  const pull = connected ? 0 : 0.06;
  const nodes = Array.from(xs, (x, k) => ({ x: scale * x, y: scale * ys[k] }));
  const rounds = Math.min(300, Math.floor(EFFORT / (count + ends.length / 40 + 1)));
  if (rounds >= 5) {
    const edges = Array.from({ length: ends.length / 2 }, (_, k) => ({
      source: ends[2 * k],
      target: ends[2 * k + 1],
    }));
    forceSimulation(nodes)
      .stop()
      .alphaDecay(1 - 0.01 ** (1 / rounds))
      .force('edges', forceLink(edges).distance(SPACING))
      .force('repulsion', forceManyBody().strength(-60).theta(1.2))
      .force('contact', forceCollide(1.2 * NODE_RADIUS))
      .force('x', forceX().strength(pull))
      .force('y', forceY().strength(pull))
      .tick(rounds);
  }
  return [
    Float64Array.from(nodes, ({ x }) => x),
    Float64Array.from(nodes, ({ y }) => y),
    new Float64Array(count),
  ];
}

/** The x, y and z of each of `space.sites()`. They depend on the graph alone, and are kept until that changes. */
export function layoutOf(space: DiscreteSpace, ends: Int32Array): readonly Float64Array[] {
  const known = latest.get(space);
  const same = known?.columns[0].length === space.size && known.ends.length === ends.length;
  if (same && known.ends.every((end, k) => end === ends[k])) return known.columns;
  const columns = arrange(space.size, ends);
  latest.set(space, { ends: ends.slice(), columns });
  return columns;
}
