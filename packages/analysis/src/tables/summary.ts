import { checkNumber, checkOptions, sumOf } from '@morula/ecs-core/internal';
import type { TableCell } from './batch.js';
import type { Table, TableRows } from './table.js';

/** For a table's `summarize`. */
export interface SummaryOptions {
  /** The columns whose values make a group. Groups come in the order of their first rows. */
  readonly by?: string | readonly string[];
  /** The default is all others that hold numbers or booleans, but for `id`, `step` and `time`. */
  readonly of?: string | readonly string[];
  /** From 0 to 1; linear between the sorted values, as in R and NumPy. The default is the quartiles. */
  readonly quantiles?: readonly number[];
}

export function quantileOf(sorted: Float64Array, share: number): number {
  const place = share * (sorted.length - 1);
  const [below, above] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  if (below === above || below === -Infinity) return below;
  return below + (place - Math.floor(place)) * (above - below);
}

/** A missing value is left out, and a NaN spoils all but the count. */
function describe(values: Float64Array, quantiles: readonly number[]): TableCell[] {
  const count = values.length;
  if (count === 0) return [0, null, null, ...quantiles.map(() => null)];
  const mean = sumOf(values) / count;
  const sd =
    count > 1 ? Math.sqrt(sumOf(values.map((value) => (value - mean) * (value - mean))) / (count - 1)) : null;
  const sorted = values.toSorted();
  return [
    count,
    mean,
    sd,
    ...quantiles.map((share) => (Number.isNaN(sorted[count - 1]) ? NaN : quantileOf(sorted, share))),
  ];
}

/** The rows of each group. */
export function groupsOf(table: Table, by: readonly string[]): { keys: TableCell[]; rows: number[] }[] {
  const columns = by.map((name) => table.column(name));
  const groups = new Map<string, { keys: TableCell[]; rows: number[] }>();
  if (by.length === 0) groups.set('', { keys: [], rows: [] });
  for (let row = 0; row < table.length; row++) {
    const keys = columns.map((column) => column[row]);
    const key = keys.map((each) => (typeof each === 'string' ? JSON.stringify(each) : String(each))).join();
    if (!groups.has(key)) groups.set(key, { keys, rows: [] });
    groups.get(key)!.rows.push(row);
  }
  return [...groups.values()];
}

/** For column c it has c.count, c.mean, c.sd, and for the quantile 0.25 c.q25. */
export function summarize(table: Table, options: SummaryOptions): TableRows {
  checkOptions('A summary', options, ['by', 'of', 'quantiles']);
  const by = [options.by ?? []].flat();
  const measured = table.columns.filter(
    ({ name, type }) => type !== 'text' && ![...by, 'id', 'step', 'time'].includes(name),
  );
  const of = [options.of ?? measured.map(({ name }) => name)].flat();
  const quantiles = [options.quantiles ?? [0.25, 0.5, 0.75]]
    .flat()
    .map((share) => checkNumber('A quantile', share, { min: 0, max: 1 }));
  const parts = [
    'count',
    'mean',
    'sd',
    ...quantiles.map((share) => `q${Number((100 * share).toPrecision(12))}`),
  ];
  const columns = of.map((name) => ({ values: table.numbers(name), cells: table.column(name) }));
  return {
    columns: [...by, ...of.flatMap((name) => parts.map((part) => `${name}.${part}`))],
    rows: groupsOf(table, by).map(({ keys, rows }) => [
      ...keys,
      ...columns.flatMap(({ values, cells }) =>
        describe(
          Float64Array.from(
            rows.filter((row) => cells[row] !== null),
            (row) => values[row],
          ),
          quantiles,
        ),
      ),
    ]),
  };
}
