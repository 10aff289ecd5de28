import type { ScalarField } from '@morula/spaces';

/** For each axis of a field, whether it wraps. */
export const wrapsOf = ({ shape, borders }: ScalarField): boolean[] =>
  shape.map((_, axis) => borders[2 * axis] === 'periodic');

export const ON_HOST = {
  kind: 'host',
  reason: 'diffuse() has no kernel for a field that wraps. Solve siteEquations with its laplacian.',
} as const;
