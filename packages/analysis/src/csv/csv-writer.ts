import { InputError } from '@morula/ecs-core';
import type { TableCell } from '../tables/table.js';

/** Where text goes: a file, a download, a string. */
export interface TextSink {
  write(text: string): void;
  close?(): void;
}

const BUFFER_LENGTH = 1 << 16;

function format(cell: TableCell): string {
  if (typeof cell === 'number') return Object.is(cell, -0) ? '-0' : String(cell);
  if (typeof cell !== 'string') return cell === null ? '' : String(cell);
  // A spreadsheet would run such text as a formula. Text that starts with the mark gets one too, to read back.
  const text = /^(\s*[=+\-@]|['\t\r])/.test(cell) ? `'${cell}` : cell;
  return /^$|[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Writes a table as CSV, row by row, in constant memory. Numbers read back exactly. */
export class CsvWriter {
  private pending = '';

  constructor(
    private readonly sink: TextSink,
    private readonly columns: readonly string[],
  ) {
    this.write(columns);
  }

  write(row: readonly TableCell[]): void {
    if (row.length !== this.columns.length) {
      throw new InputError(
        `A row has ${row.length} values for ${this.columns.length} columns. Give one each.`,
      );
    }
    this.pending += `${row.map(format).join(',')}\n`;
    if (this.pending.length >= BUFFER_LENGTH) this.flush();
  }

  /** Hands the sink all rows so far. It never gets part of one. */
  flush(): void {
    const text = this.pending;
    this.pending = '';
    if (text !== '') this.sink.write(text);
  }

  close(): void {
    try {
      this.flush();
    } finally {
      this.sink.close?.();
    }
  }
}
