import { InputError, type Random, type Seed } from '@morula/ecs-core';
import { type Block, CounterRandom, type Post } from '@morula/ecs-core/internal';
import { type Course, Outcome, type Recipe } from './lives/course.js';
import type { Lookahead } from './lookahead.js';
import type { Planner } from './planner.js';
import type { Sample } from './sample.js';
import { At, complete, follow, streamOf } from './stretch.js';
import type { Traits } from './traits.js';

const TWO_53 = 9007199254740992;
/** How often a copy may draw the wait that is under way. One in about this many copies needs more. */
const REDRAWS = 100_000;

/** Draws the keys of a stretch. */
export function drawKeys(random: Random, row: Float64Array, at: number): void {
  row[at] = random.uniform() * TWO_53;
  row[at + 1] = random.uniform() * TWO_53;
}

/** Lives in which fields change. Each is worked out to its end at birth, and again up to the present when someone looks. */
export class Stretches implements Planner {
  readonly kept: Block<Float64Array>[];
  lookahead: Lookahead | undefined;
  private readonly course: Course;
  private readonly row: Float64Array;
  private readonly values: Float64Array;
  private readonly seen: Float64Array;
  /** By field and slot: what the cell's fields were last given, which tells if someone else has changed them. */
  private readonly shown: Block<Float64Array>[];
  private shownAt = NaN;
  private looked = false;
  private keys = new Float64Array(4);
  /** By slot: the one that the cell was copied from. */
  private readonly originals: Block<Int32Array>;
  /** The simulation's seed when the cells were last noticed. */
  private seed: Seed;
  private broods: { readonly seed: Seed; readonly random: CounterRandom } | undefined;

  /**
   * @param ends by slot, the time of each cell's next event; NaN while it has no plan
   * @param disturb takes its plan from a cell that someone has changed
   */
  constructor(
    private readonly sample: Sample,
    private readonly post: Post,
    private readonly traits: Traits,
    recipe: Recipe,
    private readonly ends: Block<Float64Array>,
    private readonly disturb: (slot: number) => void,
  ) {
    const { length } = traits.list;
    const perSlot = (count: number): Block<Float64Array>[] =>
      Array.from({ length: count }, () =>
        sample.engine.perSlot(`the lives of the ${sample.name}`, Float64Array),
      );
    this.course = recipe.open();
    this.row = new Float64Array(At.values + 2 * length);
    this.values = new Float64Array(length);
    this.seen = new Float64Array(length);
    this.kept = perSlot(this.row.length);
    this.shown = perSlot(length);
    const { engine, name } = sample;
    this.originals = engine.perSlot(`the lives of the ${name}`, Int32Array);
    engine.track([], { joined: (slot, parent) => (this.originals.view[slot] = parent), left() {} });
    this.seed = engine.seed;
    engine.keep<Seed>(`seed of ${name}`, { save: () => this.seed, load: (seed) => (this.seed = seed) });
  }

  plan(slot: number, time: number, age: number, heir: number, fallback: number): number {
    const { row, values, keys } = this;
    // Only a copy has a fallback.
    if (!Number.isNaN(fallback) && this.takeOver(slot, this.originals.view[slot], time))
      return this.keep(slot);
    if (heir < 0) drawKeys(this.post.stream, row, At.key);
    else {
      row[At.key] = keys[2 * heir];
      row[At.otherKey] = keys[2 * heir + 1];
    }
    this.adoptFields(slot);
    this.begin(time, age, values);
    return this.start(slot);
  }

  arrive(slot: number, time: number, age: number): number {
    const { row, values } = this;
    this.load(slot);
    if (row[At.outcome] === Outcome.fails) {
      follow(this.course, row, 0, Infinity);
      throw new Error(
        "A cell's code failed once, and not when it was run again. It may depend only on what it is handed.",
      );
    }
    for (let k = 0; k < values.length; k++) values[k] = row[At.values + values.length + k];
    this.show(slot, values);
    if (row[At.outcome] === Outcome.ends) return NaN;
    if (!(time > row[At.time]))
      throw new Error(
        `A cell's changes have become so fast that time stands still at ${time}. Check its rates.`,
      );
    drawKeys(this.randomFor(slot), row, At.key);
    this.begin(time, age, values);
    return this.start(slot);
  }

  randomFor(slot: number): Random {
    const { seed } = this.sample.engine;
    if (this.broods?.seed !== seed)
      this.broods = { seed, random: new CounterRandom(seed, `the broods of the ${this.sample.name}`) };
    this.broods.random.seek(this.kept[At.key].view[slot], this.kept[At.otherKey].view[slot]);
    return this.broods.random;
  }

  bequeath(slot: number, count: number): void {
    if (this.keys.length < 2 * count) this.keys = new Float64Array(2 * count);
    for (let k = 0; k < count; k++) drawKeys(this.broods!.random, this.keys, 2 * k);
    this.lookahead?.turnTo(slot);
  }

  update(slot: number): void {
    if (!Number.isNaN(this.ends.view[slot])) this.show(slot, this.valuesNow(slot));
  }

  catchUp(): void {
    const { sample } = this;
    const { time } = sample.engine.clock;
    this.looked = true;
    if (time === this.shownAt) return;
    for (let k = 0; k < sample.size; k++) this.update(sample.slots.view[k]);
    this.shownAt = time;
  }

  notice(): void {
    const { sample } = this;
    if (!this.looked) return;
    const redraws = this.seed !== sample.engine.seed && this.course.memoryless;
    this.seed = sample.engine.seed;
    for (let k = 0; k < sample.size; k++) {
      const slot = sample.slots.view[k];
      if (redraws || this.changedField(slot) >= 0) this.disturb(slot);
    }
  }

  lookAway(): void {
    this.looked = false;
  }

  reload(): void {
    const { sample } = this;
    for (const slot of sample.list()) {
      if (!Number.isNaN(this.ends.view[slot]))
        this.valuesNow(slot).forEach((value, k) => (this.shown[k].view[slot] = value));
    }
    this.shownAt = sample.engine.clock.time;
    this.looked = true;
    this.lookahead?.forget();
  }

  /** A cell's stretch, in a row that is reused. */
  load(slot: number): Float64Array {
    const { row, kept } = this;
    for (let k = 0; k < row.length; k++) row[k] = kept[k].view[slot];
    return row;
  }

  private adoptFields(slot: number): void {
    const { values } = this;
    this.traits.read(slot, values);
    for (let k = 0; k < values.length; k++) this.shown[k].view[slot] = values[k];
  }

  private begin(time: number, age: number, values: Float64Array): void {
    const { row } = this;
    row[At.time] = time;
    row[At.age] = age;
    for (let k = 0; k < values.length; k++) row[At.values + k] = values[k];
  }

  /** The row has its start. */
  private start(slot: number): number {
    if (this.lookahead) this.lookahead.complete(this.course, this.row);
    else complete(this.course, this.row, 0);
    return this.keep(slot);
  }

  /** Makes the row a cell's stretch, and returns the time of its end. */
  private keep(slot: number): number {
    const { row, kept } = this;
    for (let k = 0; k < row.length; k++) kept[k].view[slot] = row[k];
    this.lookahead?.note(slot);
    return row[At.outcome] === Outcome.endless ? Infinity : row[At.time] + row[At.length];
  }

  /**
   * Fills the row for a copy whose fields do not tell all: the original's life ends at this moment, or it is in the middle
   * of a wait. That is drawn anew from its start, until it lasts beyond now. Returns false for any other copy.
   */
  private takeOver(slot: number, original: number, now: number): boolean {
    const { course, values, post } = this;
    const row = this.load(original);
    const isOver = now >= this.ends.view[original];
    if (isOver ? row[At.outcome] !== Outcome.ends : !course.waitsLonger) return false;
    this.adoptFields(slot);
    if (isOver) {
      this.begin(now, row[At.age] + row[At.length], values);
      row[At.length] = 0;
      drawKeys(post.stream, row, At.key);
      return true;
    }
    follow(course, row, 0, now - row[At.time]);
    const waited = now - row[At.time] - course.reached;
    if (!(waited > 0)) return false;
    this.begin(row[At.time] + course.reached, row[At.age] + course.reached, values);
    for (let tries = 0; tries < REDRAWS; tries++) {
      drawKeys(post.stream, row, At.key);
      if (!course.waitsLonger!(row[At.time], row[At.age], streamOf(row, 0), waited)) continue;
      complete(course, row, 0);
      return true;
    }
    // The original's own future is a fair draw too.
    this.load(original);
    return true;
  }

  /** The first field that is not as it was shown, or -1. */
  private changedField(slot: number): number {
    const { seen, shown } = this;
    this.traits.read(slot, seen);
    for (let k = 0; k < seen.length; k++) if (!Object.is(seen[k], shown[k].view[slot])) return k;
    return -1;
  }

  private valuesNow(slot: number): Float64Array {
    const { values, course } = this;
    const row = this.load(slot);
    const { time } = this.sample.engine.clock;
    const over = time >= this.ends.view[slot] && row[At.outcome] !== Outcome.fails;
    if (time > row[At.time] && !over) {
      follow(
        course,
        row,
        0,
        row[At.outcome] === Outcome.endless
          ? time - row[At.time]
          : Math.min(time - row[At.time], row[At.length]),
      );
      return course.values;
    }
    for (let k = 0; k < values.length; k++)
      values[k] = row[At.values + (time > row[At.time] ? values.length : 0) + k];
    return values;
  }

  private show(slot: number, values: Float64Array): void {
    const changed = this.changedField(slot);
    if (changed >= 0) {
      throw new InputError(
        `The '${this.traits.list[changed].name}' of cell ${this.sample.engine.store.slots.ids.view[slot]} was set in a hook, or by an observer of births, deaths or divisions, where its life cannot follow. Set it in an event.`,
      );
    }
    this.traits.write(slot, values);
    for (let k = 0; k < values.length; k++) this.shown[k].view[slot] = values[k];
  }
}
