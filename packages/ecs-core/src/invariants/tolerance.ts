import { Field } from '../components/component.js';
import type { Layout } from '../components/field-types.js';
import { checkNumber } from '../errors/checks.js';
import type { Quantity } from './quantities.js';

export interface Tolerance {
  /** For rounding, as a share of the quantity's size. The default is 1e-9, for `f32` 1e-5, and between whole numbers 0. */
  readonly within?: number;
}

const [DOUBLE, SINGLE] = [1e-9, 1e-5];
/** A real that is larger than this is often whole by rounding alone. */
const LARGEST_COUNT = 0x1_0000_0000;

function layoutOf(quantity: Quantity): Layout | undefined {
  return quantity instanceof Field
    ? quantity.layout
    : (quantity as { type?: { layout: Layout } }).type?.layout;
}

/** By how much two values of a quantity may differ, given its size. An infinite size excuses nothing. */
export function slackOf(
  quantity: Quantity,
  { within }: Tolerance,
): (a: number, b: number, size: number) => number {
  if (within !== undefined) checkNumber('The option within', within, { min: 0 });
  const type = layoutOf(quantity)?.type ?? 'f64';
  function shareOf(a: number, b: number, size: number): number {
    if (type === 'f32') return SINGLE;
    const areWhole = Number.isSafeInteger(a) && Number.isSafeInteger(b);
    return areWhole && (size <= LARGEST_COUNT || /^[iu]/.test(type)) ? 0 : DOUBLE;
  }
  return (a, b, size) => (Number.isFinite(size) ? (within ?? shareOf(a, b, size)) * size : 0);
}
