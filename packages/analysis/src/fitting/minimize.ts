import { InputError, randomStream, type Seed } from '@morula/ecs-core';
import { checkOptions, checkSeed, drawSeed } from '@morula/ecs-core/internal';
import { axesOf, type ParamSet, pointAt, type Ranges } from '../designs/range.js';
import { Interrupted, type Objective, open, paramsOf } from '../objectives/objective.js';
import { type Row, Table } from '../tables/table.js';
import { cmaEs } from './methods/cma-es.js';
import type { Method } from './methods/method.js';

/** Keeps each evaluation. A search that is given the log of an earlier one goes through that again without evaluating, and then on. */
export interface FitLog {
  /** The seed of the search that it holds, if any. */
  readonly seed: Seed | undefined;
  /** @internal */
  begin(seed: Seed, names: readonly string[]): void;
  /** @internal The score of the next evaluation, if the log has that. It throws if that was of another point. */
  recall(generation: number, point: ParamSet): number | undefined;
  /** @internal */
  write(generation: number, points: readonly ParamSet[], scores: readonly number[]): void;
  /** @internal */
  close(): void;
}

/** How far `minimize` has come, with the least score so far. */
export interface FitProgress {
  readonly generation: number;
  readonly generations: number;
  readonly evaluations: number;
  readonly score: number;
}

/** For `minimize`. */
export interface MinimizeOptions<R extends Ranges = Ranges, Args = unknown> {
  /** A range for each parameter; for `gridSearch` and `genetic` also a list. */
  readonly ranges: R;
  /** The default is `cmaEs()`. */
  readonly method?: Method;
  /** Without one it is the log's, or is drawn. */
  readonly seed?: Seed;
  /** Points for the first generation. Other columns are passed over, so the rows of an earlier fit will do. */
  readonly start?: Table | readonly Row[];
  /** The function's second argument. */
  readonly args?: Args;
  /** See `fitLog` in `morula/analysis/node`. */
  readonly log?: FitLog;
  readonly onProgress?: (progress: FitProgress) => void;
  /** Ends the search with what it has. */
  readonly signal?: AbortSignal;
}

/** The values that a function of these ranges is handed. */
export type ParamSetIn<R extends Ranges> = {
  readonly [K in keyof R]: R[K] extends readonly (infer T)[] ? T : number;
};

/** What `minimize` has found. */
export interface Fit<R extends Ranges = Ranges> {
  /** The first point that had the least score. NaN ranks last. */
  readonly best: ParamSetIn<R>;
  readonly score: number;
  readonly seed: Seed;
  /** Every evaluation: `generation`, the parameters, and `score`. */
  readonly rows: Table;
  /** The number of points whose score is NaN, those of the log included. */
  readonly unscored: number;
  /** The number of runs that failed in this call, whose points got NaN, and why the first did. */
  readonly failures: number;
  readonly firstFailure: string | null;
  readonly interrupted: boolean;
}

/** Searches for the parameters at which a function, or a model's distance from data, is least. A generation is evaluated in parallel. */
export async function minimize<const R extends Ranges, Args = undefined>(
  objective:
    | ((params: ParamSetIn<R>, args: Args) => number | Promise<number>)
    | Exclude<Objective, (...args: never[]) => unknown>,
  options: MinimizeOptions<R, Args>,
): Promise<Fit<R>> {
  checkOptions('minimize()', options, [
    'ranges',
    'method',
    'seed',
    'start',
    'args',
    'log',
    'onProgress',
    'signal',
  ]);
  const { method = cmaEs(), start = [], log, args, signal } = options;
  if (typeof method?.search !== 'function')
    throw new InputError(
      'A method is one of cmaEs(), particleSwarm(), beeColony(), genetic() and gridSearch().',
    );
  const axes = axesOf(options.ranges, paramsOf(objective));
  const names = axes.map(({ name }) => name);
  const odd = axes.find(
    ({ name, list }) => (list && !method.takesLists) || name === 'generation' || name === 'score',
  );
  if (odd)
    throw new InputError(
      odd.list && !method.takesLists
        ? `The method ${method.name} takes ranges, and '${odd.name}' has a list. Use the genetic one, or a grid.`
        : `'${odd.name}' is a column of the results. Rename that parameter.`,
    );
  const seed = checkSeed(options.seed ?? log?.seed ?? drawSeed());
  // A starting point is tried as it was given, without the rounding of the way through the unit cube.
  const given = new Map(
    [...(start instanceof Table ? start.rows() : start)].map((row) => [
      axes.map((axis) => axis.shareOf(row[axis.name]!)),
      Object.fromEntries(names.map((name) => [name, row[name]!])),
    ]),
  );
  let [failures, firstFailure] = [0, null as string | null];
  const evaluate = open(objective, {
    seed,
    args,
    names,
    signal,
    onFailure: (cause) => (failures++, (firstFailure ??= cause)),
  });
  const generations = method.generationsFor(axes);
  const search = method.search({ axes, random: randomStream(`search of ${seed}`), start: [...given.keys()] });
  const rows: (string | number | boolean)[][] = [];
  let best: { point: ParamSet; score: number } | undefined;

  log?.begin(seed, names);
  try {
    for (let generation = 1, next = search.next(); !next.done && !signal?.aborted; generation++) {
      const points = next.value.map((place) => given.get(place) ?? pointAt(axes, place));
      const scores: number[] = [];
      for (
        let score;
        scores.length < points.length &&
        (score = log?.recall(generation, points[scores.length])) !== undefined;
      )
        scores.push(score);
      const fresh = points.slice(scores.length);
      const found = fresh.length > 0 ? await evaluate(fresh) : [];
      log?.write(generation, fresh, found);
      const all = scores.concat(found);
      points.forEach((point, k) => {
        rows.push([generation, ...names.map((name) => point[name]), all[k]]);
        if (!Number.isNaN(all[k]) && !(best && best.score <= all[k])) best = { point, score: all[k] };
      });
      options.onProgress?.({ generation, generations, evaluations: rows.length, score: best?.score ?? NaN });
      if (generation === generations) break;
      next = search.next(all.map((score) => (Number.isNaN(score) ? Infinity : score)));
    }
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
  } finally {
    log?.close();
  }
  const interrupted = signal?.aborted === true;
  if (!best)
    throw new Error(
      interrupted
        ? 'The search was interrupted before it had a score.'
        : `No point got a score that is a number.${firstFailure === null ? '' : ` The first run to fail said: ${firstFailure}`}`,
    );
  return {
    best: best.point as ParamSetIn<R>,
    score: best.score,
    seed,
    rows: Table.from({ columns: ['generation', ...names, 'score'], rows }),
    unscored: rows.reduce((count, row) => count + +Number.isNaN(row.at(-1)), 0),
    failures,
    firstFailure,
    interrupted,
  };
}
