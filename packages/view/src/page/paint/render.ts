import { edgesOf } from '../../picture/draw-box.js';
import { eachLayer } from '../../picture/draw-layers.js';
import type { Layer } from '../../portrayal/layer.js';
import { arrows } from './arrows.js';
import { balls } from './balls.js';
import type { Brush } from './brush.js';
import { discs } from './discs.js';
import { lines } from './lines.js';
import { polygons } from './polygons.js';
import { rods } from './rods.js';
import type { Sheet } from './sheet.js';
import type { Shelf } from './shelf.js';
import { drawStrokes } from './strokes.js';
import { voxels } from './voxels.js';

function brushFor(layer: Layer): Brush<Layer> {
  if (layer.kind === 'spheres') return layer.solid ? balls : discs;
  return { voxels, polygons, lines, arrows, rods }[layer.kind];
}

export function render(sheet: Sheet, shelf: Shelf): void {
  const { layers, camera, inks } = sheet.subject;
  const { gl } = sheet.gpu;
  const slots = shelf.slotsFor(layers);
  sheet.bind();
  gl.clear(gl.COLOR_BUFFER_BIT);
  eachLayer(
    layers,
    (layer, index) => {
      const brush = brushFor(layer);
      brush.draw(sheet, layer, slots[index].store(layer, brush, camera));
    },
    ({ bounds }, inFront) =>
      drawStrokes(sheet, edgesOf(camera, bounds, inFront), inFront ? inks.strong : inks.faint),
  );
}
