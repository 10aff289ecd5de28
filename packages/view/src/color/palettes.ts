/** Red, green and blue, from 0 to 255. */
export type Rgb = readonly [number, number, number];

export function fromHex(hex: string): Rgb {
  const value = Number.parseInt(hex.slice(1), 16);
  return [value >> 16, (value >> 8) & 255, value & 255];
}

/** Nine stops of viridis (Smith and van der Walt), whose lightness rises evenly. */
const RAMP = '#440154 #472d7b #3b528b #2c728e #21918c #28ae80 #5ec962 #addc30 #fde725'
  .split(' ')
  .map(fromHex);

/** Okabe and Ito's colors, which color-blind readers can tell apart. */
export const CATEGORIES = '#0072b2 #e69f00 #009e73 #cc79a7 #56b4e9 #d55e00 #f0e442 #444444'
  .split(' ')
  .map(fromHex);

/** A site that has no color of its own. */
export const GROUND: Rgb = [241, 243, 245];
/** The line between two sites, which is drawn faintly. */
export const SEAM: Rgb = [90, 96, 108];

/** For categories of sites: the ground first, then colors pale enough for agents to stand out on them. */
export const TINTS: readonly Rgb[] = [
  GROUND,
  ...CATEGORIES.slice(0, -1).map(([r, g, b]): Rgb => [0.6 * r + 102, 0.6 * g + 102, 0.6 * b + 102]),
];

export const MISSING: Rgb = [170, 170, 170];
export const INK: Rgb = [40, 44, 52];
export const FAINT_INK: Rgb = [110, 116, 128];

/** The color at a fraction of the way along the ramp. */
export function rampAt(fraction: number): Rgb {
  if (Number.isNaN(fraction)) return MISSING;
  const place = Math.min(Math.max(fraction, 0), 1) * (RAMP.length - 1);
  const stop = Math.min(Math.floor(place), RAMP.length - 2);
  const mix = (channel: number): number =>
    RAMP[stop][channel] + (place - stop) * (RAMP[stop + 1][channel] - RAMP[stop][channel]);
  return [mix(0), mix(1), mix(2)];
}
