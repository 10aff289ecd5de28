import type { SpheresLayer } from '../portrayal/layer.js';
import { CORNERS, SHAPES } from '../portrayal/shapes.js';
import type { Canvas } from '../raster/canvas.js';
import { type Ink, inksOf, shade } from '../raster/ink.js';
import type { Camera } from './camera.js';
import { projectAll } from './projection.js';

/** In pixels. A smaller agent would vanish. */
export const SMALLEST_RADIUS = 0.75;
/** On a smaller one a rim would hide the color. */
export const SMALLEST_RIMMED = 3;

const xs = new Float64Array(4);
const ys = new Float64Array(4);

/** @param shape its place in `SHAPES` */
export function drawMark(
  canvas: Canvas,
  shape: number,
  x: number,
  y: number,
  radius: number,
  ink: Ink,
): void {
  const corners = shape === 0 ? undefined : CORNERS[SHAPES[shape]];
  const rimmed = radius > SMALLEST_RIMMED;
  if (!corners) {
    if (rimmed) canvas.disc(x, y, radius, shade(ink, 0.55));
    return canvas.disc(x, y, rimmed ? radius - 1 : radius, ink);
  }
  const reach = rimmed ? radius - 0.5 : radius;
  for (let k = 0; k < corners.length; k++) {
    xs[k] = x + reach * corners[k][0];
    ys[k] = y + reach * corners[k][1];
  }
  canvas.polygon(xs, ys, 0, corners.length, ink);
  if (rimmed) canvas.outline(xs, ys, 0, corners.length, 1, shade(ink, 0.55));
}

/** Discs and the other shapes are flat, with a dark rim, and later ones lie on top. */
export function drawMarks(canvas: Canvas, camera: Camera, layer: SpheresLayer): void {
  const { radii, shapes } = layer;
  const [x, y] = projectAll(camera, layer.positions);
  const inks = inksOf(layer, radii.length);
  for (let k = 0; k < radii.length; k++) {
    const radius = Math.max(radii[k] * camera.zoom, SMALLEST_RADIUS);
    drawMark(canvas, shapes ? shapes[k] : 0, x[k], y[k], radius, inks[k]);
  }
}
