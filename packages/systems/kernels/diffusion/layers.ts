// One step of the locally one-dimensional scheme is: pin, sweep x, pin, sweep y, pin, sweep z, pin.
// These kernels do the sweeps that stay within a layer.
import { solveAcross } from './lines';
import { pin } from './pin';
import { solveAlong } from './rows';

// @inline
function scratchOf(scratch: usize, thread: i32, nx: i32): usize {
  return scratch + (thread as usize) * (nx as usize) * 64;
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
  const planeBytes = (ny as usize) * rowBytes;
  for (let k = from; k < to; k++) {
    const plane = field + (k as usize) * planeBytes;
    const outermost = k === 0 || k === nz - 1;
    pin(plane, 0, planeBytes, rowBytes, planeBytes, true, outermost, border);
    if (outermost && !isNaN(border)) continue;
    // Pinned rows are left as they are. The other rows' ends drift, but only lines that are pinned at last read them.
    const skipped = isNaN(border) ? 0 : 1;
    solveAlong(
      plane + skipped * rowBytes,
      rowBytes,
      ny - 2 * skipped,
      tableX,
      scratchOf(scratch, thread, nx),
    );
    solveAcross(plane + 8 * skipped, (max(nx - 2 * skipped, 0) as usize) << 3, rowBytes, ny, tableY);
  }
  return 0;
}
