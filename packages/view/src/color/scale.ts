import type { Shape } from '../portrayal/shapes.js';
import { MISSING, rampAt, type Rgb } from './palettes.js';

/** How numbers become colors. It is also what a legend shows. */
export type ColorScale =
  | {
      readonly kind: 'ramp';
      readonly label: string;
      readonly min: number;
      readonly max: number;
      /** Whether the values are whole numbers, as the ticks then are. */
      readonly whole?: boolean;
    }
  | {
      readonly kind: 'categories';
      readonly label: string;
      readonly labels: readonly string[];
      readonly colors: readonly Rgb[];
      /** For the legend, where all the agents of each category have one shape. */
      readonly shapes?: readonly Shape[];
    }
  | { readonly kind: 'plain'; readonly color: Rgb };

/** The least and the greatest finite value; 0 and 0 if there is none. */
export function extentOf(values: ArrayLike<number>): [min: number, max: number] {
  let min = Infinity;
  let max = -Infinity;
  for (let k = 0; k < values.length; k++) {
    const value = values[k];
    if (value < min && value > -Infinity) min = value;
    if (value > max && value < Infinity) max = value;
  }
  return min <= max ? [min, max] : [0, 0];
}

export function rampOver(
  label: string,
  values: ArrayLike<number>,
  range?: readonly [number, number],
): ColorScale {
  const [min, max] = range ?? extentOf(values);
  // Rounding noise in a uniform quantity must not look like a pattern.
  const pad = max - min > 1e-9 * Math.abs(max) ? 0 : Math.abs(max) / 10 || 1;
  return { kind: 'ramp', label, min: min - pad, max: max + pad };
}

export function colorOf(scale: ColorScale, value: number): Rgb {
  if (scale.kind === 'plain') return scale.color;
  if (scale.kind === 'ramp') return rampAt((value - scale.min) / (scale.max - scale.min));
  return scale.colors[value] ?? MISSING;
}
