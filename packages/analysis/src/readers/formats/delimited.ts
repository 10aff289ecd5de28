import { InputError } from '@morula/ecs-core';
import type { Cells } from '../input-column.js';
import type { Source } from '../input-table.js';
import { checkWidths, hasRowNames, readSheet, type Sheet } from '../text/dialect.js';
import { isNumeral, unguard } from '../text/spelling.js';

/** The columns of some rows. Empty cells at the ends of all rows make no column. */
export function sourceOf(sheet: Sheet, names: readonly string[], headerLine = 1): Source {
  const { records, rows } = sheet;
  checkWidths(sheet, names.length);
  const columns = names.map((name, column): Cells => ({
    name,
    at(row) {
      const text = records.cell(rows[row], column);
      return text === '' && !records.isQuoted(rows[row], column) ? null : unguard(text);
    },
    isQuoted: (row) => records.isQuoted(rows[row], column),
    place: (row) =>
      `line ${row < 0 ? headerLine : records.lineOf(rows[row])}, column ${column + 1}${name && row >= 0 ? ` (${name})` : ''}`,
  }));
  return { length: rows.length, columns, usesPoint: records.delimiter !== ';' };
}

export const withoutEmptyEnd = (cells: readonly string[]): string[] =>
  cells.slice(0, cells.findLastIndex(Boolean) + 1);

/** CSV, TSV and their kin, with a header. */
export function readDelimited(text: string, name: string): Source {
  const { records, rows } = readSheet(text, name, true);
  const header = rows.shift()!;
  const names = withoutEmptyEnd(records.cells(header)).map((cell) => unguard(cell).trim());
  if (names.every((cell) => cell === '' || isNumeral(cell))) {
    throw new InputError(
      `${name}, line ${records.lineOf(header)}, column 1: This row has only numbers. Put a row with the names of the columns above it.`,
    );
  }
  if (names[0] === '#' && records.delimiter === ' ') names.shift();
  else if (!records.isQuoted(header, 0)) names[0] = names[0].replace(/^#\s*/, '');
  if (hasRowNames(records, header)) names.unshift('');
  return sourceOf({ records, rows }, names, records.lineOf(header));
}
