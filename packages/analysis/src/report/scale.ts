/** The finite numbers of some lists. Without any, `min` is above `max`. */
export interface Extent {
  readonly min: number;
  readonly max: number;
  readonly whole: boolean;
}

export interface Scale {
  readonly ticks: readonly { readonly value: number; readonly label: string }[];
  /** From 0 at the low end to 1 at the high one. */
  share(value: number): number;
}

export function extentOf(lists: readonly ArrayLike<number>[]): Extent {
  let [min, max, whole] = [Infinity, -Infinity, true];
  for (const list of lists) {
    for (let k = 0; k < list.length; k++) {
      const value = list[k];
      if (!Number.isFinite(value)) continue;
      if (value < min) min = value;
      if (value > max) max = value;
      whole &&= Number.isInteger(value);
    }
  }
  return { min, max, whole };
}

const minus = (text: string): string => text.replace('e+', 'e').replaceAll('-', '−');

/** A number for reading: whole ones in full, others to six digits. */
export function shortNumber(value: number): string {
  if (Number.isSafeInteger(value)) return minus((value + 0).toLocaleString('en-US'));
  const rounded = Number(value.toPrecision(6));
  const size = Math.abs(rounded);
  return minus(size >= 1e6 || size < 1e-4 ? rounded.toExponential() : String(rounded));
}

/** @param power of ten, of the last digit that tells ticks apart */
function labelOf(value: number, power: number, largest: number): string {
  if (value === 0) return '0';
  if ((largest >= 1e7 && power > 2) || largest >= 1e15 || largest < 1e-3) return minus(value.toExponential());
  const digits = Math.max(0, -power);
  return minus(
    value.toLocaleString('en-US', {
      minimumFractionDigits: digits,
      maximumFractionDigits: digits,
      useGrouping: largest >= 1e4,
    }),
  );
}

/** Differences that are only rounding, or too small to divide by, would fill a chart with noise. */
function widened({ min, max, whole }: Extent): [number, number] {
  if (min > max) return [0, 1];
  const size = Math.max(Math.abs(min), Math.abs(max));
  if (max - min > Math.max(1e-12 * size, 1e-305)) return [min, max];
  if (size < 1e-303) return [min < 0 ? -1 : 0, 1];
  const margin = Math.max(size / 10, whole ? 1 : 0);
  return [Math.max(min - margin, -Number.MAX_VALUE), Math.min(max + margin, Number.MAX_VALUE)];
}

/**
 * An axis with ticks at multiples of 1, 2 or 5 times a power of ten; for whole numbers only at whole ones.
 * @param intervals about how many there are between ticks, at most
 * @param ends whether the axis ends at the data, or goes on to the next ticks
 */
export function scaleOf(extent: Extent, intervals: number, ends: 'data' | 'ticks'): Scale {
  let [low, high] = widened(extent);
  // Dividing first keeps the widest ranges finite.
  const least = Math.max(high / intervals - low / intervals, extent.whole ? 1 : 0);
  let power = Math.floor(Math.log10(least));
  let factor = [1, 2, 5].find((each) => Number(`${each}e${power}`) >= least * (1 - 1e-9));
  if (factor === undefined) [factor, power] = [1, power + 1];
  // Reading a decimal gives the nearest number to it, which multiplying does not.
  const tickAt = (index: number): number => Number(`${index * factor}e${power}`);
  const step = Math.min(tickAt(1), Number.MAX_VALUE);
  let [first, last] = [Math.floor(low / step) - 1, Math.ceil(high / step) + 1];
  const slack = 1e-9 * step;
  while (tickAt(first + 1) <= low + slack) first++;
  while (tickAt(last - 1) >= high - slack) last--;
  if (ends === 'ticks' && Number.isFinite(tickAt(first))) low = tickAt(first);
  if (ends === 'ticks' && Number.isFinite(tickAt(last))) high = tickAt(last);
  const values = Array.from({ length: last - first + 1 }, (_, k) => tickAt(first + k)).filter(
    (value) => Number.isFinite(value) && value >= low - slack && value <= high + slack,
  );
  const largest = Math.max(...values.map(Math.abs));
  return {
    ticks: values.map((value) => ({ value, label: labelOf(value, power, largest) })),
    share: (value) => (value / 2 - low / 2) / (high / 2 - low / 2),
  };
}
