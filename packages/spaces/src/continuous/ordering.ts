// Sorts a few different whole numbers. Marking them in a set of bits and reading it back takes no comparisons,
// whose outcomes a processor cannot guess.

/** One bit for each number, and one for each word of those. They are all 0 between calls. */
const fine = new Int32Array(1 << 12);
const coarse = new Int32Array(1 << 7);

const lowestBit = (word: number): number => 31 - Math.clz32(word & (0 - word));

function sortByBits(items: Int32Array, start: number, end: number, limit: number): void {
  let used = 0;
  for (let k = start; k < end; k++) {
    const item = items[k];
    fine[item >> 5] |= 1 << item;
    if (limit > 1024) coarse[item >> 10] |= 1 << (item >> 5);
    else used |= 1 << (item >> 5);
  }
  coarse[0] |= used;
  for (let group = 0, out = start; group <= limit >> 10; group++) {
    for (let words = coarse[group]; words !== 0; words &= (words - 1) | 0) {
      const word = (group << 5) + lowestBit(words);
      for (let bits = fine[word]; bits !== 0; bits &= (bits - 1) | 0)
        items[out++] = (word << 5) + lowestBit(bits);
      fine[word] = 0;
    }
    coarse[group] = 0;
  }
}

/** Sorts the items from `start` up to `end`, which are all different and below `limit`. */
export function sortDistinct(items: Int32Array, start: number, end: number, limit: number): void {
  const count = end - start;
  if (count > 5 && limit < 32 * fine.length && limit >> 12 < count)
    return sortByBits(items, start, end, limit);
  if (count > 48) return void items.subarray(start, end).sort();
  for (let k = start + 1; k < end; k++) {
    const item = items[k];
    let hole = k;
    for (; hole > start && items[hole - 1] > item; hole--) items[hole] = items[hole - 1];
    items[hole] = item;
  }
}
