// Puts the agents that a search has found in order. Marking their ranks in a set of bits and reading it back takes no
// comparisons, whose outcomes a processor cannot guess.

/** One bit for each rank, and one for each word of those. They are all 0 between calls. */
const fine = new Int32Array(1 << 12);
const coarse = new Int32Array(1 << 7);

/** With ranks below this, a search may set the bits itself, and `slotsOfMarks` looks at every word. */
export const FEW_RANKS = 1024;
export const rankMarks = fine;

/** The words that have a mark, ending with a 0, and the rank of each one's lowest bit. */
const filled = new Int32Array(FEW_RANKS / 32 + 1);
const firstRanks = new Int32Array(FEW_RANKS / 32 + 1);

const lowestBit = (word: number): number => 31 - Math.clz32(word & (0 - word));

function mark(items: Int32Array, start: number, end: number): void {
  // Two at a time. Marking the last one twice does no harm.
  for (let k = start; k < end; k += 2) {
    const a = items[k];
    const b = items[k + +(k + 1 < end)];
    fine[a >> 5] |= 1 << a;
    fine[b >> 5] |= 1 << b;
    coarse[a >> 10] |= 1 << (a >> 5);
    coarse[b >> 10] |= 1 << (b >> 5);
  }
}

function readMarks(items: Int32Array, start: number, slots: Int32Array, limit: number, self: number): number {
  let out = start;
  for (let group = 0; group <= limit >> 10; group++) {
    for (let words = coarse[group]; words !== 0; words &= (words - 1) | 0) {
      const word = (group << 5) | lowestBit(words);
      let bits = fine[word];
      fine[word] = 0;
      do {
        const slot = slots[(word << 5) | lowestBit(bits)];
        items[out] = slot;
        out = (out + +(slot !== self)) | 0;
        bits &= (bits - 1) | 0;
      } while (bits !== 0);
    }
    coarse[group] = 0;
  }
  return out;
}

/** Writes from `start` on what `slotsInOrder` would for the ranks in `rankMarks`, and clears those. Returns the end. */
export function slotsOfMarks(
  items: Int32Array,
  start: number,
  slots: Int32Array,
  limit: number,
  self: number,
): number {
  let count = 0;
  for (let word = 0; word << 5 < limit; word++) {
    const bits = fine[word];
    fine[word] = 0;
    filled[count] = bits;
    firstRanks[count] = word << 5;
    count = (count + +(bits !== 0)) | 0;
  }
  filled[count] = 0;
  let out = start;
  // One loop for all words, since a processor cannot guess where each ends.
  for (let k = 0, bits = filled[0]; bits !== 0;) {
    const slot = slots[firstRanks[k] | lowestBit(bits)];
    items[out] = slot;
    out = (out + +(slot !== self)) | 0;
    bits &= (bits - 1) | 0;
    const done = +(bits === 0);
    bits |= filled[(k + 1) | 0] & (0 - done);
    k = (k + done) | 0;
  }
  return out;
}

function sortByInsertion(items: Int32Array, start: number, end: number): void {
  for (let k = start + 1; k < end; k++) {
    const item = items[k];
    let hole = k;
    for (; hole > start && items[hole - 1] > item; hole--) items[hole] = items[hole - 1];
    items[hole] = item;
  }
}

/**
 * Replaces the ranks from `start` up to `end`, which are all different and below `limit`, by their slots in order of
 * rank, without `self`. Returns the new end.
 */
export function slotsInOrder(
  items: Int32Array,
  start: number,
  end: number,
  slots: Int32Array,
  limit: number,
  self: number,
): number {
  const count = end - start;
  if (count > 5 && limit < 32 * fine.length && limit >> 12 < count) {
    mark(items, start, end);
    return readMarks(items, start, slots, limit, self);
  }
  if (count > 48) items.subarray(start, end).sort();
  else sortByInsertion(items, start, end);
  let out = start;
  for (let k = start; k < end; k++) {
    const slot = slots[items[k]];
    items[out] = slot;
    out += +(slot !== self);
  }
  return out;
}
