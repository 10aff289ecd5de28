import { descriptionOf, type SystemDescription } from '../backend/descriptions.js';
import { InputError, RunError } from '../errors/errors.js';
import { math } from '../math/math.js';
import type { Block } from '../memory/memory.js';
import { CounterRandom } from '../random/counter.js';
import type { Random } from '../random/random.js';
import type { Seed } from '../random/seed.js';
import { SequentialRandom } from '../random/sequential.js';
import type { Engine } from '../simulation/part.js';
import type { Pace } from './pace.js';
import { callSync, type Context, type Post, type System } from './system.js';

export interface SavedSystem {
  readonly runs: number;
  readonly stream: object;
  readonly owed: number;
}

/** A system in one simulation, with its random streams. */
export class Scheduled implements Post {
  agent = 0;
  site = -1;
  /** Time that a change of interval left uncovered; negative where it would be covered twice. */
  owed = 0;
  runs = 0;
  lag = 0;
  /** @internal */
  rule: Post['rule'];
  /** @internal */
  readonly formulas: Post['formulas'] = [];
  /** Whether it belongs to a `Process`, and so needs no word of it. */
  inward = false;
  timed = false;
  /** The time that it has taken, while it is timed. */
  seconds = 0;
  private keepsPace = false;
  private seed: Seed;
  private keyed: CounterRandom | undefined = undefined;
  private readonly context: {
    dt: number;
    time: number;
    step: number;
    random: SequentialRandom;
    math: typeof math;
  };
  private readonly body: (context: Context) => unknown;

  constructor(
    readonly name: string,
    system: System,
    private readonly engine: Engine,
    private readonly isEvent: boolean,
    private readonly pace?: Pace,
  ) {
    this.seed = engine.seed;
    this.context = { dt: 0.5, time: 0.5, step: 0, random: new SequentialRandom(this.seed, name), math };
    this.body = system.attach(engine, this);
    if (pace && !this.keepsPace)
      throw new InputError(
        `System '${name}' does not act agent by agent, so it cannot follow each one's ${pace.name}. Move it out of that every().`,
      );
  }

  ownIntervals(): Block<Float64Array> | undefined {
    this.keepsPace = true;
    return this.pace?.spans;
  }

  get stream(): Random {
    return this.context.random;
  }

  get randomKey(): Int32Array {
    return this.randomFor(0).key;
  }

  randomFor(id: number): CounterRandom {
    this.keyed ??= new CounterRandom(this.seed, this.name);
    this.keyed.seek(this.runs, id);
    return this.keyed;
  }

  /** The time that the next run covers, with what is owed. It is 0 while the system is still ahead. */
  settle(interval: number): number {
    if (this.owed === 0) return interval;
    const due = interval + this.owed;
    const ahead = due <= 1e-9 * interval;
    this.owed = ahead ? due : 0;
    return ahead ? 0 : due;
  }

  describe(): SystemDescription | undefined {
    return descriptionOf(this.body);
  }

  /** What it is handed in a run. */
  contextAt(step: number, time: number, dt: number): Context {
    const { context } = this;
    context.step = step;
    context.time = time;
    context.dt = dt;
    this.agent = 0;
    this.site = -1;
    return context;
  }

  run(step: number, time: number, dt: number): void {
    const { engine } = this;
    const { slots } = engine.store;
    const { hooks } = engine;
    for (let k = 0; k < hooks.length; k++) hooks[k].before?.(this.name);
    const context = this.contextAt(step, time, dt);
    engine.stream = context.random;
    slots.holding = true;
    const start = this.timed ? performance.now() : 0;
    try {
      const looks = engine.processes.length > 0 && !this.inward;
      if (looks) engine.catchUp();
      callSync(this.body, context);
      if (looks) engine.notice();
    } catch (error) {
      const { name: system, agent, site } = this;
      const place = { system, ...(agent > 0 && { agent }), ...(site >= 0 && { site }), step, time };
      throw new RunError(place, error, this.isEvent);
    } finally {
      engine.stream = engine.ownStream;
      slots.release();
    }
    this.runs++;
    if (this.timed) this.seconds += (performance.now() - start) / 1000;
    for (let k = 0; k < hooks.length; k++) hooks[k].after?.(this.name);
  }

  reseed(seed: Seed): void {
    this.seed = seed;
    this.keyed = undefined;
    this.context.random.load(new SequentialRandom(seed, this.name).save());
  }

  save(): SavedSystem {
    return { runs: this.runs, stream: this.context.random.save(), owed: this.owed };
  }

  load(seed: Seed, { runs, stream, owed }: SavedSystem): void {
    this.reseed(seed);
    this.runs = runs;
    this.owed = owed;
    this.context.random.load(stream);
  }
}
