import { FAINT_INK, INK, type Rgb } from '../../color/palettes.js';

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
