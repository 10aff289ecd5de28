import { areWhole, type Coloring } from '../color/coloring.js';
import { extentOf } from '../color/scale.js';
import { roundDown } from '../picture/ticks.js';
import type { Histogram, HistogramOptions } from './histogram.js';

/** Whole numbers get a bar each, up to this many. */
const MOST_SINGLE = 40;

type Bars = [min: number, max: number, count: number];

/** By default the bars have a round width, and are more for more values. */
function barsFor(values: ArrayLike<number>, { range, bins }: HistogramOptions): Bars {
  const [min, max] = range ?? extentOf(values);
  const whole = areWhole(values) && Number.isInteger(min) && Number.isInteger(max);
  if (bins === undefined && whole && max - min < MOST_SINGLE && (values.length > 0 || !range))
    return [min - 0.5, max + 0.5, max - min + 1];
  if (range) return [min, max, bins ?? 20];
  if (!(max - min > 1e-9 * Math.abs(max))) {
    const pad = Math.abs(max) / 10 || 1;
    return [min - pad, max + pad, bins ?? 1];
  }
  if (bins !== undefined) return [min, max, bins];
  const width = roundDown((max - min) / Math.min(20, Math.max(4, 1.5 * Math.cbrt(values.length))));
  if (!(width > 0 && width < Infinity)) return [min, max, 1];
  const first = Math.floor(min / width);
  const count = Math.floor(max / width) + 1 - first;
  return [Math.min(min, first * width), Math.max(max, (first + count) * width), count];
}

/** A bar holds its lower edge, and the last also its upper one. Values beyond the bars, and NaN, are left out. */
export function countBars({ values, scale }: Coloring, options: HistogramOptions): Histogram {
  const label = scale.kind === 'plain' ? '' : scale.label;
  const categories = scale.kind === 'categories' && scale.labels.length > 0 ? scale.labels : undefined;
  const [min, max, count] = categories
    ? [-0.5, categories.length - 0.5, categories.length]
    : barsFor(values, options);
  const counts = new Float64Array(count);
  for (let k = 0; k < values.length; k++) {
    const value = values[k];
    // The slack keeps a value such as 0.3 from rounding into the bar below its edge.
    if (value >= min && value <= max)
      counts[Math.min(count - 1, (((value - min) * count) / (max - min) + 1e-9) | 0)]++;
  }
  return { label, min, max, counts, ...(categories && { categories }) };
}
