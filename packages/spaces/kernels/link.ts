// Builds the Verlet lists. Points 2c and 2c + 1 form couple c, and their lists are interleaved, so that one SIMD
// lane serves each. `spans` holds two integers for each couple: its first row in `lists`, and its number of rows.
import { intAt, setInt } from './geometry';
import { writeInOrder } from './order';

/** A thread claims this many rows of the lists at a time. */
const SLAB_ROWS = 1024;

/**
 * The runs of points in the bins around one bin, as pairs of start and end. Returns the address after the last,
 * plus 1 if the bin lies on an edge of the grid, where a neighbor may be across a periodic seam.
 */
function findRuns(bin: i32, nx: i32, ny: i32, nz: i32, starts: usize, runs: usize): usize {
  const row = bin / nx;
  const bx = bin - row * nx;
  const bz = row / ny;
  const by = row - bz * ny;
  let end = runs;
  // With fewer than three bins on an axis, each is visited once.
  for (let dz = 0; dz < min(nz, 3); dz++) {
    const k = around(bz, dz, nz);
    for (let dy = 0; dy < min(ny, 3); dy++) {
      const first = (k * ny + around(by, dy, ny)) * nx;
      setInt(end, 0, intAt(starts, first + (nx <= 3 ? 0 : max(bx - 1, 0))));
      setInt(end, 1, intAt(starts, first + (nx <= 3 ? nx : min(bx + 2, nx))));
      end += 8;
      if (nx > 3 && (bx === 0 || bx === nx - 1)) {
        setInt(end, 0, intAt(starts, first + nx - 1 - bx));
        setInt(end, 1, intAt(starts, first + nx - bx));
        end += 8;
      }
    }
  }
  const onEdge =
    bx === 0 ||
    bx === nx - 1 ||
    (ny > 1 && (by === 0 || by === ny - 1)) ||
    (nz > 1 && (bz === 0 || bz === nz - 1));
  return end + (onEdge ? 1 : 0);
}

// @inline
function around(bin: i32, step: i32, count: i32): i32 {
  const other = bin + step - 1;
  return other < 0 ? count - 1 : other === count ? 0 : other;
}

// @inline
function nearestImage(offsets: v128, period: f32): v128 {
  const turns = f32x4.nearest(f32x4.mul(offsets, f32x4.splat(period > 0 ? 1 / period : 0)));
  return f32x4.sub(offsets, f32x4.mul(f32x4.splat(period), turns));
}

/** Appends the points of some runs whose sketches touch that of point i, four at a time. Returns their number. */
// @inline
function collect(
  wraps: bool,
  i: i32,
  runs: usize,
  runsEnd: usize,
  sketches: usize,
  pitch: usize,
  periodX: f32,
  periodY: f32,
  periodZ: f32,
  packings: usize,
  found: usize,
): i32 {
  const mine = sketches + ((i as usize) << 2);
  const myX = v128.load32_splat(mine);
  const myY = v128.load32_splat(mine + pitch);
  const myZ = v128.load32_splat(mine + 2 * pitch);
  const myReach = v128.load32_splat(mine + 3 * pitch);
  const me = i32x4.splat(i);
  const lanes = v128.load(packings, 240);
  let out = found;
  for (let run = runs; run < runsEnd; run += 8) {
    const end = intAt(run, 1);
    const ends = i32x4.splat(end);
    for (let j = intAt(run, 0); j < end; j += 4) {
      const at = sketches + ((j as usize) << 2);
      let dx = f32x4.sub(myX, v128.load(at));
      let dy = f32x4.sub(myY, v128.load(at + pitch));
      let dz = f32x4.sub(myZ, v128.load(at + 2 * pitch));
      if (wraps) {
        dx = nearestImage(dx, periodX);
        dy = nearestImage(dy, periodY);
        dz = nearestImage(dz, periodZ);
      }
      const reach = f32x4.add(myReach, v128.load(at + 3 * pitch));
      const squared = f32x4.add(f32x4.add(f32x4.mul(dx, dx), f32x4.mul(dy, dy)), f32x4.mul(dz, dz));
      // A distance that overflowed to NaN counts as near.
      const far = f32x4.gt(squared, f32x4.mul(reach, reach));
      const first = i32x4.splat(j);
      const places = i32x4.add(first, lanes);
      const near = i32x4.bitmask(v128.andnot(i32x4.gt_s(ends, places), v128.or(far, i32x4.eq(places, me))));
      v128.store(out, i32x4.add(first, v128.load(packings + ((near as usize) << 4))));
      out += (popcnt(near) as usize) << 2;
    }
  }
  return ((out - found) >> 2) as i32;
}

/**
 * Lists, for each point, those whose sketches touch its own. The periods are in the sketches' unit, and entry m of
 * `packings` holds the numbers of the bits that are set in m, as four integers. `claimed` counts the
 * rows that are needed; if that ends above `capacity`, the lists are not complete. Each thread has `room` integers
 * of scratch, three times over. Returns the room that is needed if that is too little, and else 0.
 */
export function linkNeighbors(
  from: i32,
  to: i32,
  thread: i32,
  count: i32,
  sketches: usize,
  packings: usize,
  ranks: usize,
  bins: usize,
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
  const own = scratch + (((thread * (64 + 3 * room)) as usize) << 2);
  const runs = own + 16;
  const found = own + 256;
  const roomBytes = (room as usize) << 2;
  const pitch = (count as usize) << 2;
  let lastBin = -1;
  let runsEnd: usize = 0;
  let wraps = false;
  for (let couple = from; couple < to; couple++) {
    let first = 0;
    let second = 0;
    for (let i = 2 * couple; i < min(2 * couple + 2, count); i++) {
      const bin = intAt(bins, intAt(ranks, i));
      if (bin !== lastBin) {
        runsEnd = findRuns((lastBin = bin), nx, ny, nz, starts, runs);
        wraps = periodic && (flat || (runsEnd & 1) !== 0);
        runsEnd &= ~1;
        let candidates = 8;
        for (let run = runs; run < runsEnd; run += 8) candidates += intAt(run, 1) - intAt(run, 0);
        if (candidates > room) return candidates as f64;
      }
      const out = i & 1 ? found + roomBytes : found;
      second = wraps
        ? collect(
            true,
            i,
            runs,
            runsEnd,
            sketches,
            pitch,
            periodX as f32,
            periodY as f32,
            periodZ as f32,
            packings,
            out,
          )
        : collect(false, i, runs, runsEnd, sketches, pitch, 0, 0, 0, packings, out);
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
