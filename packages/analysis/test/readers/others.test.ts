import { component, enumOf, model, param, simulate, u8 } from 'morula';
import { readEdges, readMatrix, readParams } from 'morula/analysis';
import { field, grid, layer, network } from 'morula/spaces';
import { describe, expect, it, onTestFinished } from 'vitest';

const Walker = component('Walker');

function partOf(make) {
  const sim = simulate(model({ setup: (own) => own.add(make(own)) }), { seed: 1, threads: 1 });
  onTestFinished(() => sim.dispose());
  return sim.parts;
}

describe('parameters', () => {
  const declared = {
    minSame: param.int(3, { max: 8 }),
    rate: param.number(1),
    wrap: param.boolean(false),
    label: param.text(''),
  };

  it.each([
    ['p.json', '\ufeff{ // mine\r\n "minSame": 4, "rate": "1e-3", "wrap": true, "label": "1.10", }'],
    [
      'run.json',
      '{"seed": 1, "digest": "a", "params": {"minSame": 4, "rate": 0.001, "wrap": true, "label": "1.10"}}',
    ],
    ['p.yml', Buffer.from('\ufeffmin_same: 4\rrate: 0,001\rwrap: yes\rlabel: 1.10\r', 'utf16le')],
    ['p.toml', '[params]\nMinSame = 4\nrate = 1e-3\nwrap = true\nlabel = "1.10"'],
    ['p.txt', 'minSame = 4\nrate = 1e-3\nwrap = true\nlabel = "1.10"'],
  ])('come from %s', async (name, content) => {
    expect(await readParams(content, name, declared)).toEqual({
      minSame: 4,
      rate: 0.001,
      wrap: true,
      label: '1.10',
    });
  });

  it.each([
    ['p.json', '{\n "rate": 1\n "wrap": true}', /line 3, column 2: JSON needs ','/],
    ['p.json', '{"rate": 1,\n "rate": 2}', /line 2, column 2: 'rate' is given twice/],
    ['p.json', '{"rate": 1,\n "minSame": 9}', /line 2, column 13 .*at most 8/],
    ['p.json', '{"rate": 1,234}', /line 1, column 12/],
    ['p.json', '{"rate": 1} {"rate": 2}', /line 1, column 13: More follows/],
    ['p.json', '[1]', /Expected names with values/],
    ['p.toml', '', /is empty/],
    [
      'p.yaml',
      Buffer.from('rate: 1\nlabel: \xcb\xe0\xe3\xe5', 'latin1'),
      /line 2, column 8: .*Save the file as UTF-8/,
    ],
    ['p.yaml', Buffer.from('label: \xc3\xa9 \xeb', 'latin1'), /line 1, column 8: .*a mix/],
    ['p.yaml', 'wrap: no\nrat: 1', /line 2, column 6: 'rat' is unknown. Did you mean 'rate'/],
    ['p.yaml', 'rate: 1\nrate: 2', /line 2, column 1: .*unique/],
    ['p.yaml', 'rate: 1,234', /line 1, column 7 .*may be 1.234 or 1234/],
    ['p.yaml', 'label:', /line 1.*missing/],
    ['p.yaml', 'rate: [1, 2]', /line 1, column 7 .*needs a number/],
    ['p.yaml', 'seed: 3\nparams:\n  rate: 1', /'seed' is unknown/],
    ['p.toml', '# minSame = 1\nrate = 1\nminSame = 1.5', /line 3, column 11 .*whole number/],
    ['p.toml', 'rate = 1\nlabel = red', /line 2, column 9: This is not valid TOML/],
  ])('are refused by place in %s: %j', async (name, text, message) => {
    await expect(readParams(text, name, declared)).rejects.toThrow(message);
  });
});

describe('a matrix', () => {
  const layerOf = (type) => partOf((sim) => layer('height', sim.add(grid(Walker, { size: [3, 2] })), type));

  it.each([
    '1,2,3.5\n4,5,6\n',
    '1;2;3,5\r\n\r\n4;5;6',
    '# heights\n 1  2\t3.5\n 4  5\t6\n',
    'Heights\n1,2,3.5,\n4,5,6,',
    ',0,1,2\n0,1,2,3.5\n1,4,5,6',
    '"","V1","V2","V3"\n"1",1,2,3.5\n"2",4,5,6',
    '"V1" "V2" "V3"\n"1" 1 2 3.5\n"2" 4 5 6',
    'a,b,c\n1,2,3.5\n4,5,6',
  ])('fills a field, with its first row on top: %j', (text) => {
    const depth = partOf(() => field('depth', { shape: [3, 2] }));
    readMatrix(text, 'm.csv').copyTo(depth);
    expect([...depth.values]).toEqual([4, 5, 6, 1, 2, 3.5]);
  });

  it('fills a layer of labels, either way up', () => {
    const land = layerOf(enumOf('sea', 'wood'));
    readMatrix('Wood,sea,sea\nsea,sea,wood', 'm.csv', { firstRow: 'bottom' }).copyTo(land);
    expect([...land.values]).toEqual([1, 0, 0, 0, 0, 1]);
    expect(readMatrix('0,1,2\n3,4,5', 'm.csv', { header: false }).at(2, 1)).toBe(2);
  });

  it.each([
    ['1,2,3\n4,300,6', /m.csv, line 2, column 2: .*cannot hold 300/],
    ['#DIV/0!,2,3\n4,5,6', /line 1, column 1: .*'#DIV/],
    ['1,2,3\n4,,6', /line 2, column 2: .*empty/],
    [',2,3\n4,5,6', /line 1, column 1: .*empty/],
    ['1,2,3\n4,5', /line 2, column 3: This row has 2 cells/],
    ['1,2\n3,4\n5,6', /2 columns and 3 rows, and 'height' is 3 × 2/],
    ['0,1,2\n3,4,5', /line 1, .*option header/],
  ])('is refused by place: %j', (text, message) => {
    const height = layerOf(u8);
    expect(() => readMatrix(text, 'm.csv').copyTo(height)).toThrow(message);
    expect(height.sum()).toBe(0);
  });
});

describe('an edge list', () => {
  it.each([
    '5,1\n1,2',
    'a;b\r\n5;1\r\n1;2\r\n',
    '# Nodes: 3, Edges: 2\n# From\tTo\n5 1 # first, of two\n\n1\t2\n',
    "5 1 {}\n1 2 {'weight': 3, 'a': 1}\n",
    ',weight,Target,Source\n0,0.5,1,5\n1,0.5,2,1.0',
  ])('%j', (text) => {
    expect(readEdges(text, 'e.txt')).toEqual({
      nodes: [1, 2, 5],
      edges: [
        [5, 1],
        [1, 2],
      ],
      directed: false,
    });
  });

  it('makes a network, with names', () => {
    const graph = readEdges('Ann Lee,Bo Li\nBo Li,007', 'e.csv', { directed: true });
    const net = partOf(() => network(Walker, { graph }));
    expect([net.size, net.directed, net.nameOf(2), net.edges()]).toEqual([
      3,
      true,
      '007',
      [
        [0, 1],
        [1, 2],
      ],
    ]);
    expect(readEdges('1 2 0.5', 'e', { columns: [2, 1] }).edges).toEqual([[2, 1]]);
  });

  it.each([
    ['who,whom\nAnn,Bo', /line 1, .*may be an edge or a header/],
    ['Ann Bo\nBo,Cy\nCy,Ann', /line 1, .*no edge like the others/],
    ['5 1\n1,2\n2,3', /line 2, /],
    ['1,2\n#REF!,3', /line 2, column 1: This needs a node/],
    ['1 2\n3 3', /line 2, column 2: .*to itself/],
    ['1,2\n3,', /line 2, column 2: This needs a node/],
    ['1 2\n2 3\n3 4 5', /line 3, column 3/],
    ['1 2 0.5\n2 3 0.5', /3 columns/],
  ])('is refused by place: %j', (text, message) => {
    expect(() => readEdges(text, 'e.txt')).toThrow(message);
  });
});
