// Exact operations on doubles, from which the portable functions are built.

const bits = new DataView(new ArrayBuffer(8));
const SMALLEST_NORMAL = 2.2250738585072014e-308;

/** Building a power from its bits would stall the processor, which must join two stores for one load. */
const POWERS = new Float64Array(2046);
for (let k = 0; k < POWERS.length; k++) POWERS[k] = k === 0 ? SMALLEST_NORMAL : 2 * POWERS[k - 1];

/** 2^k, for whole k from -1022 to 1023. */
function powerOfTwo(k: number): number {
  return POWERS[k + 1022];
}

/** x × 2^k, for whole k from -2044 to 2046. */
export function scale(x: number, k: number): number {
  if (k >= -1022 && k <= 1023) return x * powerOfTwo(k);
  return x * powerOfTwo(k >> 1) * powerOfTwo(k - (k >> 1));
}

/** floor(log2(x)), for finite x > 0. */
export function exponentOf(x: number): number {
  const shift = x < SMALLEST_NORMAL ? 64 : 0;
  bits.setFloat64(0, shift === 0 ? x : x * powerOfTwo(shift));
  return (bits.getUint32(0) >>> 20) - 1023 - shift;
}

/** What rounding lost from a + b. */
export function sumError(a: number, b: number): number {
  const sum = a + b;
  const fromB = sum - a;
  return a - (sum - fromB) + (b - fromB);
}

/** What rounding lost from a × b, by splitting each factor into halves whose products are exact. */
export function productError(a: number, b: number): number {
  const aSpread = 134217729 * a;
  const bSpread = 134217729 * b;
  const aHigh = aSpread - (aSpread - a);
  const bHigh = bSpread - (bSpread - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

export function factorial(n: number): number {
  return n < 2 ? 1 : n * factorial(n - 1);
}

/** The coefficients of a power series; `count` is even. */
export function series(count: number, coefficient: (n: number) => number): Float64Array {
  return Float64Array.from({ length: count }, (_, n) => coefficient(n));
}

/** Sums a series at x. Even and odd terms are two chains that the processor overlaps. */
export function evaluate(coefficients: Float64Array, x: number): number {
  const square = x * x;
  let even = 0;
  let odd = 0;
  for (let n = coefficients.length - 2; n >= 0; n -= 2) {
    even = even * square + coefficients[n];
    odd = odd * square + coefficients[n + 1];
  }
  return even + odd * x;
}
