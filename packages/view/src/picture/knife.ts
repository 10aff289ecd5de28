import type { Layer } from '../portrayal/layer.js';
import type { Camera } from './camera.js';
import { type CutPlane, cutPlanesOf } from './cutting.js';

/** A plane that is seen edge on is tilted by this much, so that every line of sight meets it. */
const LEAST_TILT = 1e-9;

/** Applies the cutting planes of a layer to its things, one at a time. */
export class Knife {
  /** The axis of the plane that `depthAt` last met. */
  axis = 0;
  private readonly planes: readonly CutPlane[];
  /** For each plane, its normal toward the viewer: right, down and near. */
  private readonly normals: Float64Array;
  private readonly beyond: Float64Array;

  constructor(
    private readonly layer: Extract<Layer, { positions: unknown }>,
    camera: Camera,
  ) {
    this.planes = cutPlanesOf(layer, camera);
    this.beyond = new Float64Array(this.planes.length);
    this.normals = Float64Array.from(
      this.planes.flatMap(({ axis, side }) => {
        const [right, down, near] = camera.directions[axis].map((part) => side * part);
        return [right, down, Math.max(near, LEAST_TILT)];
      }),
    );
  }

  /** Turns to one ball, and gives how far its center lies within what is taken away, in radii: from 1 on it is gone, and up to -1 whole. */
  aim(index: number, radius: number): number {
    const { planes, beyond } = this;
    let least = planes.length > 0 ? Infinity : -Infinity;
    for (let k = 0; k < planes.length; k++) {
      const { axis, level, side } = planes[k];
      beyond[k] = (side * (this.layer.positions[axis][index] - level)) / radius;
      least = Math.min(least, beyond[k]);
    }
    return least;
  }

  /** Whether a point is taken away. */
  removes(index: number): boolean {
    return this.aim(index, 1) > 0;
  }

  /** Where the line of sight through a point of that ball's disc leaves what is taken away. All is in radii from its center. */
  depthAt(right: number, down: number): number {
    const { beyond, normals } = this;
    let depth = -Infinity;
    for (let k = 0; k < beyond.length; k++) {
      const crossing = -(beyond[k] + right * normals[3 * k] + down * normals[3 * k + 1]) / normals[3 * k + 2];
      if (crossing <= depth) continue;
      depth = crossing;
      this.axis = this.planes[k].axis;
    }
    return depth;
  }
}

/**
 * How near the seen surface of a ball is, in radii from its center. Where two sections overlap, each point goes to the ball that it is deeper in.
 * @param half of the chord along the line of sight
 * @param cut what `depthAt` gave, which is at least `-half`
 */
export function surfaceOf(half: number, cut: number): number {
  return cut < half ? cut + (half * half - cut * cut) / 16 : half;
}
