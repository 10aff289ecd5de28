import type { Context } from '@morula/ecs-core';
import { type Block, type Engine, Formula, type Post, shareable, slotForms } from '@morula/ecs-core/internal';
import { type Course, Outcome, type Recipe } from './lives/course.js';
import { At, complete, isSameStart } from './stretch.js';

/** The most mothers in a batch, and the most daughters. */
const MOTHERS = 4096;
const DAUGHTERS = 4 * MOTHERS;
/** One in this many of the lives that the main thread works out alone is timed. */
const TIME_EVERY = 8;
/** A guess costs the main thread a second brood and some copying, so a life must take this long, and this many times that. */
const CHEAP_MS = 0.012;
const MARGIN = 4;
/** Less work than this is not worth sending to the workers. */
const BATCH_MS = 2;

const courses = new WeakMap<object, Course>();

/** Stretches to work out, as sites, so that a compiled rule shares them among the threads. Each writes only to its own row. */
class Batch {
  end = 0;
  size = 0;

  constructor(
    readonly engine: Engine,
    readonly rows: Block<Float64Array>,
    readonly width: number,
    private readonly recipe: Recipe,
  ) {}

  isSite(): boolean {
    return true;
  }

  complete(index: number): void {
    if (!courses.has(this)) courses.set(this, this.recipe.open());
    complete(courses.get(this)!, this.rows.view, index * this.width);
  }
}

shareable(Batch, import.meta.url);
slotForms(Batch, {
  complete(b, self, [given]) {
    const index = b.number(given);
    return index && b.call('nothing', self, 'complete', index);
  },
});

/** Hands on the start of each daughter's first stretch, if a cell is going to divide. */
export type Foresee = (slot: number, daughter: (start: Float64Array) => void) => void;

/** The finished stretches of one batch. */
interface Guesses {
  rows: Float64Array;
}

const NO_ROWS = new Float64Array(0);

/**
 * Works out the lives of cells that are not yet born, on all threads. They are only guesses, which are checked when the
 * cells are born in their proper order. So no result depends on them, and the clock may decide whether to make any.
 */
export class Lookahead {
  /** Cells whose daughters have not been foreseen. */
  private readonly fresh: number[] = [];
  /** By slot: the batch that has a cell's daughters, and from where to where in it. */
  private readonly guesses: (Guesses | undefined)[] = [];
  private readonly firsts: number[] = [];
  private readonly lasts: number[] = [];
  /** Those of the mother in hand. */
  private heirs: Float64Array = NO_ROWS;
  private nextHeir = 0;
  private lastHeir = 0;
  /** The next batch, and how many of its numbers are filled. */
  private starts = NO_ROWS;
  private filled = 0;
  /** What it takes the main thread to work out a life, and to prepare a guess. */
  private lifeMs = 0;
  private guessMs = 0;
  private untimed = 0;
  private readonly batch: Batch;
  private readonly formula: Formula;

  constructor(
    private readonly engine: Engine,
    private readonly post: Post,
    recipe: Recipe,
    fields: number,
    private readonly foresee: Foresee,
  ) {
    const rows = engine.memory.allocate(`the lives of '${post.name}'`, Float64Array);
    const batch = (this.batch = new Batch(engine, rows, At.values + 2 * fields, recipe));
    const body = (index: number, _: unknown, { space }: { space: Batch }): void => space.complete(index);
    this.formula = new Formula(engine, post, {
      name: 'lives ahead',
      scope: batch,
      body,
      inputs: { space: batch },
      outputs: {},
      constants: [],
    });
  }

  /** A cell has a new plan. */
  note(slot: number): void {
    while (this.guesses.length <= slot) {
      this.guesses.push(undefined);
      this.firsts.push(0);
      this.lasts.push(0);
    }
    this.guesses[slot] = undefined;
    this.fresh.push(slot);
  }

  /** A cell is dividing, so its daughters' stretches come next. */
  turnTo(mother: number): void {
    this.heirs = this.guesses[mother]?.rows ?? NO_ROWS;
    this.nextHeir = this.firsts[mother];
    this.lastHeir = Math.min(this.lasts[mother], this.heirs.length);
  }

  /** Fills in the end of a stretch: from a guess that has exactly its start, or else by working it out. */
  complete(course: Course, row: Float64Array): void {
    const { heirs } = this;
    for (let at = this.nextHeir; at < this.lastHeir; at += row.length) {
      if (!isSameStart(row, heirs, at) || heirs[at + At.outcome] === Outcome.fails) continue;
      for (let k = 0; k < row.length; k++) row[k] = heirs[at + k];
      this.nextHeir = at + row.length;
      return;
    }
    if (++this.untimed < TIME_EVERY) return complete(course, row, 0);
    this.untimed = 0;
    const began = performance.now();
    complete(course, row, 0);
    // A pause of the whole thread must not make lives seem costly.
    const took = Math.min(performance.now() - began, 4 * this.lifeMs + CHEAP_MS);
    this.lifeMs += (took - this.lifeMs) / 16;
  }

  forget(): void {
    this.fresh.length = 0;
    this.guesses.fill(undefined);
  }

  /** Works ahead, once enough of the cells are new, and if that pays. */
  refill(cells: number, context: Context): void {
    const { engine, fresh, lifeMs } = this;
    if (fresh.length < Math.min(MOTHERS, Math.max(2, cells / 4))) return;
    if (engine.kernels.strict) return this.guess(context);
    const costly = lifeMs >= Math.max(CHEAP_MS, MARGIN * this.guessMs);
    if (costly && 2 * fresh.length * lifeMs >= BATCH_MS) return this.guess(context);
    if (costly && fresh.length < cells) return;
    fresh.length = 0;
    // One slow measurement must not end the guessing for good.
    this.guessMs *= 0.9;
  }

  private guess(context: Context): void {
    const { engine, batch } = this;
    const began = performance.now();
    const guesses: Guesses = { rows: NO_ROWS };
    engine.readOnly('in the offspring of a cell, which must change nothing', () => this.gather(guesses));
    const { filled } = this;
    if (filled === 0 || !engine.memory.hasRoom(32 * filled)) return;
    batch.rows.ensure(filled);
    batch.rows.view.set(this.starts.subarray(0, filled));
    batch.end = batch.size = filled / batch.width;
    this.guessMs += (Math.min((performance.now() - began) / batch.size, this.lifeMs) - this.guessMs) / 8;
    this.formula.evaluate(context);
    guesses.rows = batch.rows.view.slice(0, filled);
    this.post.site = -1;
  }

  private gather(guesses: Guesses): void {
    const { fresh } = this;
    this.filled = 0;
    for (let left = Math.min(fresh.length, MOTHERS); left > 0; left--) {
      const slot = fresh.pop()!;
      if (this.guesses[slot] !== undefined) continue;
      this.guesses[slot] = guesses;
      this.firsts[slot] = this.filled;
      try {
        this.foresee(slot, this.add);
      } catch {
        // The error comes again when the cell's time has come.
      }
      this.lasts[slot] = this.filled;
    }
  }

  private readonly add = (start: Float64Array): void => {
    if (this.filled >= DAUGHTERS * start.length) return;
    if (this.filled === this.starts.length) {
      const larger = new Float64Array(2 * this.filled + start.length);
      larger.set(this.starts);
      this.starts = larger;
    }
    for (let k = 0; k < start.length; k++) this.starts[this.filled++] = start[k];
  };
}
