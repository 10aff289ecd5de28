import { InputError, type Params, type Seed } from '@morula/ecs-core';
import { show } from '@morula/ecs-core/internal';
import type { ParamSet } from '../designs/range.js';
import { dispatch, type Executor } from '../runs/executor.js';
import type { Job, Outcome, Plan } from '../runs/job.js';

/** Gives each point a number. */
export type Evaluate = (points: readonly ParamSet[]) => Promise<number[]>;

export interface Occasion {
  readonly seed: Seed;
  readonly args: unknown;
  /** The parameters that will be varied. */
  readonly names: readonly string[];
  readonly signal: AbortSignal | undefined;
  /** Told why a run failed. Its point gets NaN. */
  readonly onFailure: (cause: string) => void;
}

/** A number that depends on a model's parameters, as `distanceFrom` and `finalMetric` make them. */
export interface ModelObjective {
  readonly params: Params;
  /** @internal */
  open(occasion: Occasion): Evaluate;
}

/**
 * What to minimize or to analyze: a function of the parameters, whose calls overlap if it is async; a `threadPool` of a
 * file whose default export is such a function; or a number that a model gives.
 */
export type Objective<Args = never> =
  ((params: never, args: Args) => number | Promise<number>) | Executor | ModelObjective;

/** Thrown through a search when its signal has come. */
export class Interrupted extends Error {
  override readonly message = 'It was interrupted.';
}

const PAUSE_EVERY_MS = 50;

/** Hands on each job's outcome, whose `run` is its place from 1. */
export async function performAll(
  executor: Executor,
  plan: Plan,
  count: number,
  jobAt: (index: number) => Job,
  { signal, onFailure }: Occasion,
  take: (outcome: Outcome) => void,
): Promise<void> {
  function takeAll(outcomes: Outcome[]): void {
    for (const outcome of outcomes) {
      if (outcome.cause !== null) onFailure(outcome.cause);
      take(outcome);
    }
  }
  await dispatch(executor, plan, count, jobAt, takeAll, signal);
  if (signal?.aborted) throw new Interrupted();
}

export function paramsOf(objective: Objective): Params | undefined {
  return typeof objective === 'object' && objective !== null && 'open' in objective
    ? objective.params
    : undefined;
}

export function open(objective: Objective, occasion: Occasion): Evaluate {
  const { args } = occasion;
  if (typeof objective === 'function') {
    let pausedAt = performance.now();
    return async (points) => {
      // Promises alone would never let a timer, a signal or a page's events have a turn.
      if (performance.now() - pausedAt > PAUSE_EVERY_MS) {
        await new Promise((resolve) => setTimeout(resolve));
        pausedAt = performance.now();
      }
      if (occasion.signal?.aborted) throw new Interrupted();
      const values: unknown[] = await Promise.all(
        points.map(async (point) => objective(point as never, args as never)),
      );
      const odd = values.findIndex((value) => typeof value !== 'number');
      if (odd >= 0) throw new InputError(`The function must give a number, but gave ${show(values[odd])}.`);
      return values as number[];
    };
  }
  if (paramsOf(objective)) return (objective as ModelObjective).open(occasion);
  if (typeof (objective as Executor | undefined)?.perform !== 'function') {
    throw new InputError(
      `Expected a function, a threadPool(), or what distanceFrom() or finalMetric() gave, but got ${show(objective)}.`,
    );
  }
  return async (points) => {
    const values = points.map(() => NaN);
    const jobAt = (index: number): Job => ({ run: index + 1, seed: 0, params: points[index] });
    await performAll(
      objective as Executor,
      { args },
      points.length,
      jobAt,
      occasion,
      ({ run, rows, digest }) => {
        if (digest !== null)
          throw new InputError(
            'That pool runs a model. Say what number to take from it, with distanceFrom() or finalMetric().',
          );
        values[run - 1] = rows[2] ?? NaN;
      },
    );
    return values;
  };
}
