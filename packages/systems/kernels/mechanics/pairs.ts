// Computes each pair's force once, two at a time, and adds it to both agents. Forces are rounded to whole numbers of
// a tiny unit and summed as integers. That is exact, so no order of the pairs, and no cut among threads, changes a bit.
// A point's sums are x, y, z and a lane of no meaning, with the layout of the points.
import { high, intAt, low, POINT_BYTES, shortest, touch } from '../../../spaces/kernels/geometry';
import { pageAt, ROW_BYTES, rowsOf } from '../../../spaces/kernels/pages';
import { harmonic } from './harmonic';
import { repulsionAdhesion } from './repulsion-adhesion';

/** The numbers by which a `PairLaw` names its kernel. */
const HARMONIC = 0;
const REPULSION_ADHESION = 1;

// Where each of the `constants` lies. As literals or arguments, the engine would build their vectors anew for each row.
/** The periods and their inverses, each as x, y, z and z again. */
const PERIODS: usize = 0;
const INVERSES: usize = 32;
/** A squared distance below which no pair reaches across a seam. */
const SEAMLESS: usize = 64;
const RANGE: usize = 72;
const MIN_DISTANCE: usize = 80;
/** 1.5 × 2^52. Added to a number below 2^51, it leaves the nearest whole number in the low bits. */
const ROUNDER: usize = 88;
/** The law's two, in the unit of the sums. */
const FIRST: usize = 96;
const SECOND: usize = 104;

/** A measured row is either pair's dx and dy, and then both pairs' dz and force over distance. */
const MEASURED_BYTES: usize = 64;
/** For each thread: a page of measured rows, and then one point's sums. */
const SCRATCH_BYTES: usize = 16384;
/** In bytes: about the points that one page can have. */
const MOST_FETCHED: usize = 8192;

// @inline
function squaredLengths(leftXY: v128, rightXY: v128, dz: v128): v128 {
  const left = f64x2.mul(leftXY, leftXY);
  const right = f64x2.mul(rightXY, rightXY);
  return f64x2.add(f64x2.add(low(left, right), high(left, right)), f64x2.mul(dz, dz));
}

/** Measures the rows from `row` to `end` into `out`. Returns whether two agents are on one spot. */
// @inline
function measure(
  law: i32,
  periodic: bool,
  row: usize,
  end: usize,
  points: usize,
  constants: usize,
  out: usize,
): bool {
  const seamless = v128.load64_splat(constants, SEAMLESS);
  const range = v128.load64_splat(constants, RANGE);
  const floor = v128.load64_splat(constants, MIN_DISTANCE);
  const first = v128.load64_splat(constants, FIRST);
  const second = v128.load64_splat(constants, SECOND);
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
    if (periodic) {
      if (i64x2.bitmask(v128.and(f64x2.ge(squared, seamless), f64x2.eq(contact, contact)))) {
        leftXY = shortest(leftXY, v128.load(constants, PERIODS), v128.load(constants, INVERSES));
        rightXY = shortest(rightXY, v128.load(constants, PERIODS), v128.load(constants, INVERSES));
        dz = shortest(dz, v128.load(constants, PERIODS + 16), v128.load(constants, INVERSES + 16));
        squared = squaredLengths(leftXY, rightXY, dz);
      }
    }
    least = f64x2.pmin(least, f64x2.mul(squared, contact));
    v128.store(out, leftXY);
    v128.store(out, rightXY, 16);
    v128.store(out, dz, 32);
    const distance = f64x2.pmax(f64x2.sqrt(squared), floor);
    const reach = law === HARMONIC ? contact : f64x2.mul(range, contact);
    const strength =
      law === HARMONIC
        ? harmonic(distance, contact, first)
        : repulsionAdhesion(distance, contact, reach, first, second);
    v128.store(out, v128.and(strength, f64x2.lt(distance, reach)), 48);
  }
  return v128.any_true(f64x2.eq(least, f64x2.splat(0)));
}

// Each case is a function of its own, or the optimizer would merge them into one loop that tests for the case.
function harmonicOpen(row: usize, end: usize, points: usize, constants: usize, out: usize): bool {
  return measure(HARMONIC, false, row, end, points, constants, out);
}

function harmonicPeriodic(row: usize, end: usize, points: usize, constants: usize, out: usize): bool {
  return measure(HARMONIC, true, row, end, points, constants, out);
}

function adhesiveOpen(row: usize, end: usize, points: usize, constants: usize, out: usize): bool {
  return measure(REPULSION_ADHESION, false, row, end, points, constants, out);
}

function adhesivePeriodic(row: usize, end: usize, points: usize, constants: usize, out: usize): bool {
  return measure(REPULSION_ADHESION, true, row, end, points, constants, out);
}

// @inline
function toWhole(forces: v128, rounder: v128): v128 {
  return i64x2.sub(f64x2.add(forces, rounder), rounder);
}

// @inline
function takeFrom(sum: usize, xy: v128, z: v128): void {
  v128.store(sum, i64x2.sub(v128.load(sum), xy));
  v128.store(sum, i64x2.sub(v128.load(sum, 16), z), 16);
}

/**
 * Adds the forces of the measured rows to the sums. If `split`, only the points in the `owned` bytes from `first` on
 * are written to, and the others' shares go to `waste`.
 */
// @inline
function addRows(
  split: bool,
  row: usize,
  end: usize,
  at: usize,
  constants: usize,
  sums: usize,
  first: usize,
  owned: usize,
  waste: usize,
): void {
  const rounder = v128.load64_splat(constants, ROUNDER);
  for (; row < end; row += ROW_BYTES, at += MEASURED_BYTES) {
    const leftXY = toWhole(f64x2.mul(v128.load64_splat(at, 48), v128.load(at)), rounder);
    const rightXY = toWhole(f64x2.mul(v128.load64_splat(at, 56), v128.load(at, 16)), rounder);
    const leftZ = toWhole(f64x2.mul(v128.load(at, 48), v128.load(at, 32)), rounder);
    const rightZ = high(leftZ, leftZ);
    const me = sums + load<u32>(row);
    const left = load<u32>(row, 4) as usize;
    const right = load<u32>(row, 8) as usize;
    v128.store(me, i64x2.add(v128.load(me), i64x2.add(leftXY, rightXY)));
    v128.store(me, i64x2.add(v128.load(me, 16), i64x2.add(leftZ, rightZ)), 16);
    takeFrom(split ? select<usize>(sums + left, waste, left - first < owned) : sums + left, leftXY, leftZ);
    takeFrom(
      split ? select<usize>(sums + right, waste, right - first < owned) : sums + right,
      rightXY,
      rightZ,
    );
  }
}

function addAll(row: usize, end: usize, at: usize, constants: usize, sums: usize): void {
  addRows(false, row, end, at, constants, sums, 0, 0, 0);
}

/** A page meets new points and their sums out of order, and would wait for each in turn. */
function fetch(points: usize, sums: usize, from: usize, to: usize): void {
  for (let at = max(from, to - min(to, MOST_FETCHED)); at < to; at += 64) {
    touch(points + at);
    touch(sums + at);
  }
}

/**
 * An item is a part of the list. No pair's force may reach 2^51 units. Returns 1 if two agents are on one spot.
 * Measuring and adding are separate loops because together their chain of dependent operations is longer than a
 * processor can overlap.
 */
export function sumPairForces(
  from: i32,
  to: i32,
  thread: i32,
  law: i32,
  periodic: bool,
  constants: usize,
  count: i32,
  points: usize,
  partSize: i32,
  split: bool,
  firstPages: usize,
  pages: usize,
  sums: usize,
  scratch: usize,
): f64 {
  const out = scratch + (thread as usize) * SCRATCH_BYTES;
  const waste = out + SCRATCH_BYTES - POINT_BYTES;
  let fetched: usize = 0;
  let coincide = false;
  for (let part = from; part < to; part++) {
    const first = ((part * partSize) as usize) * POINT_BYTES;
    const owned = (min(partSize, count - part * partSize) as usize) * POINT_BYTES;
    for (let next = intAt(firstPages, part); next >= 0;) {
      const page = pageAt(pages, next);
      const row = rowsOf(page);
      const end = row + load<u32>(page) * ROW_BYTES;
      next = load<i32>(page, 4);
      const front = split ? min<usize>(load<u32>(page, 8), first + owned) : load<u32>(page, 8);
      fetch(points, sums, fetched, front);
      fetched = front;
      const found =
        law === HARMONIC
          ? periodic
            ? harmonicPeriodic(row, end, points, constants, out)
            : harmonicOpen(row, end, points, constants, out)
          : periodic
            ? adhesivePeriodic(row, end, points, constants, out)
            : adhesiveOpen(row, end, points, constants, out);
      if (found) coincide = true;
      if (split) addRows(true, row, end, out, constants, sums, first, owned, waste);
      else addAll(row, end, out, constants, sums);
    }
  }
  return coincide ? 1 : 0;
}
