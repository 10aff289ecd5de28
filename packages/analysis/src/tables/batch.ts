import { InputError } from '@morula/ecs-core';
import { show } from '@morula/ecs-core/internal';

/** Null is a missing value. */
export type TableCell = number | string | boolean | null;

/** A cell of any type can also be missing. */
export type ColumnType = 'real' | 'integer' | 'boolean' | 'text';

/** A column of a table, without its values. */
export interface ColumnSpec {
  readonly name: string;
  readonly type: ColumnType;
}

/** A stretch of a column. Booleans are 0 and 1. Where `missing` has a 1, the value means nothing. */
export interface ColumnData {
  readonly values: Float64Array | string[];
  readonly missing: Uint8Array | undefined;
}

/** Some rows of a table. Its arrays may be longer than `length`, and may be reused once it has been handed on. */
export interface Batch {
  readonly columns: readonly ColumnSpec[];
  readonly length: number;
  readonly data: readonly ColumnData[];
}

/** Hands over the rows of a table, batch by batch; at least one, even if it is empty. */
export interface Batches {
  forEachBatch(take: (batch: Batch) => void): void;
}

/** The most rows in a batch that we make. */
export const BATCH_ROWS = 65_536;

export function cellAt({ columns, data }: Batch, column: number, row: number): TableCell {
  const { values, missing } = data[column];
  if (missing?.[row]) return null;
  return columns[column].type === 'boolean' ? values[row] !== 0 : values[row];
}

export function checkColumnNames(table: string, names: readonly string[]): void {
  const odd = names.findIndex(
    (name, k) => typeof name !== 'string' || name === '' || names.indexOf(name) !== k,
  );
  if (odd >= 0)
    throw new InputError(
      `The columns of ${table} need names that differ, and ${show(names[odd])} is empty or taken.`,
    );
}

/** One column of a batch that is being filled. Without a type it takes that of its first value. */
export class ColumnBuilder implements ColumnData {
  values: Float64Array | string[];
  missing: Uint8Array | undefined;
  private room = 0;
  private readonly declared: boolean;

  constructor(
    readonly name: string,
    public type: ColumnType | undefined,
  ) {
    this.declared = type !== undefined;
    this.values = type === 'text' ? [] : new Float64Array(0);
  }

  /** Between batches: takes the type that its column had in an earlier run, unless its own was declared. */
  adopt(type: ColumnType | undefined): void {
    if (this.declared || type === undefined) return;
    this.type = type;
    this.values = type === 'text' ? [] : new Float64Array(this.room);
  }

  /** Makes room for this many rows, and keeps those that it has. */
  reserve(rows: number): void {
    if (rows <= this.room) return;
    const room = (this.room = Math.max(rows, 2 * this.room));
    const grown = <A extends Float64Array | Uint8Array>(old: A, fresh: A): A => (fresh.set(old), fresh);
    if (!Array.isArray(this.values)) this.values = grown(this.values, new Float64Array(room));
    this.missing &&= grown(this.missing, new Uint8Array(room));
  }

  /** Throws unless it can hold the value. */
  check(value: unknown): void {
    const type =
      typeof value === 'number'
        ? 'real'
        : typeof value === 'string'
          ? 'text'
          : typeof value === 'boolean'
            ? 'boolean'
            : undefined;
    if (
      value === null ||
      (type !== undefined && (this.type ?? type) === type) ||
      (this.type === 'integer' && Number.isSafeInteger(value))
    )
      return;
    const holds = {
      real: 'numbers',
      integer: 'whole numbers',
      boolean: 'true and false',
      text: 'text',
      any: 'numbers, text, true, false and null',
    }[this.type ?? 'any'];
    throw new InputError(
      `Column '${this.name}' holds ${holds}, and not ${show(value)}. Give it values of one type, and declare that if the first ones are missing.`,
    );
  }

  /** Rows must be set in order, each once. */
  set(row: number, value: unknown): void {
    if (typeof value !== 'number' || this.type !== 'real') {
      this.check(value);
      if (value === null) return this.leaveOut(row);
      this.type ??= typeof value === 'number' ? 'real' : typeof value === 'string' ? 'text' : 'boolean';
      if (this.type === 'text' && !Array.isArray(this.values))
        this.values = Array.from({ length: row }, () => '');
    }
    this.values[row] = (typeof value === 'boolean' ? +value : value) as never;
  }

  leaveOut(row: number): void {
    (this.missing ??= new Uint8Array(this.room))[row] = 1;
    this.values[row] = (Array.isArray(this.values) ? '' : NaN) as never;
  }

  /** Starts the next batch. */
  clear(): void {
    this.missing = undefined;
  }
}

/** A column that has had only missing values is one of numbers from then on. */
export function batchOf(builders: readonly ColumnBuilder[], length: number): Batch {
  if (length > 0) for (const builder of builders) builder.type ??= 'real';
  return { columns: builders.map(({ name, type = 'real' }) => ({ name, type })), length, data: builders };
}
