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

/** target = kept × own + share × the sum of the neighbors, where a missing neighbor counts as the voxel itself. */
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
  share: f64,
  kept: f64,
): f64 {
  const rowBytes = (nx as usize) << 3;
  const planeBytes = rowBytes * (ny as usize);
  for (let index = from; index < to; index++) {
    const j = index % ny;
    const k = index / ny;
    const row = source + (index as usize) * rowBytes;
    const out = target + (index as usize) * rowBytes;
    const below = j > 0 ? row - rowBytes : row;
    const above = j < ny - 1 ? row + rowBytes : row;
    const behind = k > 0 ? row - planeBytes : row;
    const ahead = k < nz - 1 ? row + planeBytes : row;
    for (let i = 0; i < nx; i++) {
      let sum = realAt(row, max(i - 1, 0)) + realAt(row, min(i + 1, nx - 1));
      if (dimensions > 1) sum += realAt(below, i) + realAt(above, i);
      if (dimensions > 2) sum += realAt(behind, i) + realAt(ahead, i);
      setReal(out, i, kept * realAt(row, i) + share * sum);
    }
    pinRow(out, index, nx, ny, nz, dimensions, border);
  }
  return 0;
}
