import type { Bounds, Layer } from '../portrayal/layer.js';

export interface Frame {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

const AZIMUTH = (35 * Math.PI) / 180;
const ELEVATION = (25 * Math.PI) / 180;

/** The directions in space that point right, up and at the viewer. In 3 dimensions z is up, and +x, +y are near. */
const SOLID = [
  [-Math.sin(AZIMUTH), Math.cos(AZIMUTH), 0],
  [-Math.cos(AZIMUTH) * Math.sin(ELEVATION), -Math.sin(AZIMUTH) * Math.sin(ELEVATION), Math.cos(ELEVATION)],
  [Math.cos(AZIMUTH) * Math.cos(ELEVATION), Math.sin(AZIMUTH) * Math.cos(ELEVATION), Math.sin(ELEVATION)],
];
const FLAT = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

export function cornersOf(bounds: Bounds): number[][] {
  return Array.from({ length: 8 }, (_, corner) => bounds.map((ends, axis) => ends[(corner >> axis) & 1]));
}

/** A parallel projection that fits all layers into a frame, so that one scale bar holds everywhere. */
export class Camera {
  /** Pixels for each unit of length. */
  readonly zoom: number;
  private readonly axes: number[][];
  private readonly shift = [0, 0];

  constructor(layers: readonly Layer[], frame: Frame) {
    this.axes = layers.some((layer) => layer.solid) ? SOLID : FLAT;
    const [across, up] = [0, 1].map((direction) => {
      let min = Infinity;
      let max = -Infinity;
      const include = (x: number, y: number, z: number, radius: number): void => {
        const place = this.along(direction, x, y, z);
        if (!Number.isFinite(place + radius)) return;
        min = Math.min(min, place - radius);
        max = Math.max(max, place + radius);
      };
      for (const layer of layers) {
        if (layer.kind !== 'spheres' || layer.boxed)
          for (const [x, y, z] of cornersOf(layer.bounds)) include(x, y, z, 0);
        if (layer.kind !== 'spheres') continue;
        const [x, y, z] = layer.positions;
        layer.radii.forEach((radius, k) => include(x[k], y[k], z[k], radius));
      }
      return min < max
        ? { middle: (min + max) / 2, length: max - min }
        : { middle: min <= max ? min : 0, length: 1 };
    });
    this.zoom = Math.min((frame.right - frame.left) / across.length, (frame.bottom - frame.top) / up.length);
    this.shift[0] = (frame.left + frame.right) / 2 - across.middle * this.zoom;
    this.shift[1] = (frame.top + frame.bottom) / 2 + up.middle * this.zoom;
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
