import type { DiscreteSpace } from '@morula/spaces';
import { Network } from '@morula/spaces/internal';

export interface Edges {
  /** Two indices into `space.sites()` for each edge. */
  readonly ends: Int32Array;
  readonly directed: boolean;
}

/** The moves between two sites. If all can be made both ways, each is listed once. */
export function edgesOf(space: DiscreteSpace): Edges {
  const sites = space.sites();
  const indices = new Int32Array(space.end);
  sites.forEach((site, index) => (indices[site] = index));
  const toEnds = (pairs: number[][]): Int32Array => Int32Array.from(pairs.flat(), (site) => indices[site]);
  if (space instanceof Network) return { ends: toEnds(space.edges()), directed: space.directed };
  const near = sites.map((site) => new Set(space.neighborhood(site)));
  const moves = sites.flatMap((from, index) => Array.from(near[index], (to) => [from, to]));
  const directed = moves.some(([from, to]) => !near[indices[to]].has(from));
  return { ends: toEnds(directed ? moves : moves.filter(([from, to]) => from < to)), directed };
}
