import { InputError } from '../errors/errors.js';
import type { Block } from '../memory/memory.js';
import type { Engine } from '../simulation/part.js';
import type { Runner, RunOptions, StopReason } from '../simulation/runner.js';
import type { Device } from './backend.js';

/** For `sim.runAsync`. */
export interface AsyncRunOptions extends RunOptions {
  /** Ends the run before its next step, with the reason `'interrupted'`. */
  readonly signal?: AbortSignal;
}

/** How long a run keeps the thread before it lets timers, signals and the page have a turn. */
const SLICE_MS = 30;

const pause = (): Promise<void> => new Promise((resolve) => setTimeout(resolve));

/** Moves a simulation through time without blocking: on a device, or without one on the CPU. */
export class Driver {
  /** What each look has been found to read. */
  private readonly needs = new WeakMap<object, Set<Block>>();

  constructor(
    private readonly engine: Engine,
    private readonly runner: Runner,
    private readonly device: Device | undefined,
  ) {}

  /** Calls a function that changes nothing, again and again until all that it reads is back. */
  async read<T>(look: () => T, key: object = look): Promise<T> {
    const { memory } = this.engine;
    const needs = this.needs.get(key) ?? new Set();
    this.needs.set(key, needs);
    for (;;) {
      if (needs.size > 0) await this.device?.download([...needs]);
      // The look may catch the error, or wrap it.
      memory.missed.clear();
      try {
        const result = look();
        if (memory.missed.size === 0) return result;
      } catch (error) {
        if (memory.missed.size === 0) throw error;
      }
      for (const block of memory.missed) needs.add(block);
    }
  }

  async run({ signal, ...options }: AsyncRunOptions): Promise<StopReason | 'interrupted'> {
    const { engine, runner } = this;
    engine.checkIdle();
    const goal = runner.goalOf(options);
    // What changes between events can look at anything at any time.
    const device = engine.clock.ticks && engine.processes.length === 0 ? this.device : undefined;
    const stops = (): StopReason | undefined => runner.stopAt(goal, options.until);
    engine.notice();
    // A model that is too large is refused before it has changed.
    await device?.upload();
    let reason: StopReason | 'interrupted' | undefined;
    for (let since = performance.now(); !(reason = device ? await this.read(stops, runner) : stops());) {
      if (signal?.aborted) break;
      if (device) await this.tick(device);
      else runner.advance();
      if (performance.now() - since < SLICE_MS) continue;
      await this.finish(device);
      await engine.waitFor(pause());
      since = performance.now();
    }
    await this.finish(device);
    engine.catchUp();
    return reason ?? 'interrupted';
  }

  /** A failure that comes to light late spoils the state all the same. */
  private async finish(device: Device | undefined): Promise<void> {
    if (device) await this.engine.actAsync(() => device.finish());
  }

  private async tick(device: Device): Promise<void> {
    const { engine, runner } = this;
    const { clock, events, schedule } = engine;
    async function onHost(work: () => void): Promise<void> {
      await device.download();
      work();
      device.touch();
    }
    async function fireUntil(limit: number, all: boolean): Promise<void> {
      const next = events.nextTime();
      if (next <= limit || (next < Infinity && clock.snap(next) === limit))
        await onHost(() => runner.fireUntil(limit, all));
    }
    const { streams } = engine.store;
    await engine.actAsync(async () => {
      await fireUntil(clock.time, true);
      for (const due of schedule.due())
        await (typeof due === 'function' ? onHost(due) : device.run(due.system, due.dt));
      await fireUntil(clock.timeAt(clock.state.steps + 1), false);
      clock.endTick();
    });
    for (const watch of engine.watches.slice()) {
      if (!watch.isDue) continue;
      // A look may write a row, so it cannot be tried twice.
      await (watch.rehearse ? this.read(watch.rehearse) : device.download());
      watch.lookNow();
    }
    if (runner.measured.observed) await this.read(() => engine.sim.metrics(), runner.measured);
    runner.report();
    const subjects = [runner.stepped, runner.measured, streams.births, streams.deaths, streams.divisions];
    if (subjects.some((subject) => subject.observed)) device.touch();
  }
}

export function refuseSync(call: string): never {
  throw new InputError(`A GPU steps asynchronously, so in place of ${call} use await sim.runAsync().`);
}
