import type { Bounds, Layer } from '../portrayal/layer.js';
import type { Viewpoint } from './viewpoint.js';

export interface Frame {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

/** What a picture must hold, along the directions to the right and up. */
type Spans = readonly { readonly middle: number; readonly length: number }[];

/** The directions in space that point right, up and at the viewer. In 3 dimensions z is up. */
function axesOf(solid: boolean, { azimuth, elevation }: Viewpoint): number[][] {
  if (!solid)
    return [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ];
  const [[cosA, sinA], [cosE, sinE]] = [azimuth, elevation].map((degrees) =>
    [Math.cos, Math.sin].map((part) => part((degrees * Math.PI) / 180)),
  );
  return [
    [-sinA, cosA, 0],
    [-cosA * sinE, -sinA * sinE, cosE],
    [cosA * cosE, sinA * cosE, sinE],
  ];
}

export function cornersOf(bounds: Bounds): number[][] {
  return Array.from({ length: 8 }, (_, corner) => bounds.map((ends, axis) => ends[(corner >> axis) & 1]));
}

function tightSpan(layers: readonly Layer[], [a, b, c]: readonly number[]): Spans[number] {
  let min = Infinity;
  let max = -Infinity;
  const include = (x: number, y: number, z: number, radius: number): void => {
    const place = a * x + b * y + c * z;
    if (!Number.isFinite(place + radius)) return;
    min = Math.min(min, place - radius);
    max = Math.max(max, place + radius);
  };
  for (const layer of layers) {
    if (layer.kind !== 'spheres' || layer.boxed)
      for (const [x, y, z] of cornersOf(layer.bounds)) include(x, y, z, 0);
    if (layer.kind !== 'spheres') continue;
    const [x, y, z] = layer.positions;
    for (let k = 0; k < x.length; k++) include(x[k], y[k], z[k], layer.radii[k]);
  }
  return min < max
    ? { middle: (min + max) / 2, length: max - min }
    : { middle: min <= max ? min : 0, length: 1 };
}

/** Its size does not depend on the direction, so that the picture keeps its scale while it is turned. */
function steadySpans(layers: readonly Layer[], room: Bounds, axes: number[][], solid: boolean): Spans {
  const sides = room.map(([min, max]) => max - min);
  // Agents without a box seldom reach its corners.
  const diameter = layers.some(({ boxed }) => boxed) ? Math.hypot(...sides) : 1.1 * Math.max(...sides);
  return [0, 1].map((direction) => ({
    middle: room.reduce((sum, [min, max], axis) => sum + (axes[direction][axis] * (min + max)) / 2, 0),
    length: (solid ? diameter : sides[direction]) || 1,
  }));
}

/**
 * The room for a series of pictures, which changes only when the layers have left it or fill little of it.
 * @param before that of the last picture
 */
export function roomFor(layers: readonly Layer[], before?: Bounds): Bounds {
  const needed = [0, 1, 2].map(
    (axis) =>
      [
        Math.min(...layers.map(({ bounds }) => bounds[axis][0])),
        Math.max(...layers.map(({ bounds }) => bounds[axis][1])),
      ] as const,
  );
  const widest = (bounds: Bounds): number => Math.max(...bounds.map(([min, max]) => max - min));
  if (!before) return needed;
  const isInside = needed.every(([min, max], axis) => min >= before[axis][0] && max <= before[axis][1]);
  if (isInside && widest(needed) > 0.5 * widest(before)) return before;
  const spare = layers.every(({ boxed }) => boxed) ? 0 : 0.08 * widest(needed);
  return needed.map(([min, max]) => [min - spare, max + spare]);
}

/** A parallel projection that fits all layers into a frame, so that one scale bar holds everywhere. */
export class Camera {
  /** Pixels for each unit of length. */
  readonly zoom: number;
  private readonly axes: number[][];
  private readonly shift: number[];

  /** @param room what to fit; without it, just what is there */
  constructor(
    layers: readonly Layer[],
    readonly frame: Frame,
    readonly viewpoint: Viewpoint,
    room?: Bounds,
  ) {
    const solid = layers.some((layer) => layer.solid);
    const axes = (this.axes = axesOf(solid, viewpoint));
    const [across, up] = room
      ? steadySpans(layers, room, axes, solid)
      : [0, 1].map((k) => tightSpan(layers, axes[k]));
    const [width, height] = [frame.right - frame.left, frame.bottom - frame.top];
    const [right, down] = viewpoint.pan.map((share) => share * Math.min(width, height));
    this.zoom = viewpoint.zoom * Math.min(width / across.length, height / up.length);
    this.shift = [
      frame.left + width / 2 + right - across.middle * this.zoom,
      frame.top + height / 2 + down + up.middle * this.zoom,
    ];
  }

  /** A unit step along x, y and z, each as its parts to the right, down and toward the viewer. */
  get directions(): number[][] {
    const [right, up, near] = this.axes;
    return [0, 1, 2].map((axis) => [right[axis], -up[axis], near[axis]]);
  }

  /** The pixel of a point, and how near it is to the viewer, also in pixels. */
  project(x: number, y: number, z: number): [x: number, y: number, nearness: number] {
    const { zoom, shift } = this;
    return [
      shift[0] + zoom * this.along(0, x, y, z),
      shift[1] - zoom * this.along(1, x, y, z),
      zoom * this.along(2, x, y, z),
    ];
  }

  private along(direction: number, x: number, y: number, z: number): number {
    const [a, b, c] = this.axes[direction];
    return a * x + b * y + c * z;
  }
}
