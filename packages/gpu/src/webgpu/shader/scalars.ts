// JavaScript's primitive values in WGSL.

/** A `label` is a text, known by its number. An `int` has 32 bits, and a `wide` whole number 64. */
export type ScalarType = 'bool' | 'int' | 'wide' | 'real' | 'label';

export interface Scalar {
  readonly kind: 'scalar';
  readonly type: ScalarType;
  readonly code: string;
  /** Of a whole number. Its type follows from them. */
  readonly min: number;
  readonly max: number;
  /** For one that may have no value: code for 0, or for one of `Missing`. Its own value is then 0. */
  readonly missing?: string;
  /** Whether it never has one. */
  readonly isNothing?: boolean;
  /** Whether it comes from the host, and so is the same in every turn. */
  readonly isGiven?: boolean;
  /** For a ratio of whole numbers, which can then be rounded exactly. */
  readonly ratio?: readonly [Scalar, Scalar];
  /** For a place in a list: the number of that. */
  readonly list?: number;
}

/** The last two come from dividing whole numbers by 0. */
export const Missing = { undefined: 1, null: 2, notANumber: 3, infinite: 4 } as const;

/** No slot or site is beyond this, since the heap has no more words. */
export const MAX_PLACE = 2 ** 30;
export const INT_MIN = -(2 ** 31);
export const INT_MAX = 2 ** 31 - 1;
export const WIDE_MAX = 2 ** 53;

export const WGSL_TYPES = { bool: 'bool', int: 'i32', wide: 'vec2u', real: 'f32', label: 'i32' } as const;

export const typeFor = (min: number, max: number): 'int' | 'wide' =>
  min >= INT_MIN && max <= INT_MAX ? 'int' : 'wide';

export const real = (code: string): Scalar => ({
  kind: 'scalar',
  type: 'real',
  code,
  min: -Infinity,
  max: Infinity,
});
export const bool = (code: string): Scalar => ({ kind: 'scalar', type: 'bool', code, min: 0, max: 1 });
export const label = (code: string): Scalar => ({ kind: 'scalar', type: 'label', code, min: 0, max: 0 });
export const int = (code: string, min = INT_MIN, max = INT_MAX): Scalar => ({
  kind: 'scalar',
  type: 'int',
  code,
  min,
  max,
});

export const NOTHING: Scalar = { ...int('i32(0)', 0, 0), isNothing: true };

/** From code for a wide number, which is narrowed if its range allows. */
export function wide(code: string, min: number, max: number): Scalar {
  if (typeFor(min, max) === 'int') return int(`i32(${code}.x)`, min, max);
  return { kind: 'scalar', type: 'wide', code, min: Math.max(min, -WIDE_MAX), max: Math.min(max, WIDE_MAX) };
}

export const unsigned = (word: string): Scalar => wide(`vec2u(u32(${word}), 0u)`, 0, 2 ** 32 - 1);

export const isWhole = ({ type }: Scalar): boolean => type === 'int' || type === 'wide' || type === 'bool';

export function asReal({ type, code }: Scalar): string {
  return type === 'real' ? code : type === 'wide' ? `wide_real(${code})` : `f32(${code})`;
}

/** As `| 0`. */
export function asInt({ type, code }: Scalar): string {
  if (type === 'real') return `real_bits(${code})`;
  return type === 'wide' ? `i32(${code}.x)` : type === 'bool' ? `i32(${code})` : code;
}

/** A real number must be whole. */
export function asWide(value: Scalar): string {
  return value.type === 'wide'
    ? value.code
    : value.type === 'real'
      ? `real_wide(${value.code})`
      : `widen(${asInt(value)})`;
}

export function asType(value: Scalar, type: ScalarType): string {
  return type === 'real'
    ? asReal(value)
    : type === 'wide'
      ? asWide(value)
      : type === 'int'
        ? asInt(value)
        : value.code;
}

/** The two words of a whole number. */
export const wordsOf = (value: number): [low: number, high: number] => [
  value >>> 0,
  Math.floor(value / 2 ** 32) >>> 0,
];
