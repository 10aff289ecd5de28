/**
 * Brings the copy of a column up to date, and returns 1 if any bit of it was not. An item is a line of 64 bytes, so
 * the last can reach past the end of the column.
 */
export function copyChanges(from: i32, to: i32, _thread: i32, column: usize, copy: usize): f64 {
  for (let at = (from as usize) << 6, end = (to as usize) << 6; at < end; at += 64) {
    const now = column + at;
    const then = copy + at;
    const first = v128.or(
      v128.xor(v128.load(now), v128.load(then)),
      v128.xor(v128.load(now, 16), v128.load(then, 16)),
    );
    const second = v128.or(
      v128.xor(v128.load(now, 32), v128.load(then, 32)),
      v128.xor(v128.load(now, 48), v128.load(then, 48)),
    );
    if (!v128.any_true(v128.or(first, second))) continue;
    memory.copy(then, now, end - at);
    return 1;
  }
  return 0;
}
