// Shared with the kernels of other packages. Comments that say `@inline` become decorators in the build.

/** A point is x, y, z and radius, in double precision. */
export const POINT_BYTES: usize = 32;

// @inline
export function intAt(array: usize, index: i32): i32 {
  return load<i32>(array + ((index as usize) << 2));
}

// @inline
export function setInt(array: usize, index: i32, value: i32): void {
  store<i32>(array + ((index as usize) << 2), value);
}

// @inline
export function realAt(array: usize, index: i32): f64 {
  return load<f64>(array + ((index as usize) << 3));
}

// @inline
export function setReal(array: usize, index: i32, value: f64): void {
  store<f64>(array + ((index as usize) << 3), value);
}

/** 1 / period, or 0 for an axis that is not periodic, whose period is given as 0. */
// @inline
export function inverseOf(period: f64): f64 {
  return period > 0 ? 1 / period : 0;
}

/** Two offsets, each the shortest way round. */
// @inline
export function shortest(offsets: v128, period: v128, inverse: v128): v128 {
  return f64x2.sub(offsets, f64x2.mul(period, f64x2.nearest(f64x2.mul(offsets, inverse))));
}

// @inline
export function squaredLength(x: v128, y: v128, z: v128): v128 {
  return f64x2.add(f64x2.add(f64x2.mul(x, x), f64x2.mul(y, y)), f64x2.mul(z, z));
}

/** Two elements of a column, one in each lane. */
// @inline
export function gather(column: usize, first: i32, second: i32): v128 {
  const one = v128.load64_zero(column + ((first as usize) << 3));
  return v128.load64_lane(column + ((second as usize) << 3), one, 1);
}

/** If both places are the same, the first lane stays. So an odd last item can stand in for its missing partner. */
// @inline
export function scatter(column: usize, first: i32, second: i32, values: v128): void {
  v128.store64_lane(column + ((second as usize) << 3), values, 1);
  v128.store64_lane(column + ((first as usize) << 3), values, 0);
}

/**
 * Brings an address into the cache; in a short loop many such loads wait for memory together. WebAssembly has no
 * prefetch, but no compiler drops a load that could trap.
 */
// @inline
export function touch(address: usize): void {
  load<u8>(address);
}

/** Whether the ascending slots from `from` up to `to` have no gap, so that whole vectors of a column can be read. */
// @inline
export function isDense(slots: usize, from: i32, to: i32): bool {
  return intAt(slots, to - 1) - intAt(slots, from) === to - 1 - from;
}

/** The first lanes of two vectors. */
// @inline
export function low(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

/** The second lanes of two vectors. */
// @inline
export function high(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}
