import { cosh, exp, expm1, log, log10, log1p, log2, pow, sinh, tanh } from './exponential.js';
import { cbrt, hypot } from './roots.js';
import { acos, asin, atan, atan2, cos, sin, tan } from './trigonometry.js';

/** The nearest value to x from `min` to `max`. NaN stays NaN. */
function clamp(x: number, min: number, max: number): number {
  return Math.min(Math.max(x, min), max);
}

/**
 * The functions that `Math` only approximates, computed from +, -, ×, ÷ and √ alone, so that every JavaScript
 * engine gives the same bits. Each is within 4 units in the last place. Angles are in radians.
 */
export const math = Object.freeze({
  exp,
  expm1,
  log,
  log1p,
  log2,
  log10,
  pow,
  cbrt,
  hypot,
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  atan2,
  sinh,
  cosh,
  tanh,
  clamp,
});
