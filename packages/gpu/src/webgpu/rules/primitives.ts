// From values to the scalars of WGSL.
import { type Format, LARGEST_REAL, SMALLEST_SCALE } from '../../state/mirror.js';
import {
  asInt,
  asReal,
  bool,
  int,
  INT_MAX,
  isWhole,
  label,
  Missing,
  NOTHING,
  real,
  type Scalar,
  wide,
  WIDE_MAX,
  wordsOf,
} from '../shader/scalars.js';
import type { Uniform } from './uniforms.js';
import { isObject, type Value } from './values.js';
import type { Writer } from './writer.js';

/** The sizes up to which whole numbers from the host share a kernel. Real numbers are the class after these. */
const CLASSES = [2 ** 15, INT_MAX, WIDE_MAX];
/** Single precision holds every whole number up to here. */
const EXACT = 2 ** 24;

function classOf(value: number): number {
  const found = Number.isInteger(value) ? CLASSES.findIndex((size) => Math.abs(value) <= size) : -1;
  return found < 0 ? CLASSES.length : found;
}

/** Reads one word from the host, as a function of each number. */
type Carrier = (format: Format, wordOf: (value: number) => number) => string;

/** A number from the host, in the narrowest type that holds all of some. */
export function numberFrom(w: Writer, numbers: Uniform<readonly number[]>, carry: Carrier): Scalar {
  const { classes } = w.lessons;
  const widest = (values: readonly number[]): number =>
    values.reduce((most, value) => Math.max(most, classOf(value)), 0);
  const own = Math.max(widest(numbers.value), classes.get(numbers.origin) ?? 0);
  if (!numbers.isConstant) classes.set(numbers.origin, own);
  w.uniforms.assume(numbers, (values) => widest(values) <= own);
  if (own === CLASSES.length) {
    const isHuge = (value: number): boolean => Math.abs(value) > LARGEST_REAL && Number.isFinite(value);
    if (w.uniforms.assume(numbers, (values) => values.some(isHuge)))
      refuseSize(w, numbers.value.find(isHuge)!);
    return real(carry('real', Number));
  }
  const [min, max] = numbers.isConstant
    ? [Math.min(0, ...numbers.value), Math.max(0, ...numbers.value)]
    : [-CLASSES[own], CLASSES[own]];
  if (CLASSES[own] <= INT_MAX) return int(carry('int', Number), min, max);
  return wide(
    `vec2u(vec2i(${[0, 1].map((k) => carry('int', (value) => wordsOf(value)[k])).join(', ')}))`,
    min,
    max,
  );
}

export function refuseSize(w: Writer, value: number): never {
  return w.refuse(
    `the number ${value}`,
    `A GPU computes in single precision, with sizes from ${SMALLEST_SCALE} to 3e38. Choose other units.`,
  );
}

export const isTiny = (value: unknown): boolean =>
  typeof value === 'number' && value !== 0 && Math.abs(value) < SMALLEST_SCALE;

function fromHost(w: Writer, uniform: Uniform): Scalar {
  const { s, uniforms } = w;
  const { value, isConstant } = uniform;
  if (uniforms.assume(uniform, (each) => typeof each) === 'boolean')
    return bool(isConstant ? String(value) : s.flag(() => uniform.value as boolean));
  if (typeof value === 'number') {
    // What the rule computes may fade to 0, but not what it is given.
    const isGiven = isConstant || typeof uniform.origin === 'number';
    if (isGiven && uniforms.assume(uniform, isTiny)) refuseSize(w, value);
    const numbers = uniforms.add(uniform.origin, [uniform], (each: number) => [each]);
    const number = numberFrom(w, numbers, (format, wordOf) =>
      s[format](isConstant ? wordOf(value) : () => wordOf(uniform.value as number)),
    );
    return { ...number, isGiven: true, ...(isConstant && isWhole(number) && { min: value, max: value }) };
  }
  uniforms.assume(uniform, (each) => each);
  if (typeof value === 'string') return label(s.int(w.lessons.labelOf(value)));
  if (value === null || value === undefined)
    return { ...NOTHING, missing: s.int(value === null ? Missing.null : Missing.undefined) };
  return refuseObject(w);
}

function refuseObject(w: Writer): never {
  return w.refuse('an agent, a list or an object as a whole', 'Use its fields one by one.');
}

export function scalarOf(w: Writer, value: Value): Scalar {
  if (value.kind === 'scalar') return value;
  return value.kind === 'uniform' ? w.fix(fromHost(w, value)) : refuseObject(w);
}

/** A value in arithmetic. Where JavaScript would go on with NaN in place of a whole number, the device stops. */
export function numberOf(w: Writer, value: Value): Scalar {
  const scalar = scalarOf(w, value);
  const { type, missing } = scalar;
  if (type === 'label') w.refuse('a text as a number', 'On a GPU texts can only be compared for equality.');
  if (missing)
    w.require(
      `${missing} == 0 || ${missing} == ${Missing.null}`,
      'A value in a calculation is undefined, or comes from dividing a whole number by 0.',
    );
  return { ...(type === 'bool' ? int(asInt(scalar), 0, 1) : scalar), missing: undefined, isNothing: false };
}

export const realOf = (w: Writer, value: Value): string => asReal(numberOf(w, value));

/** A number that joins real ones as it is, as in `Math.min(Infinity, id)`, must not be rounded on the way. */
export function exactReal(w: Writer, value: Scalar): string {
  if (isWhole(value) && !value.isGiven && Math.max(-value.min, value.max) > EXACT) requireExact(w, value);
  return asReal(value);
}

export function requireExact(w: Writer, value: Scalar): void {
  w.require(
    `abs(${asReal(value)}) < ${EXACT}.0`,
    `A whole number of ${EXACT} or more is mixed with fractions or Infinity, and single precision would round it. Keep it among whole numbers.`,
  );
}

/** An index, with -1 for a value that is none below `end`. */
export function indexOf(w: Writer, value: Value, end: number): string {
  const index = scalarOf(w, value);
  const { type, code, missing } = index;
  if (type === 'label' || type === 'bool') return 'i32(-1)';
  if (type === 'int' && !missing && index.min >= 0 && index.max < end) return code;
  const test = {
    int: `${code} >= 0 && ${code} < ${end}`,
    wide: `${code}.y == 0u && ${code}.x < ${end}u`,
    real: `is_whole(${code}) && ${code} >= 0.0 && ${code} < ${w.s.real(end)}`,
  }[type];
  return w.keep(`select(-1, ${asInt(index)}, ${test}${missing ? ` && ${missing} == 0` : ''})`);
}

/** Whether a value is true, as WGSL. */
export function truthOf(w: Writer, value: Value): string {
  if (value.kind === 'uniform')
    return value.isConstant ? String(Boolean(value.value)) : w.s.flag(() => Boolean(value.value));
  if (value.kind === 'compound' || value.kind === 'lookup')
    return value.missing ? `(${value.missing} == 0)` : 'true';
  const { type, code, missing } = scalarOf(w, value);
  const own =
    type === 'bool'
      ? code
      : type === 'wide'
        ? `any(${code} != vec2u())`
        : type === 'real'
          ? `(${code} != 0.0 && !is_nan(${code}))`
          : `(${code} != 0)`;
  return missing ? `(${own} || ${missing} == ${Missing.infinite})` : own;
}

/** The value of an argument that must be the same in every turn. */
export function settled(w: Writer, value: Value | undefined, what: string): unknown {
  if (value === undefined) return undefined;
  if (value.kind !== 'uniform')
    w.refuse(`${what} that can differ from turn to turn`, 'Hand it in as an input.');
  return w.uniforms.assume(value, (each) => each);
}

export const isHostObject = (w: Writer, value: Value): value is Uniform<object> =>
  value.kind === 'uniform' && w.uniforms.assume(value, isObject);
