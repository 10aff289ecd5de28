import type { Canvas } from '../raster/canvas.js';
import { BLACK, GRAY } from '../raster/ink.js';
import { drawText, textWidth } from '../raster/text.js';
import type { Frame } from './camera.js';
import { type Tick, ticksOf } from './ticks.js';

export interface Axis {
  readonly min: number;
  readonly max: number;
  readonly whole?: boolean;
  /** In place of numbers, at 0, 1, 2 and so on. */
  readonly names?: readonly string[];
}

export interface Chart {
  readonly title: string;
  /** Beside the title, and beneath the horizontal axis. */
  readonly note: string;
  readonly caption: string;
  readonly across: Axis;
  readonly up: Axis;
}

/** Turns values into pixels. */
export interface Plot {
  readonly x: (value: number) => number;
  readonly y: (value: number) => number;
}

const RULE = 0xe6e8ec;
const TICK = 4;

/** As many as have room for their texts. */
function ticksAcross({ min, max, whole, names }: Axis, width: number, size: number): Tick[] {
  if (names) {
    const stride = Math.ceil((names.length * 3 * size) / width);
    return names.map((text, value) => ({ value, text })).filter(({ value }) => value % stride === 0);
  }
  const fits = (ticks: Tick[]): boolean =>
    ticks.every(({ text }) => (textWidth(text, size) + 1.5 * size) * ticks.length < width);
  return [4, 3, 2].map((gaps) => ticksOf(min, max, gaps, whole)).find(fits) ?? ticksOf(min, max, 1, whole);
}

/** Draws a chart's title, axes, ticks and rules within a frame, and lets `fill` draw its data between them. */
export function drawChart(canvas: Canvas, frame: Frame, chart: Chart, fill: (plot: Plot) => void): void {
  const { title, note, caption, across, up } = chart;
  const size = Math.min(10, (frame.bottom - frame.top) / 13, (frame.right - frame.left) / 22);
  const [top, bottom] = [frame.top + 2.8 * size, frame.bottom - 3.9 * size];
  const rises = ticksOf(up.min, up.max, bottom - top > 15 * size ? 3 : 2, up.whole);
  // Most charts have the same margin, so that their axes line up.
  const margin = Math.max(4.4 * size, ...rises.map(({ text }) => textWidth(text, size)));
  const [left, right] = [frame.left + margin + 2 * TICK, frame.right - size];
  const x = (value: number): number =>
    left + ((value - across.min) / (across.max - across.min)) * (right - left);
  const y = (value: number): number => bottom - ((value - up.min) / (up.max - up.min)) * (bottom - top);

  const style = { size, color: BLACK };
  const room = right - left - (note ? textWidth(note, size) + size : 0);
  drawText(canvas, title, left, frame.top + 1.3 * size, { ...style, size: 1.2 * size, maxWidth: room });
  drawText(canvas, note, right, frame.top + 1.3 * size, { size, color: GRAY, align: 1 });
  drawText(canvas, caption, (left + right) / 2, frame.bottom, {
    size,
    color: GRAY,
    align: 0.5,
    maxWidth: right - left,
  });
  for (const { value, text } of rises) {
    canvas.line(left, y(value), right, y(value), 1, RULE);
    canvas.line(left - TICK, y(value), left, y(value), 1, BLACK);
    drawText(canvas, text, left - 2 * TICK, y(value) + size / 2, { ...style, align: 1 });
  }
  const ticks = ticksAcross(across, right - left, size);
  const maxWidth = (0.92 * (right - left)) / ticks.length;
  for (const { value, text } of ticks) {
    canvas.line(x(value), bottom, x(value), bottom + TICK, 1, BLACK);
    drawText(canvas, text, x(value), bottom + TICK + 1.5 * size, { ...style, align: 0.5, maxWidth });
  }
  canvas.line(left - 0.5, top, left - 0.5, bottom + 0.5, 1, BLACK);
  canvas.line(left - 0.5, bottom + 0.5, right, bottom + 0.5, 1, BLACK);
  fill({ x, y });
}
