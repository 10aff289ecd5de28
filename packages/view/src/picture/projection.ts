import type { Camera } from './camera.js';

/** For columns of x, y and perhaps z: each point's pixel, and how near it is to the viewer. */
export function projectAll(camera: Camera, [x, y, z]: readonly Float64Array[]): Float64Array[] {
  const { directions, zoom } = camera;
  return camera.project(0, 0, 0).map((origin, part) => {
    const [a, b, c] = directions.map((direction) => zoom * direction[part]);
    const column = new Float64Array(x.length);
    for (let k = 0; k < x.length; k++) column[k] = origin + a * x[k] + b * y[k] + (z ? c * z[k] : 0);
    return column;
  });
}
