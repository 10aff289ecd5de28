import { colorOf } from '../color/scale.js';
import type { SpheresLayer } from '../portrayal/layer.js';
import type { Canvas } from '../raster/canvas.js';
import type { Camera } from './camera.js';

/** Toward the light: right, down and at the viewer. */
const LIGHT = [-0.36, -0.48, 0.8];
/** A sphere of less than this many pixels would vanish. */
const SMALLEST = 0.75;
/** The brightness of the cut faces across x, y and z. They differ so that the cut reads as a corner. */
const FACES = [1, 0.8, 1.12];

/** Discs are flat, with a dark rim, and later ones lie on top. */
function drawDiscs(canvas: Canvas, camera: Camera, { positions, radii, values, scale }: SpheresLayer): void {
  radii.forEach((size, k) => {
    const [x0, y0] = camera.project(positions[0][k], positions[1][k], 0);
    const radius = Math.max(size * camera.zoom, SMALLEST);
    const color = colorOf(scale, values[k]);
    const rim = radius > 3 ? radius - 1 : radius;
    canvas.scan(x0 - radius, y0 - radius, x0 + radius, y0 + radius, (x, y, index) => {
      const out = Math.hypot(x - x0, y - y0);
      if (out <= radius) canvas.paint(index, color, out > rim ? 0.55 : 1);
    });
  });
}

/** Balls are lit and hide one another. Those that a cut passes through show a flat section. */
function drawBalls(canvas: Canvas, camera: Camera, layer: SpheresLayer, nearness: Float32Array): void {
  const { positions, radii, values, scale, bounds, cutaway } = layer;
  const { zoom, directions } = camera;
  const middle = bounds.map(([min, max]) => (min + max) / 2);
  const [, , origin] = camera.project(middle[0], middle[1], middle[2]);
  radii.forEach((size, k) => {
    const radius = Math.max(size * zoom, SMALLEST);
    // How far the center lies beyond each plane of the cut, in radii.
    const beyond = middle.map((plane, axis) => ((positions[axis][k] - plane) * zoom) / radius);
    const least = cutaway ? Math.min(...beyond) : -Infinity;
    if (least >= 1) return;
    const [x0, y0, center] = camera.project(positions[0][k], positions[1][k], positions[2][k]);
    const color = colorOf(scale, values[k]);
    canvas.scan(x0 - radius, y0 - radius, x0 + radius, y0 + radius, (x, y, index) => {
      const u = (x - x0) / radius;
      const v = (y - y0) / radius;
      const out = u * u + v * v;
      if (out > 1) return;
      const w = Math.sqrt(1 - out);
      // The line of sight leaves the missing corner through the nearest of its planes.
      let cut = least > -1 ? -Infinity : Infinity;
      let face = 0;
      for (let axis = 0; axis < 3 && least > -1; axis++) {
        const [right, down, near] = directions[axis];
        const crossing = -(beyond[axis] + u * right + v * down) / near;
        if (crossing > cut) [cut, face] = [crossing, axis];
      }
      if (cut < -w) return;
      const inside = cut < w ? 1 - out - cut * cut : 0;
      // Where two sections overlap, each point goes to the ball that it is deeper in.
      const height = center - origin + (Math.min(w, cut) + inside / 16) * radius;
      if (height <= nearness[index]) return;
      nearness[index] = height;
      if (cut < w) return canvas.paint(index, color, FACES[face] * Math.min(1, 0.6 + 1.2 * inside), 0);
      const lit = Math.max(0, u * LIGHT[0] + v * LIGHT[1] + w * LIGHT[2]);
      canvas.paint(index, color, 0.5 + 0.55 * lit, lit > 0.9 ? 3500 * (lit - 0.9) * (lit - 0.9) : 0);
    });
  });
}

export function drawSpheres(
  canvas: Canvas,
  camera: Camera,
  layer: SpheresLayer,
  nearness: Float32Array,
): void {
  if (layer.solid) drawBalls(canvas, camera, layer, nearness);
  else drawDiscs(canvas, camera, layer);
}
