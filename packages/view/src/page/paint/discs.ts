import { SMALLEST_RADIUS, SMALLEST_RIMMED } from '../../picture/draw-marks.js';
import type { SpheresLayer } from '../../portrayal/layer.js';
import { CORNERS, SHAPES } from '../../portrayal/shapes.js';
import { type Brush, largestOf, type Stamp, stamp } from './brush.js';
import { glsl } from './prelude.js';

const FARTHEST_CORNER = Math.max(1, ...Object.values(CORNERS).flat(2).map(Math.abs));

/** GLSL for how far `place` lies outside a convex shape, whose corners run clockwise. */
function outsideOf(corners: readonly (readonly number[])[]): string {
  const sides = corners.map(([x0, y0], k) => {
    const [x1, y1] = corners[(k + 1) % corners.length];
    const length = Math.hypot(x1 - x0, y1 - y0);
    const normal = [(y1 - y0) / length, (x0 - x1) / length];
    return `dot(place, ${glsl(normal)}) - radius * ${glsl(normal[0] * x0 + normal[1] * y0)}`;
  });
  return sides.reduce((others, side) => `max(${others}, ${side})`);
}

const SHAPE_CASES = SHAPES.map((name, index) => {
  const corners = CORNERS[name];
  return corners ? `if (shape == ${glsl(index)}) return ${outsideOf(corners)};` : '';
});

function stampFor(shaped: boolean): Stamp {
  return stamp({
    passed: ['vec2 center', 'float radius', 'float shape', 'vec3 color', 'vec3 rim'],
    vertex: `
      void main() {
        vec4 mark = entry(marks, markIndex());
        center = project(vec3(mark.xy, 0)).xy;
        shape = mark.z;
        radius = max(mark.w * magnification, ${glsl(SMALLEST_RADIUS)});
        color = colorOf(markIndex()).rgb;
        rim = rimOf(color, 0.55);
        coverAround(center, ${shaped ? `${glsl(FARTHEST_CORNER)} * radius + 0.5` : 'radius'});
        if (!isFinite(mark)) hide();
      }`,
    fragment: `
      float outside(vec2 place) {
        ${shaped ? SHAPE_CASES.join('\n') : ''}
        return length(place) - radius;
      }

      void main() {
        float edge = outside(pixel() - center);
        float whole = within(edge);
        float core = radius > ${glsl(SMALLEST_RIMMED)} ? within(edge + 1.0) : whole;
        result = vec4(color * core + rim * (whole - core), whole);
      }`,
  });
}

const [CIRCLES, SHAPED] = [false, true].map(stampFor);

/** An entry is x, y, the shape and the radius. */
export const discs: Brush<SpheresLayer> = {
  colorCount: ({ radii }) => radii.length,
  entryCount: ({ radii }) => radii.length,
  write(out, { positions: [x, y], radii, shapes }, { origin: [x0, y0], zoom }) {
    for (let k = 0; k < radii.length; k++) {
      out[4 * k] = (x[k] - x0) * zoom;
      out[4 * k + 1] = (y[k] - y0) * zoom;
      out[4 * k + 2] = shapes ? shapes[k] : 0;
      out[4 * k + 3] = radii[k] * zoom;
    }
  },
  draw(sheet, { radii, shapes }, { uniforms }) {
    const reach = FARTHEST_CORNER * largestOf(radii) * sheet.subject.camera.zoom;
    sheet.stamp(shapes ? SHAPED : CIRCLES, radii.length, reach, uniforms);
  },
};
