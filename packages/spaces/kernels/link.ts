// Builds the Verlet lists. Points 2c and 2c + 1 form couple c, and their lists are interleaved, so that one SIMD
// lane serves each. `spans` holds two integers for each couple: its first row in `lists`, and its number of rows.
import { collect, findRuns, roomFor } from './candidates';
import { intAt, setInt } from './geometry';
import { writeInOrder } from './order';

/** A thread claims this many rows of the lists at a time. */
const SLAB_ROWS = 1024;

/**
 * Lists, for each point, those whose sketches touch its own. `claimed` counts the rows that are needed; if that ends
 * above `capacity`, the lists are not complete. Each thread has `room` integers of scratch, three times over.
 * Returns the room that is needed if that is too little, and else 0.
 */
export function linkNeighbors(
  from: i32,
  to: i32,
  thread: i32,
  count: i32,
  sketches: usize,
  packings: usize,
  ranks: usize,
  homes: usize,
  starts: usize,
  nx: i32,
  ny: i32,
  nz: i32,
  periodX: f64,
  periodY: f64,
  periodZ: f64,
  spans: usize,
  lists: usize,
  capacity: f64,
  claimed: usize,
  scratch: usize,
  room: i32,
): f64 {
  const periodic = periodX > 0 || periodY > 0 || periodZ > 0;
  const flat = (periodY > 0 && ny === 1) || (periodZ > 0 && nz === 1);
  // A thread's scratch starts with what is left of its slab, and at most 18 runs.
  const own = scratch + (((thread * (128 + 3 * room)) as usize) << 2);
  const runs = own + 16;
  const found = own + 512;
  const roomBytes = (room as usize) << 2;
  const pitch = (count as usize) << 2;
  let lastBin = -1;
  let runsEnd: usize = 0;
  let wraps = false;
  for (let couple = from; couple < to; couple++) {
    let first = 0;
    let second = 0;
    for (let i = 2 * couple; i < min(2 * couple + 2, count); i++) {
      const bin = intAt(homes, i);
      if (bin !== lastBin) {
        runsEnd = findRuns((lastBin = bin), nx, ny, nz, starts, runs);
        wraps = periodic && (flat || (runsEnd & 1) !== 0);
        runsEnd &= ~1;
        if (roomFor(runs, runsEnd) > room) return roomFor(runs, runsEnd) as f64;
      }
      const out = i & 1 ? found + roomBytes : found;
      second = wraps
        ? collect(true, i, 0, runs, runsEnd, sketches, pitch, periodX, periodY, periodZ, packings, out)
        : collect(false, i, 0, runs, runsEnd, sketches, pitch, 0, 0, 0, packings, out);
      if (!(i & 1)) {
        first = second;
        second = 0;
      }
    }
    const rows = max(first, second);
    let row = load<i64>(own);
    if (row + rows > load<i64>(own, 8)) {
      const slab = max(rows, SLAB_ROWS) as i64;
      row = atomic.add<i64>(claimed, slab);
      store<i64>(own, row + slab, 8);
    }
    store<i64>(own, row + rows);
    if (((row + rows) as f64) > capacity) continue;
    setInt(spans, 2 * couple, row as i32);
    setInt(spans, 2 * couple + 1, rows);
    const lane = lists + ((row as usize) << 3);
    writeInOrder(found, first, ranks, found + 2 * roomBytes, lane, rows, count);
    writeInOrder(found + roomBytes, second, ranks, found + 2 * roomBytes, lane + 4, rows, count);
  }
  return 0;
}
