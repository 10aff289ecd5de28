import type { Bounds } from '../portrayal/layer.js';
import type { Canvas } from '../raster/canvas.js';
import { type Camera, cornersOf } from './camera.js';

/** The pixels of a line's two ends. */
export type Stroke = readonly [from: readonly number[], to: readonly number[]];

/** In pixels. */
export const BOX_WIDTH = 1.2;

/** The edges of a space: either those that lie in front of what is in it, or those behind. */
export function edgesOf(camera: Camera, bounds: Bounds, inFront: boolean): Stroke[] {
  const corners = cornersOf(bounds).map(([x, y, z]) => camera.project(x, y, z));
  const farthest = camera.directions.reduce((sum, [, , near], axis) => sum + (near < 0 ? 1 << axis : 0), 0);
  return corners.flatMap((from, corner) =>
    [1, 2, 4].flatMap((bit): Stroke[] => {
      // Only the edges at the farthest corner lie behind what is in the box.
      const behind = corner === farthest || (corner | bit) === farthest;
      return corner & bit || behind === inFront ? [] : [[from, corners[corner | bit]]];
    }),
  );
}

export function drawBox(canvas: Canvas, camera: Camera, bounds: Bounds, inFront: boolean): void {
  for (const [[x0, y0], [x1, y1]] of edgesOf(camera, bounds, inFront))
    canvas.line(x0, y0, x1, y1, BOX_WIDTH, inFront ? canvas.strongInk : canvas.faintInk);
}
