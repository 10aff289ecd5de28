import { FAINT_INK } from '../color/palettes.js';
import { colorOf } from '../color/scale.js';
import type { SpheresLayer } from '../portrayal/layer.js';
import type { Canvas } from '../raster/canvas.js';
import { type Camera, cornersOf } from './camera.js';

/** Toward the light: right, down and at the viewer. */
const LIGHT = [-0.36, -0.48, 0.8];
/** A sphere of less than this many pixels would vanish. */
const SMALLEST = 0.75;

function drawBox(canvas: Canvas, camera: Camera, { bounds }: SpheresLayer): void {
  const corners = cornersOf(bounds).map(([x, y, z]) => camera.project(x, y, z));
  corners.forEach(([x0, y0], corner) => {
    for (const bit of [1, 2, 4]) {
      if (!(corner & bit))
        canvas.line(x0, y0, corners[corner | bit][0], corners[corner | bit][1], 1, FAINT_INK);
    }
  });
}

/** Spheres are lit and hide one another; discs are flat, with a dark rim, and later ones lie on top. */
export function drawSpheres(
  canvas: Canvas,
  camera: Camera,
  layer: SpheresLayer,
  nearness: Float32Array,
): void {
  const {
    positions: [xs, ys, zs],
    radii,
    values,
    scale,
    solid,
    bounds,
  } = layer;
  const [middleX, middleY] = bounds.map(([min, max]) => (min + max) / 2);
  const [, , origin] = camera.project(bounds[0][0], bounds[1][0], bounds[2][0]);
  if (layer.boxed) drawBox(canvas, camera, layer);
  for (let k = 0; k < radii.length; k++) {
    if (solid && layer.cutaway && xs[k] > middleX && ys[k] > middleY) continue;
    const [x0, y0, center] = camera.project(xs[k], ys[k], zs[k]);
    const radius = Math.max(radii[k] * camera.zoom, SMALLEST);
    const color = colorOf(scale, values[k]);
    const rim = radius > 3 ? (1 - 1 / radius) ** 2 : 1;
    canvas.scan(x0 - radius, y0 - radius, x0 + radius, y0 + radius, (x, y, index) => {
      const u = (x - x0) / radius;
      const v = (y - y0) / radius;
      const out = u * u + v * v;
      if (out > 1) return;
      if (!solid) return canvas.paint(index, color, out > rim ? 0.55 : 1);
      const w = Math.sqrt(1 - out);
      const height = center - origin + w * radius;
      if (height <= nearness[index]) return;
      nearness[index] = height;
      const lit = Math.max(0, u * LIGHT[0] + v * LIGHT[1] + w * LIGHT[2]);
      canvas.paint(index, color, 0.5 + 0.55 * lit, lit > 0.9 ? 3500 * (lit - 0.9) * (lit - 0.9) : 0);
    });
  }
}
