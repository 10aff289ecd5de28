import { INK, rampAt } from '../color/palettes.js';
import { colorOf, type ColorScale } from '../color/scale.js';
import type { Canvas } from '../raster/canvas.js';
import { drawText } from '../raster/text.js';
import type { Frame } from './camera.js';

const SIZE = 12;
const SWATCH = 18;

/** The largest of 1, 2 and 5 times a power of ten that is at most `limit`. */
function roundDown(limit: number): number {
  const power = 10 ** Math.floor(Math.log10(limit));
  return power * ([5, 2].find((multiple) => multiple * power <= limit) ?? 1);
}

export function formatNumber(value: number, digits = 6): string {
  const rounded = Number(value.toPrecision(digits));
  return rounded !== 0 && (Math.abs(rounded) >= 1e7 || Math.abs(rounded) < 1e-4)
    ? rounded.toExponential()
    : String(rounded);
}

export function drawLegend(canvas: Canvas, scale: ColorScale, { left, top, right, bottom }: Frame): void {
  if (scale.kind === 'plain') return;
  const text = { size: SIZE, color: INK, maxWidth: right - left - SWATCH - 10 };
  drawText(canvas, scale.label, left, top + SIZE, { ...text, maxWidth: right - left });
  const start = top + SIZE + 20;
  if (scale.kind === 'categories') {
    const pitch = Math.min(SWATCH + 8, (bottom - start) / scale.labels.length);
    scale.labels.forEach((label, k) => {
      const y = start + k * pitch;
      canvas.rectangle(left, y, left + SWATCH, y + 0.7 * pitch, colorOf(scale, k));
      drawText(canvas, label, left + SWATCH + 10, y + 0.58 * pitch, { ...text, size: 0.46 * pitch });
    });
    return;
  }
  const { min, max } = scale;
  canvas.scan(left, start, left + SWATCH, bottom, (_x, y, index) =>
    canvas.paint(index, rampAt((bottom - y) / (bottom - start))),
  );
  const step = roundDown((max - min) / 3);
  const decimals = Math.max(0, -Math.floor(Math.log10(step)));
  const plain = decimals <= 5 && Math.max(-min, max) < 1e7;
  for (let k = 0, first = Math.ceil(min / step); k < 10 && (first + k) * step <= max; k++) {
    const value = (first + k) * step;
    const y = bottom - ((value - min) / (max - min)) * (bottom - start);
    canvas.line(left + SWATCH, y, left + SWATCH + 4, y, 1, INK);
    drawText(
      canvas,
      plain ? value.toFixed(decimals) : formatNumber(value, 12),
      left + SWATCH + 10,
      y + SIZE / 2,
      text,
    );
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
  canvas.rectangle(left, y - 8, left + length * zoom, y - 4, INK);
  drawText(canvas, `${formatNumber(length)} ${unit ?? ''}`, left + length * zoom + 10, y, {
    size: SIZE,
    color: INK,
  });
}
