import { SEAM } from '../color/palettes.js';
import { colorOf } from '../color/scale.js';
import type { PolygonsLayer } from '../portrayal/layer.js';
import type { Canvas } from '../raster/canvas.js';
import type { Camera } from './camera.js';
import { SMALLEST_RULED } from './draw-voxels.js';

export function drawPolygons(canvas: Canvas, camera: Camera, layer: PolygonsLayer): void {
  const { corners, starts, values, scale, bounds } = layer;
  const count = starts.length - 1;
  const outlineOf = (k: number): number[][] =>
    Array.from(corners[0].subarray(starts[k], starts[k + 1]), (x, n) =>
      camera.project(x, corners[1][starts[k] + n], 0),
    );
  for (let k = 0; k < count; k++) canvas.polygon(outlineOf(k), colorOf(scale, values[k]));
  const [width, height] = bounds.map(([min, max]) => max - min);
  if (camera.zoom * Math.sqrt((width * height) / count) < SMALLEST_RULED) return;
  for (let k = 0; k < count; k++) canvas.outline(outlineOf(k), 0.8, SEAM, 0.2);
}
