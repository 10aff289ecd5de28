import type { Camera } from '../../picture/camera.js';
import type { Layer } from '../../portrayal/layer.js';
import type { Uniforms } from './gpu.js';

/** Up to this many pixels, single precision is right to 1/64 of one. */
const PRECISE = 2 ** 18;
const AXES = [0, 1, 2];
const UNTURNED = AXES.map((axis) => AXES.map((other) => Number(axis === other)));

export function dot(a: readonly number[], b: readonly number[]): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function middleOf({ bounds }: Layer): number[] {
  return bounds.map(([min, max]) => (min + max) / 2);
}

/**
 * How a layer's places are stored in single precision: in the pixels of one camera, from the point that it looks at.
 * What is in sight then has small coordinates, wherever the layer lies and however deep the zoom.
 */
export class Anchor {
  readonly origin: readonly number[];
  readonly zoom: number;
  /** The directions in space of the stored x, y and z. */
  private readonly basis: readonly (readonly number[])[];
  /** No stored place is much farther than this along z. */
  private readonly depth: number;

  constructor(layer: Layer, camera: Camera) {
    const { zoom, directions, frame } = camera;
    const middle = middleOf(layer);
    const [x, y] = camera.project(middle[0], middle[1], middle[2]);
    const off = [(frame.left + frame.right) / 2 - x, (frame.top + frame.bottom) / 2 - y, 0];
    const origin = middle.map((place, axis) => place + dot(directions[axis], off) / zoom);
    this.zoom = zoom;
    this.origin = layer.solid ? origin : [origin[0], origin[1], 0];
    this.basis = layer.solid ? AXES.map((part) => directions.map((direction) => direction[part])) : UNTURNED;
    this.depth = layer.solid ? zoom * Math.hypot(...layer.bounds.map(([min, max]) => max - min)) : 0;
  }

  /** Stores a place as three numbers. For a layer that is not solid, they are (place - origin) × zoom. */
  store(out: Float32Array, at: number, positions: readonly Float64Array[], index: number): void {
    const { origin, zoom, basis } = this;
    const x = (positions[0][index] - origin[0]) * zoom;
    const y = (positions[1][index] - origin[1]) * zoom;
    const z = (positions[2][index] - origin[2]) * zoom;
    for (let part = 0; part < 3; part++) {
      const way = basis[part];
      out[at + part] = way[0] * x + way[1] * y + way[2] * z;
    }
  }

  /** Whether what the camera sees is still stored precisely enough. */
  suits(camera: Camera): boolean {
    const [x, y] = this.projectOrigin(camera);
    const [right, down] = this.turnFor(camera)[2];
    const isInRange = Math.abs(Math.log2(camera.zoom / this.zoom)) < 40;
    return isInRange && Math.hypot(x, y) + this.depth * Math.hypot(right, down) < PRECISE;
  }

  /** What `project` needs in a shader. Nearness is counted from the origin. */
  uniformsFor(camera: Camera): Uniforms {
    const [x, y] = this.projectOrigin(camera);
    return { turn: this.turnFor(camera).flat(), shift: [x, y, 0], magnification: camera.zoom / this.zoom };
  }

  projectOrigin(camera: Camera): number[] {
    const [x, y, z] = this.origin;
    return camera.project(x, y, z);
  }

  /** A step along each stored axis, in pixels to the right, down and toward the viewer. */
  private turnFor({ zoom, directions }: Camera): number[][] {
    const sights = AXES.map((part) => directions.map((direction) => direction[part]));
    return this.basis.map((way) => sights.map((sight) => (zoom / this.zoom) * dot(way, sight)));
  }
}
