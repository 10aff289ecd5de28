import type { FilmPicture } from '@morula/view';
import { gifenc } from './gifenc.js';

/** The last of a GIF's 256 entries stands for a pixel that stays as it was. */
export const UNCHANGED = 255;
/** The rest are for shading and smoothed edges. */
const MOST_KEYS = 200;
/** Of the remembered matches, as a power of 2. */
const CACHE_BITS = 20;

const toRgb = (color: number): number[] => [color >> 16, (color >> 8) & 255, color & 255];

/** Up to 255 colors: a picture's key colors exactly, and then those that best suit its other pixels. */
export class Palette {
  /** Red, green and blue. */
  readonly entries: number[][];
  /** The same as 0xrrggbb. */
  readonly colors: Int32Array;
  private readonly cached = new Int32Array(1 << CACHE_BITS).fill(-1);
  private readonly matches = new Uint8Array(1 << CACHE_BITS);
  private readonly errors = new Int32Array(1 << CACHE_BITS);

  constructor({ pixels, keyColors }: FilmPicture) {
    const keys = new Set(keyColors.slice(0, MOST_KEYS));
    const others = new Uint8Array((4 * pixels.length) / 3);
    let end = 0;
    for (let at = 0, last = -1, isKey = false; at < pixels.length; at += 3) {
      const color = (pixels[at] << 16) | (pixels[at + 1] << 8) | pixels[at + 2];
      if (color !== last) isKey = keys.has((last = color));
      if (isKey) continue;
      for (let channel = 0; channel < 3; channel++) others[end + channel] = pixels[at + channel];
      end += 4;
    }
    const rest = end > 0 ? gifenc().quantize(others.slice(0, end), UNCHANGED - keys.size) : [];
    this.entries = [...Array.from(keys, toRgb), ...rest];
    this.colors = Int32Array.from(this.entries, ([red, green, blue]) => (red << 16) | (green << 8) | blue);
  }

  /** The nearest entry for each pixel, and the mean of the squared distances to them. */
  match(pixels: Uint8Array): { indices: Uint8Array; error: number } {
    const { cached, matches, errors } = this;
    const indices = new Uint8Array(pixels.length / 3);
    let error = 0;
    for (let k = 0, at = 0; k < indices.length; k++, at += 3) {
      const color = (pixels[at] << 16) | (pixels[at + 1] << 8) | pixels[at + 2];
      const place = Math.imul(color, 0x9e3779b1) >>> (32 - CACHE_BITS);
      if (cached[place] !== color) this.search(color, place);
      indices[k] = matches[place];
      error += errors[place];
    }
    return { indices, error: error / indices.length };
  }

  private search(color: number, place: number): void {
    const { colors } = this;
    let least = 1 << 30;
    for (let k = 0; k < colors.length && least > 0; k++) {
      const red = (colors[k] >> 16) - (color >> 16);
      const green = ((colors[k] >> 8) & 255) - ((color >> 8) & 255);
      const blue = (colors[k] & 255) - (color & 255);
      const distance = red * red + green * green + blue * blue;
      if (distance >= least) continue;
      least = distance;
      this.matches[place] = k;
    }
    this.cached[place] = color;
    this.errors[place] = least;
  }
}
