// Sums the forces on two agents at a time, one in each lane, over the lists that `NeighborList` describes.
import {
  gather,
  high,
  intAt,
  low,
  scatter,
  POINT_BYTES,
  shortest,
  squaredLength,
} from '../../../spaces/kernels/geometry';
import { harmonic } from './harmonic';
import { repulsionAdhesion } from './repulsion-adhesion';

/** The numbers by which a `PairLaw` names its kernel. */
const HARMONIC = 0;
const REPULSION_ADHESION = 1;

/** Rows are measured in batches. A measured row is dx, dy, dz, distance and contact, for both lanes. */
const BATCH_ROWS: usize = 48;
const MEASURED_BYTES: usize = 80;
const SCRATCH_BYTES: usize = 4096;

// @inline
function outside(point: usize, box: usize): v128 {
  const xy = v128.or(
    f64x2.lt(v128.load(point), v128.load(box)),
    f64x2.gt(v128.load(point), v128.load(box, 32)),
  );
  const z = v128.load64_zero(point, 16);
  return v128.or(xy, v128.or(f64x2.lt(z, v128.load(box, 16)), f64x2.gt(z, v128.load(box, 48))));
}

/** Measures the rows from `row` to `end` into `out`. Returns whether two agents are on one spot. */
// @inline
function measure(
  wraps: bool,
  me: usize,
  points: usize,
  row: usize,
  end: usize,
  out: usize,
  box: usize,
): bool {
  const myX = low(v128.load(me), v128.load(me, 32));
  const myY = high(v128.load(me), v128.load(me, 32));
  const myZ = low(v128.load(me, 16), v128.load(me, 48));
  const myRadius = high(v128.load(me, 16), v128.load(me, 48));
  let least = f64x2.splat(1);
  for (; row < end; row += 8, out += MEASURED_BYTES) {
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
      dx = shortest(dx, v128.load64_splat(box, 64), v128.load64_splat(box, 96));
      dy = shortest(dy, v128.load64_splat(box, 72), v128.load64_splat(box, 104));
      dz = shortest(dz, v128.load64_splat(box, 80), v128.load64_splat(box, 112));
    }
    // Padding has a contact of NaN, which fails the test of range and is passed over by `pmin`.
    const contact = f64x2.add(myRadius, high(leftZR, rightZR));
    const squared = squaredLength(dx, dy, dz);
    least = f64x2.pmin(least, f64x2.mul(squared, contact));
    v128.store(out, dx);
    v128.store(out, dy, 16);
    v128.store(out, dz, 32);
    v128.store(out, f64x2.sqrt(squared), 48);
    v128.store(out, contact, 64);
  }
  return v128.any_true(f64x2.eq(least, f64x2.splat(0)));
}

/**
 * `law` is a constant wherever this is inlined. Measuring and summing are separate loops because together their
 * chain of dependent operations is longer than a processor can overlap.
 */
// @inline
function sumCouples(
  law: i32,
  from: i32,
  to: i32,
  a: f64,
  b: f64,
  range: f64,
  minDistance: f64,
  periodic: bool,
  box: usize,
  count: i32,
  points: usize,
  spans: usize,
  lists: usize,
  slots: usize,
  fx: usize,
  fy: usize,
  fz: usize,
  scratch: usize,
): bool {
  const first = f64x2.splat(a);
  const second = f64x2.splat(b);
  const ranges = f64x2.splat(range);
  const perRange = f64x2.splat(1 / range);
  const floor = f64x2.splat(minDistance);
  let coincide = false;
  for (let couple = from; couple < to; couple++) {
    const me = points + ((2 * couple) as usize) * POINT_BYTES;
    const wraps = periodic && v128.any_true(v128.or(outside(me, box), outside(me + POINT_BYTES, box)));
    let sumX = f64x2.splat(0);
    let sumY = sumX;
    let sumZ = sumX;
    let row = lists + ((intAt(spans, 2 * couple) as usize) << 3);
    for (let left = intAt(spans, 2 * couple + 1) as usize; left > 0;) {
      const rows = min(left, BATCH_ROWS);
      const end = row + (rows << 3);
      if (
        wraps
          ? measure(true, me, points, row, end, scratch, box)
          : measure(false, me, points, row, end, scratch, box)
      )
        coincide = true;
      for (let at = scratch; at < scratch + rows * MEASURED_BYTES; at += MEASURED_BYTES) {
        const distance = f64x2.pmax(v128.load(at, 48), floor);
        const contact = v128.load(at, 64);
        const strength =
          law === HARMONIC
            ? harmonic(distance, contact, first)
            : repulsionAdhesion(distance, contact, first, second, perRange);
        const inRange = v128.and(strength, f64x2.lt(distance, f64x2.mul(ranges, contact)));
        sumX = f64x2.add(sumX, f64x2.mul(inRange, v128.load(at)));
        sumY = f64x2.add(sumY, f64x2.mul(inRange, v128.load(at, 16)));
        sumZ = f64x2.add(sumZ, f64x2.mul(inRange, v128.load(at, 32)));
      }
      row = end;
      left -= rows;
    }
    // A last point without a partner stands in both lanes, and its own is stored last.
    const slot = intAt(slots, 2 * couple);
    const partner = intAt(slots, min(2 * couple + 1, count - 1));
    scatter(fx, slot, partner, f64x2.add(gather(fx, slot, partner), sumX));
    scatter(fy, slot, partner, f64x2.add(gather(fy, slot, partner), sumY));
    scatter(fz, slot, partner, f64x2.add(gather(fz, slot, partner), sumZ));
  }
  return coincide;
}

/**
 * Adds each agent's pair forces to its `Force`. `box` holds four vectors of x, y, z and a spare: the lowest and the
 * highest corner of the region from which no pair reaches across a periodic seam, the periods, and their inverses.
 * Returns 1 if two agents are on one spot.
 */
export function addPairForces(
  from: i32,
  to: i32,
  thread: i32,
  law: i32,
  a: f64,
  b: f64,
  range: f64,
  minDistance: f64,
  periodic: bool,
  box: usize,
  count: i32,
  points: usize,
  spans: usize,
  lists: usize,
  slots: usize,
  fx: usize,
  fy: usize,
  fz: usize,
  scratch: usize,
): f64 {
  const own = scratch + (thread as usize) * SCRATCH_BYTES;
  const coincide =
    law === HARMONIC
      ? sumCouples(
          HARMONIC,
          from,
          to,
          a,
          b,
          range,
          minDistance,
          periodic,
          box,
          count,
          points,
          spans,
          lists,
          slots,
          fx,
          fy,
          fz,
          own,
        )
      : sumCouples(
          REPULSION_ADHESION,
          from,
          to,
          a,
          b,
          range,
          minDistance,
          periodic,
          box,
          count,
          points,
          spans,
          lists,
          slots,
          fx,
          fy,
          fz,
          own,
        );
  return coincide ? 1 : 0;
}
