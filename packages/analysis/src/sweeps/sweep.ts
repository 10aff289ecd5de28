import type { Model, Params, Seed } from '@morula/ecs-core';
import { checkOptions, Observable } from '@morula/ecs-core/internal';
import type { ParamSet } from '../designs/range.js';
import { dispatch, type Executor, thisThread } from '../runs/executor.js';
import { type Outcome, PLAN_OPTIONS } from '../runs/job.js';
import { Table } from '../tables/table.js';
import { caseOf, Study, type StudyOptions } from './study.js';
import { SweepTables } from './tables.js';

/** For `sweep` and `sweep$`. */
export interface SweepOptions<P extends Params = Params> extends StudyOptions<P> {
  /** Where to run: a `threadPool` or a `redisQueue` of the same model. The default is this thread. */
  readonly executor?: Executor;
  readonly onProgress?: (done: number, all: number) => void;
}

/** All but `summary` start with the columns `run`, `seed` and the varied parameters, and are in order of run. */
export interface SweepResults {
  readonly seed: Seed;
  /** `status`, `seconds` and `digest`. */
  readonly runs: Table;
  /** `step`, `time` and the metrics. */
  readonly results: Table;
  /** The `cause` of each run that failed. */
  readonly failures: Table;
  /** With the option `agents`, the final ones. */
  readonly agents: Table;
  /** For each case, the mean of each metric's final value, and its 95% confidence interval. */
  readonly summary: Table;
}

/** One run of a sweep. */
export interface SweepRun {
  readonly run: number;
  readonly seed: number;
  /** Those that are varied. */
  readonly params: ParamSet;
  readonly status: 'ok' | 'failed';
  readonly cause: string | null;
  readonly seconds: number;
  readonly digest: string | null;
  /** Its rows of those tables. */
  readonly results: Table;
  readonly agents: Table;
}

export const STUDY_OPTIONS = ['design', 'params', 'repeats', 'seed', ...PLAN_OPTIONS] as const;

function studyOf(model: Model, options: SweepOptions): Study {
  checkOptions('A sweep', options, [...STUDY_OPTIONS, 'executor', 'onProgress']);
  return new Study(model, options);
}

function runAll(
  study: Study,
  { executor, onProgress }: SweepOptions,
  take: (outcome: Outcome) => void,
  signal?: AbortSignal,
): Promise<void> {
  let done = 0;
  function takeAll(outcomes: Outcome[]): void {
    outcomes.forEach((outcome) => take(outcome));
    onProgress?.((done += outcomes.length), study.size);
  }
  const own = thisThread(study.model);
  signal?.addEventListener('abort', () => void own.close());
  return dispatch(executor ?? own, study.plan, study.size, (index) => study.job(index + 1), takeAll, signal);
}

/** Runs a model for each case of a design, and keeps the results in memory. A run that fails is recorded, and the others go on. */
export async function sweep<P extends Params>(
  model: Model<P>,
  options: SweepOptions<NoInfer<P>> = {},
): Promise<SweepResults> {
  const study = studyOf(model, options);
  const outcomes = Array.from<Outcome>({ length: study.size });
  await runAll(study, options, (outcome) => (outcomes[outcome.run - 1] = outcome));
  const tables = new SweepTables(study, () => outcomes);
  const [runs, results, failures, agents, summary] = [
    tables.runs,
    tables.results,
    tables.failures,
    tables.agents,
    tables.summary,
  ].map((table) => Table.from(table));
  return { seed: study.seed, runs, results, failures, agents, summary };
}

/** The same as a stream of runs, in the order in which they end. It keeps none, starts on subscription, and stops when that ends. */
export function sweep$<P extends Params>(
  model: Model<P>,
  options: SweepOptions<NoInfer<P>> = {},
): Observable<SweepRun> {
  const study = studyOf(model, options);
  return new Observable((subscriber) => {
    const stop = new AbortController();
    function emit(outcome: Outcome): void {
      const { run, cause, seconds, digest } = outcome;
      const tables = (): SweepTables => new SweepTables(study, () => [outcome]);
      subscriber.next({
        run,
        seed: study.seedOf(run),
        params: caseOf(study, run),
        status: cause === null ? 'ok' : 'failed',
        cause,
        seconds,
        digest,
        get results() {
          return Table.from(tables().results);
        },
        get agents() {
          return Table.from(tables().agents);
        },
      });
    }
    runAll(study, options, emit, stop.signal).then(
      () => subscriber.complete(),
      (error: unknown) => subscriber.error(error),
    );
    return () => stop.abort();
  });
}
