import { cellAt, type TableCell } from '../tables/batch.js';
import { LineWriter } from './lines.js';
import type { Format } from './writer.js';

function format(cell: TableCell): string {
  if (typeof cell !== 'number') return JSON.stringify(cell);
  return Object.is(cell, -0) ? '-0.0' : Number.isFinite(cell) ? String(cell) : `"${cell}"`;
}

/** An object on each line. Numbers that are not finite are the strings `NaN`, `Infinity` and `-Infinity`. */
export const jsonLines: Format = {
  name: 'jsonl',
  open(sink, columns) {
    const keys = columns.map(({ name }) => JSON.stringify(name));
    return new LineWriter(
      sink,
      '',
      (batch, row) =>
        `{${keys.map((key, column) => `${key}:${format(cellAt(batch, column, row))}`).join(',')}}`,
    );
  },
};
