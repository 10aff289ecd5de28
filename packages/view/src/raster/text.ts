import type { Canvas } from './canvas.js';
import { GLYPHS, UNKNOWN_GLYPH } from './font.js';
import type { Ink } from './ink.js';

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

interface Glyph {
  readonly width: number;
  /** The x and the y of each point of each stroke. */
  readonly strokes: readonly number[][];
}

const parsed = new Map<string, Glyph>();

function parse(source: string): Glyph {
  const [width, ...strokes] = source.split('|');
  const points = strokes.map((stroke) => stroke.split(' ').flatMap(pointsOf).flat());
  const glyph = { width: Number(width), strokes: points };
  parsed.set(source, glyph);
  return glyph;
}

function glyphsOf(text: string): Glyph[] {
  // Accents are dropped, and the Greek mu is drawn as the micro sign.
  const plain = text.normalize('NFD').replaceAll(/\p{M}/gu, '').replaceAll('μ', 'µ');
  return Array.from(plain, (character) => {
    const source = GLYPHS[character] ?? UNKNOWN_GLYPH;
    return parsed.get(source) ?? parse(source);
  });
}

function lengthOf(glyphs: readonly Glyph[]): number {
  return glyphs.reduce((sum, { width }) => sum + width + GAP, -GAP);
}

/** In pixels. */
export function textWidth(text: string, size: number): number {
  return (Math.max(0, lengthOf(glyphsOf(text))) * size) / 10;
}

export interface TextStyle {
  /** The height of a capital, in pixels. */
  readonly size: number;
  readonly color: Ink;
  /** The part of the text that lies left of x: 0, 0.5 or 1. */
  readonly align?: number;
  /** Longer text is made smaller to fit. */
  readonly maxWidth?: number;
}

/** Writes one line, with its baseline at y. */
export function drawText(canvas: Canvas, text: string, x: number, y: number, style: TextStyle): void {
  const { size, color, align = 0, maxWidth = Infinity } = style;
  const glyphs = glyphsOf(text);
  const length = lengthOf(glyphs);
  const unit = Math.min(size / 10, maxWidth / Math.abs(length));
  let left = x - align * length * unit;
  for (const { width, strokes } of glyphs) {
    for (const points of strokes) {
      for (let k = 2; k < points.length; k += 2) {
        const x0 = left + points[k - 2] * unit;
        const x1 = left + points[k] * unit;
        canvas.line(x0, y - points[k - 1] * unit, x1, y - points[k + 1] * unit, 1.05 * unit, color);
      }
    }
    left += (width + GAP) * unit;
  }
}
