import { InputError } from '../errors/errors.js';
import { exponentOf, productError, scale } from './floats.js';

/** The cube root; exact for exact cubes. */
export function cbrt(x: number): number {
  if (x === 0 || !Number.isFinite(x)) return x;
  const k = Math.floor(exponentOf(Math.abs(x)) / 3);
  const m = scale(Math.abs(x), -3 * k);
  // A parabola good to 4% on [1, 8), two of Halley's steps, and one of Newton's on the exact residual.
  let y = 0.7965 + m * (0.2495 - 0.0127 * m);
  for (let step = 0; step < 2; step++) y *= (y * y * y + 2 * m) / (2 * y * y * y + m);
  const square = y * y;
  const residual = square * y - m + productError(square, y) + productError(y, y) * y;
  return Math.sign(x) * scale(y - residual / (3 * square), k);
}

/** The length of a vector of two or three parts, without overflow or underflow on the way. */
export function hypot(x: number, y: number, z = 0): number {
  if (arguments.length > 3)
    throw new InputError('math.hypot() takes two or three parts. Nest calls for more.');
  const square = x * x + y * y + z * z;
  if (square > 1e-280 && square < Infinity) return Math.sqrt(square);
  if (Math.abs(x) === Infinity || Math.abs(y) === Infinity || Math.abs(z) === Infinity) return Infinity;
  const unit = scale(1, square < 1 ? -600 : 600);
  return Math.sqrt((x / unit) * (x / unit) + (y / unit) * (y / unit) + (z / unit) * (z / unit)) * unit;
}
