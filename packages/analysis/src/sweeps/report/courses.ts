// The means over time of a few cases of a sweep.
import type { Outcome } from '../../runs/job.js';
import { rowCountOf, type SweepTables, valuesAt } from '../tables.js';
import { Mean } from './means.js';

export interface Course {
  /** The number of its case, from 0. */
  readonly index: number;
  /** Those of its longest run, as far as all runs that were still going recorded them. */
  readonly times: readonly number[];
  /** By time and then by metric. */
  readonly means: readonly (readonly Mean[])[];
  readonly runs: number;
  /** How many ended before the longest. Their final values stand for the time after. */
  readonly early: number;
}

const MOST_CASES = 6;

const timesOf = (outcome: Outcome): number[] =>
  Array.from(
    { length: rowCountOf(outcome) },
    (_, row) => outcome.rows[row * (2 + outcome.metrics.length) + 1],
  );

/** The times of the longest run of each chosen case. Those are spread evenly over the design, and have a run that worked. */
function choose({ sweep, outcomes }: SweepTables): Map<number, number[]> {
  const chosen = new Map<number, number[]>();
  const stride = Math.max(1, (sweep.cases.size - 1) / (MOST_CASES - 1));
  for (const outcome of outcomes()) {
    const index = Math.floor((outcome.run - 1) / sweep.repeats);
    if (outcome.cause !== null || (!chosen.has(index) && index < Math.round(chosen.size * stride))) continue;
    const times = timesOf(outcome);
    if (times.at(-1)! > (chosen.get(index)?.at(-1) ?? -Infinity)) chosen.set(index, times);
  }
  return chosen;
}

export function coursesOf(tables: SweepTables, metrics: readonly string[]): Course[] {
  const courses = new Map(
    Array.from(choose(tables), ([index, times]) => [
      index,
      {
        index,
        times,
        means: times.map(() => metrics.map(() => new Mean())),
        shared: times.map(() => true),
        runs: 0,
        early: 0,
      },
    ]),
  );
  for (const outcome of tables.outcomes()) {
    const course = courses.get(Math.floor((outcome.run - 1) / tables.sweep.repeats));
    if (!course || outcome.cause !== null) continue;
    const own = timesOf(outcome);
    course.runs++;
    if (own.at(-1)! < course.times.at(-1)!) course.early++;
    let row = 0;
    course.times.forEach((time, k) => {
      while (row + 1 < own.length && own[row] < time && own[row + 1] <= time) row++;
      // A model that changes its own dt may record at other times in each run.
      if (own[row] !== time && row + 1 < own.length) course.shared[k] = false;
      valuesAt(outcome, row, metrics).forEach((value, m) => value === null || course.means[k][m].add(value));
    });
  }
  return Array.from(courses.values(), ({ shared, times, means, ...rest }) => ({
    ...rest,
    times: times.filter((_, k) => shared[k]),
    means: means.filter((_, k) => shared[k]),
  }));
}
