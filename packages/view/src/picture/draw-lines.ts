import { colorOf } from '../color/scale.js';
import type { LinesLayer } from '../portrayal/layer.js';
import type { Canvas } from '../raster/canvas.js';
import type { Camera } from './camera.js';

/** The share of the picture that lines may cover before they fade. */
const MOST_INK = 0.12;

/** Many lines are thinner and fainter than a few, so that they never hide their nodes. */
export function drawLines(canvas: Canvas, camera: Camera, layer: LinesLayer): void {
  const { positions, radii, ends, directed, values, scale } = layer;
  const points = Array.from(positions[0], (x, k) => camera.project(x, positions[1][k], positions[2][k]));
  const count = ends.length / 2;
  const width = Math.min(2, Math.max(0.7, 22 / Math.sqrt(count)));
  const lengths = Float64Array.from({ length: count }, (_, k) => {
    const [[x0, y0], [x1, y1]] = [points[ends[2 * k]], points[ends[2 * k + 1]]];
    return Math.hypot(x1 - x0, y1 - y0) || 0;
  });
  const ink = width * lengths.reduce((sum, length) => sum + length, 0);
  const opacity = Math.min(1, Math.max(0.02, (MOST_INK * canvas.width * canvas.height) / ink));
  for (let k = 0; k < count; k++) {
    const [[x0, y0], [x1, y1]] = [points[ends[2 * k]], points[ends[2 * k + 1]]];
    const length = lengths[k];
    const start = camera.zoom * radii[ends[2 * k]];
    const end = length - camera.zoom * radii[ends[2 * k + 1]];
    if (!(start < end)) continue;
    const [dx, dy] = [(x1 - x0) / length, (y1 - y0) / length];
    const at = (along: number, aside = 0): [number, number] => [
      x0 + along * dx - aside * dy,
      y0 + along * dy + aside * dx,
    ];
    const color = colorOf(scale, values[k]);
    const head = directed ? Math.min(6 * width, (end - start) / 2) : 0;
    canvas.line(...at(start), ...at(end - head), width, color, opacity);
    if (directed) canvas.polygon([at(end), at(end - head, 0.4 * head), at(end - head, -0.4 * head)], color);
  }
}
