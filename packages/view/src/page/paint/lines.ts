import type { Camera } from '../../picture/camera.js';
import type { LinesLayer } from '../../portrayal/layer.js';
import type { Brush } from './brush.js';
import type { Shader } from './gpu.js';
import { MOST_INK } from './look.js';

const SHADER: Shader = {
  // The segment runs from rim to rim.
  passed: ['Segment line', 'float head', 'vec4 color'],
  vertex: `
    uniform float width;
    uniform bool directed;
    // It takes the place of the lines' own color, unless it is transparent.
    uniform vec4 ink;

    void main() {
      vec4 from = entry(marks, 2 * markIndex());
      vec4 to = entry(marks, 2 * markIndex() + 1);
      line = segmentOf(project(from.xyz).xy, project(to.xyz).xy);
      line.start += from.w * magnification;
      line.end -= to.w * magnification;
      head = directed ? min(6.0 * width, (line.end - line.start) / 2.0) : 0.0;
      color = over(ink, entry(colors, markIndex()));
      coverSegment(line, max(width / 2.0, 0.4 * head));
      if (!isFinite(from) || !isFinite(to) || line.start >= line.end) hide();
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
  draw(sheet, layer, { uniforms }) {
    const { camera } = sheet.subject;
    const count = layer.ends.length / 2;
    const width = Math.min(2, Math.max(0.7, 22 / Math.sqrt(count)));
    const opacity = Math.min(
      1,
      Math.max(0.02, (MOST_INK * sheet.size[0] * sheet.size[1]) / (width * totalLength(layer, camera))),
    );
    sheet.draw(SHADER, 6 * count, {
      ...uniforms,
      width,
      opacity,
      directed: layer.directed,
      ink: [0, 0, 0, 0],
    });
  },
};
