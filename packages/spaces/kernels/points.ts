// Copies the agents' positions and radii into points, which lie in the order of the bins.
import { intAt, inverseOf, POINT_BYTES, realAt, setReal } from './geometry';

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

// @inline
function drift(offset: f64, period: f64, inverse: f64): f64 {
  return Math.abs(offset) * inverse > 0.5 ? Math.abs(offset) - period : offset;
}

/**
 * Brings the points up to date. Returns 1 if any has moved, and grown its reach, by more than `allowance` in all
 * since the lists were built, or is no longer valid.
 */
export function refreshPoints(
  from: i32,
  to: i32,
  _thread: i32,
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
  const inverseX = inverseOf(periodX);
  const inverseY = inverseOf(periodY);
  const inverseZ = inverseOf(periodZ);
  for (let i = from; i < to; i++) {
    const slot = intAt(slots, i);
    const point = points + (i as usize) * POINT_BYTES;
    let left = allowance;
    if (sizes) {
      const size = realAt(sizes, slot);
      if (size !== realAt(seenSizes, i)) {
        if (!(size >= 0)) return 1;
        setReal(seenSizes, i, size);
        store<f64>(point, radiusOf(size, isVolume), 24);
      }
      const growth = load<f64>(point, 24) - realAt(builtRadius, i);
      if (growth > 0) left -= range * growth;
    }
    const nowX = realAt(x, slot);
    const nowY = realAt(y, slot);
    const nowZ = realAt(z, slot);
    store<f64>(point, nowX);
    store<f64>(point, nowY, 8);
    store<f64>(point, nowZ, 16);
    const dx = drift(nowX - realAt(builtX, i), periodX, inverseX);
    const dy = drift(nowY - realAt(builtY, i), periodY, inverseY);
    const dz = drift(nowZ - realAt(builtZ, i), periodZ, inverseZ);
    if (!(dx * dx + dy * dy + dz * dz <= left * Math.abs(left))) return 1;
  }
  return 0;
}
