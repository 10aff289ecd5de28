import { InputError } from '@morula/ecs-core';
import { type Batch, BATCH_ROWS, ColumnBuilder, type ColumnSpec } from '../tables/batch.js';
import type { Sink, TableWriter } from './writer.js';

/** These bound the memory of a block, however wide its table and however long its texts. */
const MOST_CELLS = 1 << 20;
const MOST_CHARACTERS = 1 << 23;

/** Turns blocks of rows into the bytes of a format. */
export interface BlockEncoder {
  /** A block has at least one row, and is checked. */
  block(batch: Batch): void;
  mark(): unknown;
  end(): void;
}

/** A format that stores columns in blocks, with an index at the end. It gathers batches of any size into such blocks. */
export class BlockWriter implements TableWriter {
  private readonly builders: ColumnBuilder[];
  private readonly room: number;
  private length = 0;
  private characters = 0;
  private state: 'open' | 'failed' | 'closed' = 'open';

  constructor(
    private readonly sink: Sink,
    private readonly columns: readonly ColumnSpec[],
    private readonly encoder: BlockEncoder,
  ) {
    this.builders = columns.map(({ name, type }) => new ColumnBuilder(name, type));
    this.room = Math.min(BATCH_ROWS, Math.ceil(MOST_CELLS / columns.length));
  }

  write(batch: Batch): void {
    this.checkOpen();
    if (batch.length > 0) this.checkFits(batch);
    const texts = batch.data.flatMap(({ values }) => (Array.isArray(values) ? [values] : []));
    for (let from = 0; from < batch.length;) {
      const last = Math.min(batch.length, from + this.room - this.length);
      let to = texts.length > 0 ? from : last;
      for (; to < last && this.characters < MOST_CHARACTERS; to++)
        for (const values of texts) this.characters += values[to]?.length ?? 0;
      this.gather(batch, from, to);
      if (this.length === this.room || this.characters >= MOST_CHARACTERS) this.handOn();
      from = to;
    }
  }

  /** Small blocks make a file large and slow, and nobody can read it before it has its index. */
  flush(): void {}

  mark(): unknown {
    this.checkOpen();
    this.handOn();
    return this.encoder.mark();
  }

  /** A table that lost part of a block gets no index, so that it cannot pass for a whole one. */
  close(): void {
    if (this.state === 'closed') return;
    try {
      if (this.state === 'failed') return;
      this.handOn();
      this.encoder.end();
    } finally {
      this.state = 'closed';
      this.sink.close?.();
    }
  }

  private gather({ data }: Batch, from: number, to: number): void {
    const shift = this.length - from;
    this.builders.forEach((builder, k) => {
      const { values, missing } = data[k];
      builder.reserve(to + shift);
      if (Array.isArray(values))
        for (let row = from; row < to; row++) builder.values[row + shift] = values[row];
      else (builder.values as Float64Array).set(values.subarray(from, to), this.length);
      if (missing) for (let row = from; row < to; row++) if (missing[row]) builder.leaveOut(row + shift);
    });
    this.length += to - from;
  }

  private handOn(): void {
    if (this.length === 0) return;
    this.state = 'failed';
    this.encoder.block({ columns: this.columns, length: this.length, data: this.builders });
    this.state = 'open';
    for (const builder of this.builders) builder.clear();
    this.length = this.characters = 0;
  }

  private checkOpen(): void {
    if (this.state === 'closed') throw new InputError('The table has been closed, and takes no more rows.');
    if (this.state === 'failed')
      throw new InputError(
        'Some rows of the table could not be written, so it takes no more. Write it anew.',
      );
  }

  private checkFits({ columns, data, length }: Batch): void {
    const own = this.columns;
    if (
      columns.length !== own.length ||
      columns.some(({ name, type }, k) => name !== own[k].name || type !== own[k].type)
    ) {
      const list = (specs: readonly ColumnSpec[]): string =>
        specs.map(({ name, type }) => `${name} (${type})`).join(', ');
      throw new InputError(
        `The table has the columns ${list(own)}, and not ${list(columns)}. Give such rows a table of their own.`,
      );
    }
    columns.forEach(({ type }, k) => {
      if (type !== 'integer') return;
      const { values, missing } = data[k];
      for (let row = 0; row < length; row++)
        if (!Number.isSafeInteger(values[row]) && !missing?.[row]) this.builders[k].check(values[row]);
    });
  }
}

/** What a format's `mark` gave: where its bytes end, and its index so far. */
export interface BlockMark {
  readonly format: string;
  readonly bytes: number;
  readonly index: readonly number[];
}

export function checkMark(format: string, from: unknown): BlockMark | undefined {
  const mark = from as BlockMark | undefined;
  if (mark === undefined || (mark?.format === format && Array.isArray(mark.index))) return mark;
  throw new InputError(`A table can go on as ${format} only from what mark() gave for that format.`);
}
