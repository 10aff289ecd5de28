// Puts one agent's neighbors in order of id, and writes them to its lane of the lists.
import { intAt, POINT_BYTES, setInt } from './geometry';

/** Up to here, counting without branches beats sorting. */
const FEW = 128;

// @inline
function write(lane: usize, position: i32, place: i32): void {
  store<u32>(lane + ((position as usize) << 3), ((place as usize) * POINT_BYTES) as u32);
}

function shellSort(found: usize, count: i32, ranks: usize): void {
  for (let gap = count; gap > 1;) {
    gap = gap < 5 ? 1 : ((((gap as i64) * 5) / 11) as i32);
    for (let k = gap; k < count; k++) {
      const place = intAt(found, k);
      let hole = k;
      for (; hole >= gap && intAt(ranks, intAt(found, hole - gap)) > intAt(ranks, place); hole -= gap) {
        setInt(found, hole, intAt(found, hole - gap));
      }
      setInt(found, hole, place);
    }
  }
}

/** The lane is filled up to `length` with `nobody`. `keys` is scratch room for `count` + 4 integers. */
export function writeInOrder(
  found: usize,
  count: i32,
  ranks: usize,
  keys: usize,
  lane: usize,
  length: i32,
  nobody: i32,
): void {
  if (count > FEW) {
    shellSort(found, count, ranks);
    for (let k = 0; k < count; k++) write(lane, k, intAt(found, k));
  } else {
    // A neighbor's position is the number of those with a lower rank, counted for four neighbors at a time.
    for (let k = 0; k < count; k++) setInt(keys, k, intAt(ranks, intAt(found, k)));
    const end = keys + ((count as usize) << 2);
    for (let k = 0; k < count; k += 4) {
      const four = v128.load(keys + ((k as usize) << 2));
      let lower = i32x4.splat(0);
      for (let key = keys; key < end; key += 4)
        lower = i32x4.sub(lower, i32x4.gt_s(four, v128.load32_splat(key)));
      write(lane, i32x4.extract_lane(lower, 0), intAt(found, k));
      if (k + 1 < count) write(lane, i32x4.extract_lane(lower, 1), intAt(found, k + 1));
      if (k + 2 < count) write(lane, i32x4.extract_lane(lower, 2), intAt(found, k + 2));
      if (k + 3 < count) write(lane, i32x4.extract_lane(lower, 3), intAt(found, k + 3));
    }
  }
  for (let k = count; k < length; k++) write(lane, k, nobody);
}
