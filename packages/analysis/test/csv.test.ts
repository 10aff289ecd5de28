import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { InputError } from 'morula';
import { CsvWriter } from 'morula/analysis';
import { fileSink } from 'morula/analysis/node';
import { describe, expect, it, onTestFinished } from 'vitest';

function toCsv(columns, rows) {
  let text = '';
  const writer = new CsvWriter({ write: (part) => (text += part) }, columns);
  for (const row of rows) writer.write(row);
  writer.close();
  return text;
}

/** Reads by RFC 4180, and skips empty lines as most readers do. */
function parse(text) {
  const rows = [[]];
  const field = /(?:"((?:[^"]|"")*)"|([^",\r\n]*))(,|\n)/y;
  while (field.lastIndex < text.length) {
    const [whole, quoted, bare, end] = field.exec(text);
    if (whole === '\n' && rows.at(-1).length === 0) continue;
    rows.at(-1).push(quoted?.replaceAll('""', '"') ?? bare);
    if (end === '\n') rows.push([]);
  }
  return rows.slice(0, -1);
}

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
      fc.property(fc.array(fc.tuple(texts, texts), { minLength: 1 }), ([header, ...rows]) => {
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

  it.each([[[1]], [[1, 2, 3]], [[1, undefined]], [[1, {}]], [[1, [2, 3]]]])('refuses the row %j', (row) => {
    expect(() => toCsv(['a', 'b'], [row])).toThrow(InputError);
  });

  it('streams whole rows before it is closed', () => {
    const parts = [];
    const writer = new CsvWriter({ write: (part) => parts.push(part) }, ['n', 'third']);
    for (let n = 0; n < 20_000; n++) writer.write([n, n / 3]);
    expect(parts.length).toBeGreaterThan(3);
    expect(parts.every((part) => part.endsWith('\n'))).toBe(true);
    writer.close();
    expect(parse(parts.join(''))).toHaveLength(20_001);
  });

  it('writes a file in UTF-8, closes it once, and then takes no row', () => {
    const folder = mkdtempSync(join(tmpdir(), 'morula-test-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const writer = new CsvWriter(fileSink(join(folder, 'a.csv')), ['µm']);
    writer.write([1]);
    writer.close();
    writer.close();
    expect(() => writer.write([2])).toThrow(/closed/);
    expect(readFileSync(join(folder, 'a.csv'), 'utf8')).toBe('µm\n1\n');
  });
});
