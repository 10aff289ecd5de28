import { shareable } from '../threads/mirror.js';

/**
 * Where searches leave their results: slots of agents, or sites. A search pushes its list on top, and whoever asked
 * takes it off again. So lists nest, and none is allocated.
 */
export class SlotStack {
  items = new Int32Array(64);
  top = 0;

  /** Makes room for this many more, and returns the array to write them to. */
  room(count: number): Int32Array {
    if (this.top + count > this.items.length) {
      const items = new Int32Array(2 * (this.top + count));
      items.set(this.items);
      this.items = items;
    }
    return this.items;
  }

  /** @internal Takes off what lies from `start` up, as an array. */
  take(start: number): number[] {
    const { items, top } = this;
    const list = [];
    for (let k = start; k < top; k++) list.push(items[k]);
    this.top = start;
    return list;
  }

  /** @internal Pushes those of a list of agents that still live. */
  pushLiving(start: number, end: number, kinds: Uint16Array): void {
    const items = this.room(end - start);
    let { top } = this;
    for (let k = start; k < end; k++) {
      items[top] = items[k];
      top += +(kinds[items[k]] > 0);
    }
    this.top = top;
  }

  /** @internal Pushes those of a list of agents whose kinds have a 2 in a table. */
  pushPassing(start: number, end: number, kinds: Uint16Array, table: Uint8Array): void {
    const items = this.room(end - start);
    let { top } = this;
    for (let k = start; k < end; k++) {
      items[top] = items[k];
      top += table[kinds[items[k]]] >> 1;
    }
    this.top = top;
  }
}

shareable(SlotStack, import.meta.url, () => new SlotStack());
