import type { Context } from '@morula/ecs-core';
import type { Post } from '@morula/ecs-core/internal';
import type { Grid } from '@morula/spaces';
import { Cell } from '../cells/cell.js';
import { checkLattice, Displacement, refuseValue } from '../lattice/lattice.js';
import { roomOn } from '../lattice/room.js';
import { Turns } from '../lattice/turns.js';
import { Dividers, type Split } from './split.js';

/**
 * Pending cells take turns in a random order. Each finds the nearest empty site within its limit, pushes the cells on
 * the line to it one step outward, and puts its daughter beside itself. Agents that are no cells cannot be pushed.
 *
 * Divisions only fill sites, so a cell with no empty site in reach needs no turn, unless it is pushed.
 */
export function divideOnLattice(grid: Grid, split: Split, post: Post): (context: Context) => void {
  checkLattice('divide()', grid);
  const { engine, board, terms } = grid;
  const { occupancy } = board;
  engine.require([...terms, Cell], Displacement);
  const dividers = new Dividers(engine, terms, post);
  const limits = engine.column(Displacement.displacementLimit);
  const room = roomOn(grid);
  const turns = new Turns(engine);
  /** By slot: 1 if it is pending, and has been left out of this round so far. */
  const blocked = engine.perSlot('the divisions of cells', Uint8Array);
  const isCell = (slot: number): boolean => dividers.cells.contains(slot);

  function limitOf(slot: number): number {
    const limit = limits.view[slot];
    return limit >= 0 ? limit : refuseValue(engine, 'displacementLimit', slot, limit);
  }

  function lineUp({ random }: Context): void {
    const count = dividers.listPending();
    const line = turns.reserve(count).view;
    room.refresh();
    const pending = dividers.pending.view;
    const marks = blocked.view.fill(0);
    let free = 0;
    for (let k = 0; k < count; k++) {
      const slot = pending[k];
      const site = occupancy.siteOf(slot);
      if (site < 0) continue;
      if (room.isFullAround(site, limitOf(slot))) marks[slot] = 1;
      else line[free++] = slot;
    }
    turns.begin(free, random);
  }

  return (context) => {
    const { random } = context;
    lineUp(context);
    for (let slot = turns.next(); slot > 0; slot = turns.next()) {
      const mother = dividers.motherIn(slot);
      const site = occupancy.siteOf(slot);
      const path = mother && site >= 0 && room.findPath(site, limitOf(slot), isCell, random);
      if (!path) continue;
      post.agent = mother.id;
      for (let k = path.length - 1; k > 0; k--) {
        const pushed = occupancy.last.view[path[k - 1]];
        board.relocate(pushed, path[k]);
        if (blocked.view[pushed] === 0) continue;
        blocked.view[pushed] = 0;
        turns.join(pushed, random);
      }
      const daughter = split(mother);
      if (daughter.exists) grid.place(daughter as never, path[0]);
    }
  };
}
