import type { Rgb } from '../../color/palettes.js';
import { BOX_WIDTH, type Stroke } from '../../picture/draw-box.js';
import type { Shader } from './gpu.js';
import { toUnit } from './prelude.js';
import type { Sheet } from './sheet.js';

/** The edges of a box. */
const MOST_STROKES = 12;

const SHADER: Shader = {
  passed: ['Segment segment'],
  vertex: `
    uniform vec4 strokes[${MOST_STROKES}];

    void main() {
      vec4 ends = strokes[markIndex()];
      segment = segmentOf(ends.xy, ends.zw);
      coverSegment(segment, ${BOX_WIDTH / 2});
    }`,
  fragment: `
    uniform vec4 ink;

    void main() {
      result = ink * onLine(distanceTo(segment), ${BOX_WIDTH});
    }`,
};

/** The part in and just round the picture, as four numbers, or none. This takes double precision. */
function clip([from, to]: Stroke, size: readonly number[]): number[] {
  let [first, last] = [0, 1];
  for (const axis of [0, 1]) {
    const [a, b] = [-BOX_WIDTH, size[axis] + BOX_WIDTH].map(
      (side) => (side - from[axis]) / (to[axis] - from[axis]),
    );
    [first, last] = [Math.max(first, Math.min(a, b)), Math.min(last, Math.max(a, b))];
  }
  if (!(first <= last)) return [];
  return [first, last].flatMap((share) => [0, 1].map((axis) => from[axis] + share * (to[axis] - from[axis])));
}

/** Draws a few lines that frame something. */
export function drawStrokes(sheet: Sheet, lines: readonly Stroke[], color: Rgb): void {
  const strokes = lines.flatMap((line) => clip(line, sheet.size));
  sheet.draw(SHADER, (6 * strokes.length) / 4, { strokes, ink: toUnit(color) });
}
