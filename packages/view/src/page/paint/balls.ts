import { LIGHT } from '../../picture/draw-balls.js';
import { SMALLEST_RADIUS } from '../../picture/draw-marks.js';
import type { SpheresLayer } from '../../portrayal/layer.js';
import { type Brush, largestOf, type Stamp, stamp } from './brush.js';
import { CUT, cutUniforms, UNCUT } from './cut.js';
import { DEPTH, depthUniforms } from './depth.js';
import { glsl } from './prelude.js';
import { stageOf } from './stage.js';

const VERTEX = `
  ${CUT}

  void main() {
    vec4 mark = entry(marks, markIndex());
    center = project(mark.xyz);
    radius = max(mark.w * magnification, ${glsl(SMALLEST_RADIUS)});
    color = colorOf(markIndex()).rgb;
    coverAround(center.xy, radius);
    if (!isFinite(mark)) hide();
  #if IS_CUT
    beyond = beyondPlanes(mark.xyz) / radius;
    if (all(greaterThanEqual(beyond, vec3(1)))) hide();
  #endif
  }`;

const FRAGMENT = `
  ${DEPTH}
  uniform mat3 normals;
  uniform vec3 faces;

  vec3 lit(vec3 normal) {
    float light = max(0.0, dot(normal, ${glsl(LIGHT)}));
    float gloss = max(0.0, light - 0.9);
    return color * (0.5 + 0.55 * light) + 3500.0 / 255.0 * gloss * gloss;
  }

  void main() {
    vec2 place = (pixel() - center.xy) / radius;
    float room = 1.0 - dot(place, place);
    if (room < 0.0) discard;
    float height = sqrt(room);
    result = vec4(lit(vec3(place, height)), 1);
  #if IS_CUT
    // The line of sight leaves what is taken away through the nearest of the planes.
    vec3 crossings = -(beyond + vec3(place, 0) * normals) / (vec3(0, 0, 1) * normals);
    float cut = max(crossings.x, max(crossings.y, crossings.z));
    if (cut < -height) discard;
    if (cut < height) {
      float face = cut == crossings.x ? faces.x : cut == crossings.y ? faces.y : faces.z;
      float inside = room - cut * cut;
      result.rgb = color * face * min(1.0, 0.6 + 1.2 * inside);
      // Where two sections overlap, each point goes to the ball that it is deeper in.
      height = cut + inside / 16.0;
    }
  #endif
    gl_FragDepth = depthOf(center.z + height * radius);
  }`;

function stampFor(cut: boolean): Stamp {
  const setting = `#define IS_CUT ${Number(cut)}\n`;
  return stamp({
    // `beyond` is how far the center lies beyond each plane, in radii.
    passed: ['vec3 center', 'float radius', 'vec3 color', ...(cut ? ['vec3 beyond'] : [])],
    vertex: setting + VERTEX,
    fragment: setting + FRAGMENT,
  });
}

const [WHOLE, SECTIONED] = [false, true].map(stampFor);

/** An entry is the center and the radius. */
export const balls: Brush<SpheresLayer> = {
  colorCount: ({ radii }) => radii.length,
  entryCount: ({ radii }) => radii.length,
  write(out, { positions, radii }, anchor) {
    for (let k = 0; k < radii.length; k++) {
      anchor.store(out, 4 * k, positions, k);
      out[4 * k + 3] = radii[k] * anchor.zoom;
    }
  },
  draw(sheet, layer, { anchor, uniforms }) {
    const { camera } = sheet.subject;
    const cut = cutUniforms(layer, camera, anchor);
    const all = { ...uniforms, ...cut, ...depthUniforms(sheet.subject, anchor) };
    const reach = largestOf(layer.radii) * camera.zoom;
    stageOf(sheet.gpu).drawOver(sheet, (fine) =>
      fine.stamp(cut === UNCUT ? WHOLE : SECTIONED, layer.radii.length, reach, all),
    );
  },
};
