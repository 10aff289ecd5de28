import type { Batch, Batches, ColumnSpec } from '../tables/batch.js';

/** Where bytes go: a file, a download, a list. Text is UTF-8. An array may be reused once `write` has returned. */
export interface Sink {
  write(data: string | Uint8Array): void;
  close?(): void;
}

/** Writes one table, batch by batch, in constant memory. */
export interface TableWriter {
  write(batch: Batch): void;
  /** Hands the sink what it can without harm to the format. It never gets part of a row. */
  flush(): void;
  /** Hands the sink all rows so far, and returns plain data from which another writer can go on after those bytes. */
  mark(): unknown;
  /** Ends the table, and closes the sink. */
  close(): void;
}

/** A way to write tables, as `tableFormat` gives it. */
export interface Format {
  /** Also the ending of its files. */
  readonly name: string;
  /** @param from what `mark` gave, if the sink already has the bytes up to there */
  open(sink: Sink, columns: readonly ColumnSpec[], from?: unknown): TableWriter;
}

/** Writes a whole table, and closes the sink. */
export function writeTable(table: Batches, format: Format, sink: Sink): void {
  let writer: TableWriter | undefined;
  try {
    table.forEachBatch((batch) => (writer ??= format.open(sink, batch.columns)).write(batch));
  } finally {
    if (writer) writer.close();
    else sink.close?.();
  }
}
