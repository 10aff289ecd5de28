// Reading from arrays and objects: those of the inputs, and those that a turn has made.
import type { Format } from '../../state/mirror.js';
import { bool, label, Missing, NOTHING } from '../shader/scalars.js';
import { indexOf, isTiny, numberFrom, refuseSize, scalarOf, settled } from './primitives.js';
import { constant, type Uniform } from './uniforms.js';
import { type Compound, isObject, type Lookup, type Value } from './values.js';
import { choose } from './variables.js';
import type { Writer } from './writer.js';

type Nodes = Uniform<readonly unknown[]>;

const MAX_NODES = 2 ** 24;

const isNullish = (value: unknown): boolean => value === null || value === undefined;
const partOf = (object: unknown, key: unknown): unknown =>
  (object as Record<string, unknown> | undefined)?.[key as string];

/** An element of a table that follows some numbers of the host. */
export function tableAt(
  w: Writer,
  numbers: Uniform<ArrayLike<number>>,
  format: Format,
  index: string,
): string {
  const table = w.s.work.table('a table of the inputs', format, () => numbers.value);
  w.uniforms.whenChanged(numbers, () => ((table.checkedAt = -1), true));
  return w.s.array(table).at(index);
}

/** The one at an index, of values that are all of one type, or missing. */
function pick(w: Writer, nodes: Nodes, index: string): Value {
  const { uniforms, lessons } = w;
  const word = (format: Format, wordOf: (node: never) => number): string =>
    tableAt(
      w,
      w.derive([nodes], (all: never[]) => all.map(wordOf)),
      format,
      index,
    );
  const types = uniforms.assume(nodes, (all) =>
    [...new Set(all.filter((node) => !isNullish(node)).map((node) => typeof node))].join(),
  );
  const missing = uniforms.assume(nodes, (all) => all.some(isNullish))
    ? w.keep(
        word('int', (node) => (node === undefined ? Missing.undefined : node === null ? Missing.null : 0)),
      )
    : undefined;
  switch (types) {
    case '':
      return { ...NOTHING, missing };
    case 'object':
      return { kind: 'lookup', nodes, index: w.keep(index), missing };
    case 'boolean':
      return { ...bool(`(${word('int', (node) => Number(node ?? 0))} != 0)`), missing };
    case 'string':
      for (const text of nodes.value) lessons.labelOf((text as string | undefined) ?? '');
      uniforms.assume(nodes, (all) =>
        all.every((text) => lessons.labels.includes((text as string | undefined) ?? '')),
      );
      return { ...label(word('int', (text) => lessons.labels.indexOf(text ?? ''))), missing };
    case 'number': {
      const numbers = w.derive([nodes], (all: (number | undefined)[]) => all.map((node) => node ?? 0));
      if (
        uniforms.assume(
          numbers,
          (all) => all.some(isTiny) && all.every((number) => number === 0 || isTiny(number)),
        )
      )
        refuseSize(w, numbers.value.find(isTiny)!);
      return {
        ...numberFrom(w, numbers, (format, wordOf) => word(format, (node) => wordOf(node ?? 0))),
        missing,
      };
    }
    default:
      return w.refuse('a table with values of several types', 'Give each type a table of its own.');
  }
}

/** The keys of an object that a number can be. */
function lengthOf(node: unknown): number {
  if (Array.isArray(node) || ArrayBuffer.isView(node) || typeof node === 'string')
    return (node as unknown[]).length;
  const numbers = Object.keys(node ?? {})
    .filter((key) => String(Number(key)) === key)
    .map(Number);
  return numbers.every((number) => number === number >>> 0) ? Math.max(-1, ...numbers) + 1 : Infinity;
}

/** All that a key can lead to is laid out in one table, with a row for each node. */
function lookUp(w: Writer, { nodes, index }: Lookup, key: Value): Value {
  const { uniforms, lessons } = w;
  if (key.kind === 'uniform')
    return pick(
      w,
      w.derive([nodes, key], (all: unknown[], name) => all.map((node) => partOf(node, name))),
      index,
    );
  if (uniforms.assume(nodes, (all) => all.some((node) => w.s.work.engine.memory.holds(node)))) refuseRaw(w);
  const scalar = scalarOf(w, key);
  const named =
    scalar.type === 'label' ? [...lessons.labels] : scalar.type === 'bool' ? ['false', 'true'] : undefined;
  const length =
    named?.length ??
    uniforms.assume(nodes, (all) => all.reduce((most: number, node) => Math.max(most, lengthOf(node)), 0));
  if ((length + 1) * nodes.value.length > MAX_NODES)
    w.refuse(
      `a table with more than ${MAX_NODES} places, or with keys that are negative or fractions`,
      'Use a layer, or an array.',
    );
  const own = named ? `i32(${scalar.code})` : indexOf(w, scalar, length);
  const place = named && scalar.missing ? `select(-1, ${own}, ${scalar.missing} == 0)` : own;
  // A key that can miss has a place before the others.
  const spare = place === scalar.code || (named && !scalar.missing) ? 0 : 1;
  const rows = w.derive([nodes], (all: unknown[]) =>
    all.flatMap((node) =>
      Array.from({ length: spare + length }, (_, k) =>
        k < spare ? undefined : partOf(node, named?.[k - spare] ?? k - spare),
      ),
    ),
  );
  return pick(w, rows, `${index} * ${spare + length} + ${spare} + ${place}`);
}

function refuseRaw(w: Writer): never {
  return w.refuse("a raw view of the simulation's memory", 'Hand in the field or the layer itself.');
}

function partAt(w: Writer, { parts, isArray }: Compound, key: Value, name: string): Value {
  if (key.kind === 'uniform' && (key.isConstant || !isArray)) {
    const text = String(settled(w, key, 'a key'));
    if (parts.has(text)) return parts.get(text)!;
    if (text === 'length' && isArray) return constant(parts.size);
    return text in (isArray ? [] : {})
      ? w.refuse(`the method ${text}()`, 'Write a loop.')
      : constant(undefined);
  }
  const scalar = scalarOf(w, key);
  const index = isArray ? indexOf(w, scalar, parts.size) : scalar.code;
  if (!isArray && scalar.type !== 'label') w.refuse('a key of an object that is no text', 'Use an array.');
  const cases = Array.from(
    parts,
    ([text, part]) => [`${index} == ${isArray ? text : w.lessons.labelOf(text)}`, part] as const,
  );
  return choose(w, name, cases, constant(undefined));
}

/**
 * `object[key]`
 * @param name for a variable, should it need one
 */
export function getPart(w: Writer, object: Value, key: Value, name: string): Value {
  if (object.kind === 'handle') return { kind: 'method', name: String(settled(w, key, 'a method')) };
  if ('missing' in object && object.missing)
    w.require(`${object.missing} == 0`, 'A part of null or undefined is read.');
  if (object.kind === 'scalar' && object.isNothing) return object;
  if (object.kind === 'compound') return partAt(w, object, key, name);
  if (object.kind === 'lookup') return lookUp(w, object, key);
  if (object.kind !== 'uniform')
    w.refuse('a part of a number, a text or a newborn', 'Use numbers and fields.');
  if (w.uniforms.assume(object, (node) => w.s.work.engine.memory.holds(node))) refuseRaw(w);
  if (key.kind === 'uniform')
    return w.derive([object, key], (node: Record<string, unknown>, text: string) => node[text]);
  if (!w.uniforms.assume(object, isObject))
    w.refuse('a part of something that is no array or object', 'Check the input.');
  return lookUp(w, { kind: 'lookup', nodes: w.derive([object], (node) => [node]), index: 'i32(0)' }, key);
}

/** The place of a label among those of an enum, or -1. */
export function placeAmong(w: Writer, labels: readonly unknown[], value: Value): string {
  const { type, code, missing } = scalarOf(w, value);
  if (type !== 'label') return 'i32(-1)';
  const cases = labels.map((text, k) => `i32(${code} == ${w.lessons.labelOf(text as string)}) * ${k + 1}`);
  return `((${cases.join(' + ')})${missing ? ` * i32(${missing} == 0)` : ''} - 1)`;
}
