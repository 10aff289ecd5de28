import { generator } from './loops.js';

/**
 * Strict control of cells with gamma lifetimes of mean 1 as a bare loop, with no framework and no checks: a binary heap
 * of the times at which they end. Returns a function that makes so many divisions, and gives the time reached.
 */
export function strictLoop(cells: number, shape: number): (divisions: number) => number {
  const random = generator(1);
  const d = shape - 1 / 3;
  const c = 1 / Math.sqrt(9 * d);

  /** Marsaglia and Tsang's method, on normal draws by the polar one. */
  function lifetime(): number {
    for (;;) {
      const a = 2 * random() - 1;
      const b = 2 * random() - 1;
      const s = a * a + b * b;
      if (s === 0 || s >= 1) continue;
      const x = a * Math.sqrt((-2 * Math.log(s)) / s);
      const v = (1 + c * x) * (1 + c * x) * (1 + c * x);
      const u = random();
      if (v > 0 && (u < 1 - 0.0331 * x * x * x * x || Math.log(u) < (x * x) / 2 + d * (1 - v + Math.log(v))))
        return (d * v) / shape;
    }
  }

  const ends = Float64Array.from({ length: cells }, lifetime).toSorted();

  function replace(hole: number, end: number): void {
    for (; hole > 0 && ends[(hole - 1) >> 1] > end; hole = (hole - 1) >> 1)
      ends[hole] = ends[(hole - 1) >> 1];
    for (let child = 2 * hole + 1; child < cells; child = 2 * hole + 1) {
      if (child + 1 < cells && ends[child + 1] < ends[child]) child++;
      if (ends[child] >= end) break;
      ends[hole] = ends[child];
      hole = child;
    }
    ends[hole] = end;
  }

  return (divisions) => {
    for (let k = 0; k < divisions; k++) {
      const time = ends[0];
      replace(0, time + lifetime());
      // The second daughter takes the place of the cell that is culled, unless that is she.
      const culled = ((cells + 1) * random()) | 0;
      if (culled < cells) replace(culled, time + lifetime());
    }
    return ends[0];
  };
}
