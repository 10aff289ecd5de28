// The footer of a Parquet file as a flat list of numbers, which stays small in memory and in a checkpoint.
import type { ParquetWriter, SchemaElement } from 'hyparquet-writer';

type RowGroup = ParquetWriter['row_groups'][number];
type ColumnChunk = RowGroup['columns'][number];

/** The numbers that are kept of each column of a row group. */
const PER_CHUNK = 7;

/** Its number of rows, then its columns. Only those of integers may have statistics. */
export function packRowGroup({ num_rows, columns }: RowGroup): number[] {
  const chunks = columns.flatMap(({ file_offset, meta_data }) => {
    const { data_page_offset, total_compressed_size, total_uncompressed_size, statistics } = meta_data!;
    const { null_count = 0, min_value = 0, max_value = 0 } = statistics ?? {};
    return [
      file_offset,
      data_page_offset,
      total_compressed_size,
      total_uncompressed_size,
      null_count,
      min_value,
      max_value,
    ];
  });
  return [num_rows, ...chunks].map(Number);
}

function unpackChunk({ name, type }: SchemaElement, rows: bigint, numbers: readonly bigint[]): ColumnChunk {
  const [start, data, compressed, uncompressed, nulls, min, max] = numbers;
  const hasDictionary = data > start;
  return {
    file_offset: start,
    meta_data: {
      type: type!,
      path_in_schema: [name],
      codec: 'SNAPPY',
      encodings: hasDictionary ? ['PLAIN', 'RLE', 'RLE_DICTIONARY'] : ['PLAIN', 'RLE'],
      num_values: rows,
      total_compressed_size: compressed,
      total_uncompressed_size: uncompressed,
      data_page_offset: data,
      dictionary_page_offset: hasDictionary ? start : undefined,
      statistics:
        type === 'INT64'
          ? { null_count: nulls, ...(nulls < rows && { min_value: min, max_value: max }) }
          : undefined,
    },
  };
}

export function unpackRowGroups(index: readonly number[], leaves: readonly SchemaElement[]): RowGroup[] {
  const width = 1 + PER_CHUNK * leaves.length;
  return Array.from({ length: index.length / width }, (_, group) => {
    const [rows, ...numbers] = index.slice(group * width, (group + 1) * width).map(BigInt);
    const columns = leaves.map((leaf, k) =>
      unpackChunk(leaf, rows, numbers.slice(PER_CHUNK * k, PER_CHUNK * (k + 1))),
    );
    const bytes = columns.reduce((sum, { meta_data }) => sum + meta_data!.total_uncompressed_size, 0n);
    return { columns, num_rows: rows, total_byte_size: bytes };
  });
}

/** In Thrift: the field `num_rows` with 0, and the field `row_groups` with an empty list of no type. */
const NO_ROWS = [0x16, 0x00, 0x19, 0x00];
const NO_STRUCTS = 0x0c;

/** The library gives an empty list no type, for which Arrow's Rust reader refuses the file. */
export function mendEmptyFooter(footer: Uint8Array): void {
  const at = footer.findLastIndex((_, start) => NO_ROWS.every((byte, k) => footer[start + k] === byte));
  if (at >= 0) footer[at + NO_ROWS.length - 1] = NO_STRUCTS;
}
