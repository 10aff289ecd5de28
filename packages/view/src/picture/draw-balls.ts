import type { SpheresLayer } from '../portrayal/layer.js';
import { type Canvas, SAMPLES } from '../raster/canvas.js';
import { inksOf, shade } from '../raster/ink.js';
import type { Camera } from './camera.js';
import { SMALLEST_RADIUS } from './draw-marks.js';
import { Knife, surfaceOf } from './knife.js';
import { frontToBack, Occlusion } from './occlusion.js';
import { projectAll } from './projection.js';

/** Toward the light: right, down and at the viewer. */
export const LIGHT = [-0.36, -0.48, 0.8];
/** The brightness of the faces of a cutaway across x, y and z. They differ so that it reads as a corner. */
export const FACES = [1, 0.8, 1.12];

/** Balls are lit and hide one another, also those of other layers. Those that a cut passes through show a flat section. */
export function drawBalls(canvas: Canvas, camera: Camera, layer: SpheresLayer): void {
  const { radii } = layer;
  const { samples, nearness, columns } = canvas;
  const { zoom } = camera;
  const [xs, ys, centers] = projectAll(camera, layer.positions);
  const inks = inksOf(layer, radii.length);
  const knife = new Knife(layer, camera);
  const faces = camera.viewpoint.cut ? [1, 1, 1] : FACES;
  const occlusion = new Occlusion(canvas);
  const order = frontToBack(centers);
  for (let turn = 0; turn < order.length; turn++) {
    const k = order[turn];
    const radius = Math.max(radii[k] * zoom, SMALLEST_RADIUS);
    const least = knife.aim(k, radius / zoom);
    if (least >= 1) continue;
    const x = xs[k];
    const y = ys[k];
    const front = centers[k] + radius;
    if (occlusion.hides(x, y, radius, front)) continue;
    for (let row = canvas.rowAt(y - radius), endRow = canvas.rowAt(y + radius); row < endRow; row++) {
      const v = ((row + 0.5) / SAMPLES - y) / radius;
      const reach = radius * Math.sqrt(1 - v * v);
      for (
        let column = canvas.columnAt(x - reach), end = canvas.columnAt(x + reach);
        column < end;
        column++
      ) {
        const at = row * columns + column;
        if (front <= nearness[at]) continue;
        const u = ((column + 0.5) / SAMPLES - x) / radius;
        const w = Math.sqrt(1 - u * u - v * v);
        const cut = least > -1 ? knife.depthAt(u, v) : Infinity;
        const height = centers[k] + surfaceOf(w, cut) * radius;
        if (!(cut >= -w && height > nearness[at])) continue;
        nearness[at] = height;
        if (cut < w) {
          samples[at] = shade(inks[k], faces[knife.axis] * Math.min(1, 0.6 + 1.2 * (w * w - cut * cut)));
          continue;
        }
        const lit = Math.max(0, u * LIGHT[0] + v * LIGHT[1] + w * LIGHT[2]);
        samples[at] = shade(inks[k], 0.5 + 0.55 * lit, lit > 0.9 ? 3500 * (lit - 0.9) * (lit - 0.9) : 0);
      }
    }
  }
}
