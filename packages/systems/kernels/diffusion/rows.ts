// The Thomas algorithm along rows, where a line's voxels are neighbors in memory, so that each lane needs a row of its own.
import { high, low } from '../../../spaces/kernels/geometry';
import { backward, forward } from './lines';

/** The rows that are solved together. */
export const GROUP = 12;
/** For each voxel of a row: its values in a group, and as much again for a group that lacks rows. */
export const SCRATCH_BYTES: usize = 192;

// @inline
function gather(at: usize, gap: usize): v128 {
  return v128.load64_lane(at + gap, v128.load64_zero(at), 1);
}

// @inline
function scatter(at: usize, gap: usize, values: v128): void {
  v128.store64_lane(at, values, 0);
  v128.store64_lane(at + gap, values, 1);
}

/** Eliminates two voxels of two rows, `gap` bytes apart, into `out`, with a row in each lane. Returns the later. */
// @inline
function forwardTwice(
  at: usize,
  gap: usize,
  last: v128,
  scale: v128,
  carry: v128,
  nextScale: v128,
  nextCarry: v128,
  out: usize,
): v128 {
  const upper = v128.load(at);
  const lower = v128.load(at + gap);
  const first = forward(low(upper, lower), scale, last, carry);
  const second = forward(high(upper, lower), nextScale, first, nextCarry);
  v128.store(out, first);
  v128.store(out, second, 16);
  return second;
}

/** Substitutes in what `forwardTwice` left, and writes it back to the rows. Returns the earlier. */
// @inline
function backwardTwice(at: usize, gap: usize, next: v128, carry: v128, nextCarry: v128, out: usize): v128 {
  const second = backward(v128.load(out, 16), next, nextCarry);
  const first = backward(v128.load(out), second, carry);
  v128.store(at, low(first, second));
  v128.store(at + gap, high(first, second));
  return first;
}

/** An odd last voxel is solved once it is eliminated. */
// @inline
function solveLast(at: usize, gap: usize, last: v128, table: usize): v128 {
  const values = forward(gather(at, gap), v128.load64_splat(table), last, v128.load64_splat(table, 8));
  scatter(at, gap, values);
  return values;
}

/** Six chains of two rows each hide the latency of the recurrence. */
function solveGroup(start: usize, rowBytes: usize, table: usize, scratch: usize): void {
  const pair = 2 * rowBytes;
  let a = f64x2.splat(0);
  let b = a;
  let c = a;
  let d = a;
  let e = a;
  let f = a;
  let at = start;
  for (const end = start + (rowBytes & ~15); at < end; at += 16, table += 32, scratch += 192) {
    const scale = v128.load64_splat(table);
    const carry = v128.load64_splat(table, 8);
    const nextScale = v128.load64_splat(table, 16);
    const nextCarry = v128.load64_splat(table, 24);
    let row = at;
    a = forwardTwice(row, rowBytes, a, scale, carry, nextScale, nextCarry, scratch);
    b = forwardTwice((row += pair), rowBytes, b, scale, carry, nextScale, nextCarry, scratch + 32);
    c = forwardTwice((row += pair), rowBytes, c, scale, carry, nextScale, nextCarry, scratch + 64);
    d = forwardTwice((row += pair), rowBytes, d, scale, carry, nextScale, nextCarry, scratch + 96);
    e = forwardTwice((row += pair), rowBytes, e, scale, carry, nextScale, nextCarry, scratch + 128);
    f = forwardTwice((row += pair), rowBytes, f, scale, carry, nextScale, nextCarry, scratch + 160);
  }
  if (rowBytes & 8) {
    let row = at;
    a = solveLast(row, rowBytes, a, table);
    b = solveLast((row += pair), rowBytes, b, table);
    c = solveLast((row += pair), rowBytes, c, table);
    d = solveLast((row += pair), rowBytes, d, table);
    e = solveLast((row += pair), rowBytes, e, table);
    f = solveLast((row += pair), rowBytes, f, table);
  } else a = b = c = d = e = f = f64x2.splat(0);
  while (at > start) {
    scratch -= 192;
    const carry = v128.load64_splat((table -= 32), 8);
    const nextCarry = v128.load64_splat(table, 24);
    let row = (at -= 16);
    a = backwardTwice(row, rowBytes, a, carry, nextCarry, scratch);
    b = backwardTwice((row += pair), rowBytes, b, carry, nextCarry, scratch + 32);
    c = backwardTwice((row += pair), rowBytes, c, carry, nextCarry, scratch + 64);
    d = backwardTwice((row += pair), rowBytes, d, carry, nextCarry, scratch + 96);
    e = backwardTwice((row += pair), rowBytes, e, carry, nextCarry, scratch + 128);
    f = backwardTwice((row += pair), rowBytes, f, carry, nextCarry, scratch + 160);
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

/** Solves along each of `count` rows that lie one after another. Without `scratch` it is slower. */
export function solveAlong(start: usize, rowBytes: usize, count: i32, table: usize, scratch: usize): void {
  for (; scratch && count >= GROUP; count -= GROUP, start += GROUP * rowBytes)
    solveGroup(start, rowBytes, table, scratch);
  if (scratch && count > 2) {
    // Copying the rest into a whole group is faster than one chain at a time.
    const group = scratch + GROUP * rowBytes;
    memory.copy(group, start, count * rowBytes);
    memory.fill(group + count * rowBytes, 0, (GROUP - count) * rowBytes);
    solveGroup(group, rowBytes, table, scratch);
    memory.copy(start, group, count * rowBytes);
    return;
  }
  for (; count > 0; count -= 2, start += 2 * rowBytes)
    solveTwoRows(start, count > 1 ? rowBytes : 0, rowBytes, table);
}
