import type { Block, Memory } from '../memory/memory.js';

/** A smaller queue is one heap. */
const SPLIT_FROM = 4096;
/** The heap takes about one in this many of the later entries when it runs empty. */
const SHARE = 16;
const SAMPLES = 128;

/**
 * Entries by time. Only the soonest lie in a heap, with four children to a node, which so stays in the processor's
 * cache. Those after the horizon wait unsorted. Both hold pairs of time and entry.
 */
export class TimeHeap {
  private readonly soon: Block<Float64Array>;
  private readonly later: Block<Float64Array>;
  private soonCount = 0;
  private laterCount = 0;
  private horizon = Infinity;
  /** The size at which the heap is split anew. */
  private limit = SPLIT_FROM;

  /** @param precedes which of two entries at one time comes first */
  constructor(
    memory: Memory,
    private readonly precedes: (a: number, b: number) => boolean,
  ) {
    this.soon = memory.allocate('the pending events', Float64Array);
    this.later = memory.allocate('the pending events', Float64Array);
  }

  get size(): number {
    return this.soonCount + this.laterCount;
  }

  get firstTime(): number {
    return this.soonCount > 0 ? this.soon.view[0] : Infinity;
  }

  get first(): number {
    return this.soon.view[1] | 0;
  }

  /** One of the soonest entries, in no order; the first if there are too few. */
  near(place: number): number {
    return this.soon.view[place < this.soonCount ? 2 * place + 1 : 1] | 0;
  }

  reserve(capacity: number): void {
    this.soon.resize(2 * capacity, 2 * this.soonCount);
    this.later.resize(2 * capacity, 2 * this.laterCount);
  }

  push(time: number, entry: number): void {
    if (time > this.horizon) {
      const later = this.later.view;
      later[2 * this.laterCount] = time;
      later[2 * this.laterCount++ + 1] = entry;
    } else this.rise(this.soonCount++, time, entry);
    if (this.soonCount > this.limit || this.soonCount === 0) this.split();
  }

  /** Moves the hole at the top down to a leaf, and lets the last entry rise from there, which is seldom far. */
  pop(): void {
    const heap = this.soon.view;
    const size = --this.soonCount;
    let hole = 0;
    for (let child = 1; child < size; child = 4 * hole + 1) {
      const best = child + 3 < size ? this.bestOfFour(heap, child) : this.bestOf(heap, child, size);
      heap[2 * hole] = heap[2 * best];
      heap[2 * hole + 1] = heap[2 * best + 1];
      hole = best;
    }
    if (size > 0) this.rise(hole, heap[2 * size], heap[2 * size + 1] | 0);
    else this.split();
  }

  /** Keeps only the entries that pass. */
  retain(passes: (entry: number) => boolean): void {
    this.gather();
    const later = this.later.view;
    let kept = 0;
    for (let k = 0; k < this.laterCount; k++)
      if (passes(later[2 * k + 1])) later.copyWithin(2 * kept++, 2 * k, 2 * k + 2);
    this.laterCount = kept;
    this.split();
  }

  /** The first entries that pass, in order, up to a number. They are taken out and put back, which changes no order. */
  list(passes: (entry: number) => boolean, limit: number): { time: number; entry: number }[] {
    const taken = [];
    const found = [];
    while (this.size > 0 && found.length < limit) {
      const item = { time: this.firstTime, entry: this.first };
      this.pop();
      taken.push(item);
      if (passes(item.entry)) found.push(item);
    }
    for (const { time, entry } of taken) this.push(time, entry);
    return found;
  }

  /** Without branches, whose ways a processor could not guess. */
  private bestOfFour(heap: Float64Array, child: number): number {
    const a = child + +(heap[2 * child + 2] < heap[2 * child]);
    const b = child + 2 + +(heap[2 * child + 6] < heap[2 * child + 4]);
    const tied =
      heap[2 * a] === heap[2 * b] ||
      heap[2 * child] === heap[2 * child + 2] ||
      heap[2 * child + 4] === heap[2 * child + 6];
    return tied ? this.bestOf(heap, child, child + 4) : a + ((b - a) & (0 - +(heap[2 * b] < heap[2 * a])));
  }

  private bestOf(heap: Float64Array, first: number, end: number): number {
    let best = first;
    for (let other = first + 1; other < end; other++) {
      const lead = heap[2 * best] - heap[2 * other];
      if (lead > 0 || (lead === 0 && this.precedes(heap[2 * other + 1] | 0, heap[2 * best + 1] | 0)))
        best = other;
    }
    return best;
  }

  private rise(hole: number, time: number, entry: number): void {
    const heap = this.soon.view;
    while (hole > 0) {
      const parent = (hole - 1) >> 2;
      const before = heap[2 * parent];
      if (before < time || (before === time && this.precedes(heap[2 * parent + 1] | 0, entry))) break;
      heap[2 * hole] = before;
      heap[2 * hole + 1] = heap[2 * parent + 1];
      hole = parent;
    }
    heap[2 * hole] = time;
    heap[2 * hole + 1] = entry;
  }

  private gather(): void {
    if (this.soonCount > 0)
      this.later.view.set(this.soon.view.subarray(0, 2 * this.soonCount), 2 * this.laterCount);
    this.laterCount += this.soonCount;
    this.soonCount = 0;
  }

  /** Sets a new horizon from a sample, and moves what lies before it into the heap. */
  private split(): void {
    this.gather();
    const later = this.later.view;
    const count = this.laterCount;
    this.horizon = Infinity;
    if (count > SPLIT_FROM) {
      const sample = new Float64Array(SAMPLES).map((_, k) => later[2 * Math.floor((k * count) / SAMPLES)]);
      this.horizon = sample.toSorted()[SAMPLES / SHARE];
    }
    const { horizon } = this;
    let kept = 0;
    for (let k = 0; k < count; k++) {
      const time = later[2 * k];
      const entry = later[2 * k + 1];
      later[2 * kept] = time;
      later[2 * kept + 1] = entry;
      if (time > horizon) kept++;
      else this.rise(this.soonCount++, time, entry | 0);
    }
    this.laterCount = kept;
    this.limit = Math.max(SPLIT_FROM, count >> 2, 2 * this.soonCount);
  }
}
