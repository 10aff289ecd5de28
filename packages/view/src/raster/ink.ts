import type { Coloring } from '../color/coloring.js';
import { FAINT_INK, INK, MISSING, rampAt, type Rgb, SEAM } from '../color/palettes.js';

/** A color as one number, 0xrrggbb. */
export type Ink = number;

export function toInk([red, green, blue]: Rgb): Ink {
  return (Math.round(red) << 16) | (Math.round(green) << 8) | Math.round(blue);
}

export const WHITE = 0xffffff;
export const BLACK = /* @__PURE__ */ toInk(INK);
export const GRAY = /* @__PURE__ */ toInk(FAINT_INK);
export const SEAM_INK = /* @__PURE__ */ toInk(SEAM);

/** A color times a brightness, plus some white. */
export function shade(ink: Ink, brightness: number, gloss = 0): Ink {
  const lift = gloss + 0.5;
  return (
    (Math.min(255, ((ink >> 16) * brightness + lift) | 0) << 16) |
    (Math.min(255, (((ink >> 8) & 255) * brightness + lift) | 0) << 8) |
    Math.min(255, ((ink & 255) * brightness + lift) | 0)
  );
}

/** @param share of the second, from 0 to 1 */
export function mix(below: Ink, above: Ink, share: number): Ink {
  const red = below >> 16;
  const green = (below >> 8) & 255;
  const blue = below & 255;
  return (
    ((red + share * ((above >> 16) - red) + 0.5) << 16) |
    ((green + share * (((above >> 8) & 255) - green) + 0.5) << 8) |
    (blue + share * ((above & 255) - blue) + 0.5)
  );
}

/** Finer than 8 bits a channel can show. */
const RAMP_STEPS = 1024;
let ramp: Int32Array | undefined;

/** The color of each of the things in a layer. */
export function inksOf(
  { values, scale }: Coloring,
  count: number,
  inks: Int32Array = new Int32Array(count),
): Int32Array {
  if (scale.kind === 'plain') return inks.fill(toInk(scale.color));
  const missing = toInk(MISSING);
  if (scale.kind === 'categories') {
    const colors = scale.colors.map(toInk);
    for (let k = 0; k < count; k++) inks[k] = colors[values[k]] ?? missing;
    return inks;
  }
  ramp ??= Int32Array.from({ length: RAMP_STEPS + 1 }, (_, k) => toInk(rampAt(k / RAMP_STEPS)));
  const { min, max } = scale;
  for (let k = 0; k < count; k++) {
    const share = Math.min(Math.max((values[k] - min) / (max - min), 0), 1);
    inks[k] = share >= 0 ? ramp[(share * RAMP_STEPS + 0.5) | 0] : missing;
  }
  return inks;
}
