import { SEAM } from '../../color/palettes.js';
import { SMALLEST_RULED } from '../../picture/draw-voxels.js';
import type { PolygonsLayer } from '../../portrayal/layer.js';
import type { Brush } from './brush.js';
import type { Shader } from './gpu.js';
import { glsl, toUnit } from './prelude.js';

/** Polygons of fewer pixels across have no edges that one could follow. */
const SMALLEST_SMOOTHED = 3;

const CORNER = `
  vec2 pixelOf(vec4 mark) {
    return project(vec3(mark.xy, 0)).xy;
  }

  vec4 nextTo(vec4 mark) {
    return entry(marks, int(mark.z));
  }
`;

/** A fan of triangles, without smooth edges, so that two polygons which share a side leave no gap. */
const FILL: Shader = {
  passed: ['vec4 color'],
  vertex: `
    ${CORNER}
    uniform int cornerCount;

    void main() {
      vec4 from = entry(marks, gl_VertexID / 3);
      vec4 to = nextTo(from);
      vec4 hub = entry(marks, cornerCount + int(from.w));
      int which = gl_VertexID % 3;
      color = colorOf(int(from.w));
      moveTo(pixelOf(which == 0 ? hub : which == 1 ? from : to));
      if (!isFinite(vec4(from.xy, to.xy)) || !isFinite(hub)) hide();
    }`,
  fragment: `
    void main() {
      result = color;
    }`,
};

/** Adds each polygon's share to the pixels just outside it, and the seam on both sides. */
const EDGES: Shader = {
  passed: ['Segment side', 'float outward', 'vec4 color'],
  vertex: `
    ${CORNER}
    uniform int cornerCount;

    void main() {
      vec4 from = entry(marks, markIndex());
      vec4 to = nextTo(from);
      vec4 hub = entry(marks, cornerCount + int(from.w));
      side = segmentOf(pixelOf(from), pixelOf(to));
      outward = sign(dot(pixelOf(from) - pixelOf(hub), across(side.way)));
      color = colorOf(int(from.w));
      coverSegment(side, 0.4);
      if (!isFinite(vec4(from.xy, to.xy)) || from.xy == to.xy) hide();
    }`,
  fragment: `
    uniform bool ruled;

    void main() {
      float off = distanceTo(side);
      result = ruled ? ${glsl(toUnit(SEAM, 0.2))} * onLine(off, 0.8) : vec4(0);
      if (outward * placeOn(side).y > 0.0) result = over(result, color * within(off));
    }`,
};

const cornerCountOf = ({ starts }: PolygonsLayer): number => starts.at(-1) ?? 0;
const countOf = ({ starts }: PolygonsLayer): number => Math.max(starts.length - 1, 0);

/**
 * Polygons must be convex. Each corner has an entry: x, y, the next corner and the polygon.
 * Then each polygon has one, with a point inside it.
 */
export const polygons: Brush<PolygonsLayer> = {
  colorCount: countOf,
  entryCount: (layer) => cornerCountOf(layer) + countOf(layer),
  write(out, layer, { origin: [x0, y0], zoom }) {
    const {
      corners: [x, y],
      starts,
    } = layer;
    for (let k = 0, hub = 4 * cornerCountOf(layer); k < starts.length - 1; k++, hub += 4) {
      const start = starts[k];
      const end = starts[k + 1];
      let sumX = 0;
      let sumY = 0;
      for (let n = start; n < end; n++) {
        sumX += out[4 * n] = (x[n] - x0) * zoom;
        sumY += out[4 * n + 1] = (y[n] - y0) * zoom;
        out[4 * n + 2] = n + 1 < end ? n + 1 : start;
        out[4 * n + 3] = k;
      }
      out[hub] = sumX / (end - start);
      out[hub + 1] = sumY / (end - start);
      out[hub + 2] = out[hub + 3] = 0;
    }
  },
  draw(sheet, layer, { uniforms }) {
    const cornerCount = cornerCountOf(layer);
    const [width, height] = layer.bounds.map(([min, max]) => max - min);
    const across = sheet.subject.camera.zoom * Math.sqrt((width * height) / countOf(layer));
    const all = { ...uniforms, cornerCount, ruled: across >= SMALLEST_RULED };
    sheet.draw(FILL, 3 * cornerCount, all);
    if (across >= SMALLEST_SMOOTHED) sheet.draw(EDGES, 6 * cornerCount, all);
  },
};
