import { InputError } from '@morula/ecs-core';
import type { Batch } from '../tables/batch.js';
import type { Sink, TableWriter } from './writer.js';

const BUFFER_LENGTH = 1 << 16;

/** A format with a line of text for each row. */
export class LineWriter implements TableWriter {
  private closed = false;

  /** @param pending the header */
  constructor(
    private readonly sink: Sink,
    private pending: string,
    private readonly lineOf: (batch: Batch, row: number) => string,
  ) {}

  write(batch: Batch): void {
    if (this.closed) throw new InputError('The table has been closed, and takes no more rows.');
    for (let row = 0; row < batch.length; row++) {
      this.pending += `${this.lineOf(batch, row)}\n`;
      if (this.pending.length >= BUFFER_LENGTH) this.flush();
    }
  }

  flush(): void {
    const text = this.pending;
    this.pending = '';
    if (text !== '') this.sink.write(text);
  }

  mark(): true {
    this.flush();
    return true;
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
