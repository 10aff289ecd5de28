import { checkNumber } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import { type Interval, type Timing, toTiming } from '../schedule/groups.js';
import { toModelTime } from '../time/units.js';
import type { Engine } from './part.js';

/**
 * Looks at a simulation at the start and at each multiple of an interval, between steps or between events. It is no part
 * of the state, and changes nothing in a run.
 */
export class Watch {
  /** Without ticks: the time of its next look. */
  nextTime = Infinity;
  /** The time of its last one. */
  lookedAt = -Infinity;
  private stopped = false;
  private readonly timing: Timing;
  /** Without ticks. */
  private readonly length: number = 0;

  constructor(
    private readonly engine: Engine,
    interval: Interval,
    private readonly look: () => void,
    /** Reads all that the look will, and changes nothing. Without it, all the state comes back from a GPU. */
    readonly rehearse?: () => unknown,
  ) {
    const { clock } = engine;
    const timing = (this.timing = toTiming(interval));
    if (timing.atEnd) throw new InputError("An observer looks between steps, so its interval takes no 'at'.");
    if (timing.inTicks && !clock.ticks)
      throw new InputError('This model has no ticks, so give the interval as a time: { time: 2 }.');
    if (clock.ticks) this.period();
    else
      this.length = checkNumber('An interval', toModelTime('An interval', timing.length, clock.unit), {
        above: 0,
      });
    engine.watches.push(this);
  }

  /** Call it once it is made. In setup and `populate` it waits for the start, and within a step for that to end. */
  start(): void {
    if (this.engine.phase === 'idle') this.begin();
    else this.resume(-Infinity);
  }

  /** At the start of a simulation, or after a restore: looks if that is due now. */
  begin(): void {
    const { clock, events } = this.engine;
    this.resume(-Infinity);
    if (clock.ticks) this.afterTick();
    else if (this.nextTime === clock.time && (clock.state.steps === 0 || !events.isDueBy(clock.time)))
      this.lookNow();
  }

  /** Goes on as one would that had last looked at this time. */
  resume(lookedAt: number): void {
    const { clock } = this.engine;
    const { origin } = clock.state;
    this.lookedAt = lookedAt;
    if (clock.ticks) return;
    let mark = Math.max(0, Math.floor((clock.time - origin) / this.length) - 1);
    if (!(mark < 1e15))
      throw new InputError(`The interval ${this.length} is too short to tell apart at time ${clock.time}.`);
    do this.nextTime = clock.snap(origin + mark++ * this.length);
    while (this.nextTime < clock.time || this.nextTime <= lookedAt);
  }

  /** With ticks. */
  get isDue(): boolean {
    return this.engine.clock.state.steps % this.period() === 0;
  }

  afterTick(): void {
    if (this.isDue) this.lookNow();
  }

  lookNow(): void {
    if (this.stopped) return;
    this.resume(this.engine.clock.time);
    this.engine.catchUp();
    this.look();
  }

  stop(): void {
    const { watches } = this.engine;
    this.stopped = true;
    if (watches.includes(this)) watches.splice(watches.indexOf(this), 1);
  }

  private period(): number {
    const { length, inTicks } = this.timing;
    return inTicks ? Number(length) : this.engine.clock.ticksIn(length);
  }
}
