import { setImmediate } from 'node:timers/promises';
import {
  type Duration,
  InputError,
  type Interval,
  type RunOptions,
  type Simulation,
  type StopReason,
} from '@morula/ecs-core';
import { checkNumber, engineOf, toModelTime } from '@morula/ecs-core/internal';

/** Where to stop, counted from the start of the simulation. */
export interface CourseOptions {
  readonly steps?: number;
  readonly until?: Duration;
}

/** A run in short stretches, between which the caller can listen. */
export interface Course {
  advance(): StopReason;
  /**
   * Goes to the end on any back end, without the wait for a GPU that each stretch would take.
   * @param meanwhile is called between steps, and may change nothing
   */
  finish(signal: AbortSignal | undefined, meanwhile?: () => void): Promise<StopReason | 'interrupted'>;
  isOver(): boolean;
  /** From 0 to 1, or NaN if the end is not known. */
  done(): number;
  /** The steps to its end, or without ticks the time. Infinity if the end is not known. */
  left(): number;
}

const EVENTS_AT_A_TIME = 256;

function byTicks(sim: Simulation, { steps, until }: CourseOptions): Course {
  if (steps !== undefined && checkNumber('--steps', steps, { min: 0, integer: true }) < sim.steps) {
    throw new InputError(
      `--steps counts from the start, and the run is already at step ${sim.steps}. Give a later one.`,
    );
  }
  const last = sim.steps + sim.stepsLeft({ steps: steps === undefined ? steps : steps - sim.steps, until });
  return {
    advance: () => sim.run({ steps: Math.min(1, last - sim.steps) }),
    finish: (signal, meanwhile) =>
      sim.runAsync({
        steps: last < Infinity ? last - sim.steps : undefined,
        until: () => (meanwhile?.(), false),
        signal,
      }),
    isOver: () => sim.steps >= last,
    done: () => (last === Infinity ? NaN : last > 0 ? sim.steps / last : 1),
    left: () => last - sim.steps,
  };
}

function byEvents(sim: Simulation, { steps, until }: CourseOptions): Course {
  if (steps !== undefined)
    throw new InputError('This model has no ticks, so --steps does not apply. Use --until.');
  const { clock, events, processes } = engineOf(sim);
  const { origin } = clock.state;
  const { duration } = sim.model;
  let end =
    duration === undefined
      ? Infinity
      : Math.max(sim.time, origin + toModelTime('The duration', duration, clock.unit));
  if (until !== undefined)
    end = checkNumber('--until', toModelTime('--until', until, clock.unit), { min: sim.time });
  end = clock.snap(end);
  /** The step at which the last stretch would have ended, had the run gone on. */
  let goal = 0;
  function nextStretch(): RunOptions {
    // A process catches up with all its agents after each stretch.
    const stretch = Math.max(EVENTS_AT_A_TIME, processes.length > 0 ? 8 * events.size : 0);
    goal = sim.steps + stretch;
    return { steps: stretch, until: end < Infinity ? end : undefined };
  }
  const isOver = (): boolean => sim.steps < goal;
  return {
    advance: () => sim.run(nextStretch()),
    async finish(signal, meanwhile) {
      for (;;) {
        meanwhile?.();
        const reason = await sim.runAsync({ ...nextStretch(), signal });
        if (reason !== 'end' || isOver()) return reason;
        // A stretch is too short for `runAsync` to let a signal in.
        await setImmediate();
      }
    },
    isOver,
    done: () => (end === Infinity ? NaN : end > origin ? (sim.time - origin) / (end - origin) : 1),
    left: () => end - sim.time,
  };
}

export function courseOf(sim: Simulation, options: CourseOptions): Course {
  return engineOf(sim).clock.ticks ? byTicks(sim, options) : byEvents(sim, options);
}

/** An option that counts steps, or its twin that takes a time. */
export function intervalOf(
  sim: Simulation,
  flag: string,
  steps: number | undefined,
  time: Duration | undefined,
): Interval | undefined {
  if (steps !== undefined && time !== undefined)
    throw new InputError(`Give ${flag} or ${flag}-time, not both.`);
  const { clock } = engineOf(sim);
  if (time !== undefined) {
    checkNumber(`${flag}-time`, toModelTime(`${flag}-time`, time, clock.unit), { above: 0 });
    if (clock.ticks) clock.ticksIn(time);
    return { time };
  }
  if (steps === undefined) return undefined;
  if (!clock.ticks)
    throw new InputError(`This model has no ticks, so ${flag} does not apply. Use ${flag}-time.`);
  return checkNumber(flag, steps, { min: 1, integer: true });
}
