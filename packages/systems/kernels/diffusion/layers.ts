// One step of the locally one-dimensional scheme is: pin, sweep x, pin, sweep y, pin, sweep z, pin.
// These kernels do the sweeps that stay within a layer.
import { touch } from '../../../spaces/kernels/geometry';
import { eliminateRow, solveAcross } from './lines';
import { pin } from './pin';
import { GROUP, SCRATCH_BYTES, solveAlong } from './rows';

/** In bytes: a larger field does not stay in any cache, and a smaller plane stays in a near one. */
const LARGE_FIELD: usize = 16 << 20;
const LARGE_PLANE: usize = 1 << 20;

// @inline
function scratchOf(scratch: usize, thread: i32, nx: i32): usize {
  return scratch ? scratch + (thread as usize) * (nx as usize) * SCRATCH_BYTES : 0;
}

function pinRows(field: usize, rowBytes: usize, first: i32, end: i32, ny: i32, border: f64): void {
  for (let j = first; j < end && !isNaN(border); j++) {
    pin(
      field + (j as usize) * rowBytes,
      0,
      rowBytes,
      rowBytes,
      rowBytes,
      false,
      ny > 0 && (j === 0 || j === ny - 1),
      border,
    );
  }
}

/** In 1 and 2 dimensions: the x sweep of groups of twelve rows. In 1 dimension `ny` is 0. */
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
  const first = GROUP * from;
  const end = min(GROUP * to, max(ny, 1));
  pinRows(field, rowBytes, first, end, ny, border);
  solveAlong(
    field + (first as usize) * rowBytes,
    rowBytes,
    end - first,
    tableX,
    scratchOf(scratch, thread, nx),
  );
  pinRows(field, rowBytes, first, end, ny, border);
  return 0;
}

/** The x and y sweeps of plane k, while it is in the cache. */
function sweepPlane(
  k: i32,
  field: usize,
  nx: i32,
  ny: i32,
  nz: i32,
  tableX: usize,
  tableY: usize,
  scratch: usize,
  border: f64,
): void {
  const rowBytes = (nx as usize) << 3;
  const planeBytes = (ny as usize) * rowBytes;
  const plane = field + (k as usize) * planeBytes;
  const outermost = k === 0 || k === nz - 1;
  // The processor reads ahead along one stream, but not along the many rows of the x sweep.
  if (planeBytes < LARGE_PLANE && planeBytes * (nz as usize) > LARGE_FIELD)
    for (let at = plane; at < plane + planeBytes; at += 64) touch(at);
  pin(plane, 0, planeBytes, rowBytes, planeBytes, true, outermost, border);
  if (outermost && !isNaN(border)) return;
  // Lines within the border are left out. The ends of the others drift, but only such lines read those before the last pinning.
  const rim = isNaN(border) ? 0 : 1;
  solveAlong(plane + rim * rowBytes, rowBytes, ny - 2 * rim, tableX, scratch);
  solveAcross(plane + 8 * rim, (max(nx - 2 * rim, 0) as usize) << 3, rowBytes, ny, tableY);
}

/** In 3 dimensions: an item is a plane. */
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
  for (let k = from; k < to; k++)
    sweepPlane(k, field, nx, ny, nz, tableX, tableY, scratchOf(scratch, thread, nx), border);
  return 0;
}

/** Does the work of `sweepPlanes` and `eliminateInward` in one pass through memory. An item is half of the field. */
export function sweepInward(
  from: i32,
  to: i32,
  thread: i32,
  field: usize,
  nx: i32,
  ny: i32,
  nz: i32,
  tableX: usize,
  tableY: usize,
  table: usize,
  scratch: usize,
  border: f64,
): f64 {
  const own = scratchOf(scratch, thread, nx);
  const planeBytes = ((nx * ny) as usize) << 3;
  for (let half = from; half < to; half++) {
    const outer = half === 0 ? field : field + ((nz - 1) as usize) * planeBytes;
    const stride = half === 0 ? (planeBytes as isize) : -(planeBytes as isize);
    for (let j = 0; j < (nz - half) >> 1; j++) {
      sweepPlane(half === 0 ? j : nz - 1 - j, field, nx, ny, nz, tableX, tableY, own, border);
      eliminateRow(outer, j, planeBytes, stride, table);
    }
    if (half === 1) sweepPlane(nz >> 1, field, nx, ny, nz, tableX, tableY, own, border);
  }
  return 0;
}
