// Readers that share no code with our writers.
import { tableFromIPC } from 'apache-arrow';
import { parse } from 'csv-parse/sync';
import { parquetMetadata, parquetRead } from 'hyparquet';

const plain = (cell) => (typeof cell === 'bigint' ? Number(cell) : cell);
export const bufferOf = (bytes) => new Uint8Array(bytes).buffer;

/** Each gives a list of cells for each row. Text formats have no types, so they are told the columns. */
export const READERS = {
  csv: async (bytes, columns) =>
    parse(bytes, {
      from: 2,
      cast(text, { index, quoting }) {
        const { type } = columns[index];
        if (text === '' && !quoting) return null;
        if (type === 'text') return text.replace(/^'/, '');
        return type === 'boolean' ? text === 'true' : Number(text);
      },
    }),
  jsonl: async (bytes, columns) =>
    String(bytes)
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line))
      .map((row) =>
        columns.map(({ name, type }) =>
          type === 'real' && typeof row[name] === 'string' ? Number(row[name]) : row[name],
        ),
      ),
  async arrow(bytes) {
    const table = tableFromIPC(bytes);
    const columns = table.schema.fields.map((_, k) => Array.from(table.getChildAt(k), plain));
    return Array.from({ length: table.numRows }, (_, row) => columns.map((column) => column[row]));
  },
  async parquet(bytes) {
    let rows = [];
    await parquetRead({ file: bufferOf(bytes), onComplete: (all) => (rows = all) });
    return rows.map((row) => row.map(plain));
  },
};

/** The names and types of the columns, and the rows in each block. */
export const LAYOUTS = {
  arrow(bytes) {
    const { schema, batches } = tableFromIPC(bytes);
    return {
      columns: schema.fields.map(({ name, type }) => `${name} ${type}`),
      blocks: batches.map(({ numRows }) => numRows).filter((rows) => rows > 0),
    };
  },
  parquet(bytes) {
    const { schema, row_groups } = parquetMetadata(bufferOf(bytes));
    return {
      columns: schema.slice(1).map(({ name, type, converted_type }) => `${name} ${converted_type ?? type}`),
      blocks: row_groups.map(({ num_rows }) => Number(num_rows)),
    };
  },
};

const attributesIn = (text) =>
  Object.fromEntries(
    Array.from(text.matchAll(/(\w+)="([^"<]*)"/g), ([, name, value]) => [
      name,
      value.replaceAll(/&#(\d+);/g, (_, code) => String.fromCodePoint(Number(code))),
    ]),
  );

/** A .vtp or .vti: the attributes of each element, and as `arrays` its arrays by name. */
export function readVtk(bytes) {
  const start = bytes.indexOf('_', bytes.indexOf('<AppendedData')) + 1;
  const elements = {};
  let open;
  let end = start;
  for (const [, tag, text] of String(bytes.subarray(0, start)).matchAll(/<(\w+)([^<>]*)>/g)) {
    const attributes = attributesIn(text);
    if (!tag.endsWith('Array')) {
      open = elements[tag] = { ...attributes, arrays: {} };
      continue;
    }
    const { type, Name, offset, NumberOfTuples, NumberOfComponents = 1 } = attributes;
    const at = start + Number(offset) + 8;
    end = at + Number(bytes.readBigUInt64LE(at - 8));
    const data = bytes.subarray(at, end);
    const values =
      type === 'String'
        ? String(data).split('\0').slice(0, -1)
        : Array.from(new globalThis[`${type.replace('UI', 'Ui')}Array`](bufferOf(data)));
    if (values.length !== NumberOfTuples * NumberOfComponents) throw new Error(`${Name} has a wrong length.`);
    open.arrays[Name] = values;
  }
  if (!/^\s*<\/AppendedData>\s*<\/VTKFile>\s*$/.test(String(bytes.subarray(end))))
    throw new Error('It ends wrongly.');
  return elements;
}

/** The time and the file of each frame. */
export function readPvd(text) {
  const [, entries] = /<Collection>((?:\s*<DataSet [^<>]*\/>)*)\s*<\/Collection>\s*<\/VTKFile>\s*$/.exec(
    text,
  );
  return (entries.match(/<[^>]*>/g) ?? [])
    .map(attributesIn)
    .map(({ timestep, file }) => [Number(timestep), file]);
}
