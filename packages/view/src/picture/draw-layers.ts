import type { Layer } from '../portrayal/layer.js';
import type { Canvas } from '../raster/canvas.js';
import type { Camera } from './camera.js';
import { drawArrows } from './draw-arrows.js';
import { drawBalls } from './draw-balls.js';
import { drawBox } from './draw-box.js';
import { drawLines } from './draw-lines.js';
import { drawMarks } from './draw-marks.js';
import { drawPolygons } from './draw-polygons.js';
import { drawRods } from './draw-rods.js';
import { drawVoxels } from './draw-voxels.js';

/** Goes through the layers from back to front, each between the two halves of its box. */
export function eachLayer(
  layers: readonly Layer[],
  draw: (layer: Layer, index: number) => void,
  outline: (layer: Layer, inFront: boolean) => void,
): void {
  layers.forEach((layer, index) => {
    // Voxels outline their own plane.
    const boxed = layer.boxed && layer.kind !== 'voxels';
    if (boxed) outline(layer, false);
    draw(layer, index);
    if (boxed) outline(layer, true);
  });
}

function drawLayer(canvas: Canvas, camera: Camera, layer: Layer): void {
  if (layer.kind === 'spheres') (layer.solid ? drawBalls : drawMarks)(canvas, camera, layer);
  else if (layer.kind === 'voxels') drawVoxels(canvas, camera, layer);
  else if (layer.kind === 'polygons') drawPolygons(canvas, camera, layer);
  else if (layer.kind === 'lines') drawLines(canvas, camera, layer);
  else if (layer.kind === 'rods') drawRods(canvas, camera, layer);
  else drawArrows(canvas, camera, layer);
}

export function drawLayers(canvas: Canvas, camera: Camera, layers: readonly Layer[]): void {
  eachLayer(
    layers,
    (layer) => drawLayer(canvas, camera, layer),
    ({ bounds }, inFront) => drawBox(canvas, camera, bounds, inFront),
  );
}
