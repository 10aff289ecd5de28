import { intAt, setInt } from './geometry';

/** Copies distinct slots into `sorted` in ascending order, as one item. `marks` has a bit for each slot, all clear before and after. */
export function sortBySlot(
  _from: i32,
  _to: i32,
  _thread: i32,
  count: i32,
  slots: usize,
  marks: usize,
  sorted: usize,
): f64 {
  for (let k = 0; k < count; k++) {
    const slot = intAt(slots, k);
    setInt(marks, slot >> 5, intAt(marks, slot >> 5) | (1 << (slot & 31)));
  }
  for (let word = 0, k = 0; k < count; word++) {
    for (let bits = intAt(marks, word); bits; bits &= bits - 1) setInt(sorted, k++, 32 * word + ctz(bits));
    setInt(marks, word, 0);
  }
  return 0;
}
