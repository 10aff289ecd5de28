import { type BackendReport, type Context, RunError } from '@morula/ecs-core';
import type { Block, Device, Engine, Scheduled } from '@morula/ecs-core/internal';
import type { Callback } from './callbacks.js';
import { blocksOf, Placer } from './placement.js';
import type { Planner } from './plan.js';
import { Residence, type Storage } from './state/residence.js';

/** Where in a run some work belongs. */
export interface Turn {
  readonly system: string;
  readonly step: number;
  readonly time: number;
}

/** One simulation's share of a GPU, through one interface. */
export interface Processor extends Storage {
  readonly about: Required<Pick<BackendReport, 'api' | 'adapter' | 'software'>>;
  readonly plan: Planner;
  /** Set before each system, for errors that come to light later. */
  turn: Turn;
  /** Whether so much work waits that it is time to `finish`. */
  readonly isFull: boolean;
  /** Waits for all work, and throws if any failed. */
  finish(): Promise<void>;
  /** Drops waiting work, and forgets that any failed. */
  forget(): void;
  dispose(): void;
}

/** Runs each system where it can, and keeps the state where it is needed. */
export class GpuDevice implements Device {
  readonly residence: Residence;
  readonly processor: Processor;
  readonly placer: Placer;
  private readonly onDevice = new Set<string>();
  private readonly onHost = new Set<string>();

  constructor(
    private readonly engine: Engine,
    connect: (residence: Residence) => Processor,
  ) {
    const residence = (this.residence = new Residence(engine));
    residence.storage = this.processor = connect(residence);
    this.placer = new Placer(residence, this.processor.plan);
  }

  report(): BackendReport {
    const { uploads, downloads } = this.residence;
    const ticked = this.engine.schedule.ticked().map(({ system }) => system);
    const names = (test: (system: Scheduled) => boolean): string[] =>
      ticked.filter(test).map(({ name }) => name);
    return {
      name: 'gpu',
      ...this.processor.about,
      onDevice: names(({ name }) => this.onDevice.has(name)),
      onHost: names(({ name, runs }) => this.onHost.has(name) || (runs > 0 && !this.canRun(name))),
      uploads: { ...uploads },
      downloads: { ...downloads },
    };
  }

  async run(system: Scheduled, dt: number): Promise<void> {
    const { engine, processor } = this;
    const turn = (processor.turn = {
      system: system.name,
      step: engine.clock.state.steps,
      time: engine.clock.time,
    });
    const context = system.contextAt(turn.step, turn.time, dt);
    const start = system.timed ? performance.now() : 0;
    engine.turns++;
    try {
      const place = this.placer.placeOf(system, context);
      for (const callback of this.placer.callbacksOf(system, context)) await this.fetchFor(callback, context);
      if ('reason' in place) {
        await this.download(place.needs && blocksOf(place.needs));
        await this.finish();
        this.onHost.add(system.name);
        system.run(turn.step, turn.time, dt);
        return this.touch();
      }
      place.description.check?.(context);
      await place.plan.run(context);
      if (system.timed || processor.isFull) await this.finish();
    } catch (error) {
      // What the device was given earlier may have failed first.
      await this.finish();
      throw error instanceof RunError
        ? error
        : new RunError({ ...turn, ...(system.agent > 0 && { agent: system.agent }) }, error);
    }
    this.onDevice.add(system.name);
    system.runs++;
    if (system.timed) system.seconds += (performance.now() - start) / 1000;
  }

  finish(): Promise<void> {
    return this.orFail(this.processor.finish());
  }

  async upload(): Promise<void> {
    const { clock, schedule, processes } = this.engine;
    this.touch();
    for (const { system, dt, paced } of processes.length > 0 ? [] : schedule.ticked()) {
      const place = paced
        ? undefined
        : this.placer.placeOf(system, system.contextAt(clock.state.steps, clock.time, dt));
      if (place && 'plan' in place) place.plan.reserve();
    }
    await this.finish();
  }

  download(blocks?: readonly Block[]): Promise<void> {
    return this.orFail(this.residence.download(blocks));
  }

  touch(): void {
    this.residence.epoch++;
  }

  forget(): void {
    this.residence.forget();
    this.processor.forget();
  }

  dispose(): void {
    this.residence.forget();
    this.processor.dispose();
  }

  /** Tries it until all that it reads is back. */
  private async fetchFor(callback: Callback, context: Context): Promise<void> {
    const { missed } = this.engine.memory;
    for (;;) {
      missed.clear();
      try {
        callback(context);
      } catch {
        // The system's own call meets any other error again, and can say where.
      }
      if (missed.size === 0) return;
      await this.download([...missed]);
    }
  }

  /** Whether a system ever comes before the placer. */
  private canRun(name: string): boolean {
    const { schedule, processes } = this.engine;
    return (
      processes.length === 0 && !schedule.ticked().some(({ system, paced }) => paced && system.name === name)
    );
  }

  private async orFail(work: Promise<void>): Promise<void> {
    try {
      await work;
    } catch (error) {
      this.engine.phase = 'failed';
      throw error;
    }
  }
}
