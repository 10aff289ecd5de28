import { InputError, type Interval, type Simulation, type Snapshot } from '@morula/ecs-core';
import { checkNumber, checkOptions, engineOf, Watch } from '@morula/ecs-core/internal';

/** When a state was recorded: the steps done, and the model's time. */
export interface Moment {
  readonly step: number;
  readonly time: number;
}

/** Whole past states, in order. Hand one to `sim.restore`, or to `simulate` as `from`. */
export abstract class States {
  abstract readonly moments: readonly Moment[];

  /** One by its place in `moments`, counted from the end if negative; or the last that is of exactly this step or time. */
  load(which: number | { readonly step?: number; readonly time?: number }): Snapshot {
    const { moments } = this;
    if (typeof which === 'number') {
      checkNumber(`A place in a history of ${moments.length} states`, which, {
        min: -moments.length,
        max: moments.length - 1,
        integer: true,
      });
      return this.read(which < 0 ? which + moments.length : which);
    }
    checkOptions('A moment', which, ['step', 'time']);
    const { step, time } = which;
    if ((step ?? time) === undefined)
      throw new InputError('Give the step or the time of a state, or its place.');
    const index = moments.findLastIndex(
      (each) =>
        (step ?? each.step) === each.step &&
        Math.abs((time ?? each.time) - each.time) <= 4 * Number.EPSILON * Math.abs(each.time),
    );
    if (index >= 0) return this.read(index);
    const has =
      moments.length > 0
        ? `It has ${moments.length}, from step ${moments[0].step} to ${moments.at(-1)!.step}`
        : 'It is empty';
    throw new InputError(
      `The history has no state at ${step === undefined ? `time ${time}` : `step ${step}`}. ${has}: see its moments.`,
    );
  }

  protected abstract read(index: number): Snapshot;
}

/** Where a history keeps its states. */
export abstract class Shelf extends States {
  /** @internal */
  abstract put(sim: Simulation): void;
}

class MemoryShelf extends Shelf {
  readonly moments: Moment[] = [];
  private readonly states: Snapshot[] = [];

  constructor(private readonly most: number) {
    super();
  }

  put(sim: Simulation): void {
    this.states.push(sim.snapshot());
    this.moments.push({ step: sim.steps, time: sim.time });
    if (this.states.length > this.most) for (const list of [this.states, this.moments]) list.shift();
  }

  protected read(index: number): Snapshot {
    return structuredClone(this.states[index]);
  }
}

/** For `history`. A bare interval counts ticks. */
export interface HistoryOptions {
  /** Records at the start and at this interval. Without one it records only when you call `record`. */
  readonly every?: Interval;
  /** In memory it keeps this many, and drops the oldest. The default is 100. */
  readonly keep?: number;
  /** A file to keep them all in instead: see `historyFile` in `morula/analysis/node`. */
  readonly to?: Shelf;
}

/** States of a simulation that have been kept, to look at or go back to. */
export interface History extends Pick<States, 'moments' | 'load'> {
  /** Records the present state, between steps. */
  record(): void;
  /** Stops recording at the interval. */
  close(): void;
}

/** Keeps whole past states of a simulation. It changes nothing in the run. */
export function history(sim: Simulation, options: HistoryOptions = {}): History {
  checkOptions('A history', options, ['every', 'keep', 'to']);
  const engine = engineOf(sim);
  const { every, keep, to } = options;
  if (to !== undefined && (!(to instanceof Shelf) || keep !== undefined || engine.phase === 'setup')) {
    throw new InputError(
      "The option 'to' takes a historyFile(), without 'keep', and outside a model's setup, which also runs for each fork.",
    );
  }
  const shelf = to ?? new MemoryShelf(checkNumber('The option keep', keep ?? 100, { min: 1, integer: true }));
  const watch = every === undefined ? undefined : new Watch(engine, every, () => shelf.put(sim));
  try {
    watch?.start();
  } catch (error) {
    watch?.stop();
    throw error;
  }
  return {
    get moments() {
      return [...shelf.moments];
    },
    load: (which) => shelf.load(which),
    record: () => shelf.put(sim),
    close: () => watch?.stop(),
  };
}
