import { intAt, POINT_BYTES, realAt, setReal } from '../../../spaces/kernels/geometry';

/** 2^64, at which a sum wraps round. */
const TURN: f64 = 18446744073709551616.0;

/** Takes a sum, and leaves 0. The same sum in a coarser unit, if there is one, tells how often it has wrapped round. */
// @inline
function take(sums: usize, coarseSums: usize, at: usize, coarseness: f64): f64 {
  const sum = load<i64>(sums + at) as f64;
  store<i64>(sums + at, 0);
  if (!coarseSums) return sum;
  const rough = (load<i64>(coarseSums + at) as f64) * coarseness;
  store<i64>(coarseSums + at, 0);
  return sum + TURN * nearest<f64>((rough - sum) / TURN);
}

/** Adds what `sumPairForces` has summed to the members' forces. `coarseness` is the unit of `coarseSums` over `unit`. */
export function addSums(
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
    const at = (intAt(places, slot) as usize) * POINT_BYTES;
    setReal(fx, slot, realAt(fx, slot) + unit * take(sums, coarseSums, at, coarseness));
    setReal(fy, slot, realAt(fy, slot) + unit * take(sums, coarseSums, at + 8, coarseness));
    setReal(fz, slot, realAt(fz, slot) + unit * take(sums, coarseSums, at + 16, coarseness));
  }
  return 0;
}
