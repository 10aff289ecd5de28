import type { Rgb } from '../color/palettes.js';
import { colorOf } from '../color/scale.js';
import type { RodsLayer } from '../portrayal/layer.js';
import type { Canvas } from '../raster/canvas.js';
import type { Camera } from './camera.js';

/** In pixels: a thinner rod would vanish, and on one thinner than the second an outline would hide the color. */
const THINNEST = 1.5;
const THINNEST_OUTLINED = 4;

/** Capsules are flat, with a dark outline, and later ones lie on top. */
export function drawRods(canvas: Canvas, camera: Camera, layer: RodsLayer): void {
  const {
    positions: [x, y],
    halves: [dx, dy],
    radii,
    values,
    scale,
  } = layer;
  radii.forEach((radius, k) => {
    const [x0, y0] = camera.project(x[k] - dx[k], y[k] - dy[k], 0);
    const [x1, y1] = camera.project(x[k] + dx[k], y[k] + dy[k], 0);
    const width = Math.max(2 * radius * camera.zoom, THINNEST);
    const color = colorOf(scale, values[k]);
    const outline = width < THINNEST_OUTLINED ? 0 : Math.min(width / 8, 1.25);
    const dark: Rgb = [0.4 * color[0], 0.4 * color[1], 0.4 * color[2]];
    if (outline > 0) canvas.line(x0, y0, x1, y1, width, dark);
    canvas.line(x0, y0, x1, y1, width - 2 * outline, color);
  });
}
