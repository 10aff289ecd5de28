import { cellAt, type TableCell } from '../tables/batch.js';
import { LineWriter } from './lines.js';
import type { Format } from './writer.js';

export function csvCell(cell: TableCell): string {
  if (typeof cell === 'number') return Object.is(cell, -0) ? '-0' : String(cell);
  if (typeof cell === 'boolean') return String(cell);
  if (cell === null) return '';
  // A spreadsheet would run such text as a formula. Text that starts with the mark gets one too, to read back.
  const text = /^(\s*[=+\-@]|['\t\r])/.test(cell) ? `'${cell}` : cell;
  return /^(NA)?$|[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Numbers read back exactly, and a missing value is an empty cell. */
export const csv: Format = {
  name: 'csv',
  open: (sink, columns, from) =>
    new LineWriter(
      sink,
      from ? '' : `${columns.map(({ name }) => csvCell(name)).join(',')}\n`,
      (batch, row) => {
        let line = csvCell(cellAt(batch, 0, row));
        for (let column = 1; column < columns.length; column++)
          line += `,${csvCell(cellAt(batch, column, row))}`;
        // Readers skip an empty line, which would lose the row.
        return line || '""';
      },
    ),
};
