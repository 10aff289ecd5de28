import type { Rgb } from '../color/palettes.js';
import type { Canvas } from './canvas.js';
import { GLYPHS, UNKNOWN_GLYPH } from './font.js';

/** Between two glyphs, in the font's units. */
const GAP = 2.3;
const ARC_SEGMENTS = 20;

function pointsOf(item: string): number[][] {
  const [x, y, rx, ry, from, to] = item.split(',').map(Number);
  if (rx === undefined) return [[x, y]];
  return Array.from({ length: ARC_SEGMENTS + 1 }, (_, k) => {
    const angle = ((from + ((to - from) * k) / ARC_SEGMENTS) * Math.PI) / 180;
    return [x + rx * Math.cos(angle), y + ry * Math.sin(angle)];
  });
}

function glyphsOf(text: string): { width: number; strokes: string[] }[] {
  // Accents are dropped, and the Greek mu is drawn as the micro sign.
  const plain = text.normalize('NFD').replaceAll(/\p{M}/gu, '').replaceAll('μ', 'µ');
  return Array.from(plain, (character) => {
    const [width, ...strokes] = (GLYPHS[character] ?? UNKNOWN_GLYPH).split('|');
    return { width: Number(width), strokes };
  });
}

export interface TextStyle {
  /** The height of a capital, in pixels. */
  readonly size: number;
  readonly color: Rgb;
  /** The part of the text that lies left of x: 0, 0.5 or 1. */
  readonly align?: number;
  /** Longer text is made smaller to fit. */
  readonly maxWidth?: number;
}

/** Writes one line, with its baseline at y. */
export function drawText(canvas: Canvas, text: string, x: number, y: number, style: TextStyle): void {
  const { size, color, align = 0, maxWidth = Infinity } = style;
  const glyphs = glyphsOf(text);
  const length = glyphs.reduce((sum, { width }) => sum + width + GAP, -GAP);
  const unit = Math.min(size / 10, maxWidth / Math.abs(length));
  let left = x - align * length * unit;
  for (const { width, strokes } of glyphs) {
    for (const stroke of strokes) {
      const points = stroke.split(' ').flatMap(pointsOf);
      for (let k = 1; k < points.length; k++) {
        const [[x0, y0], [x1, y1]] = [points[k - 1], points[k]];
        canvas.line(left + x0 * unit, y - y0 * unit, left + x1 * unit, y - y1 * unit, 1.05 * unit, color);
      }
    }
    left += (width + GAP) * unit;
  }
}
