import { InputError } from '@morula/ecs-core';
import { figure, type FigureOptions, type Frame, label, WIDTH, widthOf } from './figure.js';
import { element, type Html } from './html.js';
import { reduceRows } from './reduce.js';
import { type Extent, extentOf, type Scale, scaleOf, shortNumber } from './scale.js';

/** Its lists have one length, and `x` rises. A value that is not finite leaves a gap. */
export interface Series {
  /** For the legend. */
  readonly label?: string;
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  readonly band?: { readonly low: ArrayLike<number>; readonly high: ArrayLike<number> };
}

export interface LineChartOptions extends FigureOptions {
  readonly series: readonly Series[];
}

const COLORS = 7;
/** For when the colors have run out. */
const DASHES = [undefined, '7 3', '2 3', '9 3 2 3'];
/** Up to this many rows each get a dot, to show how little lies behind the line. */
const FEW = 30;
const COLUMNS = 2 * WIDTH;

interface Axes {
  readonly xs: Scale;
  readonly xAt: (value: number) => number;
  readonly yAt: (value: number) => number;
}

const colorOf = (index: number): string => `color:var(--c${index % COLORS})`;
const dashOf = (index: number): string | undefined => DASHES[Math.floor(index / COLORS) % DASHES.length];
const round = (length: number): number => Math.round(10 * length) / 10;

function path(kind: string, pieces: readonly string[], dash?: string): Html | false {
  return pieces.length > 0 && element('path', { class: kind, d: pieces.join(''), 'stroke-dasharray': dash });
}

function draw(
  { x, y, band }: Series,
  index: number,
  { xs, xAt, yAt }: Axes,
): { line: Html; band: Html | false } {
  const reduce = (...lists: ArrayLike<number>[]): number[][] =>
    reduceRows(x, lists, (row) => (x.length <= FEW ? row : Math.floor(COLUMNS * xs.share(x[row]))));
  const through = (rows: readonly number[], values: ArrayLike<number>): string =>
    rows.map((row) => `${round(xAt(x[row]))},${round(yAt(values[row]))}`).join(' ');
  const stretches = reduce(y);
  const dotted = stretches.flatMap((rows) => {
    if (x.length <= FEW) return rows;
    // A stretch with no length would not show.
    const isSpeck = xAt(x[rows.at(-1)!]) - xAt(x[rows[0]]) < 1;
    return isSpeck ? [rows[0]] : [];
  });
  const style = colorOf(index);
  const line = element(
    'g',
    { style },
    path(
      'line',
      stretches.filter((rows) => rows.length > 1).map((rows) => `M${through(rows, y)}`),
      dashOf(index),
    ),
    path(
      'dots',
      dotted.map((row) => `M${through([row], y)}h0`),
    ),
  );
  if (!band) return { line, band: false };
  const spans = reduce(band.low, band.high);
  const outline = (rows: number[]): string =>
    `M${through(rows, band.high)} ${through(rows.toReversed(), band.low)}`;
  return {
    line,
    band: element(
      'g',
      { style },
      path('band', spans.filter((rows) => rows.length > 1).map(outline)),
      path('bars', spans.filter((rows) => rows.length === 1).map(outline)),
    ),
  };
}

/** With as many ticks as their labels leave room for. */
function horizontalScale(extent: Extent, room: number): Scale {
  for (let intervals = 7; ; intervals--) {
    const scale = scaleOf(extent, intervals, 'data');
    const [first, second] = scale.ticks;
    const apart = second ? room * (scale.share(second.value) - scale.share(first.value)) : room;
    if (intervals === 2 || apart > widthOf(scale.ticks.map((tick) => tick.label)) + 10) return scale;
  }
}

function legendOf(series: readonly Series[]): Html | false {
  const items = series.flatMap(({ label: text }, index) => {
    const sample = element(
      'svg',
      { width: 24, height: 8, style: colorOf(index) },
      path('line', ['M0,4h24'], dashOf(index)),
    );
    return text === undefined ? [] : [element('li', {}, sample, text)];
  });
  return items.length > 0 && element('ul', { class: 'legend' }, items);
}

function noteOnGaps(series: readonly Series[]): Html | false {
  let [gaps, all] = [0, 0];
  for (const { x, y } of series)
    for (let row = 0; row < y.length; row++, all++)
      if (!Number.isFinite(x[row]) || !Number.isFinite(y[row])) gaps++;
  const text = `Not finite, and so not drawn: ${shortNumber(gaps)} of ${shortNumber(all)} values.`;
  return gaps > 0 && element('p', { class: 'note' }, text);
}

/** A figure for `page`. Its size does not grow with the number of rows. */
export function lineChart(options: LineChartOptions): Html {
  const { series } = options;
  const listsOf = ({ y, band }: Series): ArrayLike<number>[] => (band ? [y, band.low, band.high] : [y]);
  if (series.some((each) => listsOf(each).some(({ length }) => length !== each.x.length)))
    throw new InputError(
      `A series of the chart '${options.title}' has lists of different lengths. Give a value for each x.`,
    );
  const values = extentOf(series.flatMap(listsOf));
  // An axis that nearly reaches 0 would be read as if it did.
  const min = values.min > 0 && values.min < values.max / 3 ? 0 : values.min;
  const ys = scaleOf({ ...values, min }, 6, 'ticks');
  const yTicks = values.min > values.max ? [] : ys.ticks;
  const left =
    12 + Math.max(16, widthOf(yTicks.map((tick) => tick.label))) + (options.yLabel === undefined ? 0 : 18);
  const frame: Frame = { left, right: WIDTH - 8, top: 12, bottom: 196 };
  const { right, top, bottom } = frame;
  const xs = horizontalScale(extentOf(series.map(({ x }) => x)), right - left);
  const xAt = (value: number): number => left + (right - left) * xs.share(value);
  const yAt = (value: number): number => bottom - (bottom - top) * ys.share(value);
  const drawn = series.map((each, index) => draw(each, index, { xs, xAt, yAt }));
  const drawing = [
    path(
      'grid',
      yTicks.map(({ value }) => `M${left},${round(yAt(value))}H${right}`),
    ),
    path('axis', [
      `M${left},${bottom}H${right}`,
      ...xs.ticks.map(({ value }) => `M${round(xAt(value))},${bottom}v4`),
    ]),
    yTicks.map((tick) => label(tick.label, left - 8, yAt(tick.value), 'end')),
    xs.ticks.map((tick) => {
      const half = widthOf([tick.label]) / 2;
      return label(
        tick.label,
        Math.max(half, Math.min(xAt(tick.value), WIDTH - half)),
        bottom + 14,
        'middle',
      );
    }),
    drawn.map(({ band }) => band),
    drawn.map(({ line }) => line),
  ];
  return figure(options, frame, drawing, [legendOf(series), noteOnGaps(series)]);
}
