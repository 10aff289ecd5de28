// Copies the agents' positions and radii into points, which lie in the order of the bins.
import {
  gather,
  high,
  intAt,
  inverseOf,
  low,
  POINT_BYTES,
  realAt,
  scatter,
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

/**
 * Fills the points, and notes where and how large each is now. `sizes` is a column of radii or volumes; without
 * it all have `radius`. `seenSizes` remembers the size behind each radius, because cube roots are slow.
 */
export function placePoints(
  from: i32,
  to: i32,
  _thread: i32,
  slots: usize,
  x: usize,
  y: usize,
  z: usize,
  sizes: usize,
  isVolume: bool,
  radius: f64,
  seenSizes: usize,
  points: usize,
  builtX: usize,
  builtY: usize,
  builtZ: usize,
  builtRadius: usize,
): f64 {
  let lastSize: f64 = NaN;
  for (let i = from; i < to; i++) {
    const slot = intAt(slots, i);
    if (sizes) {
      const size = realAt(sizes, slot);
      if (size !== lastSize) radius = radiusOf((lastSize = size), isVolume);
      setReal(seenSizes, i, size);
    }
    const point = points + (i as usize) * POINT_BYTES;
    store<f64>(point, realAt(x, slot));
    store<f64>(point, realAt(y, slot), 8);
    store<f64>(point, realAt(z, slot), 16);
    store<f64>(point, radius, 24);
    setReal(builtX, i, realAt(x, slot));
    setReal(builtY, i, realAt(y, slot));
    setReal(builtZ, i, realAt(z, slot));
    setReal(builtRadius, i, radius);
  }
  return 0;
}

/**
 * Brings the points of some couples up to date. Returns 1 if any has moved, and grown its reach, by more than
 * `allowance` in all since the lists were built, or is no longer valid.
 */
export function refreshPoints(
  from: i32,
  to: i32,
  _thread: i32,
  count: i32,
  slots: usize,
  x: usize,
  y: usize,
  z: usize,
  sizes: usize,
  isVolume: bool,
  seenSizes: usize,
  points: usize,
  builtX: usize,
  builtY: usize,
  builtZ: usize,
  builtRadius: usize,
  periodX: f64,
  periodY: f64,
  periodZ: f64,
  range: f64,
  allowance: f64,
): f64 {
  for (let i = 2 * from; i < 2 * to; i += 2) {
    const j = min(i + 1, count - 1);
    const slot = intAt(slots, i);
    const partner = intAt(slots, j);
    const first = points + (i as usize) * POINT_BYTES;
    const second = points + (j as usize) * POINT_BYTES;
    let left = f64x2.splat(allowance);
    if (sizes) {
      const now = gather(sizes, slot, partner);
      if (v128.any_true(f64x2.ne(now, gather(seenSizes, i, j)))) {
        if (!i64x2.all_true(f64x2.ge(now, f64x2.splat(0)))) return 1;
        scatter(seenSizes, i, j, now);
        store<f64>(first, radiusOf(realAt(sizes, slot), isVolume), 24);
        store<f64>(second, radiusOf(realAt(sizes, partner), isVolume), 24);
      }
      const growth = f64x2.sub(gather(points, 4 * i + 3, 4 * j + 3), gather(builtRadius, i, j));
      left = f64x2.sub(left, f64x2.mul(f64x2.splat(range), f64x2.pmax(growth, f64x2.splat(0))));
    }
    const nowX = gather(x, slot, partner);
    const nowY = gather(y, slot, partner);
    const nowZ = gather(z, slot, partner);
    v128.store(first, low(nowX, nowY));
    v128.store(second, high(nowX, nowY));
    scatter(points, 4 * i + 2, 4 * j + 2, nowZ);
    let dx = f64x2.sub(nowX, gather(builtX, i, j));
    let dy = f64x2.sub(nowY, gather(builtY, i, j));
    let dz = f64x2.sub(nowZ, gather(builtZ, i, j));
    const limit = f64x2.mul(left, f64x2.abs(left));
    if (i64x2.all_true(f64x2.le(squaredLength(dx, dy, dz), limit))) continue;
    // It may only have crossed a seam.
    dx = shortest(dx, f64x2.splat(periodX), f64x2.splat(inverseOf(periodX)));
    dy = shortest(dy, f64x2.splat(periodY), f64x2.splat(inverseOf(periodY)));
    dz = shortest(dz, f64x2.splat(periodZ), f64x2.splat(inverseOf(periodZ)));
    if (!i64x2.all_true(f64x2.le(squaredLength(dx, dy, dz), limit))) return 1;
  }
  return 0;
}
