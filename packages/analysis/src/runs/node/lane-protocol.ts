// What a lane, its host process and its thread tell each other. The host loads nothing else, so that it starts quickly.
import type { Job, Outcome, Plan } from '../job.js';

export interface LaneSettings {
  readonly module: string;
  readonly heapMB: number;
  readonly isolate: boolean;
}

export interface Chunk {
  readonly jobs: readonly Job[];
  readonly plan: Plan;
}

/** The thread has ended in the middle of a chunk. */
export interface Loss {
  readonly cause: string;
  /** Of the job in hand; -1 if it had begun none. */
  readonly place: number;
  readonly seconds: number;
  /** Whether the thread had been started for this chunk. */
  readonly wasNew: boolean;
}

export type Reply = Outcome[] | Loss;

/** What the thread keeps in shared memory: the place in its chunk of the job in hand, and when it began that, by `now`. */
export const Busy = { place: 0, since: 1 } as const;

export interface ThreadData {
  readonly module: string;
  readonly busy: Float64Array;
}

/** In ms. All threads share this clock, and setting the date does not move it. */
export const now = (): number => Number(process.hrtime.bigint()) / 1e6;

export const outOfMemory = (heapMB: number): string =>
  `It ran out of memory: its JavaScript objects took more than ${heapMB} MB, or one grew too large.`;
