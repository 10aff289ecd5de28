// The sites of a medium, as source text. Face 2k is at the low end of axis k, and face 2k + 1 at the high end.
import type { MediumDescription } from '@morula/ecs-core/internal';
import { strideOf } from '../webgpu/shader/media.js';

export { sizeOf } from '../webgpu/shader/media.js';

export const facesOf = ({ shape }: MediumDescription): number[] =>
  shape.flatMap((_, axis) => [2 * axis, 2 * axis + 1]);

/** The difference of site to the neighbor on one side. */
export const stepTo = (medium: MediumDescription, face: number): number =>
  (face & 1 ? 1 : -1) * strideOf(medium, face >> 1);

/** A site's number along an axis. */
export const along = (medium: MediumDescription, axis: number, site: string): string =>
  `site_along(${site}, ${strideOf(medium, axis)}, ${medium.shape[axis]})`;

export const liesOn = (medium: MediumDescription, face: number, site: string): string =>
  `(${along(medium, face >> 1, site)} === ${face & 1 ? medium.shape[face >> 1] - 1 : 0})`;

export const liesOnAny = (medium: MediumDescription, site: string): string =>
  `(${facesOf(medium)
    .map((face) => liesOn(medium, face, site))
    .join(' || ')})`;

/** It makes gpu.js take the thread's number for a real one, like all others. */
export const OWN_SITE = 'let site = 0; site = this.thread.x;';
