import { InputError } from '@morula/ecs-core';
import { show } from '@morula/ecs-core/internal';
import type { Point } from '../continuous/position.js';

/** A place in a discrete space: a whole number from 0. Since 0 is one, test for a missing site with `=== null`. */
export type Site = number;

/** The shape of a discrete space. The first two members are all that one needs. */
export interface Topology {
  /** Sites are numbered from 0 up to here. */
  readonly end: number;
  /** The sites that are one move away, in any order. Repeats, holes and the site itself do no harm. */
  adjacent(site: Site): Iterable<Site>;
  /** False for a number that is no site, such as a hole in a map. */
  has?(site: Site): boolean;
  /** Where a site lies, for pictures and distances. */
  center?(site: Site): Point;
  /** The default is the straight line between the centers, or without those the number of moves. */
  distance?(from: Site, to: Site): number;
  /** For speed: the sites at most `radius` moves away, in any order. */
  within?(site: Site, radius: number): Iterable<Site>;
  /** For speed: topologies of one name are alike and never change, so simulations can share their neighborhoods. */
  readonly fixedAs?: string;
  /** For speed: sites with one pattern have their neighborhoods at the same differences of number. */
  pattern?(site: Site, radius: number): number;
}

/** Whether `other`, which the topology puts near `site`, is a site and no hole. If it is neither, this throws. */
export function leadsToSite(topology: Topology, site: Site, other: Site): boolean {
  if (topology.has && !topology.has(other)) return false;
  if (other === other >>> 0 && other < topology.end) return true;
  throw new InputError(
    `The topology puts ${show(other)} near site ${site}, but its sites are 0 to ${topology.end - 1}.`,
  );
}

/** The number of moves to each site that is at most `radius` away. The search ends early once it finds `goal`. */
export function movesFrom(topology: Topology, start: Site, radius: number, goal = -1): Map<Site, number> {
  const moves = new Map([[start, 0]]);
  for (const [site, count] of moves) {
    if (count >= radius || moves.has(goal)) break;
    for (const next of topology.adjacent(site)) {
      if (!moves.has(next) && leadsToSite(topology, site, next)) moves.set(next, count + 1);
    }
  }
  return moves;
}
