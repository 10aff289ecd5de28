// A kernel of gpu.js has no numbers but those of single precision.
import { Unfit } from '../plan.js';
import { LARGEST_REAL } from '../state/mirror.js';

/** Up to here every whole number is exact. */
export const LARGEST_WHOLE = 2 ** 24;
/** A GPU may take anything smaller for 0. */
const SMALLEST_REAL = 2 ** -126;

/** It must not turn into 0 or Infinity. */
export function fitting(value: number): number {
  const size = Math.abs(value);
  if ((size > 0 && size < SMALLEST_REAL) || (size > LARGEST_REAL && size < Infinity))
    throw new Unfit(`it uses the number ${value}, which single precision does not hold. Choose other units.`);
  return value;
}

/** A finite number, as source text. */
export const literal = (value: number): string => (value < 0 ? `(${fitting(value)})` : `${fitting(value)}`);
