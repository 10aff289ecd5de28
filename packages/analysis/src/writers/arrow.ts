// The tables here are those of Arrow's Schema.fbs, Message.fbs and File.fbs. apache-arrow's own writer cannot go on in a
// file that another has begun.
import type { ColumnSpec, ColumnType } from '../tables/batch.js';
import { ArrowBody } from './arrow-body.js';
import { type BlockMark, BlockWriter, checkMark } from './blocks.js';
import { flatBuffer, type FlatTable } from './flat-buffer.js';
import type { Format } from './writer.js';

const MAGIC = new TextEncoder().encode('ARROW1\0\0');
const VERSION_5 = 4;
const LITTLE_ENDIAN = 0;
const NULLABLE = 1;
const Header = { schema: 1, recordBatch: 3 } as const;

/** Each is its tag in the union `Type`, and its table: a signed Int of 64 bits, a double FloatingPoint, Utf8, Bool. */
const TYPES: Record<ColumnType, FlatTable> = {
  integer: [2, { table: [64, 1] }],
  real: [3, { table: [2] }],
  text: [5, { table: [] }],
  boolean: [6, { table: [] }],
};

function schemaOf(columns: readonly ColumnSpec[]): FlatTable {
  const children = { tables: [] };
  return [
    LITTLE_ENDIAN,
    { tables: columns.map(({ name, type }) => [name, NULLABLE, ...TYPES[type], undefined, children]) },
  ];
}

const words = (...values: number[]): Uint8Array => new Uint8Array(Int32Array.from(values).buffer);

/** Arrow's IPC file format, also known as Feather 2, without compression. */
export const arrow: Format = {
  name: 'arrow',
  open(sink, columns, from) {
    const earlier = checkMark('arrow', from);
    const body = new ArrowBody();
    /** For each record batch: its place, and the lengths of its metadata and its body. */
    const index = [...(earlier?.index ?? [])];
    let bytes = earlier?.bytes ?? 0;

    function put(...pieces: Uint8Array[]): void {
      for (const piece of pieces) {
        sink.write(piece);
        bytes += piece.length;
      }
    }

    function putMessage(kind: number, table: FlatTable, bodyLength: number): void {
      const metadata = flatBuffer([VERSION_5, kind, { table }, bodyLength]);
      put(words(-1, metadata.length), metadata);
    }

    if (!earlier) {
      put(MAGIC);
      putMessage(Header.schema, schemaOf(columns), 0);
    }
    return new BlockWriter(sink, columns, {
      block(batch) {
        const data = body.encode(batch);
        const start = bytes;
        putMessage(
          Header.recordBatch,
          [batch.length, { structs: body.nodes, width: 2 }, { structs: body.buffers, width: 2 }],
          data.length,
        );
        index.push(start, bytes - start, data.length);
        put(data);
      },
      mark: (): BlockMark => ({ format: 'arrow', bytes, index: [...index] }),
      end() {
        const dictionaries = { structs: [], width: 3 };
        const footer = flatBuffer([
          VERSION_5,
          { table: schemaOf(columns) },
          dictionaries,
          { structs: index, width: 3 },
        ]);
        put(words(-1, 0), footer, words(footer.length), MAGIC.subarray(0, 6));
      },
    });
  },
};
