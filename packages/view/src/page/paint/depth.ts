import { cornersOf } from '../../picture/camera.js';
import type { Anchor } from './anchor.js';
import { largestOf } from './brush.js';
import type { Uniforms } from './gpu.js';
import type { Subject } from './sheet.js';

export const DEPTH = `
  uniform float originDepth;
  uniform float depthPerPixel;

  // From 0 at the front to 1 at the back.
  float depthOf(float nearness) {
    return clamp(originDepth - nearness * depthPerPixel, 0.0, 0.999999);
  }
`;

/** For `depthOf`. All layers of a picture get the same range, so that their depths compare. */
export function depthUniforms({ layers, camera }: Subject, anchor: Anchor): Uniforms {
  const solids = layers.filter(({ solid }) => solid);
  const corners = solids.flatMap(({ bounds }) => cornersOf(bounds));
  const nearnesses = corners.map(([x, y, z]) => camera.project(x, y, z)[2]);
  const [back, front] = [Math.min(...nearnesses), Math.max(...nearnesses)];
  const radius = Math.max(...solids.map((layer) => (layer.kind === 'spheres' ? largestOf(layer.radii) : 0)));
  // With room for what sticks out of its bounds.
  const range = 2 * (front - back) + 4 * (radius * camera.zoom + 1);
  const [, , origin] = anchor.projectOrigin(camera);
  return { originDepth: 0.5 - (origin - (front + back) / 2) / range, depthPerPixel: 1 / range };
}
