import type { RodsLayer } from '../portrayal/layer.js';
import type { Canvas } from '../raster/canvas.js';
import { inksOf, shade } from '../raster/ink.js';
import type { Camera } from './camera.js';
import { projectAll } from './projection.js';

/** In pixels: a thinner rod would vanish, and on one thinner than the second an outline would hide the color. */
export const THINNEST = 1.5;
export const THINNEST_OUTLINED = 4;

/** Capsules are flat, with a dark outline, and later ones lie on top. */
export function drawRods(canvas: Canvas, camera: Camera, layer: RodsLayer): void {
  const { halves, radii } = layer;
  const { zoom } = camera;
  const [x, y] = projectAll(camera, layer.positions);
  const [alongX, alongY] = camera.directions;
  const inks = inksOf(layer, radii.length);
  for (let k = 0; k < radii.length; k++) {
    const dx = zoom * (halves[0][k] * alongX[0] + halves[1][k] * alongY[0]);
    const dy = zoom * (halves[0][k] * alongX[1] + halves[1][k] * alongY[1]);
    const width = Math.max(2 * radii[k] * zoom, THINNEST);
    const outline = width < THINNEST_OUTLINED ? 0 : Math.min(width / 8, 1.25);
    if (outline > 0) canvas.line(x[k] - dx, y[k] - dy, x[k] + dx, y[k] + dy, width, shade(inks[k], 0.4));
    canvas.line(x[k] - dx, y[k] - dy, x[k] + dx, y[k] + dy, width - 2 * outline, inks[k]);
  }
}
