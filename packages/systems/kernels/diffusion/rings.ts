// The sweeps of the locally one-dimensional scheme in a field that wraps. An item is a line of `size` voxels, `stride` apart.
import { realAt, setReal } from '../../../spaces/kernels/geometry';

// @inline
function startOf(line: i32, size: i32, stride: i32): i32 {
  return (line / stride) * stride * size + (line % stride);
}

/** Solves v[i] = keep v[i - 1] + (1 - keep) u[i] round a ring, in place, and scales it. `stride` can be negative. */
function smooth(field: usize, first: i32, size: i32, stride: i32, keep: f64, scale: f64): void {
  const take = 1 - keep;
  // The last value is a weighted mean of all. Its weights are summed, since 1 - keep^size would cancel.
  let sum = 0.0;
  let weight = 0.0;
  for (let i = 0; i < size; i++) {
    sum = keep * sum + realAt(field, first + i * stride);
    weight = keep * weight + 1;
  }
  let value = sum / weight;
  for (let i = 0; i < size; i++) {
    value = keep * value + take * realAt(field, first + i * stride);
    setReal(field, first + i * stride, scale * value);
  }
}

/** Along an axis that wraps. Its matrix is the product of one smoothing each way. */
export function sweepRings(
  from: i32,
  to: i32,
  _thread: i32,
  field: usize,
  size: i32,
  stride: i32,
  keep: f64,
  scale: f64,
): f64 {
  for (let line = from; line < to; line++) {
    const first = startOf(line, size, stride);
    smooth(field, first, size, stride, keep, 1);
    smooth(field, first + (size - 1) * stride, size, -stride, keep, scale);
  }
  return 0;
}

/** Along an axis that does not. `table` has each row's scale and carry. */
export function sweepLines(
  from: i32,
  to: i32,
  _thread: i32,
  field: usize,
  size: i32,
  stride: i32,
  table: usize,
): f64 {
  for (let line = from; line < to; line++) {
    const first = startOf(line, size, stride);
    let value = 0.0;
    for (let i = 0; i < size; i++) {
      value = realAt(table, 2 * i) * realAt(field, first + i * stride) + realAt(table, 2 * i + 1) * value;
      setReal(field, first + i * stride, value);
    }
    for (let i = size - 2; i >= 0; i--) {
      value = realAt(field, first + i * stride) + realAt(table, 2 * i + 1) * value;
      setReal(field, first + i * stride, value);
    }
  }
  return 0;
}
