import type { Bounds, Layer } from '../portrayal/layer.js';
import type { Canvas } from '../raster/canvas.js';
import { Camera, type Frame } from './camera.js';
import { drawLayers } from './draw-layers.js';
import { drawLegends, drawScaleBar } from './legends.js';
import type { Viewpoint } from './viewpoint.js';

const GAP = 28;
const LEGEND_WIDTH = 150;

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
  drawLayers(canvas, camera, layers);
  canvas.clip();
  drawLegends(canvas, scales, { ...frame, left: right + GAP, right: area.right + GAP / 2 });
  if (layers.every(({ lengthUnit }) => lengthUnit === null)) return camera;
  const unit = layers.find((layer) => layer.lengthUnit)?.lengthUnit ?? undefined;
  drawScaleBar(canvas, area.left, area.bottom + 4, camera.zoom, unit);
  return camera;
}
