import type { Bounds, Layer } from '../portrayal/layer.js';
import type { Canvas } from '../raster/canvas.js';
import { Camera, type Frame } from './camera.js';
import { drawArrows } from './draw-arrows.js';
import { drawBalls } from './draw-balls.js';
import { drawBox } from './draw-box.js';
import { drawLines } from './draw-lines.js';
import { drawMarks } from './draw-marks.js';
import { drawPolygons } from './draw-polygons.js';
import { drawRods } from './draw-rods.js';
import { drawVoxels } from './draw-voxels.js';
import { drawLegends, drawScaleBar } from './legends.js';
import type { Viewpoint } from './viewpoint.js';

const GAP = 28;
const LEGEND_WIDTH = 150;

function drawLayer(canvas: Canvas, camera: Camera, layer: Layer): void {
  // Voxels outline their own plane.
  const boxed = layer.boxed && layer.kind !== 'voxels';
  if (boxed) drawBox(canvas, camera, layer.bounds, false);
  if (layer.kind === 'spheres') (layer.solid ? drawBalls : drawMarks)(canvas, camera, layer);
  else if (layer.kind === 'voxels') drawVoxels(canvas, camera, layer);
  else if (layer.kind === 'polygons') drawPolygons(canvas, camera, layer);
  else if (layer.kind === 'lines') drawLines(canvas, camera, layer);
  else if (layer.kind === 'rods') drawRods(canvas, camera, layer);
  else drawArrows(canvas, camera, layer);
  if (boxed) drawBox(canvas, camera, layer.bounds, true);
}

/** Where the layers end, and their legends begin. */
export function rightOf(layers: readonly Layer[], area: Frame): number {
  return area.right - (layers.some(({ scale }) => scale.kind !== 'plain') ? LEGEND_WIDTH + GAP : 0);
}

/** Draws layers within an area, with their legends to the right and a scale bar beneath. */
export function drawScene(
  canvas: Canvas,
  layers: readonly Layer[],
  area: Frame,
  viewpoint: Viewpoint,
  room: Bounds | undefined,
): Camera {
  const scales = layers.map(({ scale }) => scale).filter((scale) => scale.kind !== 'plain');
  const right = rightOf(layers, area);
  const frame = { ...area, right, bottom: area.bottom - GAP };
  const camera = new Camera(layers, frame, viewpoint, room);
  canvas.clip(frame, GAP / 2);
  for (const layer of layers) drawLayer(canvas, camera, layer);
  canvas.clip();
  drawLegends(canvas, scales, { ...frame, left: right + GAP, right: area.right + GAP / 2 });
  if (layers.every(({ lengthUnit }) => lengthUnit === null)) return camera;
  const unit = layers.find((layer) => layer.lengthUnit)?.lengthUnit ?? undefined;
  drawScaleBar(canvas, area.left, area.bottom + 4, camera.zoom, unit);
  return camera;
}
