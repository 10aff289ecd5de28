import { cornersOf } from '../../picture/camera.js';
import type { Bounds } from '../../portrayal/layer.js';
import type { Sheet } from './sheet.js';
import { drawStrokes, type Stroke } from './strokes.js';

export function drawBox(sheet: Sheet, bounds: Bounds, inFront: boolean): void {
  const { camera, inks } = sheet.subject;
  const corners = cornersOf(bounds).map(([x, y, z]) => camera.project(x, y, z));
  const strokes = corners.flatMap((from, corner) =>
    [1, 2, 4].flatMap((bit): Stroke[] =>
      corner & bit || (corner !== 0) !== inFront ? [] : [[from, corners[corner | bit]]],
    ),
  );
  drawStrokes(sheet, strokes, inFront ? inks.strong : inks.faint);
}
