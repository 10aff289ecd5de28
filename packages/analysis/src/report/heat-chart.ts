import { InputError } from '@morula/ecs-core';
import {
  figure,
  type FigureOptions,
  type Frame,
  label,
  shortened,
  uprightLabel,
  WIDTH,
  widthOf,
} from './figure.js';
import { type Content, element, type Html } from './html.js';
import { extentOf, type Scale, scaleOf, shortNumber } from './scale.js';

export interface HeatChartOptions extends FigureOptions {
  /** What the columns stand for, from the left, and the rows, from the bottom. All are equally wide. */
  readonly x: readonly (number | string | boolean)[];
  readonly y: readonly (number | string | boolean)[];
  /** By row and then by column. A value that is not finite leaves its cell crossed out. */
  readonly values: readonly ArrayLike<number>[];
  /** The title of the color bar. */
  readonly valueLabel?: string;
}

/** Nine stops of viridis (Smith and van der Walt), whose lightness rises evenly. */
const RAMP = [0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725];
const BAR_STEPS = 64;
const BAR_WIDTH = 12;
const LABEL_ROOM = 90;
/** Up to this many cells tell their values to a pointer that rests on them. */
const MOST_TIPS = 2500;

function colorAt(share: number): string {
  const place = Math.max(0, Math.min(1, share)) * (RAMP.length - 1);
  const k = Math.min(Math.floor(place), RAMP.length - 2);
  const channels = [16, 8, 0].map((shift) => {
    const [from, to] = [(RAMP[k] >> shift) & 255, (RAMP[k + 1] >> shift) & 255];
    return Math.round(from + (to - from) * (place - k))
      .toString(16)
      .padStart(2, '0');
  });
  return `#${channels.join('')}`;
}

/** Six digits, unless those would make two of them alike. */
function namesOf(items: HeatChartOptions['x']): string[] {
  const names = items.map((item) => (typeof item === 'number' ? shortNumber(item) : String(item)));
  return new Set(names).size === names.length ? names : items.map(String);
}

function colorBar(scale: Scale, { right, top, bottom }: Frame): Content {
  const x = right + 10;
  const step = (bottom - top) / BAR_STEPS;
  const stripes = Array.from({ length: BAR_STEPS }, (_, k) =>
    element('rect', {
      x,
      y: bottom - (k + 1) * step,
      width: BAR_WIDTH,
      height: step,
      fill: colorAt((k + 0.5) / BAR_STEPS),
    }),
  );
  return [
    element('g', { 'shape-rendering': 'crispEdges' }, stripes),
    scale.ticks.map((tick) => {
      const y = bottom - (bottom - top) * scale.share(tick.value);
      return [
        element('line', { class: 'axis', x1: x + BAR_WIDTH, x2: x + BAR_WIDTH + 3, y1: y, y2: y }),
        label(tick.label, x + BAR_WIDTH + 6, y, 'start'),
      ];
    }),
  ];
}

/** A figure for `page`: a value by color over two axes, with a color bar. */
export function heatChart(options: HeatChartOptions): Html {
  const { values, valueLabel, yLabel } = options;
  const [columns, rows] = [namesOf(options.x), namesOf(options.y)];
  if (values.length !== rows.length || values.some(({ length }) => length !== columns.length)) {
    throw new InputError(
      `The chart '${options.title}' has ${rows.length} rows of ${columns.length} cells. Give it a list of values for each y, with one for each x.`,
    );
  }
  const extent = extentOf(values);
  const scale = scaleOf(extent, 6, 'ticks');
  const [across, up] = [columns, rows].map((names) => names.map((name) => shortened(name, LABEL_ROOM)));
  const frame: Frame = {
    left: 8 + widthOf(up) + (yLabel === undefined ? 0 : 18),
    right:
      WIDTH -
      18 -
      BAR_WIDTH -
      widthOf(scale.ticks.map((tick) => tick.label)) -
      (valueLabel === undefined ? 0 : 18),
    top: 12,
    bottom: 232,
  };
  const { left, right, top, bottom } = frame;
  const [width, height] = [(right - left) / columns.length, (bottom - top) / rows.length];
  // Neighbors must share their edges exactly, or the page shows through.
  const xAt = (column: number): number => +(left + column * width).toFixed(2);
  const yAt = (row: number): number => +(bottom - row * height).toFixed(2);
  const crosses: string[] = [];
  const cells = values.map((list, row) =>
    Array.from(list, (value, column) => {
      const [x, y, xEnd, yEnd] = [xAt(column), yAt(row + 1), xAt(column + 1), yAt(row)];
      const finite = Number.isFinite(value);
      if (!finite) crosses.push(`M${x},${y} ${xEnd},${yEnd}M${x},${yEnd} ${xEnd},${y}`);
      return element(
        'rect',
        {
          x,
          y,
          width: xEnd - x,
          height: yEnd - y,
          fill: finite ? colorAt(scale.share(value)) : 'transparent',
        },
        rows.length * columns.length <= MOST_TIPS &&
          element('title', {}, `${columns[column]}; ${rows[row]}: ${shortNumber(value)}`),
      );
    }),
  );
  const [everyColumn, everyRow] = [Math.ceil((widthOf(across) + 6) / width), Math.ceil(16 / height)];
  const drawing = [
    element('g', { 'shape-rendering': 'crispEdges' }, cells),
    crosses.length > 0 && element('path', { class: 'grid', d: crosses.join('') }),
    across.map((name, k) => k % everyColumn === 0 && label(name, xAt(k + 0.5), bottom + 12, 'middle')),
    up.map((name, k) => k % everyRow === 0 && label(name, left - 6, yAt(k + 0.5), 'end')),
    extent.min <= extent.max && colorBar(scale, frame),
    valueLabel !== undefined && uprightLabel(valueLabel, WIDTH - 8, frame),
  ];
  const note = crosses.length > 0 && element('p', { class: 'note' }, 'A crossed cell has no finite value.');
  return figure(options, frame, drawing, note);
}
