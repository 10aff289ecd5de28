import { InputError } from '@morula/ecs-core';
import { isTurnOver, type Job, type Outcome, perform, type Plan, type Subject } from './job.js';

/** Where runs happen. No result depends on it. */
export interface Executor {
  /** How many calls of `perform` it wants at once. That may change. */
  readonly width: number;
  /** @internal Gives an outcome for each job, or for at least one if the plan's `turn` runs out. It rejects only if no run can go on. */
  perform(jobs: readonly Job[], plan: Plan): Promise<Outcome[]>;
  /** Gives up what is under way. */
  close(): Promise<void>;
}

/** Runs on the calling thread, one job after another. */
export function thisThread(subject: Subject): Executor {
  let closed = false;
  return {
    width: 1,
    async perform(jobs, plan) {
      if (plan.timeout !== undefined)
        throw new InputError(
          'A timeout needs an executor that can stop a run. Use threadPool() from morula/analysis/node.',
        );
      // Timers, signals and a page's events get their turn.
      await new Promise((resolve) => setTimeout(resolve));
      if (closed) throw new Error('The executor has been closed.');
      const began = performance.now();
      const outcomes = [];
      for (const job of jobs) {
        outcomes.push(await perform(subject, plan, job));
        if (isTurnOver(plan, began)) break;
      }
      return outcomes;
    },
    async close() {
      closed = true;
    },
  };
}

/** Short runs go in chunks of about this long, which hides the cost of sending them. */
const CHUNK_SECONDS = 0.04;
const MAX_CHUNK = 500;
/** Where slow runs follow quick ones, a chunk is cut short after this long, so that they are noted and shared out. */
const TURN_SECONDS = 0.5;

/**
 * Has the jobs from 0 up to `count` performed, and hands on their outcomes as they come. It holds only those under way.
 * On a signal it returns at once, and hands on no more.
 */
export function dispatch(
  executor: Executor,
  plan: Plan,
  count: number,
  jobAt: (index: number) => Job,
  take: (outcomes: Outcome[]) => void,
  signal?: AbortSignal,
): Promise<void> {
  let [next, active, chunk] = [0, 0, 1];
  let over = false;
  const returned: Job[] = [];
  const inTurns = { ...plan, turn: TURN_SECONDS };
  return new Promise<void>((resolve, reject) => {
    const end = (settle: () => void): void => {
      over = true;
      signal?.removeEventListener('abort', stop);
      settle();
    };
    const stop = (): void => end(resolve);
    async function send(jobs: Job[]): Promise<void> {
      const outcomes = await executor.perform(jobs, inTurns);
      if (over) return;
      const done = new Set(outcomes.map(({ run }) => run));
      returned.push(...jobs.filter(({ run }) => !done.has(run)));
      const seconds = outcomes.reduce((sum, outcome) => sum + outcome.seconds, 0) / outcomes.length;
      chunk = Math.max(1, Math.min(4 * chunk, MAX_CHUNK, Math.floor(CHUNK_SECONDS / seconds)));
      if (outcomes.length < jobs.length) chunk = 1;
      active--;
      fill();
      take(outcomes);
      if (active === 0) stop();
    }
    function fill(): void {
      for (; (next < count || returned.length > 0) && active < executor.width; active++) {
        // The last chunks are small, so that all workers end together.
        const length = Math.min(chunk, Math.ceil((count - next + returned.length) / (2 * executor.width)));
        send(Array.from({ length }, () => returned.shift() ?? jobAt(next++))).catch((error: unknown) =>
          end(() => reject(error as Error)),
        );
      }
    }
    signal?.addEventListener('abort', stop);
    if (signal?.aborted || count === 0) stop();
    else fill();
  });
}
