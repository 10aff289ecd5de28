import { SEAM } from '../../color/palettes.js';
import type { Stroke } from '../../picture/draw-box.js';
import { SMALLEST_RULED } from '../../picture/draw-voxels.js';
import type { VoxelsLayer } from '../../portrayal/layer.js';
import type { Brush } from './brush.js';
import type { Shader, Uniforms } from './gpu.js';
import { glsl, toUnit } from './prelude.js';
import type { Sheet } from './sheet.js';
import { drawStrokes } from './strokes.js';

const SHADER: Shader = {
  vertex: `
    uniform vec4 box;

    void main() {
      coverBox(box.xy, box.zw);
    }`,
  fragment: `
    uniform ivec2 shape;
    // Places are in voxels, counted from this one, so that they are small at any zoom.
    uniform ivec2 base;
    uniform vec2 middle;
    uniform mat2 voxelsPerPixel;
    uniform bool ruled;

    vec4 colorAt(int column, int row) {
      return colorOf(column + shape.x * row);
    }

    // A voxel wider than a pixel counts by the share that it covers. Narrower ones are sampled 2 by 2.
    vec4 smoothColor(vec2 place, vec2 footprint) {
      bvec2 wide = lessThan(footprint, vec2(1));
      vec2 reach = footprint * mix(vec2(0.25), vec2(0.5), wide);
      vec2 upper = floor(place + reach);
      ivec2 low = clamp(base + ivec2(floor(place - reach)), ivec2(0), shape - 1);
      ivec2 high = clamp(base + ivec2(upper), ivec2(0), shape - 1);
      vec4 first = colorAt(low.x, low.y);
      if (low == high) return first;
      vec2 share = mix(vec2(0.5), min((place + reach - upper) / footprint, 1.0), wide);
      return mix(
        mix(first, colorAt(high.x, low.y), share.x),
        mix(colorAt(low.x, high.y), colorAt(high.x, high.y), share.x),
        share.y
      );
    }

    void main() {
      vec2 place = middle + voxelsPerPixel * (pixel() - size / 2.0);
      if (any(lessThan(place, vec2(-base))) || any(greaterThan(place, vec2(shape - base)))) discard;
      vec2 right = voxelsPerPixel[0], down = voxelsPerPixel[1];
      vec2 steepness = sqrt(right * right + down * down);
      result = smoothColor(place, steepness / ratio);
      if (!ruled) return;
      vec2 off = abs(place - round(place)) / steepness;
      const vec4 seam = ${glsl(toUnit(SEAM, 0.22))};
      result = over(seam * onLine(off.x, 0.8), over(seam * onLine(off.y, 0.8), result));
    }`,
};

/** How pixels map to voxels, unless the plane is seen edge on. */
function mappingOf(
  { size }: Sheet,
  { columns, rows }: VoxelsLayer,
  corners: number[][],
): Uniforms | undefined {
  const [[x0, y0], [x1, y1], [x2, y2]] = corners;
  const area = (x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0);
  if (!(Math.abs(area) > 1e-3)) return undefined;
  const shape = [columns, rows];
  const right = [(columns * (y2 - y0)) / area, (rows * (y0 - y1)) / area];
  const down = [(columns * (x0 - x2)) / area, (rows * (x1 - x0)) / area];
  const middle = [0, 1].map((k) => right[k] * (size[0] / 2 - x0) + down[k] * (size[1] / 2 - y0));
  const base = middle.map((place, k) => Math.min(Math.max(Math.round(place), 0), shape[k]));
  return {
    shape,
    base,
    middle: middle.map((place, k) => place - base[k]),
    voxelsPerPixel: [...right, ...down],
  };
}

export const voxels: Brush<VoxelsLayer> = {
  colorCount: ({ columns, rows }) => columns * rows,
  entryCount: () => 0,
  draw(sheet, layer, { uniforms }) {
    const { camera, inks } = sheet.subject;
    const [[left, right], [bottom, top], [back, front]] = layer.bounds;
    const z = layer.z ?? (back + front) / 2;
    const corners = [bottom, top].flatMap((y) => [left, right].map((x) => camera.project(x, y, z)));
    const [xs, ys] = [0, 1].map((axis) => corners.map((corner) => corner[axis]));
    const box = [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
    const ruled = layer.ruled && (camera.zoom * (right - left)) / layer.columns >= SMALLEST_RULED;
    const mapping = mappingOf(sheet, layer, corners);
    if (mapping) sheet.draw(SHADER, 6, { ...uniforms, ...mapping, box, ruled });
    const sides = [0, 3].flatMap((from) => [1, 2].map((to): Stroke => [corners[from], corners[to]]));
    drawStrokes(sheet, sides, inks.strong);
  },
};
