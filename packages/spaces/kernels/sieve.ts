import { intAt, inverseOf, POINT_BYTES, setInt } from './geometry';

// @inline
function offsetOf(me: usize, other: usize, period: f64, inverse: f64): f64 {
  const offset = load<f64>(me) - load<f64>(other);
  return offset - period * nearest<f64>(offset * inverse);
}

/**
 * Keeps of each list those that are in range, as slots. `found` has the layout of `lists`, and `heads` holds for each
 * slot where its own start there, and their number. A lone neighbor stands in `heads` itself, which spares a sparse
 * crowd a read from far away in memory.
 */
export function sieveNeighbors(
  from: i32,
  to: i32,
  _thread: i32,
  points: usize,
  slots: usize,
  spans: usize,
  lists: usize,
  range: f64,
  periodX: f64,
  periodY: f64,
  periodZ: f64,
  found: usize,
  heads: usize,
): f64 {
  const inverseX = inverseOf(periodX);
  const inverseY = inverseOf(periodY);
  const inverseZ = inverseOf(periodZ);
  for (let i = from; i < to; i++) {
    const me = points + (i as usize) * POINT_BYTES;
    const first = 2 * intAt(spans, i & ~1) + (i & 1);
    let next = first;
    for (let at = first, end = first + 2 * intAt(spans, i | 1); at < end; at += 2) {
      const offset = intAt(lists, at) as u32;
      const other = points + offset;
      const dx = offsetOf(me, other, periodX, inverseX);
      const dy = offsetOf(me + 8, other + 8, periodY, inverseY);
      const dz = offsetOf(me + 16, other + 16, periodZ, inverseZ);
      setInt(found, next, intAt(slots, (offset >>> 5) as i32));
      // Padding has a radius of NaN.
      next +=
        2 *
        ((sqrt<f64>(dx * dx + dy * dy + dz * dz) <
          range * (load<f64>(me, 24) + load<f64>(other, 24))) as i32);
    }
    const slot = intAt(slots, i);
    setInt(heads, 2 * slot, next - first === 2 ? intAt(found, first) : first);
    setInt(heads, 2 * slot + 1, (next - first) >> 1);
  }
  return 0;
}
