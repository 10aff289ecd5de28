import { type Duration, event, type EventKind, InputError, math } from '@morula/ecs-core';
import { show, toModelTime } from '@morula/ecs-core/internal';
import { lineagesOf } from '../lineage/recorder.js';
import type { Sample } from './sample.js';

/** The counts of a sampled population at one time. */
export interface PopulationSnapshot {
  readonly time: number;
  /** The cells that are being followed. */
  readonly tracked: number;
  /** The cells whose lives have begun so far: founders, daughters and copies. */
  readonly simulated: number;
  /** The logarithm of the true cells for each tracked one. It is NaN once a mother machine has dropped a daughter. */
  readonly logFactor: number;
}

export interface CensusOptions {
  /** Times at which to take snapshots, besides the start. */
  readonly saveAt?: readonly Duration[];
}

/** The counts of a sample, and the estimates that follow from them. Without a time, each is of now. */
export class Census {
  private taken: PopulationSnapshot[] = [];
  private readonly save: EventKind;

  /** @param onlyAtTicks whether the counts between two ticks are already those of the later one */
  constructor(
    private readonly sample: Sample,
    { saveAt = [] }: CensusOptions,
    private readonly onlyAtTicks = false,
  ) {
    const { engine, name } = sample;
    if (!Array.isArray(saveAt))
      throw new InputError(`The option saveAt is a list of times, and not ${show(saveAt)}.`);
    this.save = event(`save ${name}`, () => {
      this.taken.push(Object.freeze(this.snapshot()));
      for (const lineage of lineagesOf(engine)) lineage.mark(sample.members);
    }).attach(engine);
    engine.keep<PopulationSnapshot[]>(`snapshots of ${name}`, {
      save: () => this.taken,
      load: (saved) => (this.taken = saved.map((each) => Object.freeze({ ...each }))),
      start: () => this.saveAt(engine.clock.time, ...saveAt),
    });
  }

  get tracked(): number {
    return this.sample.size;
  }

  get simulated(): number {
    return this.sample.simulated;
  }

  /** The time at which the last cell went, or null. */
  get extinctAt(): number | null {
    return this.sample.isExtinct ? this.sample.books.emptiedAt : null;
  }

  /** Those that have been taken, in order. */
  get snapshots(): readonly PopulationSnapshot[] {
    return [...this.taken];
  }

  /** Has snapshots taken at these times, before any life that ends exactly then. That alters nothing in the run. */
  saveAt(...times: Duration[]): void {
    const { clock } = this.sample.engine;
    const wanted = times.map((time) => this.toTime(time));
    for (const time of wanted) {
      if (time < clock.time)
        throw new InputError(`saveAt cannot take a snapshot at ${time}: the time is already ${clock.time}.`);
      if (this.onlyAtTicks && time !== clock.timeAt(clock.stepAt(time)))
        throw new InputError(
          `saveAt cannot take a snapshot at ${time}, between two ticks of ${clock.state.dt}. Give the time of a tick.`,
        );
    }
    for (const time of wanted) this.save.at(time);
  }

  /** The last one that was taken at exactly this time. If there is none and that time is not now, it throws. */
  snapshot(time?: Duration): PopulationSnapshot {
    const { sample } = this;
    if (time === undefined)
      return {
        time: sample.engine.clock.time,
        tracked: sample.size,
        simulated: sample.simulated,
        logFactor: sample.logFactor,
      };
    const wanted = this.toTime(time);
    const isThen = (each: PopulationSnapshot): boolean =>
      Math.abs(each.time - wanted) <= 4 * Number.EPSILON * Math.abs(wanted);
    const found = this.taken.findLast(isThen) ?? this.snapshot();
    if (isThen(found)) return found;
    const { extinctAt } = this;
    const remedy =
      extinctAt !== null && wanted > extinctAt
        ? `The population died out at ${extinctAt}.`
        : 'Ask for one with saveAt, and run to there.';
    throw new InputError(`There is no snapshot at time ${wanted}. ${remedy}`);
  }

  /** The logarithm of the true number of cells; -Infinity once there are none. */
  logSize(time?: Duration): number {
    const { tracked, logFactor } = this.snapshot(time);
    return tracked === 0 ? -Infinity : math.log(tracked) + logFactor;
  }

  /** That number itself, which is Infinity beyond 1e308. */
  size(time?: Duration): number {
    const { tracked, logFactor } = this.snapshot(time);
    return tracked === 0 ? 0 : tracked * math.exp(logFactor);
  }

  /** The slope of `logSize` between two times. It is NaN unless the second is the later, and -Infinity if the cells have died out by then. */
  growthRate(from: Duration, to?: Duration): number {
    const { extinctAt } = this;
    // The run has stopped there, perhaps before `from`.
    if (to === undefined && extinctAt !== null) return -Infinity;
    const start = this.toTime(from);
    const end = to === undefined ? this.sample.engine.clock.time : this.toTime(to);
    if (!(end > start)) return NaN;
    if (extinctAt !== null && end > extinctAt) return -Infinity;
    return (this.logSize(to) - this.logSize(from)) / (end - start);
  }

  private toTime(time: Duration): number {
    const { clock } = this.sample.engine;
    return clock.snap(toModelTime('The time of a snapshot', time, clock.unit));
  }
}
