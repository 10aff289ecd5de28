import { InputError } from '@morula/ecs-core';
import { checkNumber, show, suggest, type Observable, Subject } from '@morula/ecs-core/internal';
import {
  type Batch,
  BATCH_ROWS,
  type Batches,
  cellAt,
  checkColumnNames,
  ColumnBuilder,
  type ColumnSpec,
  type TableCell,
} from './batch.js';
import { summarize, type SummaryOptions } from './summary.js';

/** A row of a table, by column. A missing cell is null. */
export type Row = Readonly<Record<string, TableCell>>;

/** A table as lists, with a value for each column in each row. */
export interface TableRows {
  readonly columns: readonly string[];
  readonly rows: Iterable<readonly TableCell[]>;
}

/** Columns of one length, which only grow. All that it hands out are copies. */
export class Table implements Batches {
  /** @internal Whether it holds the rows that are added, or only emits them. */
  keeps = true;
  private size = 0;
  private builders: ColumnBuilder[] = [];
  private readonly added = new Subject<Row>();

  /** From batches, from lists, or from objects, whose keys are the columns. */
  static from(source: Batches | TableRows | readonly Row[]): Table {
    const table = new Table();
    if (typeof source === 'object' && source !== null && 'forEachBatch' in source) {
      source.forEachBatch((batch) => table.append(batch));
      return table;
    }
    const { columns, rows } = Array.isArray(source)
      ? listsOf(source as Row[])
      : ((source ?? {}) as TableRows);
    if (!Array.isArray(columns) || !rows)
      throw new InputError(
        `A table is made from { columns, rows } or a list of objects, and not ${show(source)}.`,
      );
    checkColumnNames('a table', columns);
    table.builders = columns.map((name) => new ColumnBuilder(name, undefined));
    for (const row of rows) {
      if (row.length !== columns.length)
        throw new InputError(
          `Row ${table.length + 1} has ${row.length} values for ${columns.length} columns. Give one each.`,
        );
      table.builders.forEach((builder, k) => {
        builder.reserve(table.length + 1);
        builder.set(table.length, row[k]);
      });
      table.size++;
    }
    return table;
  }

  /** The number of rows. */
  get length(): number {
    return this.size;
  }

  get columns(): ColumnSpec[] {
    return this.builders.map(({ name, type = 'real' }) => ({ name, type }));
  }

  /** Emits each row as it is added. */
  get rows$(): Observable<Row> {
    return this.added.asObservable();
  }

  /** A column of numbers or booleans, with NaN where a value is missing. */
  numbers(name: string): Float64Array {
    const { values, missing } = this.builders[this.indexOf(name)];
    if (Array.isArray(values)) throw new InputError(`Column '${name}' holds text. Read it with column().`);
    return values.slice(0, this.length).map((value, row) => (missing?.[row] ? NaN : value));
  }

  column(name: string): TableCell[] {
    const [batch, column] = [this.whole(), this.indexOf(name)];
    return Array.from({ length: this.length }, (_, row) => cellAt(batch, column, row));
  }

  /** From 0; a negative number counts from the end. */
  row(index: number): Row {
    checkNumber(`A row of a table of ${this.length}`, index, {
      min: -this.length,
      max: this.length - 1,
      integer: true,
    });
    return rowOf(this.whole(), index < 0 ? index + this.length : index);
  }

  *rows(): Generator<Row> {
    const batch = this.whole();
    for (let row = 0; row < batch.length; row++) yield rowOf(batch, row);
  }

  /** The count, mean, standard deviation and quantiles of columns, in all or by group. */
  summarize(options: SummaryOptions = {}): Table {
    return Table.from(summarize(this, options));
  }

  forEachBatch(take: (batch: Batch) => void): void {
    const { columns, length } = this;
    for (let from = 0; from === 0 || from < length; from += BATCH_ROWS) {
      const to = Math.min(length, from + BATCH_ROWS);
      const data = this.builders.map(({ values, missing }) => ({
        values: values.slice(from, to),
        missing: missing?.slice(from, to),
      }));
      take({ columns, length: to - from, data });
    }
  }

  /** @internal The columns of all batches with rows must be alike. */
  append(batch: Batch): void {
    const { length } = this;
    if (length === 0) this.builders = batch.columns.map(({ name, type }) => new ColumnBuilder(name, type));
    if (this.keeps) {
      this.builders.forEach((builder, k) => {
        const { values, missing } = batch.data[k];
        builder.reserve(length + batch.length);
        if (Array.isArray(values))
          for (let row = 0; row < batch.length; row++) builder.values[length + row] = values[row];
        else (builder.values as Float64Array).set(values.subarray(0, batch.length), length);
        for (let row = 0; missing && row < batch.length; row++)
          if (missing[row]) builder.leaveOut(length + row);
      });
      this.size += batch.length;
    }
    for (let row = 0; this.added.observed && row < batch.length; row++) this.added.next(rowOf(batch, row));
  }

  /** @internal */
  clear(): void {
    this.size = 0;
    this.builders = this.builders.map(({ name, type }) => new ColumnBuilder(name, type));
  }

  /** @internal */
  complete(): void {
    this.added.complete();
  }

  private whole(): Batch {
    return { columns: this.columns, length: this.length, data: this.builders };
  }

  private indexOf(name: string): number {
    const names = this.builders.map((builder) => builder.name);
    if (names.includes(name)) return names.indexOf(name);
    throw new InputError(`The table has no column ${show(name)}. ${suggest(String(name), names)}`);
  }
}

function rowOf(batch: Batch, row: number): Row {
  return Object.fromEntries(batch.columns.map(({ name }, column) => [name, cellAt(batch, column, row)]));
}

function listsOf(objects: readonly Row[]): TableRows {
  const columns = [...new Set(objects.flatMap((row) => Object.keys(row)))];
  return {
    columns,
    rows: objects.map((row) => columns.map((name) => (Object.hasOwn(row, name) ? row[name] : null))),
  };
}
