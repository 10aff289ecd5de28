import { ByteWriter, type ColumnSource, ParquetWriter, type SchemaElement } from 'hyparquet-writer';
import { type Batch, cellAt, type ColumnType } from '../tables/batch.js';
import { type BlockMark, BlockWriter, checkMark } from './blocks.js';
import { mendEmptyFooter, packRowGroup, unpackRowGroups } from './parquet-index.js';
import type { Format } from './writer.js';

const TYPES: Record<ColumnType, Omit<SchemaElement, 'name'>> = {
  integer: { type: 'INT64' },
  real: { type: 'DOUBLE' },
  boolean: { type: 'BOOLEAN' },
  text: { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } },
};

/** Bigints are slow to make, so a run of equal values, such as the step, shares one. */
function integers(values: Float64Array, missing: Uint8Array | undefined, rows: number): (bigint | null)[] {
  const cells = [];
  for (let row = 0, number = 0, big = 0n; row < rows; row++) {
    if (!missing?.[row] && values[row] !== number) big = BigInt((number = values[row]));
    cells.push(missing?.[row] ? null : big);
  }
  return cells;
}

function cellsOf(batch: Batch, column: number): ColumnSource['data'] {
  const { type } = batch.columns[column];
  const { values, missing } = batch.data[column];
  if (type === 'integer') return integers(values as Float64Array, missing, batch.length);
  if (type === 'real' && !missing) return (values as Float64Array).subarray(0, batch.length);
  return Array.from({ length: batch.length }, (_, row) => cellAt(batch, column, row));
}

function sourceOf(batch: Batch, column: number): ColumnSource {
  const { name, type } = batch.columns[column];
  return {
    name,
    data: cellsOf(batch, column),
    // The library's dictionary would take -0 for 0.
    encoding: type === 'real' || type === 'boolean' ? 'PLAIN' : undefined,
    // Readers skip row groups by these bounds, which for reals leave out NaN.
    statistics: type === 'integer',
    offsetIndex: false,
  };
}

/** Parquet with Snappy compression, and a row group for each block. */
export const parquet: Format = {
  name: 'parquet',
  open(sink, columns, from) {
    const earlier = checkMark('parquet', from);
    const index = [...(earlier?.index ?? [])];
    const leaves = columns.map(({ name, type }): SchemaElement => ({
      name,
      repetition_type: 'OPTIONAL',
      ...TYPES[type],
    }));
    const buffer = new ByteWriter();
    const file = new ParquetWriter({
      writer: buffer,
      schema: [{ name: 'root', num_children: leaves.length }, ...leaves],
      codec: 'SNAPPY',
    });

    /** The buffer's `offset` goes on counting the bytes of the file. */
    function drain(): void {
      sink.write(buffer.getBytes());
      buffer.index = 0;
    }

    if (earlier) Object.assign(buffer, { index: 0, offset: earlier.bytes });
    else drain();
    // The library gives promises only for a buffer that does.
    return new BlockWriter(sink, columns, {
      block(batch) {
        void file.write({
          columnData: columns.map((_, k) => sourceOf(batch, k)),
          rowGroupSize: batch.length,
        });
        for (const number of packRowGroup(file.row_groups.pop()!)) index.push(number);
        file.pendingIndexes = [];
        drain();
      },
      mark: (): BlockMark => ({ format: 'parquet', bytes: buffer.offset, index: [...index] }),
      end() {
        file.row_groups = unpackRowGroups(index, leaves);
        file.num_rows = file.row_groups.reduce((sum, group) => sum + group.num_rows, 0n);
        void file.finish();
        if (index.length === 0) mendEmptyFooter(buffer.getBytes());
        drain();
      },
    });
  },
};
