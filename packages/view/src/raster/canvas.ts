import type { Rgb } from '../color/palettes.js';

/** Samples along each side of a pixel. Averaging them smooths every edge. */
const SAMPLES = 2;
/** Half the side of a sample. */
const HALF = 0.5 / SAMPLES;

/** A white surface. Coordinates are in pixels from the top left, and need not be whole. */
export class Canvas {
  private readonly samples: Uint8ClampedArray;
  private readonly columns: number;
  private readonly rows: number;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.columns = width * SAMPLES;
    this.rows = height * SAMPLES;
    this.samples = new Uint8ClampedArray(3 * this.columns * this.rows).fill(255);
  }

  get sampleCount(): number {
    return this.columns * this.rows;
  }

  /** Visits the samples in a rectangle, with each one's place and index. */
  scan(
    left: number,
    top: number,
    right: number,
    bottom: number,
    visit: (x: number, y: number, index: number) => void,
  ): void {
    const firstColumn = Math.max(0, Math.round(left * SAMPLES));
    const endColumn = Math.min(this.columns, Math.round(right * SAMPLES));
    const endRow = Math.min(this.rows, Math.round(bottom * SAMPLES));
    for (let row = Math.max(0, Math.round(top * SAMPLES)); row < endRow; row++) {
      for (let column = firstColumn; column < endColumn; column++) {
        visit((column + 0.5) / SAMPLES, (row + 0.5) / SAMPLES, row * this.columns + column);
      }
    }
  }

  /** Sets one sample to a color, times a brightness, plus some white. */
  paint(index: number, color: Rgb, brightness = 1, gloss = 0): void {
    for (let channel = 0; channel < 3; channel++)
      this.samples[3 * index + channel] = color[channel] * brightness + gloss;
  }

  rectangle(left: number, top: number, right: number, bottom: number, color: Rgb): void {
    this.scan(left, top, right, bottom, (_x, _y, index) => this.paint(index, color));
  }

  /** Fills the samples inside a polygon. Two that share a side leave no gap. */
  polygon(corners: readonly (readonly number[])[], color: Rgb): void {
    const heights = corners.map(([, y]) => y);
    this.eachRow(Math.min(...heights), Math.max(...heights), (y) => {
      const crossings: number[] = [];
      corners.forEach(([x0, y0], k) => {
        const [x1, y1] = corners[(k + 1) % corners.length];
        if (y0 < y !== y1 < y) crossings.push(x0 + ((y - y0) * (x1 - x0)) / (y1 - y0));
      });
      crossings.sort((a, b) => a - b);
      for (let k = 0; k < crossings.length; k += 2)
        this.rectangle(crossings[k], y - HALF, crossings[k + 1], y + HALF, color);
    });
  }

  outline(corners: readonly (readonly number[])[], width: number, color: Rgb, opacity = 1): void {
    corners.forEach(([x0, y0], k) => {
      const [x1, y1] = corners[(k + 1) % corners.length];
      this.line(x0, y0, x1, y1, width, color, opacity);
    });
  }

  /** A line with round ends. Its edge is blended into what is there. */
  line(x0: number, y0: number, x1: number, y1: number, width: number, color: Rgb, opacity = 1): void {
    const dx = x1 - x0;
    const dy = y1 - y0;
    const { samples } = this;
    const reach = width / 2 + 2 * HALF;
    const blend = (x: number, y: number, index: number): void => {
      const along = Math.min(Math.max(((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy || 1), 0), 1);
      const offX = x - x0 - along * dx;
      const offY = y - y0 - along * dy;
      const cover = opacity * Math.min((width / 2 - Math.sqrt(offX * offX + offY * offY)) * SAMPLES + 0.5, 1);
      for (let k = 0; k < 3 && cover > 0; k++)
        samples[3 * index + k] += cover * (color[k] - samples[3 * index + k]);
    };
    const [left, right] = [Math.min(x0, x1) - reach, Math.max(x0, x1) + reach];
    // Only a strip of each row is near a slanting line.
    const strip = dy === 0 ? Infinity : (reach * Math.hypot(dx, dy)) / Math.abs(dy);
    this.eachRow(Math.min(y0, y1) - reach, Math.max(y0, y1) + reach, (y) => {
      const x = dy === 0 ? x0 : x0 + ((y - y0) * dx) / dy;
      this.scan(Math.max(left, x - strip), y - HALF, Math.min(right, x + strip), y + HALF, blend);
    });
  }

  /** Red, green and blue of each pixel, row by row. */
  pixels(): Uint8Array {
    const { width, height, samples, columns } = this;
    const pixels = new Uint8Array(3 * width * height);
    for (let y = 0, out = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        for (let channel = 0; channel < 3; channel++) {
          const at = 3 * SAMPLES * (y * columns + x) + channel;
          pixels[out++] =
            (samples[at] + samples[at + 3] + samples[at + 3 * columns] + samples[at + 3 * columns + 3] + 2) >>
            2;
        }
      }
    }
    return pixels;
  }

  private eachRow(top: number, bottom: number, visit: (y: number) => void): void {
    const end = Math.min(this.rows, Math.round(bottom * SAMPLES));
    for (let row = Math.max(0, Math.round(top * SAMPLES)); row < end; row++) visit((row + 0.5) / SAMPLES);
  }
}
