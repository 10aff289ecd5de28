import type { Context } from '@morula/ecs-core';
import { type Block, type Engine, Formula, type Post, shareable, slotForms } from '@morula/ecs-core/extend';
import type { Course, Recipe } from './lives/course.js';
import { At, complete } from './stretch.js';

const MOST = 4096;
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

/** Hands on the start of each daughter's first stretch, if a cell is going to divide. `heir` is her number in the brood. */
export type Foresee = (slot: number, daughter: (heir: number, start: Float64Array) => void) => void;

/**
 * Works out the lives of cells that are not yet born, on all threads. They are only guesses, which are checked when the
 * cells are born in their proper order, so no result depends on them.
 */
export class Lookahead {
  /** Cells whose daughters have not been foreseen, and by slot the stretches of those that have. */
  private fresh: number[] = [];
  private readonly foreseen: ((Float64Array | undefined)[] | undefined)[] = [];
  private readonly batch: Batch;
  private readonly formula: Formula;

  constructor(
    private readonly engine: Engine,
    private readonly post: Post,
    recipe: Recipe,
    fields: number,
    private readonly foresee: Foresee,
  ) {
    const batch = (this.batch = new Batch(
      engine,
      engine.memory.allocate(`the lives of '${post.name}'`, Float64Array),
      At.values + 2 * fields,
      recipe,
    ));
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
    while (this.foreseen.length <= slot) this.foreseen.push(undefined);
    this.foreseen[slot] = undefined;
    this.fresh.push(slot);
  }

  take(slot: number): readonly (Float64Array | undefined)[] | undefined {
    return this.foreseen[slot];
  }

  forget(): void {
    this.fresh = [];
    this.foreseen.length = 0;
  }

  /** Works ahead, once enough of the cells are new. */
  refill(cells: number, context: Context): void {
    const { engine, batch, foreseen } = this;
    const { width } = batch;
    if (this.fresh.length < Math.min(MOST, Math.max(2, cells / 2))) return;
    const starts: number[] = [];
    const owners: [(Float64Array | undefined)[], number][] = [];
    engine.readOnly('in the offspring of a cell, which must change nothing', () => {
      for (const slot of this.fresh.splice(0, MOST)) {
        if (foreseen[slot] !== undefined) continue;
        const heirs = (foreseen[slot] = []);
        try {
          this.foresee(slot, (heir, start) => {
            if (owners.length >= 4 * MOST) return;
            owners.push([heirs, heir]);
            for (let k = 0; k < width; k++) starts.push(start[k]);
          });
        } catch {
          // The error comes again when the cell's time has come.
        }
      }
    });
    if (!engine.memory.hasRoom(32 * starts.length)) return;
    batch.rows.ensure(starts.length);
    batch.rows.view.set(starts);
    batch.end = batch.size = owners.length;
    this.formula.evaluate(context);
    const rows = batch.rows.view.slice(0, starts.length);
    owners.forEach(([heirs, heir], k) => (heirs[heir] = rows.subarray(k * width, (k + 1) * width)));
    this.post.site = -1;
  }
}
