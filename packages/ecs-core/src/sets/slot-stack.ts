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

  /** Takes off what lies from `start` up, as an array. */
  take(start: number): number[] {
    const { items, top } = this;
    const list = [];
    for (let k = start; k < top; k++) list.push(items[k]);
    this.top = start;
    return list;
  }
}
