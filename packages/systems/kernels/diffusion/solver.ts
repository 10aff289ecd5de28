// One step of the locally one-dimensional scheme: pin, sweep x, pin, sweep y, pin, sweep z, pin.
// Pinning overwrites the outermost voxels with `border`, and happens only if that is not NaN.
import { solveAcross, solveAlong } from './lines';

// @inline
function fill(start: usize, end: usize, value: f64): void {
  for (let at = start; at < end; at += 8) store<f64>(at, value);
}

/** Pins both ends of `count` rows. */
// @inline
function pinEnds(start: usize, rowBytes: usize, count: i32, border: f64): void {
  for (let j = 0; j < count; j++, start += rowBytes) {
    store<f64>(start, border);
    store<f64>(start + rowBytes - 8, border);
  }
}

/** Pins rows `from` up to `to` of a plane: whole if the plane or the row is outermost, and else at their ends. */
function pinRows(plane: usize, rowBytes: usize, from: i32, to: i32, ny: i32, whole: bool, border: f64): void {
  if (isNaN(border)) return;
  const start = plane + (from as usize) * rowBytes;
  const end = plane + (to as usize) * rowBytes;
  if (whole) fill(start, end, border);
  else pinEnds(start, rowBytes, to - from, border);
  if (from === 0 && ny > 0) fill(start, start + rowBytes, border);
  if (to === ny) fill(end - rowBytes, end, border);
}

// @inline
function scratchOf(scratch: usize, thread: i32, nx: i32): usize {
  return scratch + (thread as usize) * (nx as usize) * 64;
}

/** In 1 and 2 dimensions: the x sweep of groups of eight rows. In 1 dimension `ny` is 0. */
export function sweepRows(
  from: i32,
  to: i32,
  thread: i32,
  field: usize,
  nx: i32,
  ny: i32,
  tableX: usize,
  scratch: usize,
  border: f64,
): f64 {
  const rowBytes = (nx as usize) << 3;
  const first = 8 * from;
  const end = min(8 * to, max(ny, 1));
  pinRows(field, rowBytes, first, end, ny, false, border);
  solveAlong(
    field + (first as usize) * rowBytes,
    rowBytes,
    end - first,
    tableX,
    scratchOf(scratch, thread, nx),
  );
  pinRows(field, rowBytes, first, end, ny, false, border);
  return 0;
}

/** In 3 dimensions: the x and y sweeps of whole planes, each while it is in the cache. */
export function sweepPlanes(
  from: i32,
  to: i32,
  thread: i32,
  field: usize,
  nx: i32,
  ny: i32,
  nz: i32,
  tableX: usize,
  tableY: usize,
  scratch: usize,
  border: f64,
): f64 {
  const rowBytes = (nx as usize) << 3;
  for (let k = from; k < to; k++) {
    const plane = field + (k as usize) * (ny as usize) * rowBytes;
    const outermost = k === 0 || k === nz - 1;
    pinRows(plane, rowBytes, 0, ny, ny, outermost, border);
    if (outermost && !isNaN(border)) continue;
    solveAlong(plane, rowBytes, ny, tableX, scratchOf(scratch, thread, nx));
    pinRows(plane, rowBytes, 0, ny, ny, false, border);
    solveAcross(plane, rowBytes, rowBytes, ny, tableY);
    pinRows(plane, rowBytes, 0, ny, ny, false, border);
  }
  return 0;
}

/** The sweep along the last axis. In 3 dimensions an item is a row of every plane; in 2 (`nz` 0), eight columns. */
export function sweepLastAxis(
  from: i32,
  to: i32,
  _thread: i32,
  field: usize,
  nx: i32,
  ny: i32,
  nz: i32,
  table: usize,
  border: f64,
): f64 {
  const rowBytes = (nx as usize) << 3;
  if (nz > 0) {
    const planeBytes = rowBytes * (ny as usize);
    solveAcross(field + (from as usize) * rowBytes, ((to - from) as usize) * rowBytes, planeBytes, nz, table);
    if (isNaN(border)) return 0;
    for (let k = 0; k < nz; k++)
      pinRows(field + (k as usize) * planeBytes, rowBytes, from, to, ny, k === 0 || k === nz - 1, border);
    return 0;
  }
  const left = (from as usize) << 6;
  const right = min((to as usize) << 6, rowBytes);
  solveAcross(field + left, right - left, rowBytes, ny, table);
  for (let j = 0, row = field; j < ny && !isNaN(border); j++, row += rowBytes) {
    if (j === 0 || j === ny - 1) fill(row + left, row + right, border);
    if (left === 0) store<f64>(row, border);
    if (right === rowBytes) store<f64>(row + right - 8, border);
  }
  return 0;
}
