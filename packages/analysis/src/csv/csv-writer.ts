import { InputError } from '@morula/ecs-core';
import { show } from '@morula/ecs-core/extend';
import type { TableCell } from '../tables/table.js';

/** Where text goes: a file, a download, a string. */
export interface TextSink {
  write(text: string): void;
  close?(): void;
}

const BUFFER_LENGTH = 1 << 16;

function format(cell: TableCell): string {
  if (typeof cell === 'number') return Object.is(cell, -0) ? '-0' : String(cell);
  if (typeof cell === 'boolean') return String(cell);
  if (cell === null) return '';
  if (typeof cell !== 'string') {
    throw new InputError(`A table holds numbers, text, true, false and null, and not ${show(cell)}.`);
  }
  // A spreadsheet would run such text as a formula. Text that starts with the mark gets one too, to read back.
  const text = /^(\s*[=+\-@]|['\t\r])/.test(cell) ? `'${cell}` : cell;
  return /^$|[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Writes a table as CSV, row by row, in constant memory. Numbers read back exactly. */
export class CsvWriter {
  private pending = '';
  private closed = false;

  constructor(
    private readonly sink: TextSink,
    private readonly columns: readonly string[],
  ) {
    this.write(columns);
  }

  write(row: readonly TableCell[]): void {
    if (this.closed) throw new InputError('The table has been closed, and takes no more rows.');
    if (row.length !== this.columns.length) {
      throw new InputError(
        `A row has ${row.length} values for ${this.columns.length} columns. Give one each.`,
      );
    }
    // Readers skip an empty line, which would lose the row.
    this.pending += `${Array.from(row, format).join(',') || '""'}\n`;
    if (this.pending.length >= BUFFER_LENGTH) this.flush();
  }

  /** Hands the sink all rows so far. It never gets part of one. */
  flush(): void {
    const text = this.pending;
    this.pending = '';
    if (text !== '') this.sink.write(text);
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    try {
      this.flush();
    } finally {
      this.sink.close?.();
    }
  }
}
