import { math, type Random, type Term } from '@morula/ecs-core';
import type { Block, Engine, Query } from '@morula/ecs-core/internal';
import { lineagesOf, type Recorder } from '../lineage/recorder.js';

export interface Books {
  simulated: number;
  /** The sum of the logarithms of all cuts and copies. */
  cuts: number;
  /** The extra hazard of death that thins the cells, the time since which it has held, and its integral up to then. */
  thinning: number;
  since: number;
  thinned: number;
  /** When the number of cells last fell. */
  emptiedAt: number;
}

/** The cells that stand for a larger population, with the books that say for how many. */
export class Sample {
  size = 0;
  books: Books;
  /** The first `size` entries are the cells' slots, in an order that depends on all that has happened. */
  readonly slots: Block<Int32Array>;
  readonly members: Query;
  /** Called for a cell that is about to be culled. */
  beforeCull: (slot: number) => void = () => {};
  /** Makes a copy of a cell. */
  copy: (slot: number) => void = () => {};
  /** The last cut and its logarithm, since strict control makes the same one at every division. */
  private readonly lastCut = { ratio: NaN, log: NaN };
  private readonly lineages: readonly Recorder[];
  /** By slot: its place in that list. */
  private readonly places: Block<Int32Array>;

  constructor(
    readonly engine: Engine,
    readonly name: string,
    terms: readonly Term[],
  ) {
    const { time } = engine.clock;
    this.books = { simulated: 0, cuts: 0, thinning: 0, since: time, thinned: 0, emptiedAt: time };
    this.members = engine.query(terms);
    this.lineages = lineagesOf(engine);
    const slots = (this.slots = engine.perSlot(`the cells of ${name}`, Int32Array));
    const places = (this.places = engine.perSlot(`the cells of ${name}`, Int32Array));
    engine.track(terms, {
      joined: (slot) => {
        slots.view[(places.view[slot] = this.size++)] = slot;
        // What was thinned before there was a cell must not count for the founders.
        if (this.books.simulated++ === 0)
          Object.assign(this.books, { cuts: 0, thinned: 0, since: engine.clock.time });
      },
      left: (slot) => {
        const last = slots.view[--this.size];
        slots.view[(places.view[last] = places.view[slot])] = last;
        if (this.size === 0) this.books.emptiedAt = engine.clock.time;
      },
      divided: (_, keepsId) => (this.books.simulated += +keepsId),
    });
    engine.keep<{ books: Books; ids: Float64Array }>(`cells of ${name}`, {
      save: () => ({
        books: this.books,
        ids: new Float64Array(this.list()).map((slot) => engine.store.slots.ids.view[slot]),
      }),
      forgetAgents: () => (this.books.simulated = 0),
      load: ({ books, ids }) => {
        this.books = { ...books };
        ids.forEach(
          (id, place) => (this.places.view[(slots.view[place] = engine.store.slots.find(id))] = place),
        );
      },
    });
  }

  get simulated(): number {
    return this.books.simulated;
  }

  /** Whether it has had cells, and has none left. */
  get isExtinct(): boolean {
    return this.size === 0 && this.books.simulated > 0;
  }

  get logFactor(): number {
    return this.books.simulated === 0 ? 0 : this.books.cuts + this.hazardBy(this.engine.clock.time);
  }

  list(): Int32Array {
    return this.slots.view.slice(0, this.size);
  }

  /** The integral of the thinning from the start. */
  hazardBy(time: number): number {
    const { thinned, thinning, since } = this.books;
    return thinned + thinning * (time - since);
  }

  setThinning(rate: number): void {
    const { books } = this;
    const { time } = this.engine.clock;
    books.thinned = this.hazardBy(time);
    books.since = time;
    books.thinning = rate;
  }

  /** Culls or copies cells, chosen uniformly, until there are this many, and books the change. There must be one at least. */
  resize(target: number, random: Random): void {
    const { size, lastCut } = this;
    if (size / target !== lastCut.ratio) lastCut.log = math.log((lastCut.ratio = size / target));
    this.books.cuts += lastCut.log;
    for (let excess = size - target; excess > 0 && this.size > 0; excess--)
      this.cull(this.slots.view[random.int(this.size)]);
    for (let lack = target - size; lack > 0; lack--)
      this.copy(this.slots.view[random.int(Math.min(size, this.size))]);
  }

  cull(slot: number): void {
    const { engine } = this;
    this.beforeCull(slot);
    if (!this.members.contains(slot)) return;
    const { lineages } = this;
    for (let k = 0; k < lineages.length; k++) lineages[k].culled = slot;
    engine.store.removeAt(slot);
  }
}
