import type { Point } from '../continuous/position.js';

/** A place in a discrete space: a whole number from 0. Since 0 is one, test for a missing site with `=== null`. */
export type Site = number;

/** The shape of a discrete space. The first two members are all that one needs. */
export interface Topology {
  /** Sites are numbered from 0 up to here. */
  readonly end: number;
  /** The sites that are one move away, in any order. Repeats, and the site itself, do no harm. */
  adjacent(site: Site): Iterable<Site>;
  /** False for a number that is no site, such as a hole in a map. */
  has?(site: Site): boolean;
  /** Where a site lies, for pictures and distances. */
  center?(site: Site): Point;
  /** The default is the straight line between the centers, or without those the number of moves. */
  distance?(from: Site, to: Site): number;
  /** For speed: the sites at most `radius` moves away, in any order. */
  within?(site: Site, radius: number): Iterable<Site>;
  /** For speed: sites with one pattern have their neighborhoods at the same differences of number. */
  pattern?(site: Site, radius: number): number;
}

/** The number of moves to each site that is at most `radius` away. The search ends early once it finds `goal`. */
export function movesFrom(topology: Topology, start: Site, radius: number, goal = -1): Map<Site, number> {
  const moves = new Map([[start, 0]]);
  for (const [site, count] of moves) {
    if (count >= radius || moves.has(goal)) break;
    for (const next of topology.adjacent(site)) {
      if (!moves.has(next) && topology.has?.(next) !== false) moves.set(next, count + 1);
    }
  }
  return moves;
}
