import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { InputError, param } from 'morula';
import { readTable, Table, tableFormat, writeTable } from 'morula/analysis';
import { readTableFile } from 'morula/analysis/node';
import { describe, expect, it } from 'vitest';

const rowsIn = async (content, name = 't.csv', options = {}) => [
  ...(await readTable(content, name, options)).toTable().rows(),
];
const fixture = (name) => new URL(`fixtures/${name}`, import.meta.url);

const CLEAN = 'name,mass,tame\nZoë €,1.5,true\nBo,-20,false\n';
const ROWS = [
  { name: 'Zoë €', mass: 1.5, tame: true },
  { name: 'Bo', mass: -20, tame: false },
];

describe('a table as people save it', () => {
  it.each(
    Object.entries({
      clean: CLEAN,
      'a byte-order mark': `\ufeff${CLEAN}`,
      'UTF-16': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
      'UTF-16 without a mark, high byte first': Buffer.from(CLEAN, 'utf16le').swap16(),
      'Windows-1252': Buffer.from(CLEAN.replace('€', '\x80'), 'latin1'),
      'mixed line endings': 'name,mass,tame\rZoë €,1.5,true\r\nBo,-20,false',
      semicolons: 'name;mass;tame\nZoë €;1,5;WAHR\nBo;-20;FALSCH\n',
      tabs: CLEAN.replaceAll(',', '\t'),
      spaces: ' name , mass,tame\u00a0\n "Zoë €" , 1.5 ,TRUE\nBo, −20, False\n',
      'empty rows and columns': '\nname,mass,tame,\n,,,\nZoë €,1.5,true,\n\n  \nBo,-20,false\n,,\n',
      'a title': `My pets\n\n${CLEAN}`,
      'a padded title': `My pets,,\n,,\n${CLEAN}`,
      'a title with a comma, and comments': `# a, b, c\nPets, 2024\n${CLEAN}# end\n`,
      'a sep line': `sep=|\n${CLEAN.replaceAll(',', '|')}`,
      pandas: ',name,mass,tame\n0,Zoë €,1.5,True\n1,Bo,-20.0,False\n',
      'write.csv': '"","name","mass","tame"\n"1","Zoë €","1.5",TRUE\n"2","Bo","-2e1",FALSE\n',
      'write.table': '"name" "mass" "tame"\n"1" "Zoë €" 1.5 TRUE\n"2" "Bo" -20 FALSE\n',
      NumPy: `# ${CLEAN}`,
      'a list of objects': JSON.stringify(ROWS),
      'JSON Lines': ROWS.map((row) => JSON.stringify(row)).join('\r\n'),
      'columns of lists': '{"name":["Zoë €","Bo"],"mass":[1.5,"-20"],"tame":[true,false]}',
      'to_json()': '{"name":{"0":"Zoë €","1":"Bo"},"mass":{"0":1.5,"1":-20},"tame":{"0":true,"1":false}}',
      split: '{"columns":["name","mass","tame"],"index":[0,1],"data":[["Zoë €",1.5,true],["Bo",-20,false]]}',
    }),
  )('%s', async (_, content) => {
    expect(await rowsIn(content)).toEqual(ROWS);
  });

  it('takes one column for one, whatever is in it', async () => {
    expect(await rowsIn('mass\n1,5\n2,25\n')).toEqual([{ mass: 1.5 }, { mass: 2.25 }]);
    expect(await rowsIn('kind\nAnimal Sheep\nAnimal Wolf\n')).toEqual([
      { kind: 'Animal Sheep' },
      { kind: 'Animal Wolf' },
    ]);
    expect(await rowsIn(',x\n0,5\n1,6\n')).toEqual([{ x: 5 }, { x: 6 }]);
  });

  it('knows missing values, and keeps text that only looks like something else', async () => {
    expect(await rowsIn('a,b,c\nNA,NA,007\n,"NA",9007199254740993\n-Inf,None,x;y\n')).toEqual([
      { a: null, b: null, c: '007' },
      { a: null, b: 'NA', c: '9007199254740993' },
      { a: -Infinity, b: 'None', c: 'x;y' },
    ]);
  });

  it('reads back what the CSV writer wrote, and splits it as csv-parse does', async () => {
    const format = await tableFormat('csv');
    const text = fc.string({ unit: fc.constantFrom(...'a"\',;|\t\r\n =-#1'.split('')) });
    await fc.assert(
      fc.asyncProperty(fc.array(fc.tuple(text, fc.double(), text), { minLength: 1 }), async (rows) => {
        let csv = '';
        writeTable(Table.from({ columns: ['a', 'b', 'c'], rows }), format, {
          write: (part) => (csv += part),
        });
        const { columns, length } = await readTable(csv, 't.csv');
        const [a, b, c] = columns;
        expect(Array.from({ length }, (_, k) => [a.text(k), b.number(k), c.text(k)])).toEqual(rows);
        expect(
          parse(csv)
            .slice(1)
            .map(([cell]) => cell.replace(/^'/, '')),
        ).toEqual(rows.map((_, k) => a.text(k)));
      }),
      { seed: 1, numRuns: 300 },
    );
  });
});

describe('1.234 and 1,234', () => {
  const first = async (text, options = {}) => (await readTable(text, 't.csv', options)).column('a').number(0);

  it.each([
    ['a,b\n1.234,2', 1.234],
    ['a;b\n1,234;2,5', 1.234],
    ['a;b\n1.234;2.5', 1.234],
    ['a;b\n0,234;2', 0.234],
    ['a;b\n1.234;2\n1.000,5;2', 1234],
    ['a,b\n"1,234",2\n"1,234,567",2', 1234],
    ['a;b\n1 234,5;2', 1234.5],
  ])('are settled by the file: %j', async (text, value) => {
    expect(await first(text)).toBe(value);
  });

  it.each(['a;b\n1.234;2', 'a;b\n1,234;2', 'a,b\n"1,234",2.5', 'a\tb\n1.234\t2,5', 'a\tb\n1,234\t2'])(
    'or refused: %j',
    async (text) => {
      await expect(first(text)).rejects.toThrow(
        /^t.csv, line 2, column 1 \(a\): '1.234' may be 1.234 or 1234/,
      );
    },
  );

  it('or settled by an option', async () => {
    expect(await first('a;b\n1.234;2', { decimal: ',' })).toBe(1234);
    expect(await first('a;b\n1,234;2', { decimal: ',' })).toBe(1.234);
  });
});

describe('a wrong table is refused by place', () => {
  it.each([
    ['Title\n\nx,y\n"a\nb",1\nc,0x10\n', /line 6, column 2 \(y\): This needs a number, but it has '0x10'/],
    ['x,y\n1,1e999', /line 2, column 2/],
    ['x,y\n1,50%', /line 2, column 2/],
    ['x,y\n1,2\n3', /line 3, column 2: This row has 1 cell,/],
    ['x,y\na,1,5\nb,2,5', /line 2, column 3: This row has 3 cells/],
    ['x,y\n1,5,2,5\n3,5,4,5', /line 2, column 3: This row has 4 cells/],
    ['x,y\n1,2\n3,"4', /line 3, column 2: A quote opens/],
    ['x,y\n1,2\n3,#DIV/0!', /line 3, column 2/],
    ['y,x\n1,2\n#DIV/0!,3', /line 3, column 1/],
    ['y,y\n1,2', /line 1, column 2: 'y' is there already/],
    ['x,,y\n1,2,3', /line 2, column 2: .* without a name/],
    [',y\n1.5,3', /line 2, column 1: .* without a name/],
    ['1,2\n3,4', /line 1, column 1: This row has only numbers/],
    [' \n', /is empty/],
    ['PK\x03\x04', /Save the sheet as CSV/],
    ['[{"y": 1},\n {"y": "two"}]', /line 2, column 8 \(y\)/],
    ['{"y": 1}\n{"y": 2, "y": 3}', /line 2, column 10: 'y' is given twice/],
    ['[{"y": 1},\n {"y"', /line 2, column 6: .*the file ends/],
    ['{"x": [1, 2],\n "y": [1]}', /line 2, column 7: 'y' has other rows/],
    ['[{"y": 9007199254740993}]', /more digits/],
  ])('%j', async (text, message) => {
    const error = await readTable(text, 'in.txt')
      .then((table) => table.column('y').numbers())
      .catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(/^in.txt/);
    expect(error.message).toMatch(message);
  });
});

it('reads a cell as a parameter, under any spelling of its name', async () => {
  const table = await readTable('Min Same,WRAP,coat,label\n3.0,yes,Red,007\n1.5,maybe,green,\n', 'cases.csv');
  const declared = {
    minSame: param.int(1),
    wrap: param.boolean(false),
    coat: param.choice('red', ['red']),
    label: param.text(''),
  };
  const columns = table.match(Object.keys(declared));
  const cell = (name, row) => columns.get(name).param(row, declared[name]);
  expect(Object.keys(declared).map((name) => cell(name, 0))).toEqual([3, true, 'red', '007']);
  expect(() => cell('minSame', 1)).toThrow(/line 3, column 1 .*whole number/);
  expect(() => cell('wrap', 1)).toThrow(/line 3, column 2 .*true or false/);
  expect(() => cell('coat', 1)).toThrow(/line 3, column 3 .*'green'/);
  expect(() => cell('coat', 2)).toThrow(/no row 2/);
  expect(() => table.match(['minSame', 'wraps'])).toThrow(
    /line 1, column 2: 'WRAP' is unknown. Did you mean 'wraps'/,
  );
});

describe('files from pandas', () => {
  const files = [
    'snappy.parquet',
    'zstd.parquet',
    'gzip.parquet',
    'lz4.feather',
    'zstd.feather',
    'stream.arrows',
  ];

  it.each(files)('%s', async (name) => {
    expect([...(await readTableFile(fixture(name))).toTable().rows()]).toEqual([
      {
        count: 3,
        mass: 0.1,
        coat: 'red',
        tame: true,
        velocity: '[1,2.5]',
        price: 0.3,
        note: 'ab'.repeat(200),
      },
      { count: null, mass: null, coat: 'blue', tame: false, velocity: null, price: -12.7, note: 'é' },
      {
        count: 2 ** 53 - 1,
        mass: -1e-300,
        coat: null,
        tame: true,
        velocity: '[0,-3]',
        price: null,
        note: null,
      },
    ]);
    await expect(readTable(readFileSync(fixture(name)).subarray(0, -8), name)).rejects.toThrow(/cut off/);
  });

  it.each(['odd.parquet', 'odd.feather'])('%s has nothing that passes for a number', async (name) => {
    const table = await readTableFile(fixture(name));
    expect(table.column('key').text(0)).toBe('9007199254740993');
    expect(() => table.column('key').number(0)).toThrow(/row 1, column 1 \(key\): .*more digits/);
    expect(() => table.column('day').number(0)).toThrow(/a date or a time/);
    expect(() => table.column('span').number(0)).toThrow(/a date or a time/);
  });
});
