import type { VoxelsLayer } from '../portrayal/layer.js';
import { type Canvas, SAMPLES } from '../raster/canvas.js';
import { inksOf, SEAM_INK } from '../raster/ink.js';
import type { Camera } from './camera.js';
import { BOX_WIDTH } from './draw-box.js';

/** Between sites of fewer pixels, lines would hide the colors. */
export const SMALLEST_RULED = 9;

/** Draws the voxels as a plane, which a camera in 3 dimensions sees at a slant. */
export function drawVoxels(canvas: Canvas, camera: Camera, layer: VoxelsLayer): void {
  const {
    bounds: [[left, right], [bottom, top], [back, front]],
    columns,
    rows,
  } = layer;
  const z = layer.z ?? (back + front) / 2;
  const corners = [
    camera.project(left, bottom, z),
    camera.project(right, bottom, z),
    camera.project(left, top, z),
    camera.project(right, top, z),
  ];
  const [[x0, y0], [x1, y1], [x2, y2]] = corners;
  const area = (x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0);
  const [xs, ys] = [0, 1].map((axis) => corners.map((corner) => corner[axis]));
  const inks = inksOf(layer, columns * rows);
  const { samples } = canvas;
  const [first, end] = [canvas.columnAt(Math.min(...xs)), canvas.columnAt(Math.max(...xs))];
  const [du, dv] = [(y2 - y0) / area, (y0 - y1) / area];
  for (let row = canvas.rowAt(Math.min(...ys)), last = canvas.rowAt(Math.max(...ys)); row < last; row++) {
    const y = (row + 0.5) / SAMPLES - y0;
    const u0 = (y * (x0 - x2)) / area;
    const v0 = (y * (x1 - x0)) / area;
    const start = row * canvas.columns;
    for (let column = first; column < end; column++) {
      const x = (column + 0.5) / SAMPLES - x0;
      const u = u0 + x * du;
      const v = v0 + x * dv;
      if (u >= 0 && u < 1 && v >= 0 && v < 1)
        samples[start + column] = inks[((u * columns) | 0) + columns * ((v * rows) | 0)];
    }
  }
  if (layer.ruled && (camera.zoom * (right - left)) / columns >= SMALLEST_RULED) {
    const at = (u: number, v: number): [number, number] => [
      x0 + u * (x1 - x0) + v * (x2 - x0),
      y0 + u * (y1 - y0) + v * (y2 - y0),
    ];
    for (let k = 1; k < columns; k++)
      canvas.line(...at(k / columns, 0), ...at(k / columns, 1), 0.8, SEAM_INK, 0.22);
    for (let k = 1; k < rows; k++) canvas.line(...at(0, k / rows), ...at(1, k / rows), 0.8, SEAM_INK, 0.22);
  }
  for (const from of [corners[0], corners[3]]) {
    for (const to of [corners[1], corners[2]])
      canvas.line(from[0], from[1], to[0], to[1], BOX_WIDTH, canvas.strongInk);
  }
}
