// The final means of a sweep, against each varied parameter and each pair of them.
import type { SweepTables } from '../tables.js';
import type { Levels, Spread } from './levels.js';
import { Mean, MeanOfCases } from './means.js';

export interface Curve {
  readonly levels: Levels;
  /** By level: where its cases lie on average, and by metric their mean. */
  readonly places: readonly Mean[];
  readonly means: readonly (readonly MeanOfCases[])[];
}

export interface Surface {
  readonly across: Levels;
  readonly up: Levels;
  /** By row, column and metric: the mean of the cases' means. */
  readonly means: readonly (readonly (readonly Mean[])[])[];
}

export interface Responses {
  readonly curves: readonly Curve[];
  readonly surfaces: readonly Surface[];
  /** Whether the design has every combination of its values. */
  readonly isFull: boolean;
  /** By metric, for a sweep of one case. */
  readonly overall: readonly MeanOfCases[];
}

/** Heat maps are of the pairs among the first so many parameters. */
export const MOST_MAPPED = 4;
const MOST_WORDS = 30;
/** So few values are never put in bins. */
const FEW = 8;
const MOST_CELLS_A_SIDE = 50;

/** @param spreads of the parameters that have several values */
export function responsesOf(
  tables: SweepTables,
  metrics: readonly string[],
  spreads: readonly Spread[],
): Responses {
  const { cases } = tables.sweep;
  const within = (count: number): number => Math.max(2, Math.min(Math.floor(count), 20));
  // In a full factorial each value meets all the others. Sampled values need company in a bin.
  const isFull = spreads.reduce((all, { distinct }) => all * distinct.size, 1) <= cases.size;
  const curves = spreads.flatMap((spread) => {
    const bins = within(Math.sqrt(cases.size / 2));
    const most = isFull ? Infinity : Math.max(bins, FEW);
    const levels = spread.levels(spread.isNumeric ? most : MOST_WORDS, bins);
    if (!levels) return [];
    const means = levels.values.map(() => metrics.map(() => new MeanOfCases()));
    return [{ levels, means, places: levels.values.map(() => new Mean()) }];
  });
  const sides = spreads
    .flatMap((spread) => {
      const bins = within(Math.sqrt(cases.size / 4));
      const most = isFull ? MOST_CELLS_A_SIDE : Math.max(bins, FEW);
      return spread.levels(spread.isNumeric ? most : MOST_WORDS, bins) ?? [];
    })
    .slice(0, MOST_MAPPED);
  const surfaces = sides.flatMap((across, k) =>
    sides.slice(k + 1).map((up) => ({
      across,
      up,
      means: up.values.map(() => across.values.map(() => metrics.map(() => new Mean()))),
    })),
  );
  const overall = metrics.map(() => new MeanOfCases());

  for (const { index, runs, values } of tables.finals()) {
    if (runs === 0) continue;
    const point = cases.at(index);
    const levelIn = (levels: Levels): number => levels.indexOf(point[levels.name]);
    const own = metrics.map((_, m) => {
      const mean = new Mean();
      for (const value of values[m]) mean.add(value);
      overall[m].add(mean);
      return mean;
    });
    for (const { levels, places, means } of curves) {
      const level = levelIn(levels);
      places[level].add(Number(point[levels.name]));
      own.forEach((mean, m) => means[level][m].add(mean));
    }
    for (const { across, up, means } of surfaces) {
      const cell = means[levelIn(up)][levelIn(across)];
      own.forEach(({ count, value }, m) => count > 0 && cell[m].add(value));
    }
  }
  return { curves, surfaces, isFull, overall };
}
