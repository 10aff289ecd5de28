import fc from 'fast-check';
import { parquetMetadata } from 'hyparquet';
import { tableFormat } from 'morula/analysis';
import { describe, expect, it } from 'vitest';
import { bufferOf, LAYOUTS, READERS } from './read-back.js';

const COLUMNS = [
  { name: 'id', type: 'integer' },
  { name: 'velocity.0', type: 'real' },
  { name: 'µ "on"', type: 'boolean' },
  { name: 'note', type: 'text' },
];

/** As a collector's, its arrays are longer than it is, and hold rubbish where a value is missing. */
function batchOf(rows, columns = COLUMNS) {
  const data = columns.map(({ type }, k) => {
    const cells = [...rows.map((row) => row[k]), null];
    return {
      values:
        type === 'text' ? cells.map((cell) => cell ?? 'x') : Float64Array.from(cells, (cell) => cell ?? 0.5),
      missing: rows.some((row) => row[k] === null)
        ? Uint8Array.from(cells, (cell) => cell === null)
        : undefined,
    };
  });
  return { columns, length: rows.length, data };
}

function memorySink(start = []) {
  const parts = [Buffer.from(start)];
  return { write: (data) => parts.push(Buffer.from(data)), bytes: () => Buffer.concat(parts) };
}

function written(format, batches) {
  const sink = memorySink();
  const writer = format.open(sink, COLUMNS);
  for (const rows of batches) {
    const batch = batchOf(rows);
    writer.write(batch);
    for (const { values } of batch.data) values.fill(values.at(-1));
    writer.flush();
  }
  writer.close();
  return sink.bytes();
}

const someRows = fc.array(
  fc.tuple(
    ...[fc.maxSafeInteger(), fc.double(), fc.boolean(), fc.string({ unit: 'grapheme' })].map((cell) =>
      fc.option(cell),
    ),
  ),
  { maxLength: 20 },
);
const counted = (count) =>
  Array.from({ length: count }, (_, n) => [n, n / 3, n % 3 === 0, n % 7 ? 'a' : null]);

describe.each(['csv', 'jsonl', 'arrow', 'parquet'])('the format %s', async (name) => {
  const format = await tableFormat(name);
  const read = (bytes) => READERS[name](bytes, COLUMNS);

  it('keeps any values, in batches of any size', async () => {
    await fc.assert(
      fc.asyncProperty(fc.array(someRows, { maxLength: 4 }), async (batches) => {
        expect(await read(written(format, batches))).toEqual(batches.flat());
      }),
      { numRuns: 50 },
    );
  });

  it('keeps awkward values apart, also where they repeat enough for a dictionary', async () => {
    const awkward = [
      [-1, 0, true, ''],
      [2 ** 53 - 1, -0, false, '=1+1'],
      [1 - 2 ** 53, NaN, null, 'a\r\n"😀'],
      [2 ** 31, Infinity, true, null],
      [-(2 ** 32), -Infinity, true, 'null'],
      [null, null, false, ' '],
    ];
    const rows = Array.from({ length: 100 }, () => awkward).flat();
    expect(await read(written(format, [rows]))).toEqual(rows);
  });

  it('writes a table without rows, and one without values', async () => {
    const nothing = [[null, null, null, null]];
    expect(await read(written(format, []))).toEqual([]);
    expect(await read(written(format, [nothing]))).toEqual(nothing);
  });

  it('goes on from any mark, with no row lost or doubled', async () => {
    await fc.assert(
      fc.asyncProperty(fc.array(someRows, { minLength: 1, maxLength: 4 }), someRows, async (kept, lost) => {
        let [bytes, mark] = [[], undefined];
        for (const rows of kept) {
          const sink = memorySink(bytes);
          const writer = format.open(sink, COLUMNS, mark && JSON.parse(JSON.stringify(mark)));
          writer.write(batchOf(rows));
          [mark, bytes] = [writer.mark(), sink.bytes()];
          writer.write(batchOf(lost));
          writer.close();
        }
        const sink = memorySink(bytes);
        format.open(sink, COLUMNS, mark).close();
        expect(await read(sink.bytes())).toEqual(kept.flat());
      }),
      { numRuns: 30 },
    );
  });

  it('takes no rows once it is closed', () => {
    const writer = format.open(memorySink(), COLUMNS);
    writer.close();
    expect(() => writer.write(batchOf(counted(1)))).toThrow(/closed/);
  });
});

describe.each([
  ['arrow', ['Int64', 'Float64', 'Bool', 'Utf8']],
  ['parquet', ['INT64', 'DOUBLE', 'BOOLEAN', 'UTF8']],
])('the blocks of %s', async (name, types) => {
  const format = await tableFormat(name);

  it('have types, even when there are none', () => {
    const columns = COLUMNS.map((column, k) => `${column.name} ${types[k]}`);
    expect(LAYOUTS[name](written(format, []))).toEqual({ columns, blocks: [] });
  });

  it('gather tiny batches, split large ones, and are written as they fill', async () => {
    const rows = counted(66_000);
    const sink = memorySink();
    const writer = format.open(sink, COLUMNS);
    for (const row of rows.slice(0, 100)) {
      writer.write(batchOf([row]));
      writer.flush();
    }
    writer.write(batchOf(rows.slice(100)));
    const early = sink.bytes().length;
    writer.close();
    expect(early).toBeGreaterThan(0.95 * sink.bytes().length);
    expect(LAYOUTS[name](sink.bytes()).blocks).toEqual([65_536, 464]);
    expect(JSON.stringify(await READERS[name](sink.bytes())) === JSON.stringify(rows)).toBe(true);
  });

  it('are shorter where texts are long', () => {
    const rows = counted(3).map((row) => row.with(3, 'a'.repeat(5e6)));
    expect(LAYOUTS[name](written(format, [rows])).blocks).toEqual([2, 1]);
  });

  it("refuse a fraction among integers, other columns, and another format's mark", () => {
    const writer = format.open(memorySink(), COLUMNS);
    expect(() => writer.write(batchOf([[1.5, 0, true, '']]))).toThrow(
      /'id' holds whole numbers, and not 1.5/,
    );
    expect(() => writer.write(batchOf([[1]], COLUMNS.slice(0, 1)))).toThrow(/and not id \(integer\)/);
    expect(() => format.open(memorySink(), COLUMNS, true)).toThrow(/only from what mark\(\) gave/);
  });

  it('get no index after a write has failed', async () => {
    const sink = memorySink();
    let [full, closed] = [false, false];
    function write(data) {
      if (full) throw new Error('The disk is full.');
      sink.write(data);
    }
    const writer = format.open({ write, close: () => (closed = true) }, COLUMNS);
    const { length } = sink.bytes();
    writer.write(batchOf(counted(3)));
    full = true;
    expect(() => writer.mark()).toThrow(/full/);
    full = false;
    expect(() => writer.mark()).toThrow(/could not be written/);
    writer.close();
    expect([sink.bytes().length, closed]).toEqual([length, true]);
  });
});

it('gives Parquet the true bounds of integers, by which readers skip row groups', async () => {
  const sink = memorySink();
  const writer = (await tableFormat('parquet')).open(sink, COLUMNS);
  for (const ids of [[3, null, -(2 ** 40)], [null]]) {
    writer.write(batchOf(ids.map((id) => [id, NaN, true, ''])));
    writer.mark();
  }
  writer.close();
  const groups = parquetMetadata(bufferOf(sink.bytes())).row_groups;
  expect(groups.map(({ columns }) => columns[0].meta_data.statistics)).toEqual([
    { null_count: 1n, min_value: -(2n ** 40n), max_value: 3n },
    { null_count: 1n },
  ]);
});

it('gives an empty Parquet table a list of no structs as its row groups, as strict readers demand', async () => {
  expect(written(await tableFormat('parquet'), []).toString('hex')).toContain('1600190c');
});
