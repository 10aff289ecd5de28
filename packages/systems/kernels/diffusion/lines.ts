// The Thomas algorithm on many lines at once. A table holds two factors for each voxel along the axis:
// forward u[i] = c[i] scale[i] + u[i - 1] carry[i], and backward u[i] += u[i + 1] carry[i].
// Every line gets the same operations in the same order, whichever lane or thread it falls to.

// @inline
function forward(value: v128, scale: v128, last: v128, carry: v128): v128 {
  return f64x2.add(f64x2.mul(value, scale), f64x2.mul(last, carry));
}

// @inline
function backward(value: v128, next: v128, carry: v128): v128 {
  return f64x2.add(value, f64x2.mul(next, carry));
}

/** Eliminates forward along the lines that cross `count` rows, `stride` bytes apart, in the first `width` bytes of each. */
export function eliminate(start: usize, width: usize, stride: isize, count: i32, table: usize): void {
  const blocks = width & ~63;
  const pairs = width & ~15;
  for (let j = 0, row = start; j < count; j++, row += stride, table += 16) {
    const scale = v128.load64_splat(table);
    // The first row has none before it, so it takes nothing from itself.
    const carry = j === 0 ? f64x2.splat(0) : v128.load64_splat(table, 8);
    let at = row;
    let last = j === 0 ? row : row - stride;
    for (; at < row + blocks; at += 64, last += 64) {
      v128.store(at, forward(v128.load(at), scale, v128.load(last), carry));
      v128.store(at, forward(v128.load(at, 16), scale, v128.load(last, 16), carry), 16);
      v128.store(at, forward(v128.load(at, 32), scale, v128.load(last, 32), carry), 32);
      v128.store(at, forward(v128.load(at, 48), scale, v128.load(last, 48), carry), 48);
    }
    for (; at < row + pairs; at += 16, last += 16)
      v128.store(at, forward(v128.load(at), scale, v128.load(last), carry));
    if (pairs < width)
      v128.store64_lane(at, forward(v128.load64_zero(at), scale, v128.load64_zero(last), carry), 0);
  }
}

/** Substitutes backward through the first `count` of those rows. The row after them must be solved. */
export function substitute(start: usize, width: usize, stride: isize, count: i32, table: usize): void {
  const blocks = width & ~63;
  const pairs = width & ~15;
  for (let j = count - 1; j >= 0; j--) {
    const row: usize = start + j * stride;
    const carry = v128.load64_splat(table + ((j as usize) << 4), 8);
    let at = row;
    let next: usize = row + stride;
    for (; at < row + blocks; at += 64, next += 64) {
      v128.store(at, backward(v128.load(at), v128.load(next), carry));
      v128.store(at, backward(v128.load(at, 16), v128.load(next, 16), carry), 16);
      v128.store(at, backward(v128.load(at, 32), v128.load(next, 32), carry), 32);
      v128.store(at, backward(v128.load(at, 48), v128.load(next, 48), carry), 48);
    }
    for (; at < row + pairs; at += 16, next += 16)
      v128.store(at, backward(v128.load(at), v128.load(next), carry));
    if (pairs < width)
      v128.store64_lane(at, backward(v128.load64_zero(at), v128.load64_zero(next), carry), 0);
  }
}

// @inline
function gather(at: usize, gap: usize): v128 {
  return v128.load64_lane(at + gap, v128.load64_zero(at), 1);
}

// @inline
function scatter(at: usize, gap: usize, values: v128): void {
  v128.store64_lane(at, values, 0);
  v128.store64_lane(at + gap, values, 1);
}

/** Four chains of two rows each hide the latency of the recurrence. `scratch` takes 64 bytes for each voxel of a row. */
function solveEightRows(start: usize, rowBytes: usize, table: usize, scratch: usize): void {
  const twoRows = 2 * rowBytes;
  let a = f64x2.splat(0);
  let b = a;
  let c = a;
  let d = a;
  let at = start;
  for (const end = start + rowBytes; at < end; at += 8, table += 16, scratch += 64) {
    const scale = v128.load64_splat(table);
    const carry = v128.load64_splat(table, 8);
    v128.store(scratch, (a = forward(gather(at, rowBytes), scale, a, carry)));
    v128.store(scratch, (b = forward(gather(at + twoRows, rowBytes), scale, b, carry)), 16);
    v128.store(scratch, (c = forward(gather(at + 2 * twoRows, rowBytes), scale, c, carry)), 32);
    v128.store(scratch, (d = forward(gather(at + 3 * twoRows, rowBytes), scale, d, carry)), 48);
  }
  a = b = c = d = f64x2.splat(0);
  while (at > start) {
    at -= 8;
    scratch -= 64;
    const carry = v128.load64_splat((table -= 16), 8);
    scatter(at, rowBytes, (a = backward(v128.load(scratch), a, carry)));
    scatter(at + twoRows, rowBytes, (b = backward(v128.load(scratch, 16), b, carry)));
    scatter(at + 2 * twoRows, rowBytes, (c = backward(v128.load(scratch, 32), c, carry)));
    scatter(at + 3 * twoRows, rowBytes, (d = backward(v128.load(scratch, 48), d, carry)));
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
