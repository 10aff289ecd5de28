import { LimitError } from '../errors/errors.js';
import type { Block, Memory } from '../memory/memory.js';
import type { Column } from './column.js';

export const MAX_AGENTS = 100_000_000;

/** Below this, growing costs more than spare room does. */
const SMALL = 4096;

/** Where slots come from: our own list, or a bitECS world. */
export interface SlotSource {
  take(): number;
  give(slot: number): void;
}

/** The slots that have been given back, the last first, and then new ones. */
class FreeSlots implements SlotSource {
  private list = new Int32Array(16);
  private count = 0;

  constructor(private readonly slots: Slots) {}

  take(): number {
    return this.count > 0 ? this.list[--this.count] : this.slots.end;
  }

  give(slot: number): void {
    if (this.count === this.list.length) this.grow();
    this.list[this.count++] = slot;
  }

  /** Makes the lowest come first. */
  sort(): void {
    const free = this.list.subarray(0, this.count);
    free.set(free.toSorted().toReversed());
  }

  private grow(): void {
    const list = new Int32Array(4 * this.count);
    list.set(this.list);
    this.list = list;
  }
}

/** Which agent is in which slot, and their order of birth. It costs 14 bytes an agent. */
export class Slots {
  /** The length of every column, slot 0 included. */
  capacity = 1;
  /** One past the highest slot that was ever used. */
  end = 1;
  living = 0;
  nextId = 1;
  /** Rises whenever an agent may have joined a query without being the youngest. */
  reshuffles = 0;
  readonly ids: Block<Float64Array>;
  /** The index of each agent's kind; 0 in an empty slot. */
  readonly kinds: Block<Uint16Array>;
  source: SlotSource;
  /** Slots that were vacated while a system runs, and may not be reused until it ends. */
  readonly waiting: number[] = [];
  holding = false;
  /** Arrays of spaces and the like, with one element for each slot. */
  readonly extras: Block[] = [];
  private readonly free = new FreeSlots(this);
  /** Slots in order of birth. Those of removed agents are dropped only when the order is next needed. */
  private readonly order: Block<Int32Array>;
  private listed = 0;

  constructor(
    private readonly memory: Memory,
    private readonly columns: () => Iterable<Column>,
  ) {
    this.ids = memory.allocate('the ids of agents', Float64Array, 1);
    this.kinds = memory.allocate('the kinds of agents', Uint16Array, 1);
    this.order = memory.allocate('the order of agents', Int32Array, 1);
    this.source = this.free;
  }

  /** Makes room for this many more agents, or throws before anything is allocated. */
  reserve(count: number): void {
    if (this.living + count > MAX_AGENTS) {
      throw new LimitError(
        `A simulation holds at most ${MAX_AGENTS} agents, and this would make ${this.living + count}. Use fewer.`,
      );
    }
    this.cover(1 + this.living + this.waiting.length + count);
    // Spare room of a half keeps the cost of tidying constant for each birth.
    if (this.listed + count > this.order.view.length) {
      this.tidy();
      const length = Math.ceil(1.5 * this.listed) + count;
      if (length > this.order.view.length) this.order.resize(Math.max(length, this.capacity), this.listed);
    }
  }

  /** An empty slot, which stays empty until `settle`. Call `reserve` first. */
  take(): number {
    const slot = this.source.take();
    if (slot >= this.capacity) this.cover(slot + 1);
    if (slot >= this.end) this.end = slot + 1;
    return slot;
  }

  /** Makes room for one agent, and takes its slot. */
  takeOne(): number {
    const used = this.living + this.waiting.length + 1;
    if (used >= this.capacity || used >= MAX_AGENTS || this.listed >= this.order.view.length) this.reserve(1);
    return this.take();
  }

  /** Puts a new agent in a slot. Ids must rise from call to call. */
  settle(slot: number, kind: number, id = this.nextId): void {
    this.ids.view[slot] = id;
    this.kinds.view[slot] = kind;
    this.order.view[this.listed++] = slot;
    this.nextId = id + 1;
    this.living++;
  }

  vacate(slot: number): void {
    this.kinds.view[slot] = 0;
    this.living--;
  }

  /** Lets a vacated slot be used again, once the running system has ended. */
  recycle(slot: number): void {
    if (this.holding) this.waiting.push(slot);
    else this.source.give(slot);
  }

  release(): void {
    this.holding = false;
    while (this.waiting.length > 0) this.source.give(this.waiting.pop()!);
  }

  /** After all agents are gone: ids start again, and slots are handed out in rising order. */
  restart(): void {
    this.listed = 0;
    this.nextId = 1;
    this.reshuffles++;
    this.free.sort();
  }

  /** The living agents' slots in order of id; the first `living` entries count. */
  inOrder(): Int32Array {
    this.tidy();
    return this.order.view;
  }

  /** Fills a list from `start` up to `end` with the youngest agents whose kinds have a 1 in `passes`, in order of id. */
  fillWithYoungest(list: Int32Array, start: number, end: number, passes: readonly number[]): void {
    const order = this.order.view;
    const ids = this.ids.view;
    const kinds = this.kinds.view;
    // As in `tidy`.
    for (let k = this.listed - 1, later = Infinity; end > start; k--) {
      const slot = order[k];
      if (kinds[slot] === 0 || ids[slot] >= later) continue;
      later = ids[slot];
      list[end - 1] = slot;
      end -= passes[kinds[slot]];
    }
  }

  /** The slot of the living agent with this id, or 0. */
  find(id: number): number {
    const order = this.inOrder();
    const ids = this.ids.view;
    let low = 0;
    for (let high = this.living; low < high;) {
      const middle = (low + high) >>> 1;
      if (ids[order[middle]] < id) low = middle + 1;
      else high = middle;
    }
    return low < this.living && ids[order[low]] === id ? order[low] : 0;
  }

  /** A reused slot is listed twice. Going backward ids must fall, which tells the old entry from the true one. */
  private tidy(): void {
    if (this.listed === this.living) return;
    const order = this.order.view;
    const ids = this.ids.view;
    const kinds = this.kinds.view;
    let first = this.listed;
    ids[0] = Infinity;
    for (let k = this.listed - 1, later = 0; k >= 0; k--) {
      const slot = order[k];
      // Without branches: which agents have died is beyond a processor's guess.
      const kept = +(kinds[slot] !== 0) & +(ids[slot] < ids[later]);
      order[first - 1] = slot;
      first -= kept;
      later += (slot - later) & (0 - kept);
    }
    ids[0] = 0;
    order.copyWithin(0, first, this.listed);
    this.listed -= first;
  }

  private cover(length: number): void {
    if (length <= this.capacity) return;
    const columns = [...this.columns()];
    const extraBytes = this.extras.reduce((sum, { type }) => sum + type.BYTES_PER_ELEMENT, 14);
    const bytesPerAgent = columns.reduce((sum, column) => sum + column.bytesPerAgent, extraBytes);
    const generous = Math.max(length, Math.ceil((this.capacity < SMALL ? 4 : 1.5) * this.capacity) + 8);
    const capacity = this.memory.hasRoom((generous - this.capacity) * bytesPerAgent) ? generous : length;
    this.memory.checkRoom(`${length - 1} agents`, (capacity - this.capacity) * bytesPerAgent);
    for (const { block, width } of columns) block?.resize(capacity * width, this.end * width);
    for (const block of [this.ids, this.kinds, ...this.extras]) block.resize(capacity, this.end);
    this.capacity = capacity;
  }
}
