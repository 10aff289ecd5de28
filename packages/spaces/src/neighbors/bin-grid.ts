import { type Axis, periodOf } from '../continuous/axis.js';

/** Bins along one axis. Outside them they repeat. */
export interface BinAxis {
  readonly origin: number;
  /** Bins per unit of length. */
  readonly scale: number;
  readonly count: number;
}

/** A sample is a sixteenth of the agents within these limits, so that sorting it stays a small part of a build. */
const FEWEST_SAMPLES = 64;
const MOST_SAMPLES = 256;
/** Bins are a little wider than asked, so that rounding never puts two neighbors two bins apart. */
const MARGIN = 1 + 1e-6;
/** The most bins along a period, for which that margin still covers the rounding. */
const FINEST = 1e8;

/** The stretch that holds nearly all agents, judged from a sample so that strays do not widen it. */
export function bulkOf(
  column: Float64Array,
  members: Int32Array,
  count: number,
): { from: number; length: number } {
  const size = Math.min(count, Math.max(count >> 4, FEWEST_SAMPLES), MOST_SAMPLES);
  // Steps of the golden ratio do not fall in with the rows of a lattice.
  const pick = (k: number): number => (count > size ? Math.floor(((k * 0.6180339887498949) % 1) * count) : k);
  const sample = new Float64Array(size);
  for (let k = 0; k < size; k++) sample[k] = column[members[pick(k)]];
  sample.sort();
  const skipped = Math.floor(size / 32);
  const spread = sample[size - 1 - skipped] - sample[skipped];
  return Number.isFinite(spread)
    ? { from: sample[skipped] - spread / 5, length: 1.4 * spread }
    : { from: 0, length: 0 };
}

/**
 * A grid of bins at least `widths` wide, with no more than a few bins for each agent. Its shape affects only speed.
 * @param columns the agents' x, y and z, by slot
 */
export function chooseBins(
  axes: readonly Axis[],
  columns: readonly Float64Array[],
  members: Int32Array,
  count: number,
  widths: readonly number[],
): BinAxis[] {
  const edges = widths.map((width) => Math.max(width * MARGIN, 1e-300));
  const limit = 4 * count + 64;
  const extents = columns.map((column, k) => {
    if (k >= axes.length) return { from: 0, period: 0, wanted: 0, bins: 1 };
    const period = periodOf(axes[k]);
    const { from, length } =
      period > 0 ? { from: axes[k].min, length: period } : bulkOf(column, members, count);
    const wanted = period > 0 ? Math.floor(period / edges[k]) : Math.ceil(length / edges[k]);
    return { from, period, wanted, bins: Math.max(1, Math.min(wanted, limit)) };
  });
  while (extents.reduce((product, { bins }) => product * bins, 1) > limit) {
    const longest = extents.reduce((a, b) => (b.bins > a.bins ? b : a));
    longest.bins = Math.floor(0.8 * longest.bins);
  }
  return extents.map(({ from, period, wanted, bins }, k) => {
    // The grid repeats a whole number of times in a period, so a colony in a vast box still gets narrow bins.
    const repeats = Math.max(1, Math.floor(Math.min(wanted, FINEST) / bins));
    return { origin: from, scale: period > 0 ? (repeats * bins) / period : 1 / edges[k], count: bins };
  });
}
