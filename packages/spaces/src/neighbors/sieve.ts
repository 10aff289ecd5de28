import {
  type Block,
  type Engine,
  type NeighborsDescription,
  shareable,
  type SlotStack,
} from '@morula/ecs-core/internal';
import { Outlook } from '../outlook.js';

/** Each agent's neighbors that are in range, by slot, for rules to read on any thread. */
export class Sieve {
  /** See `sieveNeighbors`. */
  readonly found: Block<Int32Array>;
  readonly heads: Block<Int32Array>;
  /** Brings those two up to date. */
  readonly outlook: Outlook;

  constructor(
    engine: Engine,
    sift: () => void,
    readonly describe: () => NeighborsDescription,
  ) {
    this.found = engine.memory.allocate('the neighbor lists', Int32Array);
    this.heads = engine.memory.allocate('the neighbor lists', Int32Array);
    this.outlook = new Outlook(engine, sift);
  }

  push(stack: SlotStack, slot: number): void {
    const heads = this.heads.view;
    const found = this.found.view;
    const first = heads[2 * slot];
    const count = heads[2 * slot + 1];
    const items = stack.room(count);
    const { top } = stack;
    if (count === 1) items[top] = first;
    else for (let k = 0; k < count; k++) items[top + k] = found[first + 2 * k];
    stack.top = top + count;
  }
}

shareable(Sieve, import.meta.url);
