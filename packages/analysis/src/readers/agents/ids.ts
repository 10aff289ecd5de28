import type { InputColumn } from '../input-column.js';

/** The ids of a table's rows. Rows without one get the next after the highest, in their order. */
export class Ids {
  /** By row. */
  readonly values: Float64Array;
  /** The rows in order of id. */
  readonly order: Int32Array;

  constructor(column: InputColumn | undefined, length: number) {
    const values = (this.values = new Float64Array(length));
    let highest = 0;
    for (let row = 0; column && row < length; row++) {
      if (column.isMissing(row)) continue;
      const id = (values[row] = column.number(row));
      // Births need room above it.
      if (!Number.isInteger(id) || id < 1 || id > 2 ** 52)
        throw column.error(
          row,
          `An id is a whole number from 1 to 2^52, and not ${id}. Renumber the agents, or leave the column out.`,
        );
      highest = Math.max(highest, id);
    }
    for (let row = 0; row < length; row++) values[row] ||= ++highest;
    const order = (this.order = new Int32Array(length).map((_, row) => row));
    if (values.every((id, row) => row === 0 || id > values[row - 1])) return;
    order.sort((a, b) => values[a] - values[b] || a - b);
    const again = order.find((row, k) => k > 0 && values[row] === values[order[k - 1]]);
    if (again !== undefined)
      throw column!.error(again, `An earlier row has the id ${values[again]} too. Give each agent its own.`);
  }

  /** -1 if no row has this id. */
  rowOf(id: number): number {
    const { values, order } = this;
    let low = 0;
    for (let high = order.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (values[order[middle]] < id) low = middle + 1;
      else high = middle;
    }
    return values[order[low]] === id ? order[low] : -1;
  }
}
