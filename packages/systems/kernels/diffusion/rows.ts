// The Thomas algorithm along rows, where a line's voxels are neighbors in memory, so that each lane needs a row of its own.
import { high, low } from '../../../spaces/kernels/geometry';
import { backward, forward } from './lines';

// @inline
function gather(at: usize, gap: usize): v128 {
  return v128.load64_lane(at + gap, v128.load64_zero(at), 1);
}

// @inline
function scatter(at: usize, gap: usize, values: v128): void {
  v128.store64_lane(at, values, 0);
  v128.store64_lane(at + gap, values, 1);
}

/** Two voxels each of two rows, with a row in each lane, written back as rows. */
// @inline
function storeRows(at: usize, gap: usize, first: v128, second: v128): void {
  v128.store(at, low(first, second));
  v128.store(at + gap, high(first, second));
}

/**
 * Four chains of two rows each hide the latency of the recurrence. They advance two voxels at a time, so that whole
 * vectors are read and written. `scratch` takes 64 bytes for each voxel of a row.
 */
function solveEightRows(start: usize, rowBytes: usize, table: usize, scratch: usize): void {
  const twoRows = 2 * rowBytes;
  let a = f64x2.splat(0);
  let b = a;
  let c = a;
  let d = a;
  let at = start;
  for (const end = start + (rowBytes & ~15); at < end; at += 16, table += 32, scratch += 128) {
    const scale = v128.load64_splat(table);
    const carry = v128.load64_splat(table, 8);
    const nextScale = v128.load64_splat(table, 16);
    const nextCarry = v128.load64_splat(table, 24);
    let upper = v128.load(at);
    let row = at + rowBytes;
    let lower = v128.load(row);
    v128.store(scratch, (a = forward(low(upper, lower), scale, a, carry)));
    v128.store(scratch, (a = forward(high(upper, lower), nextScale, a, nextCarry)), 64);
    upper = v128.load((row += rowBytes));
    lower = v128.load((row += rowBytes));
    v128.store(scratch, (b = forward(low(upper, lower), scale, b, carry)), 16);
    v128.store(scratch, (b = forward(high(upper, lower), nextScale, b, nextCarry)), 80);
    upper = v128.load((row += rowBytes));
    lower = v128.load((row += rowBytes));
    v128.store(scratch, (c = forward(low(upper, lower), scale, c, carry)), 32);
    v128.store(scratch, (c = forward(high(upper, lower), nextScale, c, nextCarry)), 96);
    upper = v128.load((row += rowBytes));
    lower = v128.load((row += rowBytes));
    v128.store(scratch, (d = forward(low(upper, lower), scale, d, carry)), 48);
    v128.store(scratch, (d = forward(high(upper, lower), nextScale, d, nextCarry)), 112);
  }
  if (rowBytes & 8) {
    // An odd last voxel is solved once it is eliminated.
    const scale = v128.load64_splat(table);
    const carry = v128.load64_splat(table, 8);
    scatter(at, rowBytes, (a = forward(gather(at, rowBytes), scale, a, carry)));
    scatter(at + twoRows, rowBytes, (b = forward(gather(at + twoRows, rowBytes), scale, b, carry)));
    scatter(at + 2 * twoRows, rowBytes, (c = forward(gather(at + 2 * twoRows, rowBytes), scale, c, carry)));
    scatter(at + 3 * twoRows, rowBytes, (d = forward(gather(at + 3 * twoRows, rowBytes), scale, d, carry)));
  } else a = b = c = d = f64x2.splat(0);
  while (at > start) {
    at -= 16;
    scratch -= 128;
    const carry = v128.load64_splat((table -= 32), 8);
    const nextCarry = v128.load64_splat(table, 24);
    let next = backward(v128.load(scratch, 64), a, nextCarry);
    storeRows(at, rowBytes, (a = backward(v128.load(scratch), next, carry)), next);
    next = backward(v128.load(scratch, 80), b, nextCarry);
    storeRows(at + twoRows, rowBytes, (b = backward(v128.load(scratch, 16), next, carry)), next);
    next = backward(v128.load(scratch, 96), c, nextCarry);
    storeRows(at + 2 * twoRows, rowBytes, (c = backward(v128.load(scratch, 32), next, carry)), next);
    next = backward(v128.load(scratch, 112), d, nextCarry);
    storeRows(at + 3 * twoRows, rowBytes, (d = backward(v128.load(scratch, 48), next, carry)), next);
  }
}

/** Two rows, `gap` bytes apart, in place. With a gap of 0 both lanes do the same row. */
function solveTwoRows(start: usize, gap: usize, rowBytes: usize, table: usize): void {
  let value = f64x2.splat(0);
  let at = start;
  for (const end = start + rowBytes; at < end; at += 8, table += 16) {
    scatter(
      at,
      gap,
      (value = forward(gather(at, gap), v128.load64_splat(table), value, v128.load64_splat(table, 8))),
    );
  }
  value = f64x2.splat(0);
  while (at > start) {
    at -= 8;
    scatter(at, gap, (value = backward(gather(at, gap), value, v128.load64_splat((table -= 16), 8))));
  }
}

/** Solves along each of `count` rows that lie one after another. */
export function solveAlong(start: usize, rowBytes: usize, count: i32, table: usize, scratch: usize): void {
  for (; count >= 8; count -= 8, start += 8 * rowBytes) solveEightRows(start, rowBytes, table, scratch);
  for (; count > 0; count -= 2, start += 2 * rowBytes)
    solveTwoRows(start, count > 1 ? rowBytes : 0, rowBytes, table);
}
