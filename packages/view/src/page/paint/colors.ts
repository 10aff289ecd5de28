import type { Coloring } from '../../color/coloring.js';
import { MISSING, rampAt, type Rgb } from '../../color/palettes.js';

/** So many that neighbors differ by less than a level of any channel. */
const STEPS = 2048;

function packed(colors: readonly Rgb[]): Int32Array {
  const bytes = new Uint8ClampedArray(4 * colors.length).fill(255);
  colors.forEach((color, k) => bytes.set(color, 4 * k));
  return new Int32Array(bytes.buffer);
}

let ramp: Int32Array | undefined;

function writeRamp(out: Int32Array, values: ArrayLike<number>, min: number, max: number): void {
  const table = (ramp ??= packed(Array.from({ length: STEPS + 1 }, (_, k) => rampAt(k / STEPS))));
  const [missing] = packed([MISSING]);
  const stretch = STEPS / (max - min);
  for (let k = 0; k < out.length; k++) {
    const step = (values[k] - min) * stretch;
    if (step > 0) out[k] = table[step < STEPS ? (step + 0.5) | 0 : STEPS];
    else out[k] = step <= 0 ? table[0] : missing;
  }
}

function writeCategories(out: Int32Array, values: ArrayLike<number>, colors: readonly Rgb[]): void {
  const table = packed([...colors, MISSING]);
  const { length } = colors;
  for (let k = 0; k < out.length; k++) {
    const value = values[k];
    const index = value | 0;
    out[k] = table[index === value && index >= 0 && index < length ? index : length];
  }
}

/** Writes what `colorOf` gives for each value, as four bytes. */
export function writeColors(out: Int32Array, { values, scale }: Coloring): void {
  if (scale.kind === 'ramp') writeRamp(out, values, scale.min, scale.max);
  else if (scale.kind === 'categories') writeCategories(out, values, scale.colors);
  else out.fill(packed([scale.color])[0]);
}

/** As a shader takes it. */
export function toUnit(color: Rgb, opacity = 1): number[] {
  return [...color.map((channel) => (opacity * channel) / 255), opacity];
}
