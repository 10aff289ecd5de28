// A sketch is a point in single precision, grown by half the skin and by more than its rounding error. So sketches
// that do not touch belong to no pair, and a search can test four at a time. They lie as four arrays: x, y, z, reach.
import { inverseOf, POINT_BYTES } from './geometry';

/** Eight units in the last place of a single. */
const ROUNDING: f64 = 1 / 1048576;

/** A sketch's coordinates count from the origin, and are `scale` times the point's. `periods` is their scaled sum. */
export function sketchPoints(
  from: i32,
  to: i32,
  _thread: i32,
  count: i32,
  points: usize,
  sketches: usize,
  originX: f64,
  originY: f64,
  originZ: f64,
  scale: f64,
  periods: f64,
  range: f64,
  skin: f64,
): f64 {
  const pitch = (count as usize) << 2;
  for (let i = from; i < to; i++) {
    const point = points + (i as usize) * POINT_BYTES;
    const x = (load<f64>(point) - originX) * scale;
    const y = (load<f64>(point, 8) - originY) * scale;
    const z = (load<f64>(point, 16) - originZ) * scale;
    const reach = (range * load<f64>(point, 24) + skin / 2) * scale;
    const at = sketches + ((i as usize) << 2);
    store<f32>(at, x as f32);
    store<f32>(at + pitch, y as f32);
    store<f32>(at + 2 * pitch, z as f32);
    store<f32>(at + 3 * pitch, (reach + ROUNDING * (1 + abs(x) + abs(y) + abs(z) + periods)) as f32);
  }
  return 0;
}

// @inline
function wrapped(offset: f64, period: f64, inverse: f64): f64 {
  return offset - period * nearest<f64>(offset * inverse);
}

/**
 * The most that a point has used of half the skin, by moving and growing, since it was sketched; or Infinity if one
 * is no longer valid. The periods are in the sketches' unit.
 */
export function largestDrift(
  from: i32,
  to: i32,
  _thread: i32,
  count: i32,
  points: usize,
  sketches: usize,
  originX: f64,
  originY: f64,
  originZ: f64,
  scale: f64,
  periodX: f64,
  periodY: f64,
  periodZ: f64,
  periods: f64,
  range: f64,
  skin: f64,
): f64 {
  const pitch = (count as usize) << 2;
  const inverseX = inverseOf(periodX);
  const inverseY = inverseOf(periodY);
  const inverseZ = inverseOf(periodZ);
  let leastRoom = (skin / 2) * scale;
  for (let i = from; i < to; i++) {
    const point = points + (i as usize) * POINT_BYTES;
    const at = sketches + ((i as usize) << 2);
    const x = load<f32>(at) as f64;
    const y = load<f32>(at + pitch) as f64;
    const z = load<f32>(at + 2 * pitch) as f64;
    const reach = (load<f32>(at + 3 * pitch) as f64) - ROUNDING * (1 + abs(x) + abs(y) + abs(z) + periods);
    const dx = wrapped((load<f64>(point) - originX) * scale - x, periodX, inverseX);
    const dy = wrapped((load<f64>(point, 8) - originY) * scale - y, periodY, inverseY);
    const dz = wrapped((load<f64>(point, 16) - originZ) * scale - z, periodZ, inverseZ);
    const radius = load<f64>(point, 24);
    const room = reach - range * radius * scale - sqrt<f64>(dx * dx + dy * dy + dz * dz);
    if (!(radius >= 0) || isNaN(room)) return Infinity;
    if (room < leastRoom) leastRoom = room;
  }
  return skin / 2 - leastRoom / scale;
}
