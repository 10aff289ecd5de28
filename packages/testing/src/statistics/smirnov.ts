/** Where the distribution functions of two samples lie farthest apart. */
export interface Gap {
  readonly at: number;
  /** Of each sample, the share that is at most `at`. */
  readonly shares: readonly [number, number];
  readonly p: number;
}

/** Less likely states of the walk are counted as beyond the gap, which keeps the work near (n + m)^1.5. */
const NEGLIGIBLE = 1e-30;

/**
 * Deals the pooled values, in order, at random to samples of n and m, and gives the chance that they ever lie `gap` apart.
 * @param gap in units of 1 / (n × m), so that it is a whole number
 * @param ends whether a run of equal values ends after so many are dealt. A gap within a run cannot be seen.
 */
function chanceOfGap(n: number, m: number, gap: number, ends: Uint8Array): number {
  /** By how many have gone to the first sample. */
  const chances = new Float64Array(n + 2);
  chances[0] = 1;
  let [low, high, reached] = [0, 0, 0];
  for (let dealt = 1; dealt <= n + m && low <= high; dealt++) {
    const left = n + m - dealt + 1;
    for (let i = high++; i >= low; i--) {
      chances[i + 1] += (chances[i] * (n - i)) / left;
      chances[i] *= (left - (n - i)) / left;
    }
    const isOut = (i: number): boolean =>
      chances[i] < NEGLIGIBLE || (ends[dealt] === 1 && Math.abs(i * m - (dealt - i) * n) >= gap);
    for (; low <= high && isOut(low); chances[low++] = 0) reached += chances[low];
    for (; low <= high && isOut(high); chances[high--] = 0) reached += chances[high];
  }
  return reached;
}

/** Smirnov's test of two sorted samples, with the exact p-value among all permutations, ties included. */
export function widestGap(first: Float64Array, second: Float64Array): Gap {
  const [n, m] = [first.length, second.length];
  const ends = new Uint8Array(n + m + 1);
  let widest = { gap: -1, at: 0, i: 0, j: 0 };
  for (let i = 0, j = 0; i + j < n + m; ends[i + j] = 1) {
    const at = Math.min(first[i] ?? Infinity, second[j] ?? Infinity);
    while (first[i] === at) i++;
    while (second[j] === at) j++;
    const gap = Math.abs(i * m - j * n);
    if (gap > widest.gap) widest = { gap, at, i, j };
  }
  const { gap, at, i, j } = widest;
  return { at, shares: [i / n, j / m], p: gap === 0 ? 1 : chanceOfGap(n, m, gap, ends) };
}

/** The p-value of two samples that do not overlap at all. */
export function leastP(n: number, m: number): number {
  let p = 2;
  for (let k = 1; k <= Math.min(n, m); k++) p *= k / (Math.max(n, m) + k);
  return p;
}
