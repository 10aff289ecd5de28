import { type Context, math } from '@morula/ecs-core';
import type { Post } from '@morula/ecs-core/extend';
import type { Grid } from '@morula/spaces';
import { Cell } from '../cells/cell.js';
import { checkLattice, Displacement, refuseValue } from '../lattice/lattice.js';
import { roomOn } from '../lattice/room.js';
import { Dividers, type Split } from './split.js';

/**
 * Pending cells take turns in a random order. Each finds the nearest empty site within its limit, pushes the cells on
 * the line to it one step outward, and puts its daughter beside itself. Agents that are no cells cannot be pushed.
 *
 * A cell with no empty site in reach needs no turn, unless it is pushed. So each turn has a time from 0 to 1, and a
 * cell that is pushed at time t still has its turn ahead with chance 1 - t.
 */
export function divideOnLattice(grid: Grid, split: Split, post: Post): (context: Context) => void {
  checkLattice('divide()', grid);
  const { engine, board, terms } = grid;
  const { occupancy } = board;
  engine.require([...terms, Cell], Displacement);
  const dividers = new Dividers(engine, terms);
  const limits = engine.column(Displacement.displacementLimit);
  const spans = post.ownIntervals();
  const room = roomOn(grid);
  const isCell = (slot: number): boolean => dividers.cells.contains(slot);

  function limitOf(slot: number): number {
    const limit = limits.view[slot];
    return limit >= 0 ? limit : refuseValue(engine, 'displacementLimit', slot, limit);
  }

  return ({ random }) => {
    const waiting: number[] = [];
    room.refresh();
    dividers.forEachPending(spans?.view, (slot) => {
      const site = occupancy.siteOf(slot);
      if (site >= 0 && !room.isFullAround(site, limitOf(slot))) waiting.push(slot);
    });
    const served = new Set(waiting);
    for (let ahead = 1; waiting.length > 0;) {
      ahead *= math.exp(-random.exponential(waiting.length));
      const turn = random.int(waiting.length);
      const slot = waiting[turn];
      waiting[turn] = waiting.at(-1)!;
      waiting.pop();
      const mother = dividers.motherIn(slot);
      const path =
        mother &&
        occupancy.siteOf(slot) >= 0 &&
        room.findPath(occupancy.siteOf(slot), limitOf(slot), isCell, random);
      if (!path) continue;
      post.agent = mother.id;
      for (let k = path.length - 1; k > 0; k--) {
        const pushed = occupancy.last.view[path[k - 1]];
        board.relocate(pushed, path[k]);
        if (served.has(pushed) || spans?.view[pushed] === 0 || !dividers.motherIn(pushed)) continue;
        served.add(pushed);
        if (random.chance(ahead)) waiting.push(pushed);
      }
      const daughter = split(mother);
      if (daughter.exists) grid.place(daughter as never, path[0]);
    }
  };
}
