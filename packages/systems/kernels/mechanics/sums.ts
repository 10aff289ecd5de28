import { intAt, POINT_BYTES, realAt, setReal, touch } from '../../../spaces/kernels/geometry';

/** 2^64, at which a sum wraps round. */
const TURN: f64 = 18446744073709551616.0;

/** Where members that are close in slot lie more than `SCATTERED` places apart, a block's sums are fetched first. */
const BLOCK = 256;
const SCATTERED = 8192;

// @inline
function placeOf(members: usize, places: usize, k: i32): i32 {
  return intAt(places, intAt(members, k));
}

// @inline
function clear(sum: usize): void {
  v128.store(sum, i64x2.splat(0));
  v128.store(sum, i64x2.splat(0), 16);
}

/** Adds what `sumPairForces` has summed to the members' forces, and clears the sums. */
export function addSums(
  from: i32,
  to: i32,
  _thread: i32,
  members: usize,
  places: usize,
  sums: usize,
  unit: f64,
  fx: usize,
  fy: usize,
  fz: usize,
): f64 {
  for (let first = from; first < to; first += BLOCK) {
    const end = min(first + BLOCK, to);
    if (abs(placeOf(members, places, first) - placeOf(members, places, end - 1)) > SCATTERED)
      for (let k = first; k < end; k++) touch(sums + (placeOf(members, places, k) as usize) * POINT_BYTES);
    for (let k = first; k < end; k++) {
      const slot = intAt(members, k);
      const sum = sums + (intAt(places, slot) as usize) * POINT_BYTES;
      setReal(fx, slot, realAt(fx, slot) + unit * (load<i64>(sum) as f64));
      setReal(fy, slot, realAt(fy, slot) + unit * (load<i64>(sum, 8) as f64));
      setReal(fz, slot, realAt(fz, slot) + unit * (load<i64>(sum, 16) as f64));
      clear(sum);
    }
  }
  return 0;
}

/**
 * The same for sums that may have wrapped round. `coarseSums` are of the same forces, in a unit that is `coarseness`
 * times larger, and tell how often. A sum that has not wrapped gives the same bits as in `addSums`.
 */
export function addWrappedSums(
  from: i32,
  to: i32,
  _thread: i32,
  members: usize,
  places: usize,
  sums: usize,
  unit: f64,
  coarseSums: usize,
  coarseness: f64,
  fx: usize,
  fy: usize,
  fz: usize,
): f64 {
  for (let k = from; k < to; k++) {
    const slot = intAt(members, k);
    const point = (intAt(places, slot) as usize) * POINT_BYTES;
    for (let axis: usize = 0; axis < 3; axis++) {
      const forces = axis === 0 ? fx : axis === 1 ? fy : fz;
      const sum = load<i64>(sums + point + 8 * axis) as f64;
      const rough = coarseness * (load<i64>(coarseSums + point + 8 * axis) as f64);
      setReal(forces, slot, realAt(forces, slot) + unit * (sum + TURN * nearest<f64>((rough - sum) / TURN)));
    }
    clear(sums + point);
    clear(coarseSums + point);
  }
  return 0;
}
