import type { Random, Seed } from '@morula/ecs-core';
import { type Block, CounterRandom, type Post } from '@morula/ecs-core/extend';
import { type Course, Outcome, type Recipe } from './lives/course.js';
import type { Lookahead } from './lookahead.js';
import type { Planner } from './planner.js';
import type { Sample } from './sample.js';
import { At, complete, follow } from './stretch.js';
import type { Traits } from './traits.js';

const TWO_53 = 9007199254740992;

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
  /** By field and slot: what the cell's fields were last given, which tells if someone else has changed them. */
  private readonly shown: Block<Float64Array>[];
  private shownAt = NaN;
  private looked = false;
  private keys = new Float64Array(4);
  private heirs: readonly (Float64Array | undefined)[] | undefined;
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
    this.kept = perSlot(this.row.length);
    this.shown = perSlot(length);
  }

  plan(slot: number, time: number, age: number, heir: number): number {
    const { row, values, keys } = this;
    if (heir < 0) drawKeys(this.post.stream, row, At.key);
    else {
      row[At.key] = keys[2 * heir];
      row[At.otherKey] = keys[2 * heir + 1];
    }
    this.traits.read(slot, values);
    for (let k = 0; k < values.length; k++) this.shown[k].view[slot] = values[k];
    return this.start(slot, time, age, heir < 0 ? undefined : this.heirs?.[heir]);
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
    return this.start(slot, time, age, undefined);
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
    this.heirs = this.lookahead?.take(slot);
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
    const { sample, values, shown } = this;
    if (!this.looked) return;
    for (let k = 0; k < sample.size; k++) {
      const slot = sample.slots.view[k];
      this.traits.read(slot, values);
      let same = true;
      for (let field = 0; field < values.length; field++)
        same &&= Object.is(values[field], shown[field].view[slot]);
      if (!same) this.disturb(slot);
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

  /** The row has its keys, and `values` what it starts from. */
  private start(slot: number, time: number, age: number, foreseen: Float64Array | undefined): number {
    const { row, kept, values } = this;
    row[At.time] = time;
    row[At.age] = age;
    for (let k = 0; k < values.length; k++) row[At.values + k] = values[k];
    let known = foreseen !== undefined && foreseen[At.outcome] !== Outcome.fails;
    for (let k = 0; known && k < At.values + values.length; k++)
      known = k === At.length || k === At.outcome || Object.is(row[k], foreseen![k]);
    if (known) row.set(foreseen!);
    else complete(this.course, row, 0);
    for (let k = 0; k < row.length; k++) kept[k].view[slot] = row[k];
    this.lookahead?.note(slot);
    return row[At.outcome] === Outcome.endless ? Infinity : time + row[At.length];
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
    this.traits.write(slot, values);
    for (let k = 0; k < values.length; k++) this.shown[k].view[slot] = values[k];
  }
}
