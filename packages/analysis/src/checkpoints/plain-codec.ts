// Plain data as JSON, with its typed arrays apart. What JSON lacks is an object with the key `$`.
import { InputError } from '@morula/ecs-core';

const ARRAYS = {
  f64: Float64Array,
  f32: Float32Array,
  i8: Int8Array,
  i16: Int16Array,
  i32: Int32Array,
  u8: Uint8Array,
  u8c: Uint8ClampedArray,
  u16: Uint16Array,
  u32: Uint32Array,
};
const MAX_DEPTH = 200;

type Tagged = { $: string; entries: [string, unknown][]; at: number; length: number };

export const padded = (bytes: number): number => 8 * Math.ceil(bytes / 8);

/** The arrays are views of the originals. Each starts at a multiple of 8 bytes from the first. */
export function pack(root: unknown): { tree: unknown; arrays: Uint8Array[]; bytes: number } {
  const arrays: Uint8Array[] = [];
  let bytes = 0;
  function visit(value: unknown, depth: number): unknown {
    if (depth > MAX_DEPTH)
      throw new InputError(`A checkpoint's data can nest ${MAX_DEPTH} deep, and cannot contain itself.`);
    if (value === undefined) return { $: 'undefined' };
    if (typeof value === 'number')
      return Object.is(value, -0) ? { $: '-0' } : Number.isFinite(value) ? value : { $: String(value) };
    if (typeof value === 'string' || typeof value === 'boolean' || value === null) return value;
    if (Array.isArray(value)) return Array.from(value, (item) => visit(item, depth + 1));
    const type = Object.entries(ARRAYS).find(([, kind]) => value instanceof kind)?.[0];
    if (type !== undefined) {
      const { buffer, byteOffset, byteLength, length } = value as Float64Array;
      const at = bytes;
      arrays.push(new Uint8Array(buffer, byteOffset, byteLength));
      bytes += padded(byteLength);
      return { $: type, at, length };
    }
    const prototype: unknown = typeof value === 'object' ? Object.getPrototypeOf(value) : undefined;
    if (prototype !== null && prototype !== Object.prototype)
      throw new InputError(
        'A checkpoint holds only plain data: numbers, text, booleans, null, arrays and plain objects.',
      );
    const entries = Object.entries(value).map(([key, item]) => [key, visit(item, depth + 1)]);
    return Object.hasOwn(value, '$') || Object.hasOwn(value, '__proto__')
      ? { $: 'object', entries }
      : Object.fromEntries(entries);
  }
  return { tree: visit(root, 0), arrays, bytes };
}

/** Throws a `TypeError` or a `RangeError` for a tree that `pack` cannot have made. The result shares no memory with `body`. */
export function unpack(root: unknown, body: Uint8Array): unknown {
  let used = 0;
  function arrayOf(tag: string, at: number, length: number): unknown {
    if (!Object.hasOwn(ARRAYS, tag)) throw new TypeError('It has a value of no known type.');
    const kind = ARRAYS[tag as 'f64'];
    const end = at + length * kind.BYTES_PER_ELEMENT;
    if (!(Number.isInteger(at) && Number.isInteger(length) && at >= 0 && length >= 0 && end <= body.length))
      throw new RangeError('An array lies outside it.');
    // Else a small file could ask for any amount of memory.
    if ((used += end - at) > body.length) throw new RangeError('Its arrays overlap.');
    const array = new kind(length);
    new Uint8Array(array.buffer).set(body.subarray(at, end));
    return array;
  }
  function visit(tree: unknown, depth: number): unknown {
    if (typeof tree !== 'object' || tree === null) return tree;
    if (depth > MAX_DEPTH) throw new RangeError('It nests too deeply.');
    const objectOf = (entries: [string, unknown][]): object =>
      Object.fromEntries(entries.map(([key, item]) => [key, visit(item, depth + 1)]));
    if (Array.isArray(tree)) return tree.map((item) => visit(item, depth + 1));
    if (Object.hasOwn(tree, '__proto__')) throw new TypeError('It has the key __proto__.');
    if (!Object.hasOwn(tree, '$')) return objectOf(Object.entries(tree));
    const { $: tag, entries, at, length } = tree as Tagged;
    if (tag === 'object') return objectOf(entries);
    if (tag === 'undefined') return undefined;
    return ['-0', 'NaN', 'Infinity', '-Infinity'].includes(tag) ? Number(tag) : arrayOf(tag, at, length);
  }
  return visit(root, 0);
}
