import type { Table } from '@morula/analysis';

/** Lines in which each column starts at the same place. */
export function alignColumns(rows: readonly (readonly string[])[]): string {
  const widthOf = (column: number): number => Math.max(...rows.map((row) => row[column].length));
  return rows
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widthOf(column)))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

const MOST_ROWS = 20;

/** The first rows of a table, with numbers to 5 digits. */
export function showTable(table: Table, shows: (column: string) => boolean = () => true): string {
  const names = table.columns.map(({ name }) => name).filter(shows);
  const rows = Array.from({ length: Math.min(table.length, MOST_ROWS) }, (_, index) => table.row(index)).map(
    (row) =>
      names
        .map((name) => row[name])
        .map((cell) =>
          String(
            typeof cell === 'number' && !Number.isInteger(cell) ? Number(cell.toPrecision(5)) : (cell ?? ''),
          ),
        ),
  );
  return (
    alignColumns([names, ...rows].map(([first, ...rest]) => [`  ${first}`, ...rest])) +
    (table.length > MOST_ROWS ? '\n  …' : '')
  );
}
