import { type Duration, InputError, type Simulation, type StopReason } from '@morula/ecs-core';
import { checkNumber, engineOf, toModelTime } from '@morula/ecs-core/extend';

export interface CourseOptions {
  readonly steps?: number;
  readonly until?: Duration;
  readonly every?: number;
  readonly everyTime?: Duration;
}

/** A run in short stretches, between which the caller can record and listen. */
export interface Course {
  advance(): StopReason;
  /** Whether the metrics are to be recorded now. */
  isDue(): boolean;
  isOver(): boolean;
  /** From 0 to 1, or NaN if the end is not known. */
  done(): number;
}

const EVENTS_AT_A_TIME = 256;

function byTicks(sim: Simulation, { steps, until, every, everyTime }: CourseOptions): Course {
  const last = sim.steps + sim.stepsLeft({ steps, until });
  let interval = every === undefined ? Infinity : checkNumber('--every', every, { min: 1, integer: true });
  if (everyTime !== undefined) interval = engineOf(sim).clock.ticksIn(everyTime);
  return {
    advance: () => sim.run({ steps: Math.min(1, last - sim.steps) }),
    isDue: () => sim.steps % interval === 0,
    isOver: () => sim.steps >= last,
    done: () => (last === Infinity ? NaN : last > 0 ? sim.steps / last : 1),
  };
}

function byEvents(sim: Simulation, { steps, until, every, everyTime }: CourseOptions): Course {
  if (steps !== undefined)
    throw new InputError('This model has no ticks, so --steps does not apply. Use --until.');
  if (every !== undefined)
    throw new InputError('This model has no ticks, so --every does not apply. Use --every-time.');
  const { clock, events, processes } = engineOf(sim);
  const { origin } = clock.state;
  const { duration } = sim.model;
  let end = duration === undefined ? Infinity : origin + toModelTime('The duration', duration, clock.unit);
  if (until !== undefined)
    end = checkNumber('--until', toModelTime('--until', until, clock.unit), { min: sim.time });
  end = clock.snap(end);
  const interval =
    everyTime === undefined
      ? Infinity
      : checkNumber('--every-time', toModelTime('--every-time', everyTime, clock.unit), { above: 0 });
  let marks = 1;
  let due = false;
  let arrived = false;
  return {
    advance() {
      const mark = clock.snap(origin + marks * interval);
      // A mark that differs from the end only by rounding is the end.
      const goal = mark < end - 1e-9 * interval ? mark : end;
      // A process catches up with all its agents after each stretch.
      const reason = sim.run({
        steps: Math.max(EVENTS_AT_A_TIME, processes.length > 0 ? 8 * events.size : 0),
        until: goal < Infinity ? goal : undefined,
      });
      // A run without an end stops at its last event, not at the mark after it.
      if (end === Infinity && events.size === 0) clock.moveTo(clock.lastEvent);
      due = sim.time === goal && !events.isDueBy(goal);
      arrived = due && goal === end;
      if (due) marks++;
      return reason;
    },
    isDue: () => due,
    isOver: () => (end < Infinity ? arrived : events.size === 0),
    done: () => (end === Infinity ? NaN : end > origin ? (sim.time - origin) / (end - origin) : 1),
  };
}

export function courseOf(sim: Simulation, options: CourseOptions): Course {
  if (options.every !== undefined && options.everyTime !== undefined)
    throw new InputError('Give --every or --every-time, not both.');
  return engineOf(sim).clock.ticks ? byTicks(sim, options) : byEvents(sim, options);
}
