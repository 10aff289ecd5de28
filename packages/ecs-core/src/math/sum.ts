import { sumError } from './floats.js';

/** A compensated sum in the given order, whose error does not grow with the count. */
export function sumOf(values: ArrayLike<number>): number {
  let sum = 0;
  let lost = 0;
  for (let k = 0; k < values.length; k++) {
    lost += sumError(sum, values[k]);
    sum += values[k];
  }
  return Number.isFinite(lost) ? sum + lost : sum;
}
