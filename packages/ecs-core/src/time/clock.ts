import { checkNumber, show } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import { type Duration, type TimeUnit, toModelTime } from './units.js';

export interface ClockState {
  /** The time at step 0. */
  origin: number;
  steps: number;
  dt: number;
  /** The time and step at which `dt` was last set. */
  startTime: number;
  startStep: number;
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

  constructor(
    startTime: number,
    dt: number,
    readonly unit: TimeUnit | undefined,
  ) {
    this.state = {
      origin: startTime,
      steps: 0,
      dt: checkNumber('dt', dt, { above: 0 }),
      startTime,
      startStep: 0,
    };
  }

  get time(): number {
    const { steps, dt, startTime, startStep } = this.state;
    return startTime + (steps - startStep) * dt;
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
