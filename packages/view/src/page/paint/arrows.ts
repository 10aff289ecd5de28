import { DART, DOT_RADIUS, SMALLEST_ARROW } from '../../picture/draw-arrows.js';
import type { ArrowsLayer } from '../../portrayal/layer.js';
import { type Brush, stamp } from './brush.js';
import { CUT, cutUniforms } from './cut.js';
import { DEPTH, depthUniforms } from './depth.js';
import type { Uniforms } from './gpu.js';
import { glsl, toUnit } from './prelude.js';
import type { Sheet } from './sheet.js';

const OUTLINE = 0.7;
/** In lengths of the arrow. */
const FARTHEST_CORNER = Math.max(...DART.map((corner) => Math.hypot(...corner)));

const STAMP = stamp({
  // `way` is the direction as it is seen, which is shorter than 1 if it points in or out.
  passed: ['vec2 center', 'vec2 way', 'vec4 color'],
  vertex: `
    ${CUT}
    ${DEPTH}
    uniform float span;
    uniform mat3 directions;

    void main() {
      vec4 mark = vec4(entry(marks, 2 * markIndex()).xyz, 0);
      vec4 direction = vec4(entry(marks, 2 * markIndex() + 1).xyz, 0);
      vec3 place = project(mark.xyz);
      center = place.xy;
      way = (directions * direction.xyz).xy;
      color = colorOf(markIndex());
      coverAround(center, ${glsl(FARTHEST_CORNER)} * span + ${OUTLINE / 2});
      gl_Position.z = 2.0 * depthOf(place.z) - 1.0;
      if (!isFinite(mark) || !isFinite(direction) || isRemoved(mark.xyz)) hide();
    }`,
  fragment: `
    uniform float span;
    uniform vec4 ink;
    // Only pixels whose opacity is in this range are drawn.
    uniform vec2 opacities;

    float distanceToSide(vec2 place, vec2 from, vec2 to) {
      vec2 side = to - from;
      return distance(place, from + side * clamp(dot(place - from, side) / dot(side, side), 0.0, 1.0));
    }

    // A dart is its own mirror image, so one half will do.
    float outsideDart(vec2 offset) {
      float seen = length(way);
      vec2 place = vec2(dot(offset, way), abs(dot(offset, across(way)))) / seen;
      vec2 stretch = span * vec2(seen, 1);
      vec2 tip = stretch * ${glsl(DART[0])};
      vec2 wing = stretch * ${glsl(DART[1])};
      vec2 notch = stretch * ${glsl(DART[2])};
      bool inside = dot(place - tip, across(wing - tip)) > 0.0 && dot(place - wing, across(notch - wing)) > 0.0;
      float off = min(distanceToSide(place, tip, wing), distanceToSide(place, wing, notch));
      return inside ? -off : off;
    }

    void main() {
      vec2 offset = pixel() - center;
      float edge = length(way) < 0.2 ? length(offset) - ${glsl(DOT_RADIUS)} * span : outsideDart(offset);
      vec4 outline = 0.8 * (span > 10.0 ? ink : color);
      result = over(outline * onLine(abs(edge), ${OUTLINE}), color * within(edge));
      if (result.a <= opacities.x || result.a > opacities.y) discard;
    }`,
});

/** Nearer arrows lie on top without being sorted: their opaque pixels leave a depth, which their edges then heed. */
function drawInDepth({ gpu: { gl } }: Sheet, draw: (opacities: number[]) => void): void {
  const opaque = 0.9;
  gl.clear(gl.DEPTH_BUFFER_BIT);
  gl.enable(gl.DEPTH_TEST);
  draw([opaque, 2]);
  gl.depthMask(false);
  draw([0, opaque]);
  gl.depthMask(true);
  gl.disable(gl.DEPTH_TEST);
}

const NO_DEPTH: Uniforms = { originDepth: 0.5, depthPerPixel: 0 };

/** An arrow has two entries: its middle, and its direction in space. */
export const arrows: Brush<ArrowsLayer> = {
  colorCount: ({ positions }) => positions[0].length,
  entryCount: ({ positions }) => 2 * positions[0].length,
  write(out, { positions, directions: [dx, dy, dz] }, anchor) {
    for (let k = 0; k < dx.length; k++) {
      anchor.store(out, 8 * k, positions, k);
      out[8 * k + 4] = dx[k];
      out[8 * k + 5] = dy[k];
      out[8 * k + 6] = dz[k];
    }
  },
  draw(sheet, layer, { anchor, uniforms }) {
    const { camera, inks } = sheet.subject;
    const span = Math.max(layer.length * camera.zoom, SMALLEST_ARROW);
    const depth = layer.solid ? depthUniforms(sheet.subject, anchor) : NO_DEPTH;
    const all = {
      ...uniforms,
      ...depth,
      ...cutUniforms(layer, camera, anchor),
      span,
      directions: camera.directions.flat(),
      ink: toUnit(inks.strong),
    };
    const draw = (opacities: number[]): void =>
      sheet.stamp(STAMP, layer.positions[0].length, FARTHEST_CORNER * span, { ...all, opacities });
    if (layer.solid) drawInDepth(sheet, draw);
    else draw([0, 2]);
  },
};
