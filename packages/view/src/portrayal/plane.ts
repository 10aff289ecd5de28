import type { Cut } from '../picture/viewpoint.js';

/** The index of the plane of voxels that a cut across z passes through. */
export function planeAt(cut: Cut | undefined, planes: number): number | undefined {
  return cut?.axis === 'z' ? Math.max(0, Math.min(planes - 1, Math.floor(cut.at * planes))) : undefined;
}
