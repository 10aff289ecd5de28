import type { Source } from '../input-table.js';
import { hasBytes } from '../text/decode.js';
import { cellsOf, damaged, narrow } from './binary.js';

const MARK = 'PAR1';

export const isParquet = (bytes: Uint8Array): boolean => hasBytes(bytes, MARK);

/** The columns of durations, which pandas writes as bare counts of a unit that only its own notes name. */
function spansIn(notes = '{}'): string[] {
  const { columns = [] } = JSON.parse(notes) as { columns?: { field_name: string; numpy_type?: string }[] };
  return columns
    .filter((column) => column.numpy_type?.startsWith('timedelta'))
    .map((column) => column.field_name);
}

export async function readParquet(bytes: Uint8Array, name: string): Promise<Source> {
  if (!hasBytes(bytes, MARK, bytes.length - MARK.length)) throw damaged(name, 'Parquet');
  const [parquet, { compressors }] = await Promise.all([
    import('hyparquet'),
    import('hyparquet-compressors'),
  ]);
  try {
    const file = new Uint8Array(bytes).buffer;
    const metadata = parquet.parquetMetadata(file);
    const length = Number(metadata.num_rows);
    const fields = parquet.parquetSchema(metadata).children.map(({ element }) => element);
    const chunks: { columnName: string; columnData: ArrayLike<unknown>; rowStart: number }[] = [];
    await parquet.parquetRead({ file, metadata, compressors, onChunk: (chunk) => void chunks.push(chunk) });
    const spans = spansIn(metadata.key_value_metadata?.find(({ key }) => key === 'pandas')?.value);
    const columns = fields.map((field, column) => {
      const values: unknown[] = [];
      const own = chunks.filter(({ columnName }) => columnName === field.name);
      const type = field.logical_type?.type ?? field.converted_type ?? '';
      for (const { columnData } of own.toSorted((a, b) => a.rowStart - b.rowStart)) {
        for (let row = 0; row < columnData.length; row++) {
          const value = narrow(columnData[row] ?? null);
          if (typeof value !== 'number') values.push(value);
          // The library multiplies by a power of a tenth, which misses the nearest double.
          else if (type === 'DECIMAL') values.push(Number(value.toFixed(field.scale)));
          else values.push(type.startsWith('TIME') || spans.includes(field.name) ? new Date(NaN) : value);
        }
      }
      if (values.length !== length)
        throw new Error(`column ${column + 1} has ${values.length} of ${length} rows`);
      return cellsOf(field.name, column, (row) => values[row]);
    });
    return { length, columns };
  } catch (error) {
    throw damaged(name, 'Parquet', error);
  }
}
