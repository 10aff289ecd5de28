import type { Block, Memory } from '../memory/memory.js';

/** Entries by time, in a heap with four children to a node. Their times lie together, so a sift reads few lines. */
export class TimeHeap {
  size = 0;
  private readonly times: Block<Float64Array>;
  private readonly entries: Block<Int32Array>;

  /** @param precedes which of two entries at one time comes first */
  constructor(
    memory: Memory,
    private readonly precedes: (a: number, b: number) => boolean,
  ) {
    this.times = memory.allocate('the pending events', Float64Array);
    this.entries = memory.allocate('the pending events', Int32Array);
  }

  get firstTime(): number {
    return this.size > 0 ? this.times.view[0] : Infinity;
  }

  get first(): number {
    return this.entries.view[0];
  }

  reserve(capacity: number): void {
    this.times.resize(capacity, this.size);
    this.entries.resize(capacity, this.size);
  }

  push(time: number, entry: number): void {
    this.rise(this.size++, time, entry);
  }

  /** Moves the hole at the top down to a leaf, and lets the last entry rise from there, which is seldom far. */
  pop(): void {
    const times = this.times.view;
    const entries = this.entries.view;
    const size = --this.size;
    let hole = 0;
    for (let child = 1; child < size; child = 4 * hole + 1) {
      let best = child;
      for (let other = child + 1, end = Math.min(child + 4, size); other < end; other++) {
        if (times[other] === times[best]) best = this.precedes(entries[other], entries[best]) ? other : best;
        else best += (other - best) * +(times[other] < times[best]);
      }
      times[hole] = times[best];
      entries[hole] = entries[best];
      hole = best;
    }
    if (size > 0) this.rise(hole, times[size], entries[size]);
  }

  /** Keeps only the entries that pass. */
  retain(passes: (entry: number) => boolean): void {
    const times = this.times.view;
    const entries = this.entries.view;
    const { size } = this;
    this.size = 0;
    for (let k = 0; k < size; k++) if (passes(entries[k])) this.push(times[k], entries[k]);
  }

  /** The entries that pass, in order, up to a number. The heap stays as it is. */
  list(passes: (entry: number) => boolean, limit: number): { time: number; entry: number }[] {
    const times = this.times.view;
    const entries = this.entries.view;
    const compare = (a: number, b: number): number =>
      times[a] - times[b] || (this.precedes(entries[a], entries[b]) ? -1 : 1);
    let places: number[] = [];
    if (limit > 1000) {
      places = Array.from({ length: this.size }, (_, place) => place).filter((place) =>
        passes(entries[place]),
      );
      places.sort(compare);
    } else {
      // The next in order is always the first of those whose parent has been visited.
      for (const open = this.size > 0 ? [0] : []; open.length > 0 && places.length < limit;) {
        // Many cancelled entries at the front would make this search quadratic.
        if (open.length > 4000) return this.list(passes, Infinity).slice(0, limit);
        const next = open.reduce((best, place, k) => (compare(place, open[best]) < 0 ? k : best), 0);
        const [place] = open.splice(next, 1);
        if (passes(entries[place])) places.push(place);
        for (let child = 4 * place + 1; child < Math.min(4 * place + 5, this.size); child++) open.push(child);
      }
    }
    return places.slice(0, limit).map((place) => ({ time: times[place], entry: entries[place] }));
  }

  private rise(hole: number, time: number, entry: number): void {
    const times = this.times.view;
    const entries = this.entries.view;
    while (hole > 0) {
      const parent = (hole - 1) >> 2;
      if (times[parent] < time || (times[parent] === time && this.precedes(entries[parent], entry))) break;
      times[hole] = times[parent];
      entries[hole] = entries[parent];
      hole = parent;
    }
    times[hole] = time;
    entries[hole] = entry;
  }
}
