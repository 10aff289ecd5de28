// Tests points against the ball of one search.
import { ROUNDER } from './axis.js';
import type { BinLine } from './bin-line.js';
import { rankMarks } from './ordering.js';

/** The engine folds a constant of this file into its code, but fetches an import at each use. */
const ROUND = ROUNDER;
const marks = rankMarks;

/** The center, the square of the radius, and each axis's period and its inverse. As arguments they would be boxed. */
const ball = new Float64Array(10);

export function aim(x: number, y: number, z: number, square: number): void {
  ball[0] = x;
  ball[1] = y;
  ball[2] = z;
  ball[3] = square;
}

/** Only for a ball that may cross a seam. */
export function wrapAlong(lines: readonly BinLine[]): void {
  ball[4] = lines[0].period;
  ball[5] = lines[0].inverse;
  ball[6] = lines[1].period;
  ball[7] = lines[1].inverse;
  ball[8] = lines[2].period;
  ball[9] = lines[2].inverse;
}

/** 1 if the point at this index is in the ball, and else 0. It wraps as `shortest` does, without the division. */
function holds(points: Float64Array, at: number, wraps: number, deep: number): number {
  let dx = points[at] - ball[0];
  let dy = points[at | 1] - ball[1];
  let dz = ball[2];
  if (wraps !== 0) {
    dx -= ball[4] * (dx * ball[5] + ROUND - ROUND);
    dy -= ball[6] * (dy * ball[7] + ROUND - ROUND);
  }
  if (deep !== 0) {
    dz = points[at | 2] - dz;
    if (wraps !== 0) dz -= ball[8] * (dz * ball[9] + ROUND - ROUND);
  }
  return +(dx * dx + dy * dy + dz * dz <= ball[3]);
}

/**
 * Writes from `top` on the ranks of the entries from `first` up to `end` that are in the ball, and returns the new top.
 * It takes two at a time, since the engine checks each array anew in every round, so both arrays need one to spare.
 * @param points x, y, z and rank for each entry
 * @param wraps 1 if the ball may cross a periodic seam
 * @param deep 1 in three dimensions; in fewer, every z is 0
 */
export function pushWithin(
  items: Int32Array,
  top: number,
  points: Float64Array,
  first: number,
  end: number,
  wraps: number,
  deep: number,
): number {
  for (let at = first << 2, stop = end << 2; at < stop; at = (at + 8) | 0) {
    const next = (at + 4) | 0;
    items[top] = points[at | 3];
    top = (top + holds(points, at, wraps, deep)) | 0;
    items[top] = points[next | 3];
    top = (top + (holds(points, next, wraps, deep) & +(next < stop))) | 0;
  }
  return top;
}

/** The same, but it sets their bits in `rankMarks`. */
export function markWithin(
  points: Float64Array,
  first: number,
  end: number,
  wraps: number,
  deep: number,
): void {
  for (let at = first << 2, stop = end << 2; at < stop; at = (at + 8) | 0) {
    const next = (at + 4) | 0;
    const a = points[at | 3] | 0;
    const b = points[next | 3] | 0;
    marks[a >> 5] |= holds(points, at, wraps, deep) << a;
    marks[b >> 5] |= (holds(points, next, wraps, deep) & +(next < stop)) << b;
  }
}
