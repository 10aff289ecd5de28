import type { Bounds } from '../portrayal/layer.js';
import type { Canvas } from '../raster/canvas.js';
import { BLACK, GRAY } from '../raster/ink.js';
import { type Camera, cornersOf } from './camera.js';

/** Outlines a space: either the edges that lie in front of what is in it, or those behind. */
export function drawBox(canvas: Canvas, camera: Camera, bounds: Bounds, inFront: boolean): void {
  const corners = cornersOf(bounds).map(([x, y, z]) => camera.project(x, y, z));
  const farthest = camera.directions.reduce((sum, [, , near], axis) => sum + (near < 0 ? 1 << axis : 0), 0);
  corners.forEach(([x0, y0], corner) => {
    for (const bit of [1, 2, 4]) {
      // Only the edges at the farthest corner lie behind what is in the box.
      const behind = corner === farthest || (corner | bit) === farthest;
      if (corner & bit || behind === inFront) continue;
      const [x1, y1] = corners[corner | bit];
      canvas.line(x0, y0, x1, y1, 1.2, inFront ? BLACK : GRAY);
    }
  });
}
