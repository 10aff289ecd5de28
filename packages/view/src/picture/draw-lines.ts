import type { LinesLayer } from '../portrayal/layer.js';
import type { Canvas } from '../raster/canvas.js';
import { inksOf } from '../raster/ink.js';
import type { Camera } from './camera.js';
import { Knife } from './knife.js';
import { projectAll } from './projection.js';

/** The share of the picture that lines may cover before they fade. */
const MOST_INK = 0.12;
/** The corners of a head, back from its tip and aside, in its lengths. */
const HEAD = [
  [0, 0],
  [1, 0.4],
  [1, -0.4],
];

/**
 * Many lines are thinner and fainter than a few, so that they never hide their nodes.
 * @param length of all together, in pixels
 * @param area of the picture
 */
export function penFor(
  camera: Camera,
  count: number,
  length: number,
  area: number,
): { width: number; opacity: number } {
  const width = Math.min(2, Math.max(0.7, 22 / Math.sqrt(count)));
  // Zooming in makes them longer, but spreads them over its square.
  const room = MOST_INK * area * camera.viewpoint.zoom ** 2;
  return { width, opacity: Math.min(1, Math.max(0.02, room / (width * length))) };
}

export function drawLines(canvas: Canvas, camera: Camera, layer: LinesLayer): void {
  const { radii, ends, directed } = layer;
  const { zoom } = camera;
  const [x, y] = projectAll(camera, layer.positions);
  const count = ends.length / 2;
  const inks = inksOf(layer, count);
  const knife = new Knife(layer, camera);
  const lengths = new Float64Array(count);
  let total = 0;
  for (let k = 0; k < count; k++) {
    const dx = x[ends[2 * k + 1]] - x[ends[2 * k]];
    const dy = y[ends[2 * k + 1]] - y[ends[2 * k]];
    total += lengths[k] = Math.sqrt(dx * dx + dy * dy) || 0;
  }
  const { width, opacity } = penFor(camera, count, total, canvas.width * canvas.height);
  const [xs, ys] = [new Float64Array(3), new Float64Array(3)];
  for (let k = 0; k < count; k++) {
    const from = ends[2 * k];
    const to = ends[2 * k + 1];
    const start = zoom * radii[from];
    const end = lengths[k] - zoom * radii[to];
    if (!(start < end) || knife.removes(from) || knife.removes(to)) continue;
    const dx = (x[to] - x[from]) / lengths[k];
    const dy = (y[to] - y[from]) / lengths[k];
    const head = directed ? Math.min(6 * width, (end - start) / 2) : 0;
    const neck = end - head;
    canvas.line(
      x[from] + start * dx,
      y[from] + start * dy,
      x[from] + neck * dx,
      y[from] + neck * dy,
      width,
      inks[k],
      opacity,
    );
    if (!directed) continue;
    for (let n = 0; n < 3; n++) {
      const along = end - head * HEAD[n][0];
      xs[n] = x[from] + along * dx - head * HEAD[n][1] * dy;
      ys[n] = y[from] + along * dy + head * HEAD[n][1] * dx;
    }
    canvas.polygon(xs, ys, 0, 3, inks[k]);
  }
}
