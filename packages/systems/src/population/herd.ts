import { type Agent, type Component, type Context, InputError, math, type Random } from '@morula/ecs-core';
import { type Block, type Engine, LAST_OF_ALL, type Process } from '@morula/ecs-core/internal';
import { Distribution, type Lifetime } from '../cycle/lifetime.js';
import { lineagesOf } from '../lineage/recorder.js';
import { Brood } from './brood.js';
import type { Regime } from './controls/control.js';
import { Life, Stage } from './life.js';
import { Lifetimes } from './lifetimes.js';
import { LifeCourse, Outcome } from './lives/course.js';
import { Lookahead } from './lookahead.js';
import type { Planner } from './planner.js';
import type { PopulationOptions } from './population.js';
import type { Sample } from './sample.js';
import { At } from './stretch.js';
import { drawKeys, Stretches } from './stretches.js';
import { Traits } from './traits.js';

/** What an event without a cell is for. */
const TEND = 1;
const ADAPT = 2;
/** How many generations may follow one another with no time between. */
const MAX_INSTANT = 64;

interface Progress {
  /** The time at which the control began, with the first cells; NaN before. */
  start: number;
  /** Whether an event to tend the cells is pending, and the number of cells after the last event. */
  tending: boolean;
  balanced: number;
  adaptations: number;
  nextAdaptation: number;
}

/** The cells of a population on the event queue. Each has an event at the end of its life or at its culling, whichever is first. */
export class Herd implements Process {
  private progress: Progress = {
    start: NaN,
    tending: false,
    balanced: 0,
    adaptations: 0,
    nextAdaptation: Infinity,
  };
  private readonly engine: Engine;
  private readonly post: ReturnType<Engine['schedule']['addUntimed']>;
  private readonly handler: number;
  private readonly traits: Traits;
  private readonly brood: Brood;
  private readonly planner: Planner;
  private lookahead: Lookahead | undefined;
  /** By slot. An end of NaN marks a cell without a plan. It is culled when the hazard of thinning reaches its threshold. */
  private readonly ends: Block<Float64Array>;
  private readonly thresholds: Block<Float64Array>;
  private readonly instants: Block<Float64Array>;
  private readonly life: Record<'stage' | 'birthTime' | 'divisions', Block>;
  private unplanned = false;
  /** The event in hand. */
  private slot = 0;
  private task: unknown;
  /** The daughters of the division in hand, and which of the brood is the first. */
  private readonly born: number[] = [];
  private firstHeir = 0;
  private dividing = false;

  constructor(
    private readonly sample: Sample,
    private readonly regime: Regime,
    cell: Component,
    private readonly options: PopulationOptions<Component>,
  ) {
    const { engine, name } = sample;
    this.engine = engine;
    this.traits = new Traits(engine, cell);
    this.brood = new Brood(this.traits.list, options as never);
    [this.ends, this.thresholds, this.instants] = [0, 1, 2].map(() =>
      engine.perSlot(`the lives of the ${name}`, Float64Array),
    );
    this.life = Object.fromEntries(
      engine.store.catalog.declare(Life).columns.map((column) => [column.name, column.block]),
    ) as never;
    this.post = engine.schedule.addUntimed({ name, attach: () => (context) => this.happen(context) });
    this.post.inward = true;
    this.handler = engine.events.register({ name, handle: (slot, task) => this.handle(slot, task) });
    this.planner = this.plannerFor(cell);
    engine.track([cell], {
      joined: (slot) => {
        const births = this.life.birthTime.view;
        if (Number.isNaN(births[slot])) births[slot] = engine.clock.time;
        this.disturb(slot);
      },
      left() {},
      dividing: () => {
        if (!this.dividing)
          throw new InputError(
            `A cell of the ${name} divides when its life ends. Remove it and spawn others instead.`,
          );
      },
    });
    sample.beforeCull = (slot) => this.beforeCull(slot);
    sample.copy = (slot) => this.copy(slot);
    const kept = [this.ends, this.thresholds, this.instants, ...this.planner.kept];
    engine.keep<{ progress: Progress; plans: Float64Array[] }>(`lives of ${name}`, {
      save: () => ({
        progress: this.progress,
        plans: kept.map(({ view }) =>
          new Float64Array(sample.list()).map((slot) =>
            Number.isNaN(this.ends.view[slot]) ? NaN : view[slot],
          ),
        ),
      }),
      load: ({ progress, plans }) => {
        this.progress = { ...progress };
        sample.list().forEach((slot, place) => kept.forEach(({ view }, k) => (view[slot] = plans[k][place])));
        this.unplanned = plans[0].includes(NaN);
        this.planner.reload?.();
      },
    });
  }

  catchUp(): void {
    this.planner.catchUp?.();
  }

  notice(): void {
    const { progress, engine } = this;
    this.planner.notice?.();
    if (Number.isNaN(progress.start)) this.regime.checkFounders?.();
    if (progress.tending || (!this.unplanned && progress.balanced === this.sample.size)) return;
    engine.events.add(engine.clock.time, this.handler, 0, Number.MAX_VALUE, TEND);
    progress.tending = true;
  }

  private plannerFor(cell: Component): Planner {
    const { engine, post, traits, sample } = this;
    const { life } = this.options;
    if (!(life instanceof LifeCourse)) {
      return new Lifetimes(
        post,
        traits,
        typeof life === 'function'
          ? (life as never)
          : new Distribution('the lifetime', life as Lifetime, engine.clock.unit),
      );
    }
    if (life.cell !== cell)
      throw new InputError("A population's life must be made for the same component as its cells.");
    const recipe = life.recipeFor(traits.list, engine.clock.unit);
    const stretches = new Stretches(sample, post, traits, recipe, this.ends, (slot) => this.disturb(slot));
    if (recipe.travels && !this.regime.serial && engine.kernels.threads > 1 && engine.rules === 'compiled') {
      this.lookahead = stretches.lookahead = new Lookahead(
        engine,
        post,
        recipe,
        traits.list.length,
        (slot, daughter) => this.foresee(stretches, slot, daughter),
      );
    }
    return stretches;
  }

  private disturb(slot: number): void {
    this.ends.view[slot] = NaN;
    this.unplanned = true;
  }

  // Events

  private handle(slot: number, task: unknown): void {
    const { clock } = this.engine;
    this.slot = slot;
    this.task = task;
    this.post.run(clock.state.steps, clock.time, 0);
  }

  private happen(context: Context): void {
    const { slot, sample, progress } = this;
    const { time, random } = context;
    this.planner.lookAway?.();
    if (slot > 0) this.meet(slot, time);
    else if (this.task === ADAPT) this.adapt(time, random);
    else progress.tending = false;
    this.settle(time, random);
    if (Number.isNaN(progress.start) && sample.size > 0) {
      progress.start = time;
      if (this.regime.adapt) this.adapt(time, random);
      this.settle(time, random);
    }
    progress.balanced = sample.size;
    this.lookahead?.refill(sample.size, context);
  }

  /** Plans the lives of newcomers, which hooks too may have spawned, and lets the control act. */
  private settle(time: number, random: Random): void {
    do {
      if (this.unplanned) this.adopt(time);
      this.post.agent = 0;
      this.regime.balance?.(random);
    } while (this.unplanned);
  }

  private adopt(time: number): void {
    const { members } = this.sample;
    const newcomers = members
      .slots()
      .view.slice(0, members.size)
      .filter((slot) => Number.isNaN(this.ends.view[slot]));
    // Cells from an earlier run's table are alive already, on that run's clock. Its last birth is taken to be now.
    const veterans = newcomers.filter((slot) => this.life.stage.view[slot] === Stage.alive);
    const latest = veterans.reduce((last, slot) => Math.max(last, this.life.birthTime.view[slot]), time);
    if (latest > time)
      for (const slot of veterans)
        this.life.birthTime.view[slot] = time - (latest - this.life.birthTime.view[slot]);
    this.unplanned = false;
    for (const slot of newcomers) {
      this.post.agent = this.engine.store.slots.ids.view[slot];
      const births = this.life.birthTime.view;
      if (!(births[slot] <= time && births[slot] > -Infinity))
        throw new InputError(
          `A birthTime cannot be ${births[slot]} at time ${time}. Give one that is not later.`,
        );
      this.begin(slot, time, -1, NaN, 0);
    }
  }

  /** An event may be stale, since a cell's plan can change. */
  private meet(slot: number, time: number): void {
    const due = time + 4 * Number.EPSILON * Math.abs(time);
    if (!this.sample.members.contains(slot)) return;
    this.post.agent = this.engine.store.slots.ids.view[slot];
    const end = this.ends.view[slot];
    const cull = this.cullTime(slot);
    if (cull <= due && cull < end) this.sample.cull(slot);
    else if (end <= due) {
      const next = this.planner.arrive(slot, end, end - this.life.birthTime.view[slot]);
      if (Number.isNaN(next)) this.finish(slot, end);
      else this.book(slot, next, time);
    }
  }

  private adapt(time: number, random: Random): void {
    const { engine, regime, progress, sample } = this;
    regime.adapt!(random);
    progress.nextAdaptation = engine.clock.snap(progress.start + ++progress.adaptations * regime.interval!);
    engine.events.add(Math.max(time, progress.nextAdaptation), this.handler, 0, -1, ADAPT);
    for (let k = 0; k < sample.size; k++) {
      const slot = sample.slots.view[k];
      const cull = this.cullTime(slot);
      if (cull < this.ends.view[slot])
        engine.events.add(Math.max(time, cull), this.handler, slot, LAST_OF_ALL, undefined);
    }
  }

  // Lives

  private begin(slot: number, time: number, heir: number, fallback: number, instants: number): void {
    const { sample, regime } = this;
    const thinned = regime.adapt !== undefined || sample.books.thinning > 0;
    this.life.stage.view[slot] = Stage.alive;
    this.thresholds.view[slot] = thinned ? sample.hazardBy(time) + this.post.stream.exponential() : Infinity;
    this.instants.view[slot] = instants;
    this.book(
      slot,
      this.planner.plan(slot, time, time - this.life.birthTime.view[slot], heir, fallback),
      time,
    );
  }

  private book(slot: number, wanted: number, now: number): void {
    const { clock, events } = this.engine;
    const end = (this.ends.view[slot] = wanted === Infinity ? wanted : Math.max(now, clock.snap(wanted)));
    const next = Math.min(end, this.cullTime(slot));
    if (next < Infinity) events.add(Math.max(clock.time, next), this.handler, slot, LAST_OF_ALL, undefined);
  }

  /** Infinity if that is not before the thinning next changes. */
  private cullTime(slot: number): number {
    const { thinning, thinned, since } = this.sample.books;
    if (thinning === 0) return Infinity;
    const time = since + (this.thresholds.view[slot] - thinned) / thinning;
    return time < this.progress.nextAdaptation ? time : Infinity;
  }

  private finish(mother: number, time: number): void {
    const { engine, brood, planner, life, born } = this;
    const age = time - life.birthTime.view[mother];
    life.stage.view[mother] = Stage.ending;
    this.traits.read(mother, brood.mother);
    const random = planner.randomFor(mother);
    let count = brood.make(time, age, random);
    this.firstHeir = this.regime.keepsOne && count > 1 ? random.int(count) : 0;
    planner.bequeath?.(mother, count);
    life.stage.view[mother] = count > 0 ? Stage.divided : Stage.dead;
    if (this.options.onEnd) {
      this.options.onEnd(engine.sim.agentInSlot(mother) as never, {
        time,
        age,
        random: this.post.stream,
        math,
        daughters: count,
      });
      if (!this.sample.members.contains(mother)) return;
    }
    if (count === 0) return engine.store.removeAt(mother);
    const instants = age > 0 ? 0 : this.instants.view[mother] + 1;
    if (instants > MAX_INSTANT)
      throw new Error(
        `${MAX_INSTANT} generations have followed one another at time ${time}. A newborn must not be at the end of its life already.`,
      );
    if (this.regime.keepsOne) {
      this.sample.books.cuts = NaN;
      count = 1;
    }
    const { unplanned } = this;
    this.dividing = true;
    engine.store.births.divideAt(mother, count, this.fill);
    this.dividing = false;
    this.unplanned = unplanned || engine.store.mirror !== undefined;
    for (let k = 0; k < count; k++)
      if (this.sample.members.contains(born[k])) this.begin(born[k], time, this.firstHeir + k, NaN, instants);
  }

  /** The mother comes last, so the others are copies of her as she was. */
  private readonly fill = (slot: number, daughter: number): void => {
    const { life, brood } = this;
    this.born[daughter] = slot;
    life.birthTime.view[slot] = this.ends.view[this.slot];
    life.divisions.view[slot]++;
    life.stage.view[slot] = Stage.newborn;
    if (brood.mother.length > 0) this.traits.write(slot, brood.daughters[this.firstHeir + daughter]);
  };

  private copy(original: number): void {
    const { engine, unplanned } = this;
    this.planner.update?.(original);
    const slot = engine.store.births.copyAt(original);
    this.unplanned = unplanned || engine.store.mirror !== undefined;
    if (this.sample.members.contains(slot))
      this.begin(slot, engine.clock.time, -1, this.ends.view[original], this.instants.view[original]);
  }

  private beforeCull(slot: number): void {
    const { engine, post } = this;
    const { onCull } = this.options;
    this.life.stage.view[slot] = Stage.killed;
    if (
      this.planner.update &&
      (onCull || engine.store.removalHooks.length > 0 || lineagesOf(engine).length > 0)
    )
      this.planner.update(slot);
    if (!onCull) return;
    const { time } = engine.clock;
    const cell = engine.sim.agentInSlot(slot) as Agent;
    post.agent = cell.id;
    onCull(cell as never, { time, age: time - this.life.birthTime.view[slot], random: post.stream, math });
  }

  /** Makes the same draws as `finish` will. */
  private foresee(stretches: Stretches, mother: number, daughter: (start: Float64Array) => void): void {
    const { brood } = this;
    const time = this.ends.view[mother];
    const row = stretches.load(mother);
    if (
      !this.sample.members.contains(mother) ||
      row[At.outcome] !== Outcome.ends ||
      // Where the thinning may yet change, this is the best bet.
      !(this.sample.hazardBy(time) <= this.thresholds.view[mother])
    )
      return;
    const { length } = brood.mother;
    for (let k = 0; k < length; k++) brood.mother[k] = row[At.values + length + k];
    const random = stretches.randomFor(mother);
    const count = brood.make(time, time - this.life.birthTime.view[mother], random);
    const only = this.regime.keepsOne && count > 1 ? random.int(count) : -1;
    row[At.time] = time;
    row[At.age] = 0;
    for (let heir = 0; heir < count; heir++) {
      drawKeys(random, row, At.key);
      for (let k = 0; k < length; k++) row[At.values + k] = brood.daughters[heir][k];
      if (only < 0 || heir === only) daughter(row);
    }
  }
}
