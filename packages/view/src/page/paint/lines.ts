import type { Camera } from '../../picture/camera.js';
import { penFor } from '../../picture/draw-lines.js';
import type { LinesLayer } from '../../portrayal/layer.js';
import type { Brush } from './brush.js';
import { CUT, cutUniforms } from './cut.js';
import type { Shader } from './gpu.js';

const SHADER: Shader = {
  // The segment runs from rim to rim.
  passed: ['Segment line', 'float head', 'vec4 color'],
  vertex: `
    ${CUT}
    uniform float width;
    uniform bool directed;

    void main() {
      vec4 from = entry(marks, 2 * markIndex());
      vec4 to = entry(marks, 2 * markIndex() + 1);
      line = segmentOf(project(from.xyz).xy, project(to.xyz).xy);
      line.start += from.w * magnification;
      line.end -= to.w * magnification;
      head = directed ? min(6.0 * width, (line.end - line.start) / 2.0) : 0.0;
      color = colorOf(markIndex());
      coverSegment(line, max(width / 2.0, 0.4 * head));
      if (!isFinite(from) || !isFinite(to) || line.start >= line.end) hide();
      if (isRemoved(from.xyz) || isRemoved(to.xyz)) hide();
    }`,
  fragment: `
    uniform float width;
    uniform float opacity;

    float onHead() {
      vec2 place = placeOn(line);
      vec2 fromTip = vec2(place.x - line.end, abs(place.y));
      return within(max(dot(fromTip, normalize(vec2(0.4, 1))), -fromTip.x - head));
    }

    void main() {
      Segment shaft = line;
      shaft.end -= head;
      result = color * opacity * onLine(distanceTo(shaft), width);
      if (head > 0.0) result = over(color * onHead(), result);
    }`,
};

/** In pixels. */
function totalLength({ positions: [x, y, z], ends }: LinesLayer, { zoom, directions }: Camera): number {
  const [[xRight, xDown], [yRight, yDown], [zRight, zDown]] = directions;
  let total = 0;
  for (let k = 0; k < ends.length; k += 2) {
    const dx = x[ends[k + 1]] - x[ends[k]];
    const dy = y[ends[k + 1]] - y[ends[k]];
    const dz = z[ends[k + 1]] - z[ends[k]];
    const right = dx * xRight + dy * yRight + dz * zRight;
    const down = dx * xDown + dy * yDown + dz * zDown;
    total += Math.sqrt(right * right + down * down) || 0;
  }
  return zoom * total;
}

/** Each end has an entry: its place, and the radius at which the line stops. */
export const lines: Brush<LinesLayer> = {
  colorCount: ({ ends }) => ends.length / 2,
  entryCount: ({ ends }) => ends.length,
  write(out, { positions, radii, ends }, anchor) {
    for (let k = 0; k < ends.length; k++) {
      anchor.store(out, 4 * k, positions, ends[k]);
      out[4 * k + 3] = radii[ends[k]] * anchor.zoom;
    }
  },
  draw(sheet, layer, { anchor, uniforms }) {
    const { camera } = sheet.subject;
    const { ends, directed } = layer;
    const count = ends.length / 2;
    const pen = penFor(camera, count, totalLength(layer, camera), sheet.size[0] * sheet.size[1]);
    sheet.draw(SHADER, 6 * count, { ...uniforms, ...cutUniforms(layer, camera, anchor), ...pen, directed });
  },
};
