import { InputError } from '@morula/ecs-core';
import type { Placement } from '@morula/ecs-core/internal';
import type { Board } from './board.js';
import type { DiscreteSpace } from './discrete-space.js';
import type { Site } from './topology.js';

/** How a table of agents names a site. */
export interface SiteColumns {
  readonly names: readonly string[];
  readonly valueOf: (site: Site, column: number) => number | string | null;
  /** The inverse. It throws if the values name no site. */
  readonly siteOf: (values: readonly (number | string)[]) => Site;
  readonly isText?: () => boolean;
}

const BY_NUMBER: SiteColumns = { names: ['site'], valueOf: (site) => site, siteOf: ([site]) => site as Site };

/** A class, because an object with a getter of its own keeps its simulation alive until a full collection. */
class SiteColumn {
  readonly name: string;

  constructor(
    private readonly board: Board,
    private readonly columns: SiteColumns,
    private readonly column: number,
    readonly placement: Placement,
  ) {
    this.name = columns.names[column];
  }

  get type(): 'integer' | 'text' {
    return this.columns.isText?.() ? 'text' : 'integer';
  }

  valueAt(slot: number): number | string | null {
    const site = this.board.occupancy.siteOf(slot);
    return site < 0 ? null : this.columns.valueOf(site, this.column);
  }
}

/** Gives the table of agents columns that follow from an agent's site, and are missing for one that is on none. */
export function addSiteColumns(
  { engine, board }: Pick<DiscreteSpace, 'engine' | 'board'>,
  columns: SiteColumns = BY_NUMBER,
): void {
  const placement: Placement = {
    noun: board.noun,
    admits: (slot) => board.members.contains(slot),
    put(slot, values) {
      board.checkMember(slot);
      const site = board.checkSite(columns.siteOf(values));
      if (!board.hasRoom(site)) {
        const holder = board.occupancy.last.view[site];
        const why =
          holder > 0 ? `agent ${engine.store.slots.ids.view[holder]} is there` : 'it holds no agents';
        throw new InputError(
          `The ${board.noun} has no room at (${values.join(', ')}): ${why}. Choose another place.`,
        );
      }
      board.relocate(slot, site);
    },
  };
  for (let column = 0; column < columns.names.length; column++)
    engine.extraColumns.push(new SiteColumn(board, columns, column, placement));
}
