import type { PolygonsLayer } from '../portrayal/layer.js';
import type { Canvas } from '../raster/canvas.js';
import { inksOf, SEAM_INK } from '../raster/ink.js';
import type { Camera } from './camera.js';
import { SMALLEST_RULED } from './draw-voxels.js';
import { projectAll } from './projection.js';

export function drawPolygons(canvas: Canvas, camera: Camera, layer: PolygonsLayer): void {
  const { corners, starts, bounds } = layer;
  const count = starts.length - 1;
  const [xs, ys] = projectAll(camera, corners);
  const inks = inksOf(layer, count);
  for (let k = 0; k < count; k++) canvas.polygon(xs, ys, starts[k], starts[k + 1], inks[k]);
  const [width, height] = bounds.map(([min, max]) => max - min);
  if (camera.zoom * Math.sqrt((width * height) / count) < SMALLEST_RULED) return;
  for (let k = 0; k < count; k++) canvas.outline(xs, ys, starts[k], starts[k + 1], 0.8, SEAM_INK, 0.2);
}
