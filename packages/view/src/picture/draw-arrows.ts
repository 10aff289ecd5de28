import { INK } from '../color/palettes.js';
import { colorOf } from '../color/scale.js';
import type { ArrowsLayer } from '../portrayal/layer.js';
import type { Canvas } from '../raster/canvas.js';
import type { Camera } from './camera.js';

/** Corners along and across the direction, in lengths of the arrow. */
const DART = [
  [0.5, 0],
  [-0.5, 0.3],
  [-0.28, 0],
  [-0.5, -0.3],
];
/** For an agent that points nowhere, or at the viewer. */
const DOT = Array.from({ length: 12 }, (_, k) =>
  [Math.cos, Math.sin].map((part) => 0.22 * part((k * Math.PI) / 6)),
);
/** An arrow of fewer pixels would vanish. */
const SMALLEST = 3;

export function drawArrows(canvas: Canvas, camera: Camera, layer: ArrowsLayer): void {
  const { positions, directions, values, scale } = layer;
  const length = Math.max(layer.length * camera.zoom, SMALLEST);
  const axes = camera.directions;
  const points = Array.from(positions[0], (x, k) => camera.project(x, positions[1][k], positions[2][k]));
  for (const k of [...points.keys()].toSorted((a, b) => points[a][2] - points[b][2])) {
    const [x, y] = points[k];
    const [dx, dy] = [0, 1].map((part) =>
      axes.reduce((sum, axis, n) => sum + axis[part] * directions[n][k], 0),
    );
    const seen = Math.hypot(dx, dy);
    const corners =
      seen < 0.2
        ? DOT.map(([right, down]) => [x + length * right, y + length * down])
        : DART.map(([along, across]) => [
            x + length * (along * dx - (across * dy) / seen),
            y + length * (along * dy + (across * dx) / seen),
          ]);
    const color = colorOf(scale, values[k]);
    canvas.polygon(corners, color);
    canvas.outline(corners, 0.7, length > 10 ? INK : color, 0.8);
  }
}
