import type { Random } from '@morula/ecs-core';
import type { Block, Engine } from '@morula/ecs-core/internal';

/**
 * Cells that take turns in a random order. One whose turn would be in vain can be left out until that changes, and
 * join then: its place is drawn among all the turns, past ones too, so the outcome is as if it had stood in line.
 */
export class Turns {
  private readonly slots: Block<Int32Array>;
  private waiting = 0;
  private past = 0;

  constructor(engine: Engine) {
    this.slots = engine.memory.allocate('the turns of cells', Int32Array);
  }

  /** Makes room for a round in which at most this many cells join, each once. Those that stand in line go first in it. */
  reserve(cells: number): Block<Int32Array> {
    this.slots.ensure(cells);
    return this.slots;
  }

  /** Starts the round, with this many in line. */
  begin(count: number, random: Random): void {
    const slots = this.slots.view;
    for (let k = 1; k < count; k++) {
      const other = random.int(k + 1);
      const slot = slots[k];
      slots[k] = slots[other];
      slots[other] = slot;
    }
    this.waiting = count;
    this.past = 0;
  }

  join(slot: number, random: Random): void {
    const slots = this.slots.view;
    const place = random.int(this.past + this.waiting + 1) - this.past;
    if (place < 0) {
      this.past++;
      return;
    }
    slots[this.waiting++] = slots[place];
    slots[place] = slot;
  }

  /** Whose turn it is, or 0 at the end. */
  next(): number {
    if (this.waiting === 0) return 0;
    this.past++;
    return this.slots.view[--this.waiting];
  }
}
