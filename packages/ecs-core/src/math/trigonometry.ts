import { evaluate, exponentOf, factorial, scale, series, sumError } from './floats.js';

const HALF_PI = Math.PI / 2;
/** What `Math.PI` lacks of π. */
const PI_TAIL = 1.2246467991473532e-16;
// π/2 in three parts. The first two have 33 bits, so their products with a count below 2^20 are exact.
const HALF_PI_1 = 1.5707963267341256;
const HALF_PI_2 = 6.077100506303966e-11;
const HALF_PI_3 = 2.0222662487959506e-21;

const sign = (n: number): number => (n % 2 === 0 ? 1 : -1);
const SIN_SERIES = series(8, (n) => -sign(n) / factorial(2 * n + 3));
const COS_SERIES = series(8, (n) => sign(n) / factorial(2 * n + 4));
const ATAN_SERIES = series(14, (n) => -sign(n) / (2 * n + 3));
/** atan(k / 4). */
const ATAN_QUARTERS = [0, 0.24497866312686414, 0.4636476090008061, 0.6435011087932844, Math.PI / 4];

const FRACTION_BITS = 1200;
let exactHalfPi: bigint | undefined;

/** atan(1 / n) in fixed point. */
function exactAtanOfInverse(n: bigint): bigint {
  let sum = 0n;
  for (let k = 1n, power = (1n << BigInt(FRACTION_BITS)) / n; power !== 0n; k += 2n, power /= -n * n) {
    sum += power / k;
  }
  return sum;
}

/** The result of `reduce`: the number of quarter turns modulo 4, and the angle left, within ±π/4. */
const reduced = new Float64Array(2);

/** Reduces a large angle in integers, with π from Machin's formula. */
function reduceExactly(x: number): void {
  exactHalfPi ??= 8n * exactAtanOfInverse(5n) - 2n * exactAtanOfInverse(239n);
  const shift = exponentOf(x) - 52;
  const fixed = BigInt(scale(x, -shift)) << BigInt(FRACTION_BITS + shift);
  const turns = (fixed + exactHalfPi / 2n) / exactHalfPi;
  reduced[0] = Number(turns & 3n);
  reduced[1] = scale(Number((fixed - turns * exactHalfPi) >> BigInt(FRACTION_BITS - 200)), -200);
}

function reduce(x: number): void {
  if (x > 1e5 && x < Infinity) return reduceExactly(x);
  const turns = Math.round(x / HALF_PI);
  reduced[0] = turns & 3;
  // The angle is rounded only once: a second rounding would use up the error that the tangent may have.
  const head = x - turns * HALF_PI_1;
  const middle = -turns * HALF_PI_2;
  reduced[1] = head + middle + (sumError(head, middle) - turns * HALF_PI_3);
}

/** The sine of r plus a number of quarter turns. */
function sineAt(turns: number, r: number): number {
  const z = r * r;
  const value =
    turns & 1 ? 1 - (z / 2 - z * z * evaluate(COS_SERIES, z)) : r + r * z * evaluate(SIN_SERIES, z);
  return turns & 2 ? -value : value;
}

export function sin(x: number): number {
  reduce(Math.abs(x));
  return Math.sign(x) * sineAt(reduced[0], reduced[1]);
}

export function cos(x: number): number {
  reduce(Math.abs(x));
  return sineAt(reduced[0] + 1, reduced[1]);
}

export function tan(x: number): number {
  reduce(Math.abs(x));
  return (Math.sign(x) * sineAt(reduced[0], reduced[1])) / sineAt(reduced[0] + 1, reduced[1]);
}

/** For x from 0 to 1. */
function smallAtan(x: number): number {
  const k = Math.floor(4 * x);
  const t = (x - k / 4) / (1 + (x * k) / 4);
  return ATAN_QUARTERS[k] + (t + t * t * t * evaluate(ATAN_SERIES, t * t));
}

export function atan(x: number): number {
  return atan2(x, 1);
}

const isNegative = (x: number): boolean => x < 0 || Object.is(x, -0);

/** The angle of the point (x, y), from -π to π. */
export function atan2(y: number, x: number): number {
  if (Number.isNaN(x) || Number.isNaN(y)) return NaN;
  const rise = Math.abs(y);
  const run = Math.abs(x);
  let angle: number;
  if (rise === run) angle = rise === 0 ? 0 : Math.PI / 4;
  else angle = rise < run ? smallAtan(rise / run) : HALF_PI - (smallAtan(run / rise) - PI_TAIL / 2);
  if (isNegative(x) && (rise === 0 || run !== 0)) angle = Math.PI - (angle - PI_TAIL);
  return isNegative(y) ? -angle : angle;
}

export function asin(x: number): number {
  return atan2(x, Math.sqrt((1 - x) * (1 + x)));
}

export function acos(x: number): number {
  return atan2(Math.sqrt((1 - x) * (1 + x)), x);
}
