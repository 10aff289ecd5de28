import fc from 'fast-check';
import {
  bool,
  component,
  data,
  enumOf,
  f32,
  f64,
  i16,
  i32,
  i53,
  i8,
  InputError,
  ref,
  u16,
  u32,
  u8,
  vec,
} from 'morula';
import { describe, expect, test } from 'vitest';
import { start } from '../../../test/support/models.js';

const setOf = (type) => start().agents(component('Holder', { value: type }));

/** Every way of storing the value must fail, and leave the state as it was. */
function expectRefused(type, value) {
  const Holder = component('Holder', { value: type });
  const sim = start();
  const holders = sim.agents(Holder);
  const [holder, bare] = [holders.spawn(), sim.agents().spawn()];
  const digest = sim.digest();
  const ways = [
    () => (holder.value = value),
    () => holders.spawn({ value }),
    () => holders.spawnMany(2, { value: () => value }),
    () => holders.spawnMany(1, { value: [value] }),
    () => holder.clone({ value }),
    () => holder.divide([{ value }, {}]),
    () => holder.divide([{}, { value }]),
    () => holder.add(Holder, { value }),
    () => bare.add(Holder, { value }),
    () => type.default(value),
  ];
  for (const way of ways) expect(way).toThrow(InputError);
  expect(sim.digest()).toBe(digest);
}

describe.each([
  ['i8', i8, -(2 ** 7), 2 ** 7 - 1],
  ['i16', i16, -(2 ** 15), 2 ** 15 - 1],
  ['i32', i32, -(2 ** 31), 2 ** 31 - 1],
  ['i53', i53, 1 - 2 ** 53, 2 ** 53 - 1],
  ['u8', u8, 0, 2 ** 8 - 1],
  ['u16', u16, 0, 2 ** 16 - 1],
  ['u32', u32, 0, 2 ** 32 - 1],
])('%s', (_, type, min, max) => {
  test('holds both ends of its range', () => {
    const agent = setOf(type).spawn({ value: min });
    expect(agent.value).toBe(min);
    agent.value = max;
    expect([agent.value, agent.clone().value]).toEqual([max, max]);
  });

  test('refuses all but whole numbers in range', () => {
    for (const value of [min - 1, max + 1, 0.5, NaN, Infinity, '1', true, null, undefined, 1n])
      expectRefused(type, value);
  });
});

test('f64 keeps every bit, and f32 rounds to single precision', () => {
  const agent = start()
    .agents(component('Reals', { wide: f64, narrow: f32 }))
    .spawn();
  fc.assert(
    fc.property(fc.double(), (value) => {
      agent.wide = agent.narrow = value;
      expect([agent.wide, agent.narrow]).toEqual([value, Math.fround(value)]);
    }),
  );
});

test.each([
  ['f64', f64, ['1', null, undefined, true, {}]],
  ['f32', f32, ['1', null, undefined]],
  ['bool', bool, [0, 1, 'true', null]],
  ['enum', enumOf('young', 'old'), ['Old', 0, null]],
  ['vec', vec(2), [[1], [1, 2, 3], [1, '2'], 1, null]],
  ['ref', ref(), [1, {}, undefined]],
  ['data', data(null), [new Map(), new Date(0), { inner: [() => 1] }, 1n]],
])('%s refuses values of other types', (_, type, values) => {
  for (const value of values) expectRefused(type, value);
});

test('fields start at their defaults, also in a reused slot', () => {
  const All = component('All', {
    a: f64,
    b: u8.default(3),
    c: bool,
    d: enumOf('x', 'y'),
    e: vec(2).default([1, 2]),
    f: ref(),
    g: data({ list: [] }),
  });
  const all = start().agents(All);
  const first = all.spawn({ a: 1, b: 9, c: true, d: 'y', e: [7, 8], g: { list: [1] } });
  const { slot } = first;
  first.f = first;
  first.remove();
  const second = all.spawn();
  expect(second.slot).toBe(slot);
  expect(second.toJSON()).toEqual({
    id: 2,
    a: 0,
    b: 3,
    c: false,
    d: 'x',
    e: [1, 2],
    f: null,
    g: { list: [] },
  });
});

test('raw columns show the same values by slot, and stay current as storage grows', () => {
  const Cell = component('Cell', { alive: bool, phase: enumOf('g1', 's'), heading: vec(2), mass: f32 });
  const sim = start();
  const raw = sim.columns(Cell);
  sim.agents(Cell).spawnMany(100);
  const cell = sim.agents(Cell).spawn({ alive: true, phase: 's', heading: [3, 4] });
  const { slot } = cell;
  expect([raw.alive[slot], raw.phase[slot], raw.heading[2 * slot + 1]]).toEqual([1, 1, 4]);
  raw.mass[slot] = 2.5;
  expect(cell.mass).toBe(2.5);
});

test('a vector is a value', () => {
  const given = [1, 2];
  const agent = setOf(vec(2)).spawn({ value: given });
  given[0] = 9;
  expect(() => (agent.value[0] = 9)).toThrow(TypeError);
  expect(agent.value).toEqual([1, 2]);
});

test('no two agents share plain data', () => {
  const holders = setOf(data({ list: [], counts: new Int32Array(1) }));
  const given = { list: [], counts: new Int32Array(1) };
  holders.spawnMany(2);
  holders.spawnMany(2, { value: given });
  holders.spawn({ value: given }).clone().divide([{}, {}, {}]);
  holders.spawn().value = given;
  for (const { id, value } of holders) value.list.push((value.counts[0] = id));
  for (const { id, value } of holders) expect(value).toEqual({ list: [id], counts: Int32Array.of(id) });
  expect(given).toEqual({ list: [], counts: Int32Array.of(0) });
});

test('plain data cannot contain itself', () => {
  const loop = {};
  loop.next = loop;
  expect(() => setOf(data(null)).spawn({ value: loop })).toThrow('contains itself');
});

test('one field name can have a different type in each component', () => {
  const sim = start();
  const [byte, real, label] = [u8, f64, enumOf('a', 'b')].map((size, k) =>
    sim.agents(component(`Sized${k}`, { size })).spawn(),
  );
  [byte.size, real.size, label.size] = [255, 0.5, 'b'];
  expect(() => (byte.size = 0.5)).toThrow(InputError);
  expect(() => (label.size = 1)).toThrow(InputError);
  expect([byte.size, real.size, label.size]).toEqual([255, 0.5, 'b']);
});

test('an agent cannot have two fields of one name, nor carry the value of one into the other', () => {
  const [Sheep, Wolf] = [component('Sheep', { energy: f64 }), component('Wolf', { energy: f64.default(7) })];
  const agent = start().agents(Sheep).spawn({ energy: 1 });
  expect(() => agent.add(Wolf)).toThrow("both Sheep and Wolf: each has a field 'energy'");
  agent.drop(Sheep);
  expect(agent.add(Wolf).energy).toBe(7);
});

test('components of one name must be declared alike', () => {
  const sim = start();
  sim.agents(component('Cell', { mass: f64 })).spawn();
  expect(sim.agents(component('Cell', { mass: f64 })).size).toBe(1);
  expect(() => sim.agents(component('Cell', { mass: f32 }))).toThrow(
    "Two different components are named 'Cell'",
  );
});

test.each([
  ['reserved', () => component('A', { id: f64 })],
  ['reserved', () => component('A', { constructor: f64 })],
  ['must be a type', () => component('A', { x: 0 })],
  ['must be a type', () => component('A', { x: ref })],
  ['cannot be named', () => component('two words')],
  ["Did you mean 'inherited'", () => component('A', {}, { inherit: false })],
  ['different texts', () => enumOf('a', 'a')],
  ['from 1 to 256', () => enumOf(...Array.from({ length: 257 }, (_, k) => `label${k}`))],
  ['from 2 to 16', () => vec(17)],
])('a bad declaration is refused: %s', (message, declare) => {
  expect(declare).toThrow(message);
});
