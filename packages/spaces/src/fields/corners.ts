import { shareable, type FieldDescription } from '@morula/ecs-core/internal';
import type { Site } from '../discrete/topology.js';
import type { Differences } from './differences.js';

/** The 2, 4 or 8 voxels whose centers surround a point in the box, with their multilinear weights. */
export class Corners {
  readonly count: number;
  /** Of the corner that was found last. Beyond a face, its value is scale × that of its site + shift. */
  private weight = 0.5;
  private scale = 0.5;
  private shift = 0.5;
  /** A bit for each face that it lies beyond. */
  private beyond = 0;

  constructor(private readonly differences: Differences) {
    this.count = 1 << differences.medium.shape.length;
  }

  describe(): FieldDescription {
    return this.differences.describe();
  }

  /** The site of a corner; for one beyond a face, the site that stands for it. */
  find(corner: number, x: number, y: number, z: number): Site {
    const { medium, steps, wraps, scales, shifts } = this.differences;
    const { shape, offsets, voxelSize } = medium;
    let site = 0;
    this.weight = this.scale = 1;
    this.shift = this.beyond = 0;
    for (let axis = 0; axis < shape.length; axis++) {
      const place = (axis === 0 ? x : axis === 1 ? y : z) / voxelSize + offsets[axis] - 0.5;
      const below = Math.floor(place);
      const upper = (corner >> axis) & 1;
      const along = Math.min(Math.max(below + upper, 0), shape[axis] - 1);
      this.weight *= upper === 1 ? place - below : 1 - (place - below);
      site += along * steps[2 * axis + 1];
      if (along === below + upper) continue;
      const face = 2 * axis + upper;
      site += wraps[face];
      this.beyond |= 1 << face;
      this.scale *= scales[face];
      this.shift = scales[face] * this.shift + shifts[face];
    }
    return site;
  }

  /** The share of an amount that falls to the corner that was found last. */
  shareOf(amount: number): number {
    return this.weight * amount;
  }

  value(x: number, y: number, z: number): number {
    let sum = 0;
    for (let corner = 0; corner < this.count; corner++) {
      const site = this.find(corner, x, y, z);
      sum += this.weight * (this.scale * this.differences.block.view[site] + this.shift);
    }
    return sum;
  }

  /** Beyond a face it takes the slope of the field's mirror image, so that on the face it agrees with the border. */
  slope(axis: number, x: number, y: number, z: number): number {
    const { differences } = this;
    const { medium, scales, shifts, ends } = differences;
    let sum = 0;
    for (let corner = 0; corner < this.count; corner++) {
      let slope = differences.first(this.find(corner, x, y, z), axis);
      for (let face = 0, left = this.beyond & ends; left !== 0; face++, left >>= 1) {
        if ((left & 1) === 0) continue;
        if (face >> 1 !== axis) slope *= scales[face];
        else if (scales[face] > 0) slope = ((face & 1 ? 2 : -2) * shifts[face]) / medium.voxelSize - slope;
      }
      sum += this.weight * slope;
    }
    return sum;
  }
}

shareable(Corners, import.meta.url);
