import { areWhole } from '../color/coloring.js';
import { CATEGORIES } from '../color/palettes.js';
import { extentOf } from '../color/scale.js';
import type { Histogram } from '../portrayal/histogram.js';
import type { Canvas } from '../raster/canvas.js';
import { BLACK, GRAY, toInk } from '../raster/ink.js';
import { drawText } from '../raster/text.js';
import { type Axis, drawChart, type Plot } from './axes.js';
import type { Frame } from './camera.js';
import { formatNumber, roundDown } from './ticks.js';

/** Draws itself within a frame. */
export type Figure = (canvas: Canvas, frame: Frame) => void;

const GAP = 26;
/** The width over the height that a chart would like, and the least that it takes. */
const ASPECT = 1.6;
const SQUAREST = 1.2;

/** From one round number to another, and from 0 if the values come near it. */
function axisOver(values: ArrayLike<number>, fromZero = false): Axis {
  let [min, max] = extentOf(values);
  if (min >= 0 && (fromZero || min < max / 3)) min = 0;
  if (!(max - min > 1e-9 * Math.abs(max))) {
    const pad = Math.abs(max) / 10 || 1;
    [min, max] = [min === 0 ? 0 : min - pad, max + pad];
  }
  const step = roundDown((max - min) / 5);
  return { min: step * Math.floor(min / step), max: step * Math.ceil(max / step), whole: areWhole(values) };
}

/** It has a gap where a value is not finite. Points within half a pixel become one upright stroke. */
function drawCurve(canvas: Canvas, plot: Plot, time: ArrayLike<number>, values: ArrayLike<number>): void {
  const ink = toInk(CATEGORIES[0]);
  let [lastX, lastY] = [NaN, NaN];
  for (let k = 0; k < time.length; k++) {
    const x = plot.x(time[k]);
    let y = plot.y(values[k]);
    canvas.line(lastX, lastY, x, y, 1.6, ink);
    let low = y;
    let high = y;
    while (Number.isFinite(y + values[k + 1]) && plot.x(time[k + 1]) < x + 0.5) {
      y = plot.y(values[++k]);
      low = Math.min(low, y);
      high = Math.max(high, y);
    }
    canvas.line(x, low, x, high, 1.6, ink);
    lastX = x;
    lastY = y;
  }
}

export function curveOf(
  name: string,
  time: ArrayLike<number>,
  values: ArrayLike<number>,
  unit?: string,
): Figure {
  const [start, end] = extentOf(time);
  const chart = {
    title: name,
    note: formatNumber(values[values.length - 1]),
    caption: unit ? `time (${unit})` : 'time',
    across: { min: start, max: end > start ? end : start + 1 },
    up: axisOver(values),
  };
  return (canvas, frame) => drawChart(canvas, frame, chart, (plot) => drawCurve(canvas, plot, time, values));
}

export function barsOf({ label, min, max, counts, categories }: Histogram): Figure {
  const width = (max - min) / counts.length;
  const across = { min, max, names: categories, whole: width === 1 };
  const chart = { title: 'number of agents', note: '', caption: label, across, up: axisOver(counts, true) };
  const ink = toInk(CATEGORIES[4]);
  return (canvas, frame) =>
    drawChart(canvas, frame, chart, ({ x, y }) => {
      const pixels = x(min + width) - x(min);
      const inset = categories ? 0.15 * pixels : pixels > 4 ? 0.5 : 0;
      counts.forEach((count, k) => {
        const left = x(min + k * width);
        // A lone agent must show beside thousands.
        if (count > 0)
          canvas.rectangle(left + inset, Math.min(y(count), y(0) - 1.5), left + pixels - inset, y(0), ink);
      });
    });
}

/** For metrics without a history. */
export function tableOf(metrics: Readonly<Record<string, number>>): Figure {
  const entries = Object.entries(metrics);
  return (canvas, { left, top, right, bottom }) => {
    const pitch = Math.min(30, (bottom - top) / entries.length);
    const width = Math.min(right - left, 400);
    const size = 0.4 * pitch;
    entries.forEach(([name, value], k) => {
      const y = top + (k + 0.45) * pitch;
      drawText(canvas, name, left, y, { size, color: GRAY, maxWidth: 0.55 * width });
      drawText(canvas, formatNumber(value), left + 0.6 * width, y, {
        size,
        color: BLACK,
        maxWidth: 0.35 * width,
      });
    });
  };
}

/** In rows, with as many columns as give them the best shape. */
export function drawFigures(canvas: Canvas, figures: readonly Figure[], frame: Frame): void {
  if (figures.length === 0) return;
  const [{ columns, width, height }] = figures
    .map((_, k) => {
      const rows = Math.ceil(figures.length / (k + 1));
      const [wide, high] = [
        (frame.right - frame.left - k * GAP) / (k + 1),
        (frame.bottom - frame.top - (rows - 1) * GAP) / rows,
      ];
      return {
        columns: k + 1,
        width: Math.min(wide, 2 * ASPECT * high),
        height: Math.min(high, wide / SQUAREST),
        worth: Math.min(wide, ASPECT * high),
      };
    })
    .toSorted((a, b) => b.worth - a.worth);
  const start = (frame.left + frame.right + GAP - columns * (width + GAP)) / 2;
  figures.forEach((figure, k) => {
    const left = start + (k % columns) * (width + GAP);
    const top = frame.top + Math.floor(k / columns) * (height + GAP);
    figure(canvas, { left, top, right: left + width, bottom: top + height });
  });
}
