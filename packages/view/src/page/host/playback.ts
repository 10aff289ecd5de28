import type { Simulation, StopReason } from '@morula/ecs-core';
import { engineOf, toModelTime } from '@morula/ecs-core/internal';
import { Recording } from './recording.js';

/** Metrics start at an interval that would give this many rows in a run of the model's own length, which takes these seconds by default. */
const ROWS = 2000;
const SECONDS = 20;
/** In steps a second: the slowest default, and that of a model without a length. */
const SLOWEST = 10;
const USUAL = 30;
/** The clock is read about this often, in ms. */
const BATCH_MS = 4;

/** Moves a simulation on, and records it on the way. It stops once at the model's own length, and can then go on. */
export class Playback {
  readonly unit: 'steps' | 'time';
  readonly pace: number;
  readonly recording: Recording;
  stopReason: StopReason | undefined;
  private readonly length: number;
  /** The part of a step that earlier frames have left. */
  private owed = 0;
  private batch = 1;

  constructor(readonly sim: Simulation) {
    const { ticks, steps, duration, timeUnit } = sim.model;
    const inTime = ticks === false && duration !== undefined;
    this.unit = inTime ? 'time' : 'steps';
    this.length = inTime
      ? this.snap(toModelTime('The duration', duration, timeUnit))
      : duration === undefined
        ? (steps ?? Infinity)
        : sim.stepsLeft();
    const length = this.length < Infinity ? this.length : undefined;
    this.pace = inTime
      ? (length || 1) / SECONDS
      : length === undefined
        ? USUAL
        : Math.max(SLOWEST, length / SECONDS);
    this.recording = new Recording(sim, inTime ? (length || 1) / ROWS : Math.ceil((length || 1) / ROWS));
    this.recording.record();
  }

  get progress(): number | undefined {
    return this.length < Infinity ? Math.min(1, this.position / this.length || 0) : undefined;
  }

  /** Goes as far as is due after some seconds. What does not fit into the budget, in ms, is dropped. */
  play(seconds: number, speed: number, budget: number): void {
    const due = speed === Infinity ? speed : this.owed + seconds * speed;
    const whole = this.unit === 'time' ? due : Math.floor(due);
    this.owed = due - whole || 0;
    const goal = Math.min(
      this.snap(this.position + whole),
      this.position < this.length ? this.length : Infinity,
    );
    const deadline = performance.now() + budget;
    this.stopReason = undefined;
    for (let now = performance.now(); this.position < goal && now < deadline && !this.stopReason;) {
      const [before, { steps }] = [now, this.sim];
      this.move(goal, this.batch);
      now = performance.now();
      if (now - before > 2 * BATCH_MS) this.batch = Math.ceil(this.batch / 2);
      else if (now - before < BATCH_MS / 2 && this.sim.steps - steps === this.batch) this.batch *= 2;
    }
    if (whole > 0 && this.position === this.length) this.stopReason ??= 'end';
  }

  step(count: number): void {
    const { sim } = this;
    const last = sim.steps + count;
    this.stopReason = undefined;
    while (sim.steps < last && !this.stopReason) {
      // Only time would pass.
      if (this.unit === 'time' && this.isQuiet()) this.stopReason = 'end';
      else this.move(Infinity, last - sim.steps);
    }
  }

  private get position(): number {
    return this.unit === 'time' ? this.sim.time : this.sim.steps;
  }

  /** A run ends at a round time that lies within rounding of its goal. */
  private snap(position: number): number {
    return this.unit === 'time' && position < Infinity ? engineOf(this.sim).clock.snap(position) : position;
  }

  private isQuiet(): boolean {
    return !engineOf(this.sim).events.isDueBy(Number.MAX_VALUE);
  }

  /** Goes toward a goal, by some steps at most, and no farther than the next row of metrics. */
  private move(goal: number, most: number): void {
    const { sim, recording, position } = this;
    const due = this.snap(recording.next);
    const next = Math.min(goal, due);
    const reason = sim.run(
      this.unit === 'time' ? { steps: most, until: next } : { steps: Math.min(most, next - position) },
    );
    const hasRunOut = this.unit === 'steps' && this.position === position;
    if (reason !== 'end' || hasRunOut) this.stopReason = reason;
    if (this.position >= due) recording.record();
  }
}
