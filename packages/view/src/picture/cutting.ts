import type { Layer } from '../portrayal/layer.js';
import type { Camera } from './camera.js';

/** A point is beyond it if side × (its coordinate - level) > 0. That is always the viewer's side. */
export interface CutPlane {
  readonly axis: number;
  readonly level: number;
  readonly side: 1 | -1;
}

/** What lies beyond all of these planes is taken away: there are none, one for a cut, or three for a cutaway. */
export function cutPlanesOf(layer: Layer, { viewpoint: { cut }, directions }: Camera): CutPlane[] {
  function planeAt(axis: number, share: number): CutPlane {
    const [min, max] = layer.bounds[axis];
    return { axis, level: min + share * (max - min), side: directions[axis][2] < 0 ? -1 : 1 };
  }
  if (!layer.solid) return [];
  if (cut) return [planeAt('xyz'.indexOf(cut.axis), cut.at)];
  return layer.kind === 'spheres' && layer.cutaway ? [0, 1, 2].map((axis) => planeAt(axis, 0.5)) : [];
}
