// Sums the forces on two agents at a time, one in each lane, over the lists that `NeighborList` describes.
import {
  intAt,
  inverseOf,
  POINT_BYTES,
  realAt,
  setReal,
  shortest,
  squaredLength,
} from '../../../spaces/kernels/geometry';
import { harmonic } from './harmonic';
import { repulsionAdhesion } from './repulsion-adhesion';

/** The numbers by which a `PairLaw` names its kernel. */
const HARMONIC = 0;
const REPULSION_ADHESION = 1;

// @inline
function low(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

// @inline
function high(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

// @inline
function addTo(column: usize, slots: usize, first: i32, both: bool, sums: v128): void {
  const slot = intAt(slots, first);
  setReal(column, slot, realAt(column, slot) + f64x2.extract_lane(sums, 0));
  if (!both) return;
  const other = intAt(slots, first + 1);
  setReal(column, other, realAt(column, other) + f64x2.extract_lane(sums, 1));
}

/** `law` and `wraps` are constants wherever this is inlined. Returns whether two agents are on one spot. */
// @inline
function sumCouple(
  law: i32,
  wraps: bool,
  a: f64,
  b: f64,
  range: f64,
  minDistance: f64,
  periodX: f64,
  periodY: f64,
  periodZ: f64,
  couple: i32,
  count: i32,
  points: usize,
  spans: usize,
  lists: usize,
  slots: usize,
  fx: usize,
  fy: usize,
  fz: usize,
): bool {
  const me = points + ((2 * couple) as usize) * POINT_BYTES;
  const myX = low(v128.load(me), v128.load(me, 32));
  const myY = high(v128.load(me), v128.load(me, 32));
  const myZ = low(v128.load(me, 16), v128.load(me, 48));
  const myRadius = high(v128.load(me, 16), v128.load(me, 48));
  const first = f64x2.splat(a);
  const second = f64x2.splat(b);
  const ranges = f64x2.splat(range);
  const perRange = f64x2.splat(1 / range);
  const floor = f64x2.splat(minDistance);
  let sumX = f64x2.splat(0);
  let sumY = sumX;
  let sumZ = sumX;
  let least = f64x2.splat(1);
  let row = lists + ((intAt(spans, 2 * couple) as usize) << 3);
  for (const end = row + ((intAt(spans, 2 * couple + 1) as usize) << 3); row < end; row += 8) {
    const left = points + load<u32>(row);
    const right = points + load<u32>(row, 4);
    const leftXY = v128.load(left);
    const rightXY = v128.load(right);
    const leftZR = v128.load(left, 16);
    const rightZR = v128.load(right, 16);
    let dx = f64x2.sub(myX, low(leftXY, rightXY));
    let dy = f64x2.sub(myY, high(leftXY, rightXY));
    let dz = f64x2.sub(myZ, low(leftZR, rightZR));
    if (wraps) {
      dx = shortest(dx, f64x2.splat(periodX), f64x2.splat(inverseOf(periodX)));
      dy = shortest(dy, f64x2.splat(periodY), f64x2.splat(inverseOf(periodY)));
      dz = shortest(dz, f64x2.splat(periodZ), f64x2.splat(inverseOf(periodZ)));
    }
    // Padding has a contact of NaN, which fails the test of range and is passed over by `pmin`.
    const contact = f64x2.add(myRadius, high(leftZR, rightZR));
    const squared = squaredLength(dx, dy, dz);
    least = f64x2.pmin(least, f64x2.mul(squared, contact));
    const distance = f64x2.pmax(f64x2.sqrt(squared), floor);
    const strength =
      law === HARMONIC
        ? harmonic(distance, contact, first)
        : repulsionAdhesion(distance, contact, first, second, perRange);
    const inRange = v128.and(strength, f64x2.lt(distance, f64x2.mul(ranges, contact)));
    sumX = f64x2.add(sumX, f64x2.mul(inRange, dx));
    sumY = f64x2.add(sumY, f64x2.mul(inRange, dy));
    sumZ = f64x2.add(sumZ, f64x2.mul(inRange, dz));
  }
  const both = 2 * couple + 1 < count;
  addTo(fx, slots, 2 * couple, both, sumX);
  addTo(fy, slots, 2 * couple, both, sumY);
  addTo(fz, slots, 2 * couple, both, sumZ);
  return v128.any_true(f64x2.eq(least, f64x2.splat(0)));
}

/**
 * Adds each agent's pair forces to its `Force`. `inside` holds x, y, z and 0 of the lowest, and then of the highest
 * corner of the box within which no pair reaches across a periodic seam. Returns 1 if two agents are on one spot.
 */
export function addPairForces(
  from: i32,
  to: i32,
  _thread: i32,
  law: i32,
  a: f64,
  b: f64,
  range: f64,
  minDistance: f64,
  periodX: f64,
  periodY: f64,
  periodZ: f64,
  inside: usize,
  count: i32,
  points: usize,
  spans: usize,
  lists: usize,
  slots: usize,
  fx: usize,
  fy: usize,
  fz: usize,
): f64 {
  const periodic = periodX > 0 || periodY > 0 || periodZ > 0;
  let coincide = false;
  for (let c = from; c < to; c++) {
    const me = points + ((2 * c) as usize) * POINT_BYTES;
    const wraps = periodic && v128.any_true(v128.or(outside(me, inside), outside(me + POINT_BYTES, inside)));
    let found = false;
    if (law === HARMONIC && wraps) {
      found = sumCouple(
        HARMONIC,
        true,
        a,
        b,
        range,
        minDistance,
        periodX,
        periodY,
        periodZ,
        c,
        count,
        points,
        spans,
        lists,
        slots,
        fx,
        fy,
        fz,
      );
    } else if (law === HARMONIC) {
      found = sumCouple(
        HARMONIC,
        false,
        a,
        b,
        range,
        minDistance,
        periodX,
        periodY,
        periodZ,
        c,
        count,
        points,
        spans,
        lists,
        slots,
        fx,
        fy,
        fz,
      );
    } else if (wraps) {
      found = sumCouple(
        REPULSION_ADHESION,
        true,
        a,
        b,
        range,
        minDistance,
        periodX,
        periodY,
        periodZ,
        c,
        count,
        points,
        spans,
        lists,
        slots,
        fx,
        fy,
        fz,
      );
    } else {
      found = sumCouple(
        REPULSION_ADHESION,
        false,
        a,
        b,
        range,
        minDistance,
        periodX,
        periodY,
        periodZ,
        c,
        count,
        points,
        spans,
        lists,
        slots,
        fx,
        fy,
        fz,
      );
    }
    if (found) coincide = true;
  }
  return coincide ? 1 : 0;
}

// @inline
function outside(point: usize, box: usize): v128 {
  const xy = v128.or(
    f64x2.lt(v128.load(point), v128.load(box)),
    f64x2.gt(v128.load(point), v128.load(box, 32)),
  );
  const z = v128.load64_zero(point, 16);
  return v128.or(xy, v128.or(f64x2.lt(z, v128.load(box, 16)), f64x2.gt(z, v128.load(box, 48))));
}
