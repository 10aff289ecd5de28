import { THINNEST, THINNEST_OUTLINED } from '../../picture/draw-rods.js';
import type { RodsLayer } from '../../portrayal/layer.js';
import type { Brush } from './brush.js';
import type { Shader } from './gpu.js';
import { glsl } from './prelude.js';

const SHADER: Shader = {
  passed: ['Segment axis', 'float width', 'vec3 color', 'vec3 rim'],
  vertex: `
    void main() {
      vec4 ends = entry(marks, 2 * markIndex());
      float radius = entry(marks, 2 * markIndex() + 1).x;
      axis = segmentOf(project(vec3(ends.xy, 0)).xy, project(vec3(ends.zw, 0)).xy);
      width = max(2.0 * radius * magnification, ${glsl(THINNEST)});
      color = colorOf(markIndex()).rgb;
      rim = rimOf(color, 0.4);
      coverSegment(axis, width / 2.0);
      if (!isFinite(ends) || !isFinite(vec4(radius))) hide();
    }`,
  fragment: `
    void main() {
      float edge = distanceTo(axis) - width / 2.0;
      float outline = width < ${glsl(THINNEST_OUTLINED)} ? 0.0 : min(width / 8.0, 1.25);
      float whole = within(edge);
      float core = within(edge + outline);
      result = vec4(color * core + rim * (whole - core), whole);
    }`,
};

/** A rod has two entries: the ends of its axis, and its radius. */
export const rods: Brush<RodsLayer> = {
  colorCount: ({ radii }) => radii.length,
  entryCount: ({ radii }) => 2 * radii.length,
  write(out, { positions: [x, y], halves: [dx, dy], radii }, { origin: [x0, y0], zoom }) {
    for (let k = 0; k < radii.length; k++) {
      out[8 * k] = (x[k] - x0 - dx[k]) * zoom;
      out[8 * k + 1] = (y[k] - y0 - dy[k]) * zoom;
      out[8 * k + 2] = (x[k] - x0 + dx[k]) * zoom;
      out[8 * k + 3] = (y[k] - y0 + dy[k]) * zoom;
      out[8 * k + 4] = radii[k] * zoom;
    }
  },
  draw(sheet, { radii }, { uniforms }) {
    sheet.draw(SHADER, 6 * radii.length, uniforms);
  },
};
