// Copies the agents' positions and radii into points, which lie in the order of the bins. `members` is in order of
// slot, and so is all that is noted about them: only the points themselves are written out of order.
import {
  gather,
  high,
  intAt,
  inverseOf,
  low,
  POINT_BYTES,
  realAt,
  setReal,
  shortest,
  squaredLength,
} from './geometry';

// @inline
function radiusOf(size: f64, isVolume: bool): f64 {
  return isVolume ? Math.cbrt((3 * size) / (4 * Math.PI)) : size;
}

/** The largest size, or Infinity if one is negative or NaN. */
export function largestSize(from: i32, to: i32, _thread: i32, members: usize, sizes: usize): f64 {
  let largest: f64 = 0;
  for (let k = from; k < to; k++) {
    const size = realAt(sizes, intAt(members, k));
    if (!(size >= 0)) return Infinity;
    if (size > largest) largest = size;
  }
  return largest;
}

// @inline
function pointOf(points: usize, places: usize, slot: i32): usize {
  return points + (intAt(places, slot) as usize) * POINT_BYTES;
}

/**
 * Fills the points, and notes where and how large each is now. `sizes` is a column of radii or volumes; without
 * it all have `radius`. `seenSizes` remembers the size behind each radius, because cube roots are slow, and
 * `grown` is how much each one's reach has grown since.
 */
export function placePoints(
  from: i32,
  to: i32,
  _thread: i32,
  members: usize,
  places: usize,
  x: usize,
  y: usize,
  z: usize,
  sizes: usize,
  isVolume: bool,
  radius: f64,
  seenSizes: usize,
  points: usize,
  placedX: usize,
  placedY: usize,
  placedZ: usize,
  placedRadius: usize,
  grown: usize,
): f64 {
  let lastSize: f64 = NaN;
  for (let k = from; k < to; k++) {
    const slot = intAt(members, k);
    if (sizes) {
      const size = realAt(sizes, slot);
      if (size !== lastSize) radius = radiusOf((lastSize = size), isVolume);
      setReal(seenSizes, k, size);
      setReal(placedRadius, k, radius);
      setReal(grown, k, 0);
    }
    const point = pointOf(points, places, slot);
    store<f64>(point, realAt(x, slot));
    store<f64>(point, realAt(y, slot), 8);
    store<f64>(point, realAt(z, slot), 16);
    store<f64>(point, radius, 24);
    setReal(placedX, k, realAt(x, slot));
    setReal(placedY, k, realAt(y, slot));
    setReal(placedZ, k, realAt(z, slot));
  }
  return 0;
}

/** Gives the points new radii where sizes have changed. Returns 1 if a size is not valid. */
export function resizePoints(
  from: i32,
  to: i32,
  _thread: i32,
  members: usize,
  places: usize,
  sizes: usize,
  isVolume: bool,
  seenSizes: usize,
  points: usize,
  placedRadius: usize,
  grown: usize,
  range: f64,
): f64 {
  for (let k = from; k < to; k++) {
    const slot = intAt(members, k);
    const size = realAt(sizes, slot);
    if (size === realAt(seenSizes, k)) continue;
    if (!(size >= 0)) return 1;
    const radius = radiusOf(size, isVolume);
    setReal(seenSizes, k, size);
    store<f64>(pointOf(points, places, slot), radius, 24);
    setReal(grown, k, range * max(radius - realAt(placedRadius, k), 0));
  }
  return 0;
}

/** Gives two points their positions. */
// @inline
function setPositions(first: usize, second: usize, x: v128, y: v128, z: v128): void {
  v128.store(first, low(x, y));
  v128.store(second, high(x, y));
  v128.store64_lane(first, z, 0, 16);
  v128.store64_lane(second, z, 1, 16);
}

/**
 * Brings the points' positions up to date; an item is two members. Returns 1 if any has moved, and grown
 * its reach, by more than `allowance` in all since it was placed, or is no longer finite.
 */
export function refreshPoints(
  from: i32,
  to: i32,
  _thread: i32,
  count: i32,
  members: usize,
  places: usize,
  x: usize,
  y: usize,
  z: usize,
  sizes: usize,
  points: usize,
  placedX: usize,
  placedY: usize,
  placedZ: usize,
  grown: usize,
  periodX: f64,
  periodY: f64,
  periodZ: f64,
  allowance: f64,
): f64 {
  const squaredAllowance = f64x2.splat(allowance * allowance);
  for (let k = 2 * from; k < 2 * to; k += 2) {
    // An odd last member stands in both lanes, and the second does not count.
    const slot = intAt(members, k);
    const partner = intAt(members, min(k + 1, count - 1));
    const nowX = gather(x, slot, partner);
    const nowY = gather(y, slot, partner);
    const nowZ = gather(z, slot, partner);
    setPositions(pointOf(points, places, slot), pointOf(points, places, partner), nowX, nowY, nowZ);
    const at = (k as usize) << 3;
    let dx = f64x2.sub(nowX, v128.load(placedX + at));
    let dy = f64x2.sub(nowY, v128.load(placedY + at));
    let dz = f64x2.sub(nowZ, v128.load(placedZ + at));
    let limit = squaredAllowance;
    if (sizes) {
      const left = f64x2.sub(f64x2.splat(allowance), v128.load(grown + at));
      limit = f64x2.mul(left, f64x2.abs(left));
    }
    if (i64x2.bitmask(f64x2.le(squaredLength(dx, dy, dz), limit)) === 3) continue;
    // It may only have crossed a seam.
    dx = shortest(dx, f64x2.splat(periodX), f64x2.splat(inverseOf(periodX)));
    dy = shortest(dy, f64x2.splat(periodY), f64x2.splat(inverseOf(periodY)));
    dz = shortest(dz, f64x2.splat(periodZ), f64x2.splat(inverseOf(periodZ)));
    if ((i64x2.bitmask(f64x2.le(squaredLength(dx, dy, dz), limit)) | (k + 1 < count ? 0 : 2)) !== 3) return 1;
  }
  return 0;
}
