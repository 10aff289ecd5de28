import type { DiscreteSpace } from './discrete-space.js';
import type { Site } from './topology.js';

/** Gives the table of agents a column that follows from an agent's site, and is missing for one that is on none. */
export function addSiteColumn(
  { engine, board }: Pick<DiscreteSpace, 'engine' | 'board'>,
  name: string,
  valueOf: (site: Site) => number | string | null,
  isText = (): boolean => false,
): void {
  engine.extraColumns.push({
    name,
    get type() {
      return isText() ? 'text' : 'integer';
    },
    valueAt(slot) {
      const site = board.occupancy.siteOf(slot);
      return site < 0 ? null : valueOf(site);
    },
  });
}
