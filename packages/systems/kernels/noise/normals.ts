// Standard normal draws by Box and Muller's method, two from each block of the counter-based generator, for four keys at once.
import { intAt, realAt } from '../../../spaces/kernels/geometry';

const MANTISSA: i64 = 0x000fffffffffffff;
const ONE: i64 = 0x3ff0000000000000;
// oxlint-disable-next-line no-loss-of-precision -- AssemblyScript keeps all 64 bits.
const ROOT_HALF: i64 = 0x3fe6a09e667f3bcd;
const TWO_52: i64 = 0x4330000000000000;

// @inline
function rotate(words: v128, bits: i32): v128 {
  return v128.or(i32x4.shl(words, bits), i32x4.shr_u(words, 32 - bits));
}

/** One step of Horner's rule. */
// @inline
function next(sum: v128, x: v128, coefficient: f64): v128 {
  return f64x2.add(f64x2.mul(sum, x), f64x2.splat(coefficient));
}

/** The upper 52 bits as a number from 1 up to 2. */
// @inline
function fromOneToTwo(bits: v128): v128 {
  return v128.or(i64x2.shr_u(bits, 12), i64x2.splat(ONE));
}

/** For normal, positive numbers. */
// @inline
function logarithm(x: v128): v128 {
  const shifted = i64x2.add(x, i64x2.splat(ONE - ROOT_HALF));
  const exponent = f64x2.sub(
    v128.or(i64x2.shr_u(shifted, 52), i64x2.splat(TWO_52)),
    f64x2.splat(4503599627370496.0 + 1023),
  );
  const near = i64x2.add(v128.and(shifted, i64x2.splat(MANTISSA)), i64x2.splat(ROOT_HALF));
  const s = f64x2.div(f64x2.sub(near, f64x2.splat(1)), f64x2.add(near, f64x2.splat(1)));
  const z = f64x2.mul(s, s);
  const w = f64x2.mul(z, z);
  const even = next(next(next(next(f64x2.splat(2.0 / 17), w, 2.0 / 13), w, 2.0 / 9), w, 2.0 / 5), w, 2);
  const odd = next(next(next(next(f64x2.splat(2.0 / 19), w, 2.0 / 15), w, 2.0 / 11), w, 2.0 / 7), w, 2.0 / 3);
  return f64x2.add(
    f64x2.mul(exponent, f64x2.splat(Math.LN2)),
    f64x2.mul(s, f64x2.add(even, f64x2.mul(odd, z))),
  );
}

/** The upper bits of `turn` give an angle within an eighth of a turn, and its lowest two the quarter. */
// @inline
function storePair(size: v128, turn: v128, sd: f64, first: usize, second: usize): void {
  const radius = f64x2.mul(
    f64x2.splat(sd),
    f64x2.sqrt(f64x2.mul(f64x2.splat(-2), logarithm(f64x2.sub(f64x2.splat(2), fromOneToTwo(size))))),
  );
  const angle = f64x2.mul(f64x2.sub(fromOneToTwo(turn), f64x2.splat(1.5)), f64x2.splat(Math.PI / 2));
  const z = f64x2.neg(f64x2.mul(angle, angle));
  let series = next(next(f64x2.splat(1.0 / 1307674368000), z, 1.0 / 6227020800), z, 1.0 / 39916800);
  series = next(
    next(next(next(next(series, z, 1.0 / 362880), z, 1.0 / 5040), z, 1.0 / 120), z, 1.0 / 6),
    z,
    1,
  );
  const sine = f64x2.mul(angle, series);
  const cosine = f64x2.sqrt(f64x2.sub(f64x2.splat(1), f64x2.mul(sine, sine)));
  const swap = i64x2.neg(v128.and(turn, i64x2.splat(1)));
  const signed = v128.xor(radius, i64x2.shl(i64x2.shr_u(turn, 1), 63));
  v128.store(first, f64x2.mul(signed, v128.bitselect(sine, cosine, swap)));
  v128.store(second, f64x2.mul(signed, v128.bitselect(cosine, sine, swap)));
}

// @inline
function wordsOf(keys: usize, k: i32, shift: i64): v128 {
  return i32x4(
    ((realAt(keys, k) as i64) >> shift) as i32,
    ((realAt(keys, k + 1) as i64) >> shift) as i32,
    ((realAt(keys, k + 2) as i64) >> shift) as i32,
    ((realAt(keys, k + 3) as i64) >> shift) as i32,
  );
}

/**
 * An item is four of the `keys`, which are ids or sites. Their counter is the key, `pair` and `round`, as in
 * `CounterRandom`. `schedule` holds Threefry's five key words, and then the first four again.
 */
export function drawNormals(
  from: i32,
  to: i32,
  _thread: i32,
  keys: usize,
  schedule: usize,
  pair: i32,
  round: i32,
  sd: f64,
  firsts: usize,
  seconds: usize,
): f64 {
  for (let k = 4 * from; k < 4 * to; k += 4) {
    let a = i32x4.add(wordsOf(keys, k, 0), v128.load32_splat(schedule));
    let b = i32x4.add(wordsOf(keys, k, 32), v128.load32_splat(schedule, 4));
    let c = i32x4.splat(pair + intAt(schedule, 2));
    let d = i32x4.splat(round + intAt(schedule, 3));
    for (let injection = 1; injection <= 5; injection++) {
      const odd = (injection & 1) === 1;
      b = v128.xor(rotate(b, odd ? 10 : 6), (a = i32x4.add(a, b)));
      d = v128.xor(rotate(d, odd ? 26 : 20), (c = i32x4.add(c, d)));
      d = v128.xor(rotate(d, odd ? 11 : 17), (a = i32x4.add(a, d)));
      b = v128.xor(rotate(b, odd ? 21 : 11), (c = i32x4.add(c, b)));
      b = v128.xor(rotate(b, odd ? 13 : 25), (a = i32x4.add(a, b)));
      d = v128.xor(rotate(d, odd ? 27 : 10), (c = i32x4.add(c, d)));
      d = v128.xor(rotate(d, odd ? 23 : 18), (a = i32x4.add(a, d)));
      b = v128.xor(rotate(b, odd ? 5 : 20), (c = i32x4.add(c, b)));
      a = i32x4.add(a, i32x4.splat(intAt(schedule, injection)));
      b = i32x4.add(b, i32x4.splat(intAt(schedule, injection + 1)));
      c = i32x4.add(c, i32x4.splat(intAt(schedule, injection + 2)));
      d = i32x4.add(d, i32x4.splat(intAt(schedule, injection + 3) + injection));
    }
    const at = (k as usize) << 3;
    storePair(
      v128.shuffle<i32>(b, a, 0, 4, 1, 5),
      v128.shuffle<i32>(d, c, 0, 4, 1, 5),
      sd,
      firsts + at,
      seconds + at,
    );
    storePair(
      v128.shuffle<i32>(b, a, 2, 6, 3, 7),
      v128.shuffle<i32>(d, c, 2, 6, 3, 7),
      sd,
      firsts + at + 16,
      seconds + at + 16,
    );
  }
  return 0;
}
