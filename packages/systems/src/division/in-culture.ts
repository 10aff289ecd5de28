import type { Context } from '@morula/ecs-core';
import type { Post } from '@morula/ecs-core/extend';
import { Cell } from '../cells/cell.js';
import type { Culture } from '../culture/culture.js';
import { Dividers, type Split } from './split.js';

/** Cells divide in a random order, so that the old do not always win the last room, each if its daughter still fits. */
export function divideInCulture(
  culture: Culture,
  split: Split,
  share: number,
  post: Post,
): (context: Context) => void {
  const { engine, maxCells, maxVolume } = culture;
  const dividers = new Dividers(engine, culture.terms);
  const volumes = engine.column(Cell.volume);
  const spans = post.ownIntervals();
  return ({ random }) => {
    // Ten volumes of 0.1 fit into 1.
    let room = maxVolume === Infinity ? Infinity : maxVolume * (1 + 1e-12) - culture.cellVolume;
    let places = maxCells - culture.cells.size;
    const needOf = (slot: number): number => (2 * share - 1) * volumes.view[slot];
    // Where no daughter would add to the volume, a full culture stops them all the same.
    const fits = (slot: number): boolean =>
      places > 0 && room >= needOf(slot) && room > 1e-9 * volumes.view[slot];
    const pending: number[] = [];
    dividers.forEachPending(spans?.view, (slot) => fits(slot) && pending.push(slot));
    for (const slot of random.shuffle(pending)) {
      const mother = fits(slot) && dividers.motherIn(slot);
      if (!mother) continue;
      post.agent = mother.id;
      room -= needOf(slot);
      places--;
      split(mother);
    }
  };
}
