import type { Interval, Simulation } from '@morula/ecs-core';
import { engineOf, Watch } from '@morula/ecs-core/internal';
import type { Course } from './course.js';

/** An interval that parts the rest of a course into about this many. Without ticks, a course with no known end has none. */
export function intervalFor(sim: Simulation, course: Course, parts: number): Interval | undefined {
  const length = course.left() / parts;
  if (engineOf(sim).clock.ticks) return length < Infinity ? Math.max(1, Math.round(length)) : 1;
  if (length === Infinity) return undefined;
  return { time: Number(length.toPrecision(2)) || 1 };
}

/** Looks at a run at its start, at an interval and at its end, and never twice at one moment. It changes nothing in the run. */
export class Glances {
  /** The time that they have taken. */
  seconds = 0;
  private count = 0;
  private watch: Watch | undefined;
  private lookedAt = [NaN, NaN];

  /** @param doubleAfter for a run of unknown length: an interval in steps doubles after so many looks */
  constructor(
    private readonly sim: Simulation,
    private readonly look: () => void,
    private interval: Interval | undefined,
    private readonly doubleAfter = Infinity,
  ) {}

  begin(): void {
    this.follow();
    this.now();
  }

  now(): void {
    const { steps, time } = this.sim;
    if (steps === this.lookedAt[0] && time === this.lookedAt[1]) return;
    const began = performance.now();
    this.lookedAt = [steps, time];
    this.look();
    this.seconds += (performance.now() - began) / 1000;
    if (++this.count % this.doubleAfter !== 0 || typeof this.interval !== 'number') return;
    this.interval *= 2;
    this.follow();
  }

  /** Ends the looks at the interval. */
  stop(): void {
    this.watch?.stop();
    this.interval = undefined;
  }

  private follow(): void {
    this.watch?.stop();
    if (this.interval === undefined) return;
    this.watch = new Watch(engineOf(this.sim), this.interval, () => this.now());
    this.watch.resume(this.sim.time);
  }
}
