import type { Context } from '@morula/ecs-core';
import { checkNumber, type Post } from '@morula/ecs-core/internal';
import { Cell } from '../cells/cell.js';
import type { Culture } from '../culture/culture.js';
import { refuseValue } from '../lattice/lattice.js';
import { Dividers, type Split } from './split.js';

/** The share of the greatest volume that is put down to rounding, so that ten volumes of 0.1 just fill 1. */
const SLACK = 1e-9;

/** Cells divide in a random order, so that the old do not always win the last room, each if its daughter still fits. */
export function divideInCulture(
  culture: Culture,
  split: Split,
  share: number,
  post: Post,
): (context: Context) => void {
  const { engine, maxCells, maxVolume } = culture;
  const dividers = new Dividers(engine, culture.terms, post);
  const volumes = engine.column(Cell.volume);
  const limited = maxVolume < Infinity;
  const slack = limited ? SLACK * maxVolume : 0;

  function needOf(slot: number): number {
    const volume = volumes.view[slot];
    if (!(volume >= 0 && volume < Infinity)) refuseValue(engine, 'volume', slot, volume);
    return (2 * share - 1) * volume;
  }

  return ({ random }) => {
    const count = dividers.listPending();
    if (count === 0) return;
    let places = maxCells - culture.cells.size;
    let room = limited ? maxVolume - checkNumber('The volume of all cells', culture.cellVolume) : Infinity;
    // Where no daughter would add to the volume, a full culture stops them all the same.
    const fits = (slot: number): boolean => places > 0 && room > slack && room + slack >= needOf(slot);
    for (const slot of random.shuffle(dividers.pending.view.subarray(0, count).filter(fits))) {
      const mother = fits(slot) && dividers.motherIn(slot);
      if (!mother) continue;
      post.agent = mother.id;
      room -= needOf(slot);
      places--;
      split(mother);
    }
  };
}
