import type { Camera } from '../../picture/camera.js';
import { cutPlanesOf } from '../../picture/cutting.js';
import { FACES } from '../../picture/draw-balls.js';
import type { Layer } from '../../portrayal/layer.js';
import type { Anchor } from './anchor.js';
import type { Uniforms } from './gpu.js';

/** Keeps a plane that is seen edge on from a division by zero. */
const LEAST_TILT = 1e-9;

/** For a vertex shader. There are always three planes: a single one is given thrice. */
export const CUT = `
  // A column for each plane, toward what is taken away.
  uniform mat3 normals;
  uniform vec3 levels;

  // How many pixels a stored place lies beyond each plane.
  vec3 beyondPlanes(vec3 place) {
    return turn * place * normals - levels;
  }

  bool isRemoved(vec3 place) {
    return all(greaterThan(beyondPlanes(place), vec3(0)));
  }
`;

export const UNCUT: Uniforms = { normals: [0, 0, 0, 0, 0, 0, 0, 0, 0], levels: [1, 1, 1] };

export function cutUniforms(layer: Layer, camera: Camera, { origin }: Anchor): Uniforms {
  const given = cutPlanesOf(layer, camera);
  if (given.length === 0) return UNCUT;
  const planes = [0, 1, 2].map((k) => given[k % given.length]);
  return {
    normals: planes.flatMap(({ axis, side }) => {
      const [right, down, near] = camera.directions[axis].map((part) => side * part);
      return [right, down, Math.max(near, LEAST_TILT)];
    }),
    levels: planes.map(({ axis, level, side }) => side * (level - origin[axis]) * camera.zoom),
    faces: planes.map(({ axis }) => (given.length > 1 ? FACES[axis] : 1)),
  };
}
