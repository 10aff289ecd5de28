import type { Random } from '@morula/ecs-core';
import { CounterRandom } from '@morula/ecs-core/internal';
import { type Course, Outcome } from './lives/course.js';

/**
 * A stretch of a life as a row of numbers. Its start and its two keys decide all of it, so it can be worked out on any
 * thread, and again at any time. Then come the values at its start, and those at its end.
 */
export const At = { time: 0, age: 1, key: 2, otherKey: 3, length: 4, outcome: 5, values: 6 } as const;

/** The seed is in the keys, so that a stretch that is under way keeps its path when the simulation gets another. */
const stream = new CounterRandom('', 'the life of a cell');

/** The stream of the stretch that starts at `at` in an array, from its first draw. */
export function streamOf(row: Float64Array, at: number): Random {
  stream.seek(row[at + At.key], row[at + At.otherKey]);
  return stream;
}

/** Whether a stretch starts as the one at `at` in another array does, and so is the same throughout. */
export function isSameStart(row: Float64Array, rows: Float64Array, at: number): boolean {
  for (let k = 0, end = (At.values + row.length) / 2; k < end; k++)
    if (k !== At.length && k !== At.outcome && !Object.is(row[k], rows[at + k])) return false;
  return true;
}

/** Follows the stretch that starts at `at` in an array, for the time `span` or to its end. The course has the values. */
export function follow(course: Course, row: Float64Array, at: number, span: number): number {
  const { values } = course;
  for (let k = 0; k < values.length; k++) values[k] = row[at + At.values + k];
  return course.follow(row[at + At.time], row[at + At.age], streamOf(row, at), span);
}

/** Fills in its end. An error waits for its time, since the cell may be gone or the run over by then. */
export function complete(course: Course, row: Float64Array, at: number): void {
  const { values } = course;
  try {
    row[at + At.outcome] = follow(course, row, at, Infinity);
  } catch {
    row[at + At.outcome] = Outcome.fails;
  }
  row[at + At.length] = course.reached;
  for (let k = 0; k < values.length; k++) row[at + At.values + values.length + k] = values[k];
}
