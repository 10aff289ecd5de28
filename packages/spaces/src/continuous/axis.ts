import { InputError } from '@morula/ecs-core';
import { type AxisDescription, checkNumber } from '@morula/ecs-core/internal';

/** One axis of a continuous space. */
export interface Axis {
  readonly border: 'open' | 'walled' | 'periodic';
  readonly min: number;
  readonly max: number;
}

/** An axis without ends. */
export const open: Axis = Object.freeze({ border: 'open', min: -Infinity, max: Infinity });

function bounded(border: Axis['border'], min: number, max: number): Axis {
  checkNumber(`The lower end of a ${border} axis`, min);
  checkNumber(`The upper end of a ${border} axis`, max, { above: min });
  checkNumber(`The length of a ${border} axis`, max - min);
  return Object.freeze({ border, min, max });
}

/** An axis from `min` to `max`, both included. Motion stops at its walls. */
export function walled(min: number, max: number): Axis {
  return bounded('walled', min, max);
}

/** An axis from `min` up to `max`, which is the same place as `min`. */
export function periodic(min: number, max: number): Axis {
  return bounded('periodic', min, max);
}

/** The length after which an axis repeats, or 0 if it does not. */
export function periodOf(axis: Axis | undefined): number {
  return axis?.border === 'periodic' ? axis.max - axis.min : 0;
}

export function describeAxis(name: string, axis: Axis | undefined): AxisDescription {
  return { kind: 'axis', name, border: 'none', min: 0, max: 0, ...axis };
}

/** Adding this and taking it away again rounds to the nearest whole number, and a tie to the even one. */
export const ROUNDER = 6755399441055744;

/**
 * An offset, the shortest way round an axis of that period, with the same bits as in the kernels. Opposite offsets
 * stay opposite at exactly half a period, which `Math.round` would turn the same way.
 */
export function shortest(offset: number, period: number): number {
  return period > 0 ? offset - period * (offset * (1 / period) + ROUNDER - ROUNDER) : offset;
}

/** Where a coordinate lands: wrapped into a periodic axis, and refused beyond a wall. */
export function admit(name: string, axis: Axis | undefined, value: number): number {
  if (!Number.isFinite(value))
    throw new InputError(`A position must be finite, but ${name} would be ${value}.`);
  if (!axis) {
    if (value === 0) return 0;
    throw new InputError(`This space has no ${name} axis, so ${name} must stay 0, and cannot be ${value}.`);
  }
  const { border, min, max } = axis;
  if (value >= min && value < max) return value;
  if (border === 'periodic') {
    const wrapped = value - (max - min) * Math.floor((value - min) / (max - min));
    // Rounding can land a point just below the seam exactly on its far side.
    return wrapped >= min && wrapped < max ? wrapped : min;
  }
  if (value === max) return value;
  throw new InputError(
    `${name} = ${value} is beyond the walls at ${min} and ${max}. Use moveBy(), which stops at them.`,
  );
}
