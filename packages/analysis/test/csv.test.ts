import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse as parseCsv } from 'csv-parse/sync';
import fc from 'fast-check';
import { Table, tableFormat, writeTable } from 'morula/analysis';
import { fileSink } from 'morula/analysis/node';
import { describe, expect, it, onTestFinished } from 'vitest';

const csv = await tableFormat('csv');

function toCsv(columns, rows) {
  let text = '';
  writeTable(Table.from({ columns, rows }), csv, { write: (part) => (text += part) });
  return text;
}

const parse = (text) => parseCsv(text, { skip_empty_lines: true });

describe('the CSV writer', () => {
  it('writes numbers that read back exactly', () => {
    const awkward = [-0, NaN, Infinity, -Infinity, 5e-324, 0.1 + 0.2, 2 ** 53 - 1, -1e21];
    fc.assert(
      fc.property(fc.array(fc.double()), (drawn) => {
        const numbers = [...awkward, ...drawn];
        const [, ...rows] = parse(
          toCsv(
            ['n'],
            numbers.map((n) => [n]),
          ),
        );
        expect(rows.map(([cell]) => Number(cell))).toEqual(numbers);
      }),
    );
  });

  it('writes any text so that it reads back, and none so that a spreadsheet would run it', () => {
    const texts = fc.string({ unit: fc.constantFrom(...Array.from('a1 ,;"\'=+-@\t\r\nµ😀')) });
    fc.assert(
      fc.property(texts, fc.array(fc.tuple(texts, texts)), (name, rows) => {
        const header = [`${name}a`, `${name}b`];
        const read = parse(toCsv(header, rows));
        expect(read.flat().filter((cell) => /^(\s*[=+\-@]|[\t\r])/.test(cell))).toEqual([]);
        expect(read.map((row) => row.map((cell) => cell.replace(/^'/, '')))).toEqual([header, ...rows]);
      }),
      { numRuns: 300 },
    );
  });

  it('tells a missing value from empty text, and a negative number from a formula', () => {
    expect(toCsv('abcde'.split(''), [[null, '', true, -1, '-1']])).toBe(`a,b,c,d,e\n,"",true,-1,'-1\n`);
  });

  it('loses no row whose only value is missing', () => {
    expect(parse(toCsv(['a'], [[1], [null], [2]]))).toEqual([['a'], ['1'], [''], ['2']]);
  });

  it('streams whole rows before it is closed', () => {
    const parts = [];
    const table = Table.from(Array.from({ length: 20_000 }, (_, n) => ({ n, third: n / 3 })));
    const writer = csv.open({ write: (part) => parts.push(part) }, table.columns);
    table.forEachBatch((batch) => writer.write(batch));
    expect(parts.length).toBeGreaterThan(3);
    expect(parts.every((part) => part.endsWith('\n'))).toBe(true);
    writer.close();
    expect(parse(parts.join(''))).toHaveLength(20_001);
  });

  it('writes a file in UTF-8, and closes it once', () => {
    const folder = mkdtempSync(join(tmpdir(), 'morula-test-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const table = Table.from([{ µm: 1 }]);
    const writer = csv.open(fileSink(join(folder, 'a.csv')), table.columns);
    table.forEachBatch((batch) => writer.write(batch));
    writer.close();
    writer.close();
    expect(readFileSync(join(folder, 'a.csv'), 'utf8')).toBe('µm\n1\n');
  });
});
