// Builds the list of pairs that `pages.ts` describes.
import { collect, findRuns, roomFor } from './candidates';
import { intAt, POINT_BYTES, setInt } from './geometry';
import { PAGE_BYTES, pageAt, ROW_BYTES, rowsOf } from './pages';

/** Copies the runs that reach past `after`, or with `before` the stretches of them below that. Returns the address after the last. */
// @inline
function clip(runs: usize, runsEnd: usize, after: i32, before: i32, out: usize): usize {
  for (let run = runs; run < runsEnd; run += 8) {
    const start = intAt(run, 0);
    const end = min(intAt(run, 1), before);
    setInt(out, 0, start);
    setInt(out, 1, end);
    out += ((end > max(start, after)) as usize) << 3;
  }
  return out;
}

/**
 * An item is a part. `claimed` counts the pages that are needed; if that ends above `capacity`, the list is not
 * complete. Each thread has `room` integers of scratch, three times over. Returns the room that is needed, which
 * is more than any point has partners; if that is too little, the list is not complete either.
 */
export function linkPairs(
  from: i32,
  to: i32,
  thread: i32,
  count: i32,
  partSize: i32,
  split: bool,
  sketches: usize,
  packings: usize,
  homes: usize,
  starts: usize,
  nx: i32,
  ny: i32,
  nz: i32,
  periodX: f64,
  periodY: f64,
  periodZ: f64,
  firstPages: usize,
  pages: usize,
  capacity: f64,
  claimed: usize,
  scratch: usize,
  room: i32,
): f64 {
  const periodic = periodX > 0 || periodY > 0 || periodZ > 0;
  const flat = (periodY > 0 && ny === 1) || (periodZ > 0 && nz === 1);
  // A thread's scratch starts with three sets of at most 18 runs: all, the later ones, and those of earlier parts.
  const runs = scratch + (((thread * (128 + 3 * room)) as usize) << 2);
  const later = runs + 160;
  const earlier = runs + 320;
  const found = runs + 512;
  const pitch = (count as usize) << 2;
  // From a bin to the one after the last that is around it.
  const span = (nz > 1 ? nx * ny : 0) + (ny > 1 ? nx : 0) + 2;
  let needed = 0;
  for (let part = from; part < to; part++) {
    const first = part * partSize;
    let lastBin = -1;
    let laterEnd: usize = 0;
    let earlierEnd: usize = 0;
    let wraps = false;
    let front: usize = 0;
    let link = firstPages + ((part as usize) << 2);
    let page: usize = 0;
    let row: usize = 0;
    let pageEnd: usize = 0;
    for (let i = first, end = min(first + partSize, count); i < end; i++) {
      if (intAt(homes, i) !== lastBin) {
        let runsEnd = findRuns((lastBin = intAt(homes, i)), nx, ny, nz, starts, runs);
        wraps = periodic && (flat || (runsEnd & 1) !== 0);
        runsEnd &= ~1;
        needed = max(needed, roomFor(runs, runsEnd));
        if (needed > room) return needed as f64;
        front = (intAt(starts, min(lastBin + span, nx * ny * nz)) as usize) * POINT_BYTES;
        if (page) store<u32>(page, front, 8);
        laterEnd = clip(runs, runsEnd, i + 1, count, later);
        earlierEnd = split ? clip(runs, runsEnd, 0, first, earlier) : earlier;
      }
      let partners = wraps
        ? collect(
            true,
            i,
            i + 1,
            later,
            laterEnd,
            sketches,
            pitch,
            periodX,
            periodY,
            periodZ,
            packings,
            found,
          )
        : collect(false, i, i + 1, later, laterEnd, sketches, pitch, 0, 0, 0, packings, found);
      if (earlierEnd > earlier) {
        const out = found + ((partners as usize) << 2);
        partners += collect(
          true,
          i,
          0,
          earlier,
          earlierEnd,
          sketches,
          pitch,
          periodX,
          periodY,
          periodZ,
          packings,
          out,
        );
      }
      setInt(found, partners, count);
      for (let k = 0; k < partners; k += 2, row += ROW_BYTES) {
        if (row === pageEnd) {
          const next = atomic.add<i64>(claimed, 1);
          // Without room, the rows are only counted, and go over one page that nobody will read.
          page = pageAt(pages, (next as f64) < capacity ? (next as i32) : 0);
          store<i32>(link, next as i32);
          store<u32>(page, front, 8);
          link = page + 4;
          row = rowsOf(page);
          pageEnd = page + PAGE_BYTES;
          store<u32>(page, ((pageEnd - row) / ROW_BYTES) as u32);
        }
        store<u32>(row, ((i as usize) * POINT_BYTES) as u32);
        store<u64>(row, load<u64>(found + ((k as usize) << 2)) * (POINT_BYTES as u64), 4);
      }
    }
    store<i32>(link, -1);
    if (page) store<u32>(page, ((row - rowsOf(page)) / ROW_BYTES) as u32);
  }
  return needed as f64;
}
