import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import {
  component,
  data,
  enumOf,
  event,
  f64,
  InputError,
  model,
  param,
  rule,
  simulate,
  total,
  u8,
} from 'morula';
import { decodeCheckpoint, encodeCheckpoint, resume } from 'morula/analysis';
import { readCheckpoint, saveCheckpoint } from 'morula/analysis/node';
import { field, grid, layer } from 'morula/spaces';
import { lineage } from 'morula/systems';
import { describe, expect, it } from 'vitest';
import { scratch } from '../../../test/support/folders.js';
import { thrownBy } from '../../../test/support/models.js';

const Yeast = component('Yeast', { mass: f64.default(1), mood: enumOf('calm', 'wild') });
const Rock = component('Rock');
const Diary = component('Diary', { page: data(null) });
const Visitor = component('Visitor', { stay: f64 });
const live = rule('live', [Yeast], (me, { random }) => {
  me.mass += random.uniform(0, 0.5);
  if (me.mass >= 2) me.divide([{ mass: 1 }, { mass: 1 }]);
});
const garden = model({
  name: 'garden',
  params: { rocks: param.int(3) },
  setup(sim, { rocks }) {
    const bed = sim.add(grid(Rock, { size: [3, 2] }));
    sim.add(layer('grass', bed, u8));
    sim.add(field('scent', { shape: [2, 2], voxelSize: 2 }));
    const rain = sim.add(total('rain'));
    const shower = sim.add(event('shower', () => rain.add(sim.random.uniform())));
    sim.schedule(live());
    sim.populate(() => {
      sim.agents(Yeast).spawn();
      for (let site = 0; site < rocks; site++) bed.spawn(site);
      sim.agents(Visitor).spawn();
      shower.every(2.5);
      shower.at(9.1);
    });
    return { rain, diary: sim.state(Diary), tree: sim.add(lineage(Yeast, { record: [Yeast.mass] })) };
  },
});

function grown(steps = 6) {
  const sim = simulate(garden, { seed: 1, threads: 1 });
  sim.run({ steps });
  return sim;
}

const bytesOf = (sim) => Buffer.concat(encodeCheckpoint(sim));
const padded = (bytes) => Buffer.concat([bytes, Buffer.alloc(-bytes.length & 7)]);

/** Takes a file apart as docs/checkpoints.md describes it, and puts it together again with true checksums. */
function forge(bytes, change) {
  const textEnd = 64 + bytes.readUInt32LE(12);
  const tree = JSON.parse(bytes.toString('utf8', 64, textEnd));
  const [head, body] = [bytes.subarray(0, 64), bytes.subarray(textEnd + (-textEnd & 7), -4)].map((part) =>
    Buffer.from(part),
  );
  change(tree.state, body, head);
  const text = Buffer.from(JSON.stringify(tree));
  head.writeUInt32LE(text.length, 12);
  head.writeBigUInt64LE(BigInt(68 + padded(text).length + body.length), 16);
  head.writeUInt32LE(crc32(head.subarray(0, 60)), 60);
  const file = Buffer.concat([head, padded(text), body, Buffer.alloc(4)]);
  file.writeUInt32LE(crc32(file.subarray(0, -4)), file.length - 4);
  return file;
}

function refusalOf(bytes, definition = garden) {
  const error = thrownBy(() => resume(definition, decodeCheckpoint(bytes), { threads: 1 }));
  expect(error).toBeInstanceOf(InputError);
  return error.message;
}

describe('a checkpoint', () => {
  it('keeps events and lineages, and any plain data', () => {
    const path = scratch()('a/b.ckpt');
    const sim = grown();
    const page = [
      -0,
      NaN,
      -Infinity,
      undefined,
      { $: 'f64' },
      JSON.parse('{"__proto__":1}'),
      Int16Array.of(-3),
      '\ud800é',
    ];
    sim.parts.diary.page = page;
    saveCheckpoint(sim, path, { notes: { day: 3 } });
    const checkpoint = readCheckpoint(path);
    const resumed = resume(garden, checkpoint);
    expect([checkpoint.notes, resumed.parts.diary.page]).toEqual([{ day: 3 }, page]);
    for (const each of [sim, resumed]) each.run({ steps: 6 });
    expect(resumed.parts.tree.size).toBeGreaterThan(6);
    const outcomeOf = (each) => [each.parts.tree.newick(), each.parts.rain.value, each.digest()];
    expect(outcomeOf(resumed)).toEqual(outcomeOf(sim));
  });

  it('has the bytes that the manual describes', () => {
    const bytes = bytesOf(grown());
    expect(forge(bytes, () => {}).equals(bytes)).toBe(true);
    expect(bytes.toString('latin1', 0, 12)).toBe('\x89MRL\r\n\x1a\n\x01\0\0\0');
    expect(bytes.toString('latin1', 24, 60)).toBe(decodeCheckpoint(bytes).run);
  });

  it('is replaced by its own run, and by a fork, a reseeded run or another only with overwrite', () => {
    const at = scratch();
    const sim = grown();
    saveCheckpoint(sim, at('a'));
    const first = readCheckpoint(at('a'));
    saveCheckpoint(resume(garden, first, { seed: '1' }), at('a'));
    const fork = resume(garden, first, { seed: 2 });
    for (const each of [sim, fork]) each.step();
    expect(fork.agents(Yeast).mean(Yeast.mass)).not.toBe(sim.agents(Yeast).mean(Yeast.mass));
    sim.reset(3);
    for (const other of [fork, sim, grown()])
      expect(() => saveCheckpoint(other, at('a'))).toThrow(/another run/);
    expect(readCheckpoint(at('a'))).toEqual(first);
    saveCheckpoint(fork, at('a'), { overwrite: true });
    expect(readCheckpoint(at('a')).run).not.toBe(first.run);
    writeFileSync(at('thesis'), 'mine');
    expect(() => saveCheckpoint(sim, at('thesis'))).toThrow(/no checkpoint of this run/);
    expect([readFileSync(at('thesis'), 'utf8'), readdirSync(at('.'))]).toEqual(['mine', ['a', 'thesis']]);
  });
});

describe('a checkpoint is refused by cause', () => {
  const bytes = bytesOf(grown());

  it('if it is cut off at any length', () => {
    for (let length = 0; length < bytes.length; length++)
      expect(refusalOf(bytes.subarray(0, length))).toMatch(/is cut off/);
  });

  it('if any byte is altered, or one is added', () => {
    for (let k = 0; k < bytes.length; k++) {
      const altered = Buffer.from(bytes);
      altered[k] ^= 1 << (k % 8);
      expect(refusalOf(altered)).toMatch(k < 8 ? /not a morula checkpoint/ : /altered or damaged/);
    }
    expect(refusalOf(Buffer.concat([bytes, Buffer.from('\n')]))).toMatch(/altered or damaged/);
  });

  it('if its format is newer', () => {
    expect(refusalOf(forge(bytes, (_, __, head) => head.writeUInt32LE(2, 8)))).toMatch(/newer format 2/);
  });

  it('if it is of another model, by name or by what it holds', () => {
    expect(refusalOf(bytes, { ...garden, name: 'yard' })).toMatch(/another model: 'garden', not 'yard'/);
    expect(refusalOf(bytes, { ...garden, setup() {} })).toMatch(/does not fit this model.*another model/);
  });

  it('if an array of its agents, spaces, fields or events is too short, too long or of another type', () => {
    const arraysIn = (tree) =>
      typeof tree !== 'object' || tree === null
        ? []
        : 'at' in tree && '$' in tree
          ? [tree]
          : Object.values(tree).flatMap(arraysIn);
    const arraysOf = (state) => arraysIn([state.agents, state.parts]);
    let count;
    forge(bytes, (state) => (count = arraysOf(state).length));
    expect(count).toBeGreaterThan(10);
    const changes = [(array) => array.length--, (array) => array.length++, (array) => (array.$ = 'i8')];
    for (let k = 0; k < count; k++) {
      for (const change of changes)
        expect(refusalOf(forge(bytes, (state) => change(arraysOf(state)[k])))).toMatch(/damaged/);
    }
  });

  const kind = (state, name) =>
    state.agents.kinds.find(({ components }) => components.some((each) => each.name === name));
  const gridOf = (state) => Object.values(state.parts).find((part) => part?.occupancy).occupancy;
  const stay = (state) => kind(state, 'Visitor').components[0].fields[0];
  const CODE = "x'+(globalThis.ranFromFile=1)+'";

  it.each([
    [
      'a key __proto__',
      (state) => Object.defineProperty(state.clock, '__proto__', { value: { dt: 2 }, enumerable: true }),
    ],
    ['no agents', (state) => (state.agents = {})],
    ['a step that is text', (state) => (state.clock.steps = '6')],
    ['no time', (state) => delete state.clock.startTime],
    ['an empty random stream', (state) => (state.stream = {})],
    ['a total that is text', (state) => (state.parts["total 'rain'"] = '1')],
    ['a next id that is taken', (state) => (state.agents.nextId = 2)],
    ['an id twice', (state, body) => body.writeDoubleLE(2, kind(state, 'Visitor').ids.at)],
    ['a label that is none', (state, body) => (body[kind(state, 'Yeast').fields.mood.at] = 2)],
    ['a site off the grid', (state, body) => body.writeInt32LE(99, gridOf(state).sites.at)],
    ['nobody on a site', (state, body) => body.writeDoubleLE(99, gridOf(state).ids.at)],
    ['a parameter of the wrong type', (state) => (state.params.rocks = CODE)],
    [
      'code as the name of a field',
      (state) => {
        stay(state).name = CODE;
        const visitors = kind(state, 'Visitor');
        visitors.fields = { [CODE]: visitors.fields.stay };
      },
    ],
    ['code as a type', (state) => (stay(state).layout = { type: 'vec', length: CODE })],
    ['code as an array', (state) => (kind(state, 'Visitor').ids.$ = 'constructor')],
  ])('if its checksum is right and it has %s', (_, change) => {
    expect(refusalOf(forge(bytes, change))).toMatch(/damaged|does not fit/);
    expect(globalThis.ranFromFile).toBeUndefined();
  });
});
