import { FAINT_INK, INK, type Rgb } from '../../color/palettes.js';
import type { Layer } from '../../portrayal/layer.js';

/** The colors that stand for no data, and so can follow the paper. */
export interface Inks {
  readonly dark: boolean;
  readonly strong: Rgb;
  readonly faint: Rgb;
}

export function inksFor(dark: boolean): Inks {
  return dark
    ? { dark, strong: [214, 219, 227], faint: [140, 147, 160] }
    : { dark, strong: INK, faint: FAINT_INK };
}

/** Of a plain line on dark paper, from 0 to 255. */
const LEAST_LIGHTNESS = 165;

function lighten([red, green, blue]: Rgb): Rgb {
  const lightness = 0.3 * red + 0.59 * green + 0.11 * blue;
  const white = lightness < LEAST_LIGHTNESS ? (LEAST_LIGHTNESS - lightness) / (255 - lightness) : 0;
  const lift = (channel: number): number => channel + white * (255 - channel);
  return [lift(red), lift(green), lift(blue)];
}

const lightened = new WeakMap<Layer, Layer>();

/** Lightens plain lines. One layer always gives the same object, so that it is uploaded only once. */
export function forDarkPaper(layer: Layer): Layer {
  const { kind, scale } = layer;
  if (kind !== 'lines' || scale.kind !== 'plain') return layer;
  if (!lightened.has(layer))
    lightened.set(layer, { ...layer, scale: { ...scale, color: lighten(scale.color) } });
  return lightened.get(layer)!;
}
