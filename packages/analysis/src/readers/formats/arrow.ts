import type { DataType, Vector } from 'apache-arrow';
import type { Source } from '../input-table.js';
import { hasBytes } from '../text/decode.js';
import { cellsOf, damaged, narrow } from './binary.js';
import { unpackLz4Frame } from './lz4-frame.js';

const FILE = 'ARROW1';
const MESSAGE = '\xff\xff\xff\xff';

export const isArrow = (bytes: Uint8Array): boolean => hasBytes(bytes, FILE) || hasBytes(bytes, MESSAGE);

/** An Arrow file or stream, which Feather is too. */
export async function readArrow(bytes: Uint8Array, name: string): Promise<Source> {
  // A stream that is cut between two batches would else pass for a shorter one.
  const end = hasBytes(bytes, FILE) ? FILE : `${MESSAGE}\0\0\0\0`;
  if (!hasBytes(bytes, end, bytes.length - end.length)) throw damaged(name, 'Arrow');
  const [arrow, { decompressZstd }] = await Promise.all([
    import('apache-arrow'),
    import('hyparquet-compressors'),
  ]);
  const { compressionRegistry: codecs, CompressionType, DataType: types } = arrow;
  for (const [type, decode] of [
    [CompressionType.LZ4_FRAME, unpackLz4Frame],
    [CompressionType.ZSTD, (packed: Uint8Array) => decompressZstd(packed).slice()],
  ] as const)
    if (!codecs.get(type)?.decode) codecs.set(type, { ...codecs.get(type), decode });

  function converterOf(type: DataType): (value: unknown) => unknown {
    if (types.isDictionary(type)) return converterOf(type.dictionary as DataType);
    if (types.isDecimal(type)) return (value) => Number(`${String(value)}e${-type.scale}`);
    if (types.isDate(type) || types.isTimestamp(type)) return (value) => new Date(value as number);
    // These count in a unit of their own, and must not pass for numbers.
    if (types.isTime(type) || types.isDuration(type) || types.isInterval(type)) return () => new Date(NaN);
    const inner = (type.children ?? []).map((child) => converterOf(child.type as DataType));
    const convert = (k: number, item: unknown): unknown => (item === null ? null : inner[k](item));
    if (types.isStruct(type))
      return (value) =>
        Object.fromEntries(
          Array.from(value as Iterable<[string, unknown]>, ([key, item], k) => [key, convert(k, item)]),
        );
    if (types.isList(type) || types.isFixedSizeList(type))
      return (value) => Array.from(value as Vector, (item) => convert(0, item));
    return narrow;
  }

  try {
    const table = arrow.tableFromIPC(bytes);
    const columns = table.schema.fields.map((field, column) => {
      const convert = converterOf(field.type as DataType);
      const vector = table.getChildAt(column)!;
      const isPlain =
        vector.nullCount === 0 && types.isFloat(field.type) && field.type.precision !== arrow.Precision.HALF;
      const values: ArrayLike<unknown> = isPlain
        ? (vector.toArray() as Float64Array)
        : Array.from(vector, (value) => (value === null ? null : convert(value)));
      if (values.length < table.numRows) throw new Error(`column ${column + 1} is too short`);
      return cellsOf(field.name, column, (row) => values[row]);
    });
    return { length: table.numRows, columns };
  } catch (error) {
    throw damaged(name, 'Arrow', error);
  }
}
