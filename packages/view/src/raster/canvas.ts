import type { Frame } from '../picture/camera.js';
import { BLACK, GRAY, type Ink, mix, WHITE } from './ink.js';

/** Samples along each side of a pixel. Averaging them smooths every edge. */
export const SAMPLES = 2;

/** The corners of a polygon are those from `start` up to `end`. */
type Coordinates = ArrayLike<number>;

/** A white surface. Coordinates are in pixels from the top left, and need not be whole. */
export class Canvas {
  /** Row by row. */
  readonly samples: Int32Array;
  readonly columns: number;
  /** For outlines, which must stand out from the paper. */
  strongInk = BLACK;
  faintInk = GRAY;
  private readonly rows: number;
  private firstColumn = 0;
  private endColumn = 0;
  private firstRow = 0;
  private endRow = 0;
  private crossings = new Float64Array(16);
  private depths: Float64Array | undefined;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.columns = width * SAMPLES;
    this.rows = height * SAMPLES;
    this.samples = new Int32Array(this.columns * this.rows);
    this.clear();
  }

  /** For each sample, how near to the viewer the ball is that it shows. */
  get nearness(): Float64Array {
    return (this.depths ??= new Float64Array(this.samples.length).fill(-Infinity));
  }

  clear(): void {
    this.samples.fill(WHITE);
    this.depths?.fill(-Infinity);
    this.clip();
  }

  /** Keeps all drawing within a frame and a margin round it; without one, within the canvas. */
  clip(
    { left, top, right, bottom }: Frame = { left: 0, top: 0, right: this.width, bottom: this.height },
    margin = 0,
  ): void {
    this.firstColumn = Math.max(0, Math.round((left - margin) * SAMPLES));
    this.endColumn = Math.min(this.columns, Math.round((right + margin) * SAMPLES));
    this.firstRow = Math.max(0, Math.round((top - margin) * SAMPLES));
    this.endRow = Math.min(this.rows, Math.round((bottom + margin) * SAMPLES));
  }

  /** The first column of samples to the right of x, within the clip. */
  columnAt(x: number): number {
    const column = x * SAMPLES + 0.5;
    return column > this.firstColumn
      ? column < this.endColumn
        ? column | 0
        : this.endColumn
      : this.firstColumn;
  }

  /** The first row of samples below y, within the clip. */
  rowAt(y: number): number {
    const row = y * SAMPLES + 0.5;
    return row > this.firstRow ? (row < this.endRow ? row | 0 : this.endRow) : this.firstRow;
  }

  rectangle(left: number, top: number, right: number, bottom: number, ink: Ink): void {
    for (let row = this.rowAt(top), end = this.rowAt(bottom); row < end; row++)
      this.span(row, left, right, ink);
  }

  disc(x: number, y: number, radius: number, ink: Ink): void {
    for (let row = this.rowAt(y - radius), end = this.rowAt(y + radius); row < end; row++) {
      const down = (row + 0.5) / SAMPLES - y;
      const half = Math.sqrt(radius * radius - down * down);
      this.span(row, x - half, x + half, ink);
    }
  }

  /** Fills the samples inside a polygon. Two that share a side leave no gap. */
  polygon(xs: Coordinates, ys: Coordinates, start: number, end: number, ink: Ink): void {
    if (end - start > this.crossings.length) this.crossings = new Float64Array(2 * (end - start));
    const { crossings } = this;
    let top = Infinity;
    let bottom = -Infinity;
    for (let k = start; k < end; k++) {
      top = Math.min(top, ys[k]);
      bottom = Math.max(bottom, ys[k]);
    }
    for (let row = this.rowAt(top), last = this.rowAt(bottom); row < last; row++) {
      const y = (row + 0.5) / SAMPLES;
      let count = 0;
      for (let from = end - 1, to = start; to < end; from = to++) {
        if (ys[from] < y === ys[to] < y) continue;
        const x = xs[from] + ((y - ys[from]) * (xs[to] - xs[from])) / (ys[to] - ys[from]);
        let place = count++;
        for (; place > 0 && crossings[place - 1] > x; place--) crossings[place] = crossings[place - 1];
        crossings[place] = x;
      }
      for (let k = 0; k < count; k += 2) this.span(row, crossings[k], crossings[k + 1], ink);
    }
  }

  outline(
    xs: Coordinates,
    ys: Coordinates,
    start: number,
    end: number,
    width: number,
    ink: Ink,
    opacity = 1,
  ): void {
    for (let from = end - 1, to = start; to < end; from = to++)
      this.line(xs[from], ys[from], xs[to], ys[to], width, ink, opacity);
  }

  /** A line with round ends. Its edge is blended into what is there. */
  line(x0: number, y0: number, x1: number, y1: number, width: number, ink: Ink, opacity = 1): void {
    const { samples, columns } = this;
    const dx = x1 - x0;
    const dy = y1 - y0;
    const square = dx * dx + dy * dy;
    if (!(square < Infinity)) return;
    const inverse = 1 / (square || 1);
    const reach = width / 2 + 0.5 / SAMPLES;
    const left = Math.min(x0, x1) - reach;
    const right = Math.max(x0, x1) + reach;
    // Only a strip of each row is near a slanting line.
    const strip = dy === 0 ? Infinity : (reach * Math.sqrt(square)) / Math.abs(dy);
    const slope = dy === 0 ? 0 : dx / dy;
    const endRow = this.rowAt(Math.max(y0, y1) + reach);
    for (let row = this.rowAt(Math.min(y0, y1) - reach); row < endRow; row++) {
      const y = (row + 0.5) / SAMPLES - y0;
      const middle = x0 + y * slope;
      const end = this.columnAt(Math.min(right, middle + strip));
      for (let column = this.columnAt(Math.max(left, middle - strip)); column < end; column++) {
        const x = (column + 0.5) / SAMPLES - x0;
        const along = Math.min(Math.max((x * dx + y * dy) * inverse, 0), 1);
        const offX = x - along * dx;
        const offY = y - along * dy;
        const cover = opacity * Math.min((reach - Math.sqrt(offX * offX + offY * offY)) * SAMPLES, 1);
        const at = row * columns + column;
        if (cover > 0) samples[at] = cover === 1 ? ink : mix(samples[at], ink, cover);
      }
    }
  }

  /** Red, green and blue of each pixel, row by row. */
  pixels(): Uint8Array {
    const { width, height, samples, columns } = this;
    const pixels = new Uint8Array(3 * width * height);
    for (let y = 0, out = 0; y < height; y++) {
      for (let x = 0, at = SAMPLES * y * columns; x < width; x++, at += SAMPLES) {
        const a = samples[at];
        const b = samples[at + 1];
        const c = samples[at + columns];
        const d = samples[at + columns + 1];
        // Red and blue lie far enough apart to be summed at once.
        const outer = (a & 0xff00ff) + (b & 0xff00ff) + (c & 0xff00ff) + (d & 0xff00ff) + 0x020002;
        pixels[out++] = outer >> 18;
        pixels[out++] = ((a & 0xff00) + (b & 0xff00) + (c & 0xff00) + (d & 0xff00) + 0x200) >> 10;
        pixels[out++] = outer >> 2;
      }
    }
    return pixels;
  }

  private span(row: number, left: number, right: number, ink: Ink): void {
    const { samples } = this;
    const start = row * this.columns;
    for (let at = start + this.columnAt(left), end = start + this.columnAt(right); at < end; at++)
      samples[at] = ink;
  }
}
