/**
 * The rows that are enough to draw a line, in stretches between its gaps. Of the rows that follow each other in one column
 * of the picture it keeps the first, the last, and those with the least and the greatest values, so no peak is lost.
 * @param lists a row is a gap unless it is finite in `x` and in all of these
 */
export function reduceRows(
  x: ArrayLike<number>,
  lists: readonly ArrayLike<number>[],
  columnOf: (row: number) => number,
): number[][] {
  const stretches: number[][] = [];
  /** By row, the number of gaps before it. */
  const gaps = new Int32Array(x.length);
  let kept: number[] = [];
  let [column, count, previous] = [NaN, 0, -1];

  function endColumn(): void {
    for (const row of new Set(kept.toSorted((a, b) => a - b))) {
      if (gaps[row] !== previous) stretches.push([]);
      previous = gaps[row];
      stretches.at(-1)!.push(row);
    }
  }

  for (let row = 0; row < x.length; row++) {
    let finite = Number.isFinite(x[row]);
    for (const list of lists) finite &&= Number.isFinite(list[row]);
    if (!finite) {
      count++;
      continue;
    }
    gaps[row] = count;
    if (columnOf(row) !== column) {
      endColumn();
      column = columnOf(row);
      kept = Array.from({ length: 2 + 2 * lists.length }, () => row);
    }
    kept[1] = row;
    for (let k = 0; k < lists.length; k++) {
      const list = lists[k];
      if (list[row] < list[kept[2 + 2 * k]]) kept[2 + 2 * k] = row;
      if (list[row] > list[kept[3 + 2 * k]]) kept[3 + 2 * k] = row;
    }
  }
  endColumn();
  return stretches;
}
