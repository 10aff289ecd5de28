import { type Field, InputError, math } from '@morula/ecs-core';
import { checkNumber, Field as FieldClass, show } from '@morula/ecs-core/internal';

type RealField = Field<number, Float64Array>;

/** How large agents are: one radius for all, a field of radii, or a field of the volumes of spheres. */
export type Radius = number | RealField | { readonly volume: RealField };

/** A radius in its one form. */
export interface Size {
  /** Where each agent's size is, unless all have `radius`. */
  readonly field: RealField | undefined;
  readonly isVolume: boolean;
  readonly radius: number;
}

export function toSize(radius: Radius): Size {
  if (typeof radius === 'number') {
    return { field: undefined, isVolume: false, radius: checkNumber('A radius', radius, { min: 0 }) };
  }
  if (radius instanceof FieldClass) return { field: radius, isVolume: false, radius: 0 };
  if (radius?.volume instanceof FieldClass) return { field: radius.volume, isVolume: true, radius: 0 };
  throw new InputError(`A radius is a number, a field, or { volume: a field }, and not ${show(radius)}.`);
}

/** The radius of a sphere of this volume. */
export function sphereRadius(volume: number): number {
  return math.cbrt((3 * volume) / (4 * Math.PI));
}
