import type { Agent } from '../agents/agent.js';
import { checkNumber } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import type { Block } from '../memory/memory.js';
import type { Engine } from '../simulation/part.js';
import { copyData } from '../state/plain-data.js';
import { TimeHeap } from './heap.js';

/** An event that has yet to happen. */
export interface PendingEvent {
  readonly ticket: number;
  readonly name: string;
  readonly time: number;
  readonly priority: number;
  readonly agent: Agent | null;
  readonly data: unknown;
}

/** A simulation's pending events. Each is known by its ticket, a whole number from 1 that an `i53` field can keep. */
export interface Events {
  readonly size: number;
  /** The next events, in the order in which they will happen. */
  peek(count?: number): PendingEvent[];
  isPending(ticket: number): boolean;
  /** Calls an event off, a recurring one for good. Returns whether it was pending. */
  cancel(ticket: number): boolean;
}

/** Occurrence k is at `start + k * interval`, never a running sum. */
export interface Recurrence {
  readonly start: number;
  readonly interval: number;
  /** The number of occurrences in all, and of those that have happened. */
  readonly count: number;
  done: number;
}

/** What happens at an event. `slot` is 0 for one of the model as a whole. */
export interface Handler {
  readonly name: string;
  handle(slot: number, data: unknown): void;
}

interface SavedEvents {
  readonly lastNumber: number;
  /** For each event in order: its time, then the numbers of `At` before the slot. */
  readonly rows: Float64Array;
  readonly data: readonly unknown[];
  readonly recurrences: readonly (Recurrence | undefined)[];
  readonly handlers: readonly string[];
}

/** An entry's numbers. `number` is its place in the order of insertion, and a handler of -1 marks it as cancelled. */
const At = { priority: 0, number: 1, ticket: 2, handler: 3, id: 4, slot: 5, extras: 6 } as const;
/** A cache line. */
const WIDTH = 8;
const SAVED_WIDTH = 1 + At.slot;

/** The first four levels of the heap hold most of the next so many events. */
const FETCH_EVERY = 32;
const FETCH_PLACES = 85;

/** The priority of an event that waits for all else at its time, the end of a run or of a tick included. */
export const LAST_OF_ALL = -Number.MAX_VALUE;

/** What few events have. It lies apart, so that the others need not touch it. */
interface Extras {
  readonly data: unknown;
  readonly recurrence: Recurrence | undefined;
}

/** Events by time, then priority, then insertion. Those that are cancelled or lose their agent leave lazily. */
export class EventQueue implements Events {
  size = 0;
  private readonly handlers: Handler[] = [];
  private readonly heap: TimeHeap;
  private readonly pool: Block<Float64Array>;
  private readonly extras: (Extras | undefined)[] = [];
  private readonly free: number[] = [];
  /** How many events each agent has, by slot. */
  private counts: Block<Int32Array> | undefined;
  /** Entries by ticket. Only a model that asks after tickets pays for it. */
  private byTicket: Map<number, number> | undefined;
  private lastNumber = 0;
  private fired = 0;
  /** Only there so that the loads of `fetchAhead` are not optimized away. */
  private readonly fetched = new Float64Array(1);

  constructor(private readonly engine: Engine) {
    this.pool = engine.memory.allocate('the pending events', Float64Array);
    this.heap = new TimeHeap(engine.memory, (a, b) => {
      const pool = this.pool.view;
      const lead = pool[a * WIDTH + At.priority] - pool[b * WIDTH + At.priority];
      return lead > 0 || (lead === 0 && pool[a * WIDTH + At.number] < pool[b * WIDTH + At.number]);
    });
  }

  /** Returns the handler's number. */
  register(handler: Handler): number {
    const { engine } = this;
    if (this.handlers.length === 0) {
      const counts = (this.counts = engine.perSlot('the pending events', Int32Array));
      engine.keep<SavedEvents>('queue of events', {
        save: () => this.save(),
        load: (saved) => this.load(saved),
      });
      engine.track([], {
        blind: true,
        joined() {},
        left: (slot) => {
          this.size -= counts.view[slot];
          counts.view[slot] = 0;
        },
      });
    }
    return this.handlers.push(handler) - 1;
  }

  /** Returns the ticket. In a simultaneous rule the event joins the queue when the rule ends. */
  add(
    time: number,
    handler: number,
    slot: number,
    priority: number,
    data: unknown,
    recurrence?: Recurrence,
  ): number {
    const { store } = this.engine;
    store.checkOpen('schedule an event');
    const id = slot === 0 ? 0 : store.slots.ids.view[slot];
    const ticket = this.lastNumber + 1;
    if (!store.isolation.active)
      this.insert(time, priority, ticket, ticket, handler, id, slot, data, recurrence);
    else this.insertLater(time, priority, ticket, ticket, handler, id, slot, data, recurrence);
    return (this.lastNumber = ticket);
  }

  /** How many are pending for the agent in a slot. */
  countOf(slot: number): number {
    return this.counts ? this.counts.view[slot] : 0;
  }

  /** The time of the next event, or Infinity. */
  nextTime(): number {
    this.dropStale();
    return this.heap.firstTime;
  }

  /** Apart from `nextTime`, which is then small enough to inline, and returns its number without a box. */
  private dropStale(): void {
    const { heap } = this;
    while (heap.size > 0 && !this.isLive(heap.first)) {
      this.release(heap.first);
      heap.pop();
    }
  }

  /** Whether an event must happen before a run or a tick can end at this time. */
  isDueBy(time: number): boolean {
    const next = this.nextTime();
    return next < time || (next === time && next < Infinity && !this.nextIsLast);
  }

  /** Of the event that `nextTime` has just found. */
  get nextIsLast(): boolean {
    return this.pool.view[this.heap.first * WIDTH + At.priority] === LAST_OF_ALL;
  }

  /** Makes the event happen that `nextTime` has just found. The clock must be at its time. */
  fire(): void {
    const { heap } = this;
    if (++this.fired === FETCH_EVERY) this.fetchAhead();
    const entry = heap.first;
    const pool = this.pool.view;
    const slot = pool[entry * WIDTH + At.slot] | 0;
    const handler = this.handlers[pool[entry * WIDTH + At.handler] | 0];
    const extras = pool[entry * WIDTH + At.extras] > 0 ? this.extras[entry] : undefined;
    const recurrence = extras?.recurrence;
    let data = extras?.data;
    heap.pop();
    if (recurrence && ++recurrence.done < recurrence.count) {
      pool[entry * WIDTH + At.number] = ++this.lastNumber;
      heap.push(this.engine.clock.snap(recurrence.start + recurrence.done * recurrence.interval), entry);
      data = copyData('The data of an event', data);
    } else {
      this.size--;
      this.counts!.view[slot]--;
      this.release(entry);
    }
    handler.handle(slot, data);
  }

  peek(count = 1): PendingEvent[] {
    if (count !== Infinity) checkNumber('The number of events to peek at', count, { min: 0, integer: true });
    this.nextTime();
    return this.heap
      .list((entry) => this.isLive(entry), count)
      .map(({ time, entry }) => {
        const [priority, , ticket, handler, , slot] = this.pool.view.subarray(entry * WIDTH);
        const agent = this.engine.sim.agentInSlot(slot);
        const data = copyData('The data of an event', this.extras[entry]?.data);
        return { ticket, name: this.handlers[handler].name, time, priority, agent, data };
      });
  }

  isPending(ticket: number): boolean {
    return this.find(ticket) !== undefined;
  }

  cancel(ticket: number): boolean {
    const pending = this.isPending(ticket);
    this.engine.store.checkOpen('cancel an event');
    this.engine.store.isolation.nowOrLater(undefined, () => {
      const entry = this.find(ticket);
      if (entry === undefined) return;
      this.pool.view[entry * WIDTH + At.handler] = -1;
      this.counts!.view[this.pool.view[entry * WIDTH + At.slot]]--;
      this.size--;
    });
    return pending;
  }

  /** Touches what the next events will need. In a large queue each is a miss of the cache, and these overlap. */
  private fetchAhead(): void {
    this.fired = 0;
    if (this.size < 8192) return;
    const { heap } = this;
    const { store } = this.engine;
    const pool = this.pool.view;
    let sum = 0;
    for (let k = 0; k < FETCH_PLACES; k++) sum += pool[heap.near(k) * WIDTH + At.slot];
    for (let k = 0, any = sum > 0; any && k < FETCH_PLACES; k++) {
      const slot = pool[heap.near(k) * WIDTH + At.slot] | 0;
      sum += store.slots.ids.view[slot] + store.slots.kinds.view[slot] + this.counts!.view[slot];
      sum += store.handleIfAny(slot)?.$slot ?? 0;
    }
    this.fetched[0] = sum;
  }

  private find(ticket: number): number | undefined {
    checkNumber('The ticket of an event', ticket, { min: 0, integer: true });
    this.byTicket ??= new Map(
      this.heap
        .list(() => true, Infinity)
        .map(({ entry }) => [this.pool.view[entry * WIDTH + At.ticket], entry]),
    );
    const entry = this.byTicket.get(ticket);
    return entry !== undefined && this.isLive(entry) ? entry : undefined;
  }

  private isLive(entry: number): boolean {
    const pool = this.pool.view;
    const at = entry * WIDTH;
    const id = pool[at + At.id];
    return pool[at + At.handler] >= 0 && (id === 0 || this.engine.store.isLiving(pool[at + At.slot] | 0, id));
  }

  private insertLater(...event: Parameters<EventQueue['insert']>): void {
    const { store } = this.engine;
    const [, , , , , id, slot] = event;
    store.isolation.nowOrLater(
      undefined,
      () => (id === 0 || store.isLiving(slot, id)) && this.insert(...event),
    );
  }

  private insert(
    time: number,
    priority: number,
    number: number,
    ticket: number,
    handler: number,
    id: number,
    slot: number,
    data: unknown,
    recurrence: Recurrence | undefined,
  ): void {
    const entry = this.free.pop() ?? this.newEntry();
    const pool = this.pool.view;
    const at = entry * WIDTH;
    pool[at + At.priority] = priority;
    pool[at + At.number] = number;
    pool[at + At.ticket] = ticket;
    pool[at + At.handler] = handler;
    pool[at + At.id] = id;
    pool[at + At.slot] = slot;
    pool[at + At.extras] = data === undefined && !recurrence ? 0 : 1;
    if (pool[at + At.extras] > 0) this.extras[entry] = { data, recurrence };
    this.byTicket?.set(ticket, entry);
    this.counts!.view[slot]++;
    this.size++;
    this.heap.push(time, entry);
  }

  private newEntry(): number {
    const used = this.extras.length;
    if (used * WIDTH < this.pool.view.length) return this.extras.push(undefined) - 1;
    if (this.size < used / 2) {
      this.heap.retain((entry) => this.isLive(entry) || this.release(entry));
      return this.free.pop()!;
    }
    const capacity = 2 * used + 16;
    this.heap.reserve(capacity);
    this.pool.resize(capacity * WIDTH, used * WIDTH);
    return this.newEntry();
  }

  private release(entry: number): false {
    this.byTicket?.delete(this.pool.view[entry * WIDTH + At.ticket]);
    if (this.pool.view[entry * WIDTH + At.extras] > 0) this.extras[entry] = undefined;
    this.free.push(entry);
    return false;
  }

  private save(): SavedEvents {
    const list = this.heap.list((entry) => this.isLive(entry), Infinity);
    const rows = new Float64Array(list.length * SAVED_WIDTH);
    list.forEach(({ time, entry }, k) => {
      rows[k * SAVED_WIDTH] = time;
      rows.set(this.pool.view.subarray(entry * WIDTH, entry * WIDTH + At.slot), k * SAVED_WIDTH + 1);
    });
    return {
      lastNumber: this.lastNumber,
      rows,
      data: list.map(({ entry }) => this.extras[entry]?.data),
      recurrences: list.map(({ entry }) => this.extras[entry]?.recurrence),
      handlers: this.handlers.map(({ name }) => name),
    };
  }

  private load({ lastNumber, rows, data, recurrences, handlers }: SavedEvents): void {
    const numbers = handlers.map((name) => this.handlers.findIndex((handler) => handler.name === name));
    if (numbers.includes(-1))
      throw new InputError('The snapshot is of another model: it has other kinds of event.');
    this.heap.retain((entry) => this.release(entry));
    this.counts!.view.fill(0);
    this.size = 0;
    this.lastNumber = lastNumber;
    data.forEach((item, k) => {
      const [time, priority, number, ticket, handler, id] = rows.subarray(k * SAVED_WIDTH);
      const slot = this.engine.store.slots.find(id);
      const [copy, recurrence] = copyData('A saved event', [item, recurrences[k]] as const);
      this.insert(time, priority, number, ticket, numbers[handler], id, slot, copy, recurrence);
    });
  }
}
