import { InputError } from '@morula/ecs-core';
import { show, suggest } from '@morula/ecs-core/internal';
import { toJson } from '../json/to-json.js';
import { ColumnBuilder, type ColumnType } from '../tables/batch.js';
import { Table } from '../tables/table.js';
import { type Cells, InputColumn, type Origin } from './input-column.js';
import { matchName } from './text/names.js';
import { type DecimalMark, isNumeral } from './text/spelling.js';

/** A table as a format has it. */
export interface Source {
  readonly length: number;
  readonly columns: readonly Cells[];
  /** False where 1.234 may as well be in thousands. */
  readonly usesPoint?: boolean;
}

/** A table from a file, which knows where each cell came from. */
export class InputTable {
  /** The number of rows. */
  readonly length: number;
  readonly columns: readonly InputColumn[];

  /** @internal */
  constructor(
    readonly name: string,
    { length, columns, usesPoint = true }: Source,
    decimal?: DecimalMark,
  ) {
    const origin: Origin = { name, length, decimal, usesPoint, columns: [] };
    for (const cells of columns) origin.columns.push(new InputColumn(origin, cells));
    this.length = length;
    this.columns = origin.columns;
  }

  /** The column of this name, whatever its letter case, spaces and underscores; undefined if there is none. */
  find(name: string): InputColumn | undefined {
    const exact = this.columns.find((column) => column.name === name);
    const alike = exact ? [exact] : this.columns.filter((column) => matchName(column.name, [name]));
    if (alike.length > 1) throw twice(alike[1], alike[0]);
    return alike[0];
  }

  /** The same, but there must be one. */
  column(name: string): InputColumn {
    const found = this.find(name);
    if (found) return found;
    const names = this.columns.map((column) => column.name);
    throw new InputError(`${this.name} has no column ${show(name)}. ${suggest(name, names)}`);
  }

  /** Each column under the one of these names that it stands for. Any other column is refused, unless it is empty. */
  match(names: readonly string[]): Map<string, InputColumn> {
    const matched = new Map<string, InputColumn>();
    for (const column of this.columns) {
      const name = matchName(column.name, names);
      if (name === undefined) {
        if (rowsOf(this).every((row) => column.raw(row) === null)) continue;
        throw column.error(-1, `${show(column.name)} is unknown. ${suggest(column.name, names)}`);
      }
      if (matched.has(name)) throw twice(column, matched.get(name)!);
      matched.set(name, column);
    }
    return matched;
  }

  /** With a type for each column, from all its cells. Lists and objects become JSON. */
  toTable(): Table {
    const { length } = this;
    const rows = rowsOf(this);
    const data = this.columns.map((column) => {
      const builder = new ColumnBuilder(column.name, typeOf(column, rows));
      builder.reserve(length);
      for (const row of rows) builder.set(row, valueOf(column, row, builder.type!));
      return builder;
    });
    const columns = data.map(({ name, type }) => ({ name, type: type! }));
    return Table.from({ forEachBatch: (take) => take({ columns, length, data }) });
  }
}

export const rowsOf = ({ length }: { length: number }): number[] => Array.from({ length }, (_, row) => row);

export const twice = (later: InputColumn, earlier: InputColumn): InputError =>
  later.error(-1, `${show(earlier.name)} is there already. Remove or rename one of the two.`);

function typeOf(column: InputColumn, rows: readonly number[]): ColumnType {
  const every = (test: (cell: unknown) => boolean): boolean =>
    rows.every((row) => test(column.raw(row)) || column.isMissing(row));
  // A column of nothing but 'none' is text.
  if (every(() => false)) return rows.every((row) => /^(|NA)$/.test(column.text(row))) ? 'real' : 'text';
  // A number would lose the zeros of 007, and the last digits of a long key.
  const isKey = (text: string): boolean =>
    /^0\d+$/.test(text) || (/^-?\d{16,}$/.test(text) && String(+text) !== text);
  if (
    every((cell) => typeof cell === 'number' || (typeof cell === 'string' && isNumeral(cell) && !isKey(cell)))
  )
    return 'real';
  return every(
    (cell) =>
      typeof cell === 'boolean' ||
      (typeof cell === 'string' && /^(true|false|wahr|falsch|vrai|faux|verdadero|falso)$/i.test(cell)),
  )
    ? 'boolean'
    : 'text';
}

function valueOf(column: InputColumn, row: number, type: ColumnType): unknown {
  if (type !== 'text')
    return column.isMissing(row) ? null : type === 'real' ? column.number(row) : column.boolean(row);
  const cell = column.raw(row);
  if (cell === null || (cell === 'NA' && !column.isQuoted(row))) return null;
  if (cell instanceof Date) return Number.isNaN(+cell) ? column.text(row) : cell.toISOString();
  return typeof cell === 'object' ? toJson(plainData(column, row)) : column.text(row);
}

/** A list or an object in a cell, without what only a file can hold. */
export function plainData(column: InputColumn, row: number, value = column.raw(row)): unknown {
  if (typeof value === 'bigint' || value instanceof Date)
    throw column.unfit(row, 'plain data without dates or 64-bit numbers');
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => plainData(column, row, item ?? null));
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, plainData(column, row, item ?? null)]),
  );
}
