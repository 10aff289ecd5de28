import { InputError } from '@morula/ecs-core';
import type { Axis, DiscreteSpace, Point, Site, Space } from '@morula/spaces';
import fc, { type Arbitrary } from 'fast-check';
import { numberIn } from './numbers.js';

/** How far from 0 an open axis is tried. */
const OPEN_REACH = 5;

function anyCoordinate({ border, min, max }: Axis): Arbitrary<number> {
  if (border === 'open') return numberIn(-OPEN_REACH, OPEN_REACH, false, 0, [1]);
  const hair = (max - min) / 2 ** 20;
  return numberIn(min, border === 'periodic' ? max - hair : max, false, min, [(min + max) / 2, min + hair]);
}

/** A site of a discrete space, or a point of a continuous one. Corners, walls and both sides of a seam come often, and so do repeats. */
export function anyPlace(space: Space): Arbitrary<Required<Point>>;
export function anyPlace(space: Pick<DiscreteSpace, 'sites'>): Arbitrary<Site>;
export function anyPlace(space: Space | Pick<DiscreteSpace, 'sites'>): Arbitrary<Required<Point> | Site> {
  if (!('sites' in space)) {
    const [x, y = fc.constant(0), z = fc.constant(0)] = space.axes.map(anyCoordinate);
    return fc.record({ x, y, z }, { noNullPrototype: true });
  }
  const sites = space.sites();
  if (sites.length === 0)
    throw new InputError('A space without sites has no place to generate. Give it some.');
  const [width = 1] = (space as { shape?: readonly number[] }).shape ?? [];
  return numberIn(0, sites.length - 1, true, 0, [1, width - 1, width, sites.length - width]).map(
    (rank) => sites[rank],
  );
}
