import { evaluate, exponentOf, factorial, productError, scale, series, sumError } from './floats.js';

// ln 2 in two parts. The first has 32 bits, so its product with any exponent is exact.
const LN2_HIGH = 2977044471 / 4294967296;
const LN2_LOW = 1.9082149292705877e-10;

/** (e^r - 1 - r) / r², enough for |r| < 0.7. */
const EXP_SERIES = series(16, (n) => 1 / factorial(n + 2));
/** (2 atanh(s) - 2s - 2s³/3) / s⁵ in powers of s², enough for |s| < 0.172. */
const LOG_SERIES = series(12, (n) => 2 / (2 * n + 5));

/** e^(x + tail), where the tail holds digits below the last of x. */
function expOfSum(x: number, tail: number): number {
  if (x > 710) return Infinity;
  if (!(x > -746)) return x < 0 ? 0 : NaN;
  const k = Math.round(x * Math.LOG2E);
  const high = x - k * LN2_HIGH;
  const low = tail - k * LN2_LOW;
  const r = high + low;
  return scale(1 + (high + (low + r * r * evaluate(EXP_SERIES, r))), k);
}

export function exp(x: number): number {
  return expOfSum(x, 0);
}

/** e^x - 1, accurate near 0. */
export function expm1(x: number): number {
  if (x === 0) return x;
  return Math.abs(x) < 0.7 ? x + x * x * evaluate(EXP_SERIES, x) : exp(x) - 1;
}

/** The k for which x / 2^k lies between √½ and √2. */
function nearestExponent(x: number): number {
  const k = exponentOf(x);
  return k + +(scale(x, -k) > Math.SQRT2);
}

/** ln(1 + f) = 2 atanh(s) with s = f / (2 + f), arranged so that the exact f is the leading term. */
function logNearOne(f: number): number {
  const s = f / (2 + f);
  const z = s * s;
  const z2 = z * z;
  const z4 = z2 * z2;
  // The series in three parts, which a processor works out side by side.
  const first = 2 / 5 + z * (2 / 7) + z2 * (2 / 9 + z * (2 / 11));
  const second = 2 / 13 + z * (2 / 15) + z2 * (2 / 17 + z * (2 / 19));
  return f - s * (f - z * (2 / 3 + z * (first + z4 * (second + z4 * (2 / 21)))));
}

function logOfEdge(x: number): number {
  if (x === 0) return -Infinity;
  return x === Infinity ? x : NaN;
}

/** The natural logarithm. */
export function log(x: number): number {
  if (!(x > 0 && x < Infinity)) return logOfEdge(x);
  const k = nearestExponent(x);
  return k * LN2_HIGH + (logNearOne(scale(x, -k) - 1) + k * LN2_LOW);
}

/** ln(1 + x), accurate near 0. */
export function log1p(x: number): number {
  const sum = 1 + x;
  if (sum === 1) return x;
  if (!(sum > 0 && sum < Infinity)) return logOfEdge(sum);
  return x > -0.29 && x < 0.41 ? logNearOne(x) : log(sum) + sumError(1, x) / sum;
}

/** Exact at powers of 2. */
export function log2(x: number): number {
  if (!(x > 0 && x < Infinity)) return logOfEdge(x);
  const k = nearestExponent(x);
  return k + logNearOne(scale(x, -k) - 1) * Math.LOG2E;
}

/** Exact at powers of 10. */
export function log10(x: number): number {
  const result = log(x) * Math.LOG10E;
  const whole = Math.round(result);
  return Math.abs(result - whole) < 1e-12 && x === Number(`1e${whole}`) ? whole : result;
}

/** x^y for finite x > 0. The product y ln x can reach 745, so ln x is carried in two doubles. */
function positivePower(x: number, y: number): number {
  const k = nearestExponent(x);
  const f = scale(x, -k) - 1;
  const divisor = 2 + f;
  const s = f / divisor;
  const sTail = (f - s * divisor - productError(s, divisor) - s * sumError(2, f)) / divisor;
  const z = s * s;
  const cube = z * s;
  const cubeTail = productError(z, s) + productError(s, s) * s;
  const third = cube / 1.5;
  const thirdTail = (cube - third * 1.5 - productError(third, 1.5) + cubeTail) / 1.5;
  const near = 2 * s + third;
  const high = k * LN2_HIGH + near;
  const roundings = sumError(k * LN2_HIGH, near) + sumError(2 * s, third) + thirdTail + (2 * sTail) / (1 - z);
  const low = roundings + k * LN2_LOW + cube * z * evaluate(LOG_SERIES, z);
  const logarithm = high + low;
  const product = y * logarithm;
  if (product === 0) return 1;
  return expOfSum(product, productError(y, logarithm) + y * sumError(high, low));
}

/** x^y, with the special cases of `**`. Whole results below 2^53 are exact. */
export function pow(x: number, y: number): number {
  // The language fixes these results exactly.
  // oxlint-disable-next-line morula/portable-math
  if (x === 0 || y === 0 || !Number.isFinite(x) || !Number.isFinite(y)) return x ** y;
  if (y === 1) return x;
  if (y === 2) return x * x;
  if (y === 0.5) return Math.sqrt(x);
  if (x < 0) return Number.isInteger(y) ? (y % 2 === 0 ? 1 : -1) * pow(-x, y) : NaN;
  if (Number.isInteger(x) && Number.isInteger(y) && Math.abs(y) <= 53) {
    let exact = 1;
    for (let n = Math.abs(y); n > 0; n--) exact *= x;
    if (exact <= Number.MAX_SAFE_INTEGER) return y > 0 ? exact : 1 / exact;
  }
  return positivePower(x, y);
}

/** e^x / 2, which stays finite a little beyond e^x. */
function halfExp(x: number): number {
  return x < 709 ? exp(x) / 2 : expOfSum(x - 0.6931471805592082, -7.371002565167799e-13);
}

export function sinh(x: number): number {
  const size = Math.abs(x);
  if (size > 20) return Math.sign(x) * halfExp(size);
  const e = expm1(size);
  return (Math.sign(x) * (e + e / (e + 1))) / 2;
}

export function cosh(x: number): number {
  const half = halfExp(Math.abs(x));
  return half + 0.25 / half;
}

export function tanh(x: number): number {
  if (Math.abs(x) > 20) return Math.sign(x);
  const e = expm1(2 * Math.abs(x));
  return (Math.sign(x) * e) / (e + 2);
}
