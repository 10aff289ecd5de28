// Computes each pair's force once, two at a time, and adds it to both agents. Forces are rounded to whole numbers of
// a tiny unit and summed as integers. That is exact, so no order of the pairs, and no cut among threads, changes a bit.
// A point's sums are x, y and z, with the layout of the points.
import { high, intAt, low, POINT_BYTES, shortest } from '../../../spaces/kernels/geometry';
import { pageAt, ROW_BYTES, rowsOf } from '../../../spaces/kernels/pages';
import { harmonic } from './harmonic';
import { repulsionAdhesion } from './repulsion-adhesion';

/** The numbers by which a `PairLaw` names its kernel. */
const HARMONIC = 0;
const REPULSION_ADHESION = 1;

/** Rows are measured in batches. A measured row is either pair's dx and dy, and then both pairs' dz, distance and contact. */
const BATCH_ROWS: usize = 85;
const MEASURED_BYTES: usize = 80;
const SCRATCH_BYTES: usize = 8192;

/** 1.5 × 2^52. Added to a number below 2^51, it leaves the nearest whole number in the low bits. */
const ROUNDER: f64 = 6755399441055744;

// @inline
function squaredLengths(leftXY: v128, rightXY: v128, dz: v128): v128 {
  const left = f64x2.mul(leftXY, leftXY);
  const right = f64x2.mul(rightXY, rightXY);
  return f64x2.add(f64x2.add(low(left, right), high(left, right)), f64x2.mul(dz, dz));
}

/**
 * Measures the rows from `row` to `end` into `out`. Returns whether two agents are on one spot. `box` holds the
 * periods and their inverses, as x, y, z and z again, and then a squared distance below which no pair crosses a seam.
 */
// @inline
function measure(periodic: bool, points: usize, row: usize, end: usize, out: usize, box: usize, floor: v128): bool {
  const seamless = v128.load64_splat(box, 64);
  let least = f64x2.splat(1);
  for (; row < end; row += ROW_BYTES, out += MEASURED_BYTES) {
    const me = points + load<u32>(row);
    const left = points + load<u32>(row, 4);
    const right = points + load<u32>(row, 8);
    const myXY = v128.load(me);
    const leftZR = v128.load(left, 16);
    const rightZR = v128.load(right, 16);
    let leftXY = f64x2.sub(myXY, v128.load(left));
    let rightXY = f64x2.sub(myXY, v128.load(right));
    let dz = f64x2.sub(v128.load64_splat(me, 16), low(leftZR, rightZR));
    // Padding has a contact of NaN, which fails every comparison and is passed over by `pmin`.
    const contact = f64x2.add(v128.load64_splat(me, 24), high(leftZR, rightZR));
    let squared = squaredLengths(leftXY, rightXY, dz);
    if (periodic && i64x2.bitmask(v128.and(f64x2.ge(squared, seamless), f64x2.eq(contact, contact)))) {
      leftXY = shortest(leftXY, v128.load(box), v128.load(box, 32));
      rightXY = shortest(rightXY, v128.load(box), v128.load(box, 32));
      dz = shortest(dz, v128.load(box, 16), v128.load(box, 48));
      squared = squaredLengths(leftXY, rightXY, dz);
    }
    least = f64x2.pmin(least, f64x2.mul(squared, contact));
    v128.store(out, leftXY);
    v128.store(out, rightXY, 16);
    v128.store(out, dz, 32);
    v128.store(out, f64x2.pmax(f64x2.sqrt(squared), floor), 48);
    v128.store(out, contact, 64);
  }
  return v128.any_true(f64x2.eq(least, f64x2.splat(0)));
}

// @inline
function toWhole(forces: v128, rounder: v128): v128 {
  return i64x2.sub(f64x2.add(forces, rounder), rounder);
}

/**
 * Adds the forces of the measured rows to the sums. `law` is a constant wherever this is inlined. Only the points
 * in the `owned` bytes from `first` on are written to; the others' shares go to `waste`.
 */
// @inline
function addRows(
  law: i32,
  row: usize,
  end: usize,
  at: usize,
  a: v128,
  b: v128,
  range: v128,
  sums: usize,
  first: usize,
  owned: usize,
  waste: usize,
): void {
  const rounder = f64x2.splat(ROUNDER);
  for (; row < end; row += ROW_BYTES, at += MEASURED_BYTES) {
    const distance = v128.load(at, 48);
    const contact = v128.load(at, 64);
    const reach = law === HARMONIC ? contact : f64x2.mul(range, contact);
    const strength = v128.and(
      law === HARMONIC ? harmonic(distance, contact, a) : repulsionAdhesion(distance, contact, reach, a, b),
      f64x2.lt(distance, reach),
    );
    const leftXY = toWhole(f64x2.mul(low(strength, strength), v128.load(at)), rounder);
    const rightXY = toWhole(f64x2.mul(high(strength, strength), v128.load(at, 16)), rounder);
    const z = toWhole(f64x2.mul(strength, v128.load(at, 32)), rounder);
    const leftZ = i64x2.extract_lane(z, 0);
    const rightZ = i64x2.extract_lane(z, 1);
    const me = sums + load<u32>(row);
    v128.store(me, i64x2.add(v128.load(me), i64x2.add(leftXY, rightXY)));
    store<i64>(me, load<i64>(me, 16) + leftZ + rightZ, 16);
    const leftAt = load<u32>(row, 4) as usize;
    const left = select<usize>(sums + leftAt, waste, leftAt - first < owned);
    v128.store(left, i64x2.sub(v128.load(left), leftXY));
    store<i64>(left, load<i64>(left, 16) - leftZ, 16);
    const rightAt = load<u32>(row, 8) as usize;
    const right = select<usize>(sums + rightAt, waste, rightAt - first < owned);
    v128.store(right, i64x2.sub(v128.load(right), rightXY));
    store<i64>(right, load<i64>(right, 16) - rightZ, 16);
  }
}

/**
 * An item is a part of the list. `a` and `b` are the law's constants, in the unit of the sums, in which no pair's
 * force may reach 2^51. Returns 1 if two agents are on one spot. Measuring and adding are separate loops because
 * together their chain of dependent operations is longer than a processor can overlap.
 */
export function sumPairForces(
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
  partSize: i32,
  split: bool,
  firstPages: usize,
  pages: usize,
  sums: usize,
  scratch: usize,
): f64 {
  const measured = scratch + (thread as usize) * SCRATCH_BYTES;
  const waste = measured + BATCH_ROWS * MEASURED_BYTES;
  const floor = f64x2.splat(minDistance);
  const ranges = f64x2.splat(range);
  const push = f64x2.splat(a);
  const pull = f64x2.splat(b / (range * range));
  let coincide = false;
  for (let part = from; part < to; part++) {
    const start = split ? part * partSize : 0;
    const first = (start as usize) * POINT_BYTES;
    const owned = ((split ? min(partSize, count - start) : count) as usize) * POINT_BYTES;
    for (let next = intAt(firstPages, part); next >= 0; ) {
      const page = pageAt(pages, next);
      const pageEnd = rowsOf(page) + load<u32>(page) * ROW_BYTES;
      next = load<i32>(page, 4);
      for (let row = rowsOf(page); row < pageEnd; row += BATCH_ROWS * ROW_BYTES) {
        const end = min(row + BATCH_ROWS * ROW_BYTES, pageEnd);
        if (periodic ? measure(true, points, row, end, measured, box, floor) : measure(false, points, row, end, measured, box, floor))
          coincide = true;
        if (law === HARMONIC) addRows(HARMONIC, row, end, measured, push, pull, ranges, sums, first, owned, waste);
        else addRows(REPULSION_ADHESION, row, end, measured, push, pull, ranges, sums, first, owned, waste);
      }
    }
  }
  return coincide ? 1 : 0;
}
