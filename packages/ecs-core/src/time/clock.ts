import { checkNumber, show } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import { type Duration, type TimeUnit, toModelTime } from './units.js';

export interface ClockState {
  /** The time at step 0. */
  origin: number;
  steps: number;
  /** 0 in a model without ticks. */
  dt: number;
  /** The time and step at which `dt` was last set. Without ticks, the time is now. */
  startTime: number;
  startStep: number;
  /** Without ticks: the time of the last event, once there has been one. */
  lastEvent?: number;
}

/** Its whole fractions include every decimal of five places, a second in days and a millisecond in hours. */
const ROUND_FRACTIONS = 21_600_000;

/** Whether rounding can explain the gap between two times that were worked out from `base`. */
export function differByRounding(time: number, other: number, base: number): boolean {
  return Math.abs(other - time) <= 4 * Number.EPSILON * (Math.abs(time) + Math.abs(base));
}

/** The nearest whole number of ticks, if rounding error is all that lies between. */
function wholeTicks(time: number, dt: number, magnitude = time): number | undefined {
  const ticks = Math.round(time / dt);
  return Math.abs(time / dt - ticks) <= 1e-9 + (4 * Number.EPSILON * Math.abs(magnitude)) / dt
    ? ticks
    : undefined;
}

/** A tick's time is a product, never a running sum, so it gathers no rounding error. */
export class Clock {
  state: ClockState;
  /** The time of the last event inside the present tick, or NaN. */
  private inTick = NaN;

  constructor(
    startTime: number,
    dt: number | undefined,
    readonly unit: TimeUnit | undefined,
  ) {
    this.state = {
      origin: startTime,
      steps: 0,
      dt: dt === undefined ? 0 : checkNumber('dt', dt, { above: 0 }),
      startTime,
      startStep: 0,
    };
  }

  get time(): number {
    return Number.isNaN(this.inTick) ? this.timeAt(this.state.steps) : this.inTick;
  }

  get ticks(): boolean {
    return this.state.dt > 0;
  }

  checkTicks(what: string): void {
    if (!this.ticks)
      throw new InputError(`${what} needs ticks, and this model has none. Use events and times.`);
  }

  timeAt(step: number): number {
    const { dt, startTime, startStep } = this.state;
    return startTime + (step - startStep) * dt;
  }

  /** Goes to the time of an event, or without ticks to where a run ends. */
  moveTo(time: number): void {
    if (this.ticks) this.inTick = time;
    else this.state.startTime = time;
  }

  /** Without ticks: the time of the last event, or the start. */
  get lastEvent(): number {
    return this.state.lastEvent ?? this.state.origin;
  }

  /** The time of the first tick that is later than now. */
  get nextTick(): number {
    const next = this.timeAt(this.state.steps + 1);
    return next > this.time ? next : this.timeAt(this.state.steps + 2);
  }

  endTick(): void {
    this.inTick = NaN;
    this.state.steps++;
  }

  load(state: ClockState): void {
    this.inTick = NaN;
    this.state = { ...state };
  }

  /**
   * A time, or the tick's that it differs from only by rounding: 0.9 is due at tick 3 of 0.3, whose time is less.
   * Without ticks, round times stand in for them, so that 0.1 + 0.2 ties with 0.3.
   */
  snap(time: number): number {
    const { dt, startTime, startStep, origin } = this.state;
    if (dt === 0) {
      // Math.round would branch, in a way that a processor cannot guess.
      const round = Math.floor(time * ROUND_FRACTIONS + 0.5) / ROUND_FRACTIONS;
      return differByRounding(time, round, origin) && round >= startTime && Math.abs(time) < 1e8
        ? round
        : time;
    }
    const tick = this.timeAt(startStep + Math.round((time - startTime) / dt));
    return differByRounding(time, tick, startTime) ? tick : time;
  }

  setDt(dt: number): void {
    const { origin, steps } = this.state;
    if (dt !== this.state.dt) this.state = { origin, steps, dt, startTime: this.time, startStep: steps };
  }

  /** An interval as a number of ticks, which must be whole. */
  ticksIn(interval: Duration, dt = this.state.dt): number {
    const ticks = wholeTicks(toModelTime('An interval', interval, this.unit), dt);
    if (ticks !== undefined && ticks >= 1) return ticks;
    throw new InputError(
      `The interval ${show(interval)} is not a whole number of ticks of ${dt}. Change it, or dt.`,
    );
  }

  /** The last step whose time is not after this one. */
  stepAt(time: number): number {
    const { dt, startTime, startStep } = this.state;
    const magnitude = Math.abs(time) + Math.abs(startTime);
    return startStep + (wholeTicks(time - startTime, dt, magnitude) ?? Math.floor((time - startTime) / dt));
  }
}
