import { InputError } from '../errors/errors.js';
import type { NumberArray } from '../memory/memory.js';

const MAX_DEPTH = 100;

export function isNumberArray(value: unknown): value is NumberArray {
  if (!ArrayBuffer.isView(value) || value instanceof DataView) return false;
  return !(value instanceof BigInt64Array || value instanceof BigUint64Array);
}

/** Walks plain data: the entries of an array or plain object, and an error for anything else with parts. */
export function entriesOf(what: string, value: unknown, depth: number): [string, unknown][] | undefined {
  const kind = typeof value;
  if (value === null || ['undefined', 'number', 'string', 'boolean'].includes(kind)) return undefined;
  if (depth > MAX_DEPTH) throw new InputError(`${what} contains itself, or nests deeper than ${MAX_DEPTH}.`);
  if (Array.isArray(value)) return Array.from(value, (item, index) => [String(index), item]);
  const prototype: unknown = kind === 'object' ? Object.getPrototypeOf(value) : undefined;
  if (prototype === null || prototype === Object.prototype) return Object.entries(value as object);
  throw new InputError(
    `${what} must be plain data (numbers, text, booleans, null, arrays, typed arrays and plain objects), ` +
      `but holds a value of type ${kind === 'object' ? (value as object).constructor.name : kind}.`,
  );
}

/** A deep copy, in which nothing is shared. A frozen one refuses changes, except to its typed arrays. */
export function copyData<T>(what: string, value: T, frozen = false, depth = 0): T {
  if (isNumberArray(value)) return new (value.constructor as new (from: NumberArray) => T)(value);
  const entries = entriesOf(what, value, depth);
  if (!entries) return value;
  for (const entry of entries) entry[1] = copyData(what, entry[1], frozen, depth + 1);
  const copy = Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
  return (frozen ? Object.freeze(copy) : copy) as T;
}
