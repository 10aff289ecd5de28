import type { ArrowsLayer, Layer, RodsLayer, SpheresLayer } from '../portrayal/layer.js';
import { CORNERS, SHAPES } from '../portrayal/shapes.js';
import type { Camera } from './camera.js';
import { Knife, surfaceOf } from './knife.js';
import { projectAll } from './projection.js';

/** How many pixels a click may miss by. */
const SLACK = 5;

/** The best agent so far: the one on top at the pixel, or while there is none, the one nearest to it. */
class Choice {
  id: number | undefined;
  private gap = SLACK;
  private nearness = -Infinity;

  /** @param nearness of what is solid; what is flat covers all before it */
  hit(id: number, nearness?: number): void {
    if (nearness !== undefined && !(nearness > this.nearness)) return;
    this.id = id;
    this.gap = -Infinity;
    this.nearness = nearness ?? -Infinity;
  }

  /** @param gap in pixels from its edge */
  miss(id: number, gap: number): void {
    if (!(gap <= this.gap)) return;
    this.id = id;
    this.gap = gap;
  }
}

/** How far a point lies outside a shape, in radii. It is exact beside a side, and too little beyond a corner. */
function outside(shape: number, right: number, down: number): number {
  const corners = CORNERS[SHAPES[shape]]!;
  let most = -Infinity;
  for (let from = corners.length - 1, to = 0; to < corners.length; from = to++) {
    const dx = corners[to][0] - corners[from][0];
    const dy = corners[to][1] - corners[from][1];
    const cross = (right - corners[from][0]) * dy - (down - corners[from][1]) * dx;
    most = Math.max(most, cross / Math.sqrt(dx * dx + dy * dy));
  }
  return most;
}

function pickSpheres(layer: SpheresLayer, camera: Camera, x: number, y: number, choice: Choice): void {
  const { ids, radii, shapes, solid } = layer;
  const [xs, ys, centers] = projectAll(camera, layer.positions);
  const knife = new Knife(layer, camera);
  for (let k = 0; k < radii.length; k++) {
    const radius = Math.max(radii[k] * camera.zoom, 1e-3);
    if (!(Math.max(Math.abs(x - xs[k]), Math.abs(y - ys[k])) <= 1.1 * radius + SLACK)) continue;
    const u = (x - xs[k]) / radius;
    const v = (y - ys[k]) / radius;
    const out = Math.sqrt(u * u + v * v);
    const gap = radius * (shapes?.[k] ? outside(shapes[k], u, v) : out - 1);
    if (!solid) {
      if (gap <= 0) choice.hit(ids![k]);
      else choice.miss(ids![k], gap);
      continue;
    }
    // Beside a ball, it is the nearest point of its rim that must not be cut away.
    const shrink = Math.max(out, 1);
    const cut = knife.aim(k, radius / camera.zoom) > -1 ? knife.depthAt(u / shrink, v / shrink) : Infinity;
    const half = gap <= 0 ? Math.sqrt(1 - out * out) : 0;
    if (cut < -half) continue;
    if (gap <= 0) choice.hit(ids![k], centers[k] + surfaceOf(half, cut) * radius);
    else choice.miss(ids![k], gap);
  }
}

/** An arrow counts as a capsule. */
function pickCapsules(
  layer: RodsLayer | ArrowsLayer,
  camera: Camera,
  x: number,
  y: number,
  choice: Choice,
): void {
  const { zoom } = camera;
  const [alongX, alongY, alongZ] = camera.directions;
  const [xs, ys, centers] = projectAll(camera, layer.positions);
  const knife = new Knife(layer, camera);
  const [u, v, w] = layer.kind === 'rods' ? layer.halves : layer.directions;
  const stretch = layer.kind === 'rods' ? zoom : 0.28 * layer.length * zoom;
  for (let k = 0; k < xs.length; k++) {
    const up = w ? w[k] : 0;
    const dx = stretch * (alongX[0] * u[k] + alongY[0] * v[k] + alongZ[0] * up);
    const dy = stretch * (alongX[1] * u[k] + alongY[1] * v[k] + alongZ[1] * up);
    const along = Math.min(Math.max(((x - xs[k]) * dx + (y - ys[k]) * dy) / (dx * dx + dy * dy || 1), -1), 1);
    const offX = x - xs[k] - along * dx;
    const offY = y - ys[k] - along * dy;
    const radius = layer.kind === 'rods' ? layer.radii[k] : 0.22 * layer.length;
    const gap = Math.sqrt(offX * offX + offY * offY) - zoom * radius;
    if (!(gap <= SLACK) || knife.removes(k)) continue;
    if (gap <= 0) choice.hit(layer.ids![k], layer.solid ? centers[k] : undefined);
    else choice.miss(layer.ids![k], gap);
  }
}

/** The id of the agent that is seen at a pixel, or failing that of one within a few pixels. */
export function pick(layers: readonly Layer[], camera: Camera, x: number, y: number): number | undefined {
  const choice = new Choice();
  for (const layer of layers) {
    if (!layer.ids) continue;
    if (layer.kind === 'spheres') pickSpheres(layer, camera, x, y, choice);
    else if (layer.kind === 'rods' || layer.kind === 'arrows') pickCapsules(layer, camera, x, y, choice);
  }
  return choice.id;
}
