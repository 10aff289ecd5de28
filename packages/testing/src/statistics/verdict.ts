import { checkNumber } from '@morula/ecs-core/internal';
import { MismatchError } from '../mismatch.js';

/** For every statistical assertion. */
export interface StatisticalOptions {
  /** The chance that the assertion fails although its claim is true, from 1e-10 to 0.5. The default is 1e-6. */
  readonly falseAlarms?: number;
}

/** Smaller p-values are lost to rounding in Student's distribution. */
const RESOLUTION = 1e-12;

export function rateOf({ falseAlarms = 1e-6 }: StatisticalOptions): number {
  return checkNumber('The option falseAlarms', falseAlarms, { min: 1e-10, max: 0.5 });
}

export const rounded = (value: number, digits = 4): number => Number(value.toPrecision(digits));

export const showChance = (chance: number): string =>
  chance < 0.001 ? rounded(chance, 3).toExponential() : String(rounded(chance, 3));

/** Gives back the p-value, unless it is below the rate. */
export function judge(p: number, rate: number, finding: () => string): number {
  if (p >= rate) return Math.min(p, 1);
  const size = p < RESOLUTION ? `< ${RESOLUTION}` : `= ${showChance(p)}`;
  throw new MismatchError(`${finding()} (p ${size}, with falseAlarms = ${showChance(rate)}).`);
}
