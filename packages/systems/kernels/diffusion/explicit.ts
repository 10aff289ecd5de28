// An item is a row along x. `border` is NaN where nothing flows through the faces.
import { realAt, setReal } from '../../../spaces/kernels/geometry';
import { pin } from './pin';

function pinRow(row: usize, index: i32, nx: i32, ny: i32, nz: i32, dimensions: i32, border: f64): void {
  const j = index % ny;
  const k = index / ny;
  const outermost =
    (dimensions > 1 && (j === 0 || j === ny - 1)) || (dimensions > 2 && (k === 0 || k === nz - 1));
  const bytes = (nx as usize) << 3;
  pin(row, 0, bytes, bytes, bytes, false, outermost, border);
}

export function pinBorder(
  from: i32,
  to: i32,
  _thread: i32,
  source: usize,
  nx: i32,
  ny: i32,
  nz: i32,
  dimensions: i32,
  border: f64,
): f64 {
  for (let index = from; index < to; index++)
    pinRow(source + (((index * nx) as usize) << 3), index, nx, ny, nz, dimensions, border);
  return 0;
}

/**
 * target = own + share × the sum of (neighbor - own) - loss × own, where a missing neighbor counts as the voxel itself.
 * In differences, since weights that are rounded do not add up to 1, and would make or lose mass in every step.
 */
export function stepExplicitly(
  from: i32,
  to: i32,
  _thread: i32,
  source: usize,
  target: usize,
  nx: i32,
  ny: i32,
  nz: i32,
  dimensions: i32,
  border: f64,
  wrapsX: bool,
  wrapsY: bool,
  wrapsZ: bool,
  share: f64,
  loss: f64,
): f64 {
  const rowBytes = (nx as usize) << 3;
  const planeBytes = rowBytes * (ny as usize);
  // The neighbors of the outermost voxels, beyond the faces.
  const beforeFirst = wrapsX ? nx - 1 : 0;
  const afterLast = wrapsX ? 0 : nx - 1;
  const acrossY = wrapsY ? planeBytes - rowBytes : 0;
  const acrossZ = wrapsZ ? planeBytes * ((nz - 1) as usize) : 0;
  for (let index = from; index < to; index++) {
    const j = index % ny;
    const k = index / ny;
    const row = source + (index as usize) * rowBytes;
    const out = target + (index as usize) * rowBytes;
    const below = j > 0 ? row - rowBytes : row + acrossY;
    const above = j < ny - 1 ? row + rowBytes : row - acrossY;
    const behind = k > 0 ? row - planeBytes : row + acrossZ;
    const ahead = k < nz - 1 ? row + planeBytes : row - acrossZ;
    for (let i = 0; i < nx; i++) {
      const own = realAt(row, i);
      let sum =
        realAt(row, i > 0 ? i - 1 : beforeFirst) - own + (realAt(row, i < nx - 1 ? i + 1 : afterLast) - own);
      if (dimensions > 1) sum += realAt(below, i) - own + (realAt(above, i) - own);
      if (dimensions > 2) sum += realAt(behind, i) - own + (realAt(ahead, i) - own);
      setReal(out, i, own + (share * sum - loss * own));
    }
    pinRow(out, index, nx, ny, nz, dimensions, border);
  }
  return 0;
}
