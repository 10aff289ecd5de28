import type { ArrowsLayer } from '../portrayal/layer.js';
import type { Canvas } from '../raster/canvas.js';
import { inksOf } from '../raster/ink.js';
import type { Camera } from './camera.js';
import { Knife } from './knife.js';
import { projectAll } from './projection.js';

/** Corners along and across the direction, in lengths of the arrow. */
export const DART = [
  [0.5, 0],
  [-0.5, 0.3],
  [-0.28, 0],
  [-0.5, -0.3],
];
/** In lengths of the arrow. */
export const DOT_RADIUS = 0.22;
/** For an agent that points nowhere, or at the viewer. */
const DOT = Array.from({ length: 12 }, (_, k) =>
  [Math.cos, Math.sin].map((part) => DOT_RADIUS * part((k * Math.PI) / 6)),
);
/** An arrow of fewer pixels would vanish. */
export const SMALLEST_ARROW = 3;

export function drawArrows(canvas: Canvas, camera: Camera, layer: ArrowsLayer): void {
  const [u, v, w] = layer.directions;
  const length = Math.max(layer.length * camera.zoom, SMALLEST_ARROW);
  const [alongX, alongY, alongZ] = camera.directions;
  const [x, y, nearness] = projectAll(camera, layer.positions);
  const inks = inksOf(layer, x.length);
  const knife = new Knife(layer, camera);
  const order = new Int32Array(x.length);
  for (let k = 0; k < order.length; k++) order[k] = k;
  if (layer.solid) order.sort((a, b) => nearness[a] - nearness[b]);
  const [xs, ys] = [new Float64Array(DOT.length), new Float64Array(DOT.length)];
  for (const k of order) {
    if (knife.removes(k)) continue;
    const dx = alongX[0] * u[k] + alongY[0] * v[k] + alongZ[0] * w[k];
    const dy = alongX[1] * u[k] + alongY[1] * v[k] + alongZ[1] * w[k];
    const seen = Math.sqrt(dx * dx + dy * dy);
    const corners = seen < 0.2 ? DOT : DART;
    for (let n = 0; n < corners.length; n++) {
      const along = corners[n][0];
      const across = corners[n][1];
      xs[n] = x[k] + length * (corners === DOT ? along : along * dx - (across * dy) / seen);
      ys[n] = y[k] + length * (corners === DOT ? across : along * dy + (across * dx) / seen);
    }
    canvas.polygon(xs, ys, 0, corners.length, inks[k]);
    canvas.outline(xs, ys, 0, corners.length, 0.7, length > 10 ? canvas.strongInk : inks[k], 0.8);
  }
}
