import type { Random } from '@morula/ecs-core';
import type { Sample } from '../sample.js';

/** What a control does to one sample. */
export interface Regime {
  /** Whether only one daughter of each division stays. */
  readonly keepsOne?: boolean;
  readonly copies?: boolean;
  /** Whether each event depends on all cells, which leaves nothing to work out ahead on other threads. */
  readonly serial?: boolean;
  /** Throws if it cannot start from the present cells. */
  checkFounders?(): void;
  /** Called at the start, and whenever the number of cells has changed. */
  balance?(random: Random): void;
  /** The time from one call of `adapt` to the next, which may change the thinning. */
  readonly interval?: number;
  adapt?(random: Random): void;
}

/** A way to keep a growing population small enough to follow. */
export interface Control {
  readonly name: string;
  /** @internal Whether it also suits a model with ticks. */
  readonly ticks: boolean;
  /** @internal Called in setup. */
  govern(sample: Sample): Regime;
}
