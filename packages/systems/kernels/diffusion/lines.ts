// The Thomas algorithm on many lines at once. A table holds two factors for each voxel along the axis:
// forward u[i] = c[i] scale[i] + u[i - 1] carry[i], and backward u[i] += u[i + 1] carry[i].
// Every line gets the same operations in the same order, whichever lane or thread it falls to.

// @inline
export function forward(value: v128, scale: v128, last: v128, carry: v128): v128 {
  return f64x2.add(f64x2.mul(value, scale), f64x2.mul(last, carry));
}

// @inline
export function backward(value: v128, next: v128, carry: v128): v128 {
  return f64x2.add(value, f64x2.mul(next, carry));
}

/** Eliminates the first `width` bytes of row j of some rows that are `stride` bytes apart. */
export function eliminateRow(start: usize, j: i32, width: usize, stride: isize, table: usize): void {
  const row: usize = start + j * stride;
  const scale = v128.load64_splat(table + ((j as usize) << 4));
  // The first row has none before it, so it takes nothing from itself.
  const carry = j === 0 ? f64x2.splat(0) : v128.load64_splat(table + ((j as usize) << 4), 8);
  let at = row;
  let last: usize = j === 0 ? row : row - stride;
  for (const end = row + (width & ~63); at < end; at += 64, last += 64) {
    v128.store(at, forward(v128.load(at), scale, v128.load(last), carry));
    v128.store(at, forward(v128.load(at, 16), scale, v128.load(last, 16), carry), 16);
    v128.store(at, forward(v128.load(at, 32), scale, v128.load(last, 32), carry), 32);
    v128.store(at, forward(v128.load(at, 48), scale, v128.load(last, 48), carry), 48);
  }
  for (const end = row + (width & ~15); at < end; at += 16, last += 16)
    v128.store(at, forward(v128.load(at), scale, v128.load(last), carry));
  if (width & 8)
    v128.store64_lane(at, forward(v128.load64_zero(at), scale, v128.load64_zero(last), carry), 0);
}

/** Eliminates forward along the lines that cross `count` such rows. */
export function eliminate(start: usize, width: usize, stride: isize, count: i32, table: usize): void {
  for (let j = 0; j < count; j++) eliminateRow(start, j, width, stride, table);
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

/** Solves sixteen lines side by side. The row before stays in registers, and the strip in the nearest cache. */
function solveStrip(at: usize, stride: usize, count: i32, table: usize): void {
  let a = f64x2.splat(0);
  let b = a;
  let c = a;
  let d = a;
  let e = a;
  let f = a;
  let g = a;
  let h = a;
  const first = table;
  for (const end = table + ((count as usize) << 4); table < end; table += 16, at += stride) {
    const scale = v128.load64_splat(table);
    const carry = v128.load64_splat(table, 8);
    v128.store(at, (a = forward(v128.load(at), scale, a, carry)));
    v128.store(at, (b = forward(v128.load(at, 16), scale, b, carry)), 16);
    v128.store(at, (c = forward(v128.load(at, 32), scale, c, carry)), 32);
    v128.store(at, (d = forward(v128.load(at, 48), scale, d, carry)), 48);
    v128.store(at, (e = forward(v128.load(at, 64), scale, e, carry)), 64);
    v128.store(at, (f = forward(v128.load(at, 80), scale, f, carry)), 80);
    v128.store(at, (g = forward(v128.load(at, 96), scale, g, carry)), 96);
    v128.store(at, (h = forward(v128.load(at, 112), scale, h, carry)), 112);
  }
  for (table -= 16, at -= stride; table > first;) {
    at -= stride;
    const carry = v128.load64_splat((table -= 16), 8);
    v128.store(at, (a = backward(v128.load(at), a, carry)));
    v128.store(at, (b = backward(v128.load(at, 16), b, carry)), 16);
    v128.store(at, (c = backward(v128.load(at, 32), c, carry)), 32);
    v128.store(at, (d = backward(v128.load(at, 48), d, carry)), 48);
    v128.store(at, (e = backward(v128.load(at, 64), e, carry)), 64);
    v128.store(at, (f = backward(v128.load(at, 80), f, carry)), 80);
    v128.store(at, (g = backward(v128.load(at, 96), g, carry)), 96);
    v128.store(at, (h = backward(v128.load(at, 112), h, carry)), 112);
  }
}

/** Solves the lines that cross `count` rows which lie one after another, in the first `width` bytes of each. */
export function solveAcross(start: usize, width: usize, rowBytes: usize, count: i32, table: usize): void {
  for (; width >= 128; width -= 128, start += 128) solveStrip(start, rowBytes, count, table);
  if (width === 0) return;
  eliminate(start, width, rowBytes, count, table);
  substitute(start, width, rowBytes, count - 1, table);
}
