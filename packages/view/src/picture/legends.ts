import { rampAt } from '../color/palettes.js';
import { colorOf, type ColorScale } from '../color/scale.js';
import { SHAPES } from '../portrayal/shapes.js';
import type { Canvas } from '../raster/canvas.js';
import { BLACK, GRAY, toInk } from '../raster/ink.js';
import { drawText } from '../raster/text.js';
import type { Frame } from './camera.js';
import { drawMark } from './draw-marks.js';
import { formatNumber, roundDown, ticksOf } from './ticks.js';

export { formatNumber, roundDown };

export type Legend = Exclude<ColorScale, { kind: 'plain' }>;

const SIZE = 12;
const SWATCH = 18;
const ROW = SWATCH + 8;
const TITLE = SIZE + 20;
const GAP = 36;
const RAMP_HEIGHT = 340;
/** The most categories that a legend lists. */
const MAX_ROWS = 20;

/** The height that a legend would like, in pixels. */
function heightOf(scale: Legend): number {
  const body = scale.kind === 'ramp' ? RAMP_HEIGHT : ROW * Math.min(scale.labels.length, MAX_ROWS + 1);
  return body + (scale.label ? TITLE : 0);
}

/** Stacks legends in the middle of a frame. */
export function drawLegends(canvas: Canvas, scales: readonly Legend[], frame: Frame): void {
  const wanted = scales.reduce((sum, scale) => sum + heightOf(scale) + GAP, -GAP);
  const squeeze = Math.min(1, (frame.bottom - frame.top) / wanted);
  let top = (frame.top + frame.bottom - squeeze * wanted) / 2;
  for (const scale of scales) {
    const bottom = top + squeeze * heightOf(scale);
    drawLegend(canvas, scale, { ...frame, top, bottom });
    top = bottom + squeeze * GAP;
  }
}

function drawLegend(canvas: Canvas, scale: Legend, { left, top, right, bottom }: Frame): void {
  const text = { size: SIZE, color: BLACK, maxWidth: right - left - SWATCH - 10 };
  drawText(canvas, scale.label, left, top + SIZE, { ...text, maxWidth: right - left });
  const start = top + (scale.label ? Math.min(TITLE, (bottom - top) / 2) : 0);
  if (scale.kind === 'categories') {
    const { labels } = scale;
    const pitch = (bottom - start) / Math.min(labels.length, MAX_ROWS + 1);
    labels.slice(0, MAX_ROWS + 1).forEach((label, k) => {
      const y = start + k * pitch;
      const listed = k < MAX_ROWS || labels.length === k + 1;
      const name = listed ? label : `${labels.length - k} more`;
      drawText(canvas, name, left + SWATCH + 10, y + 0.58 * pitch, { ...text, size: 0.46 * pitch });
      if (!listed) return;
      const ink = toInk(colorOf(scale, k));
      if (scale.shapes) {
        const shape = SHAPES.indexOf(scale.shapes[k]);
        return drawMark(canvas, shape, left + SWATCH / 2, y + 0.35 * pitch, 0.35 * pitch, ink);
      }
      canvas.rectangle(left, y, left + SWATCH, y + 0.7 * pitch, GRAY);
      canvas.rectangle(left + 1, y + 1, left + SWATCH - 1, y + 0.7 * pitch - 1, ink);
    });
    return;
  }
  const { min, max } = scale;
  for (let y = start; y < bottom; y += 0.5) {
    const ink = toInk(rampAt((bottom - y - 0.25) / (bottom - start)));
    canvas.rectangle(left, y, left + SWATCH, y + 0.5, ink);
  }
  for (const tick of ticksOf(min, max, 3, scale.whole)) {
    const y = bottom - ((tick.value - min) / (max - min)) * (bottom - start);
    canvas.line(left + SWATCH, y, left + SWATCH + 4, y, 1, BLACK);
    drawText(canvas, tick.text, left + SWATCH + 10, y + SIZE / 2, text);
  }
}

/** @param zoom pixels for each unit of length */
export function drawScaleBar(
  canvas: Canvas,
  left: number,
  y: number,
  zoom: number,
  unit: string | undefined,
): void {
  const length = roundDown(canvas.width / 6 / zoom);
  canvas.rectangle(left, y - 8, left + length * zoom, y - 4, BLACK);
  drawText(canvas, `${formatNumber(length)} ${unit ?? ''}`, left + length * zoom + 10, y, {
    size: SIZE,
    color: BLACK,
  });
}
