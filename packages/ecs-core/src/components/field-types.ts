import type { Agent } from '../agents/agent.js';
import { checkNumber, show } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import { suggest } from '../errors/suggest.js';
import type { ArrayType, NumberArray } from '../memory/memory.js';
import { copyData } from '../state/plain-data.js';
import type { Component } from './component.js';

const SAFE = Number.MAX_SAFE_INTEGER;

/** The array behind each type of number, and the range of the whole ones. */
export const NUMBERS = {
  f64: { array: Float64Array },
  f32: { array: Float32Array },
  i8: { array: Int8Array, min: -128, max: 127 },
  i16: { array: Int16Array, min: -32768, max: 32767 },
  i32: { array: Int32Array, min: -2147483648, max: 2147483647 },
  i53: { array: Float64Array, min: -SAFE, max: SAFE },
  u8: { array: Uint8Array, min: 0, max: 255 },
  u16: { array: Uint16Array, min: 0, max: 65535 },
  u32: { array: Uint32Array, min: 0, max: 4294967295 },
} satisfies Record<string, { array: ArrayType; min?: number; max?: number }>;

/** How a field is stored. It is plain data, so that a snapshot can describe its own components. */
export type Layout =
  | { readonly type: keyof typeof NUMBERS | 'bool' | 'ref' | 'data' }
  | { readonly type: 'enum'; readonly labels: readonly string[] }
  | { readonly type: 'vec'; readonly length: number };

function problemWith(layout: Layout, value: unknown): string | undefined {
  switch (layout.type) {
    case 'data':
      return undefined;
    case 'ref':
      return value === null ? undefined : 'It holds an agent or null.';
    case 'bool':
      return typeof value === 'boolean' ? undefined : 'It holds true or false.';
    case 'enum':
      return layout.labels.includes(value as string) ? undefined : suggest(String(value), layout.labels);
    case 'vec': {
      const fits = Array.isArray(value) && value.filter((part) => typeof part === 'number').length;
      return fits === layout.length && (value as unknown[]).length === fits
        ? undefined
        : `It holds an array of ${layout.length} numbers.`;
    }
    case 'f64':
    case 'f32':
      return typeof value === 'number' ? undefined : 'It holds a number.';
    default: {
      const { min, max } = NUMBERS[layout.type];
      return typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max
        ? undefined
        : `As ${layout.type} it holds whole numbers from ${min} to ${max}: round the value, or use a wider type.`;
    }
  }
}

/** Throws unless a field of this layout can hold the value. A living agent for a `ref` is checked elsewhere. */
export function checkFits(name: string, layout: Layout, value: unknown): void {
  const problem = problemWith(layout, value);
  if (problem) throw new InputError(`Field '${name}' cannot hold ${show(value)}. ${problem}`);
}

/** The type of a field: `T` is what a handle reads and writes, and `Raw` is its column. */
export class FieldType<T = unknown, Raw = unknown> {
  declare readonly raw?: Raw;

  constructor(
    /** @internal */
    readonly layout: Layout,
    readonly initial: T,
  ) {}

  /** The same type, with another value for agents that are given none. */
  default(value: T): FieldType<T, Raw> {
    checkFits('default', this.layout, value);
    return new FieldType(this.layout, copyData('A default', value, true));
  }
}

const number = <Raw extends NumberArray>(type: keyof typeof NUMBERS): FieldType<number, Raw> =>
  new FieldType({ type }, 0);

/** A real number in double precision. */
export const f64 = number<Float64Array>('f64');
/** A real number, rounded to single precision when it is stored. */
export const f32 = number<Float32Array>('f32');
/** A whole number from -128 to 127. Storing anything else throws. */
export const i8 = number<Int8Array>('i8');
/** A whole number from -32,768 to 32,767. Storing anything else throws. */
export const i16 = number<Int16Array>('i16');
/** A whole number from -2^31 to 2^31 - 1. Storing anything else throws. */
export const i32 = number<Int32Array>('i32');
/** Any whole number that JavaScript holds exactly: up to ±(2^53 - 1). */
export const i53 = number<Float64Array>('i53');
/** A whole number from 0 to 255. Storing anything else throws. */
export const u8 = number<Uint8Array>('u8');
/** A whole number from 0 to 65,535. Storing anything else throws. */
export const u16 = number<Uint16Array>('u16');
/** A whole number from 0 to 2^32 - 1. Storing anything else throws. */
export const u32 = number<Uint32Array>('u32');
/** True or false; 1 or 0 in the raw column. */
export const bool = new FieldType<boolean, Uint8Array>({ type: 'bool' }, false);

/** One of up to 256 labels, by default the first. The raw column holds the label's index. */
export function enumOf<const Label extends string>(
  ...labels: [Label, ...Label[]]
): FieldType<Label, Uint8Array> {
  checkNumber('The number of labels of an enum', labels.length, { min: 1, max: 256 });
  if (labels.some((label, index) => typeof label !== 'string' || labels.indexOf(label) !== index)) {
    throw new InputError(`The labels of an enum must be different texts, but are ${show(labels)}.`);
  }
  return new FieldType({ type: 'enum', labels }, labels[0]);
}

/** A vector of N numbers. */
export type Vector<N extends number, Parts extends number[] = []> = number extends N
  ? readonly number[]
  : Parts['length'] extends N
    ? Readonly<Parts>
    : Vector<N, [...Parts, number]>;

/**
 * 2 to 16 real numbers. A vector is a value, like a number: reading gives a frozen array, and you change it by
 * assigning a new one. In the raw column an agent's parts lie together.
 */
export function vec<const N extends number>(length: N): FieldType<Vector<N>, Float64Array> {
  checkNumber('The length of a vector', length, { min: 2, max: 16, integer: true });
  const zeros: unknown = Array.from({ length }, () => 0);
  return new FieldType({ type: 'vec', length }, zeros as Vector<N>);
}

/**
 * Another agent, or null. It reads null once that agent is removed. `ref<typeof Wolf>()` types the target's
 * fields. The raw column holds two numbers an agent: the target's id and its slot.
 */
export function ref<C extends Component = never>(): FieldType<Agent<C> | null, Float64Array> {
  return new FieldType({ type: 'ref' }, null);
}

/** Any plain data. It is slow: each agent has its own deep copy, made anew on assignment and on cloning. */
export function data<T>(initial: T): FieldType<T, T[]> {
  return new FieldType({ type: 'data' }, copyData('The default of a data field', initial, true));
}
