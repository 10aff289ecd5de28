import {
  type Block,
  checkChoice,
  checkNumber,
  type FieldDescription,
  shareable,
} from '@morula/ecs-core/internal';
import { AXIS_NAMES } from '../continuous/position.js';
import type { Site } from '../discrete/topology.js';
import { Outlook } from '../outlook.js';
import { type Border, levelOf } from './borders.js';
import { FACES, type Medium } from './medium.js';

/**
 * Finite differences of a field, at the level of sites. Beyond each face lies a ghost voxel, whose value is
 * scale × that of a voxel inside + shift. Call `check` first.
 */
export class Differences {
  /** By face: the difference of site to the neighbor on that side, and to the voxel that the ghost follows. */
  readonly steps: Int32Array;
  readonly wraps: Int32Array;
  readonly scales: Float64Array;
  readonly shifts: Float64Array;
  /** Whether a border is a function of the time. */
  readonly varies: boolean;
  readonly outlook: Outlook;
  /** Equal for fields whose voxels lie alike and have the same neighbors. */
  readonly layout: string;
  /** A bit for each face that is not periodic. */
  readonly ends: number;
  private readonly faces: Block<Uint8Array>;
  private readonly perLength: number;

  constructor(
    readonly medium: Medium,
    readonly block: Block<Float64Array>,
    private readonly name: string,
    private readonly borders: readonly Border[],
    readonly describe: () => FieldDescription,
  ) {
    const { shape } = medium;
    const strides = [1, shape[0], shape[0] * shape[1]];
    this.steps = Int32Array.from(borders, (_, face) => (face & 1 ? 1 : -1) * strides[face >> 1]);
    this.wraps = this.steps.map((step, face) =>
      borders[face] === 'periodic' ? -step * (shape[face >> 1] - 1) : 0,
    );
    this.scales = Float64Array.from(borders, (border) =>
      typeof border === 'object' && 'value' in border ? -1 : 1,
    );
    this.shifts = new Float64Array(borders.length);
    this.ends = borders.reduce((bits, border, face) => bits | (+(border !== 'periodic') << face), 0);
    this.faces = medium.faces;
    this.perLength = 1 / medium.voxelSize;
    this.layout = JSON.stringify([shape, medium.voxelSize, medium.offsets, this.ends]);
    this.varies = borders.some((border) => typeof levelOf(border) === 'function');
    this.outlook = new Outlook(medium.engine, () => this.shiftGhosts());
    if (!this.varies) this.shiftGhosts();
  }

  /** Brings the borders to the present time. If that fails, the outlook keeps the error. */
  foresee(): void {
    this.medium.foresee();
    if (this.varies) this.outlook.foresee();
  }

  /** Call it in place of `foresee` where an error can be thrown. */
  check(): void {
    this.foresee();
    this.outlook.check();
  }

  axisOf(name: 'x' | 'y' | 'z'): number {
    const axis = AXIS_NAMES.indexOf(name);
    if (axis < 0 || 2 * axis >= this.steps.length)
      checkChoice(`An axis of field '${this.name}'`, name, AXIS_NAMES.slice(0, this.steps.length / 2));
    return axis;
  }

  /** 0 along an axis that the field lacks. */
  first(site: Site, axis: number): number {
    if (2 * axis >= this.steps.length) return 0;
    return 0.5 * this.perLength * (this.beside(site, 2 * axis + 1) - this.beside(site, 2 * axis));
  }

  second(site: Site, axis: number): number {
    const own = this.block.view[site];
    return (
      this.perLength *
      this.perLength *
      (this.beside(site, 2 * axis + 1) - own + (this.beside(site, 2 * axis) - own))
    );
  }

  laplacian(site: Site): number {
    const own = this.block.view[site];
    let sum = 0;
    for (let face = 0; face < this.steps.length; face += 2)
      sum += this.beside(site, face + 1) - own + (this.beside(site, face) - own);
    return this.perLength * this.perLength * sum;
  }

  /** The rate of change from a flow along one axis, which has these speeds at a voxel's low and high sides. */
  advection(site: Site, axis: number, low: number, high: number): number {
    return -this.perLength * (this.carried(site, 2 * axis + 1, high) + this.carried(site, 2 * axis, -low));
  }

  /** The value halfway to the neighbor on one side. */
  halfway(site: Site, face: number): number {
    return 0.5 * (this.block.view[site] + this.beside(site, face));
  }

  shiftGhosts(): void {
    const { engine, voxelSize } = this.medium;
    const time = Number.isNaN(engine.stageTime) ? engine.clock.time : engine.stageTime;
    for (let face = 0; face < this.borders.length; face++) {
      const border = this.borders[face];
      if (typeof border !== 'object') continue;
      const given = levelOf(border);
      const level = typeof given === 'function' ? given(time) : given;
      if (!Number.isFinite(level))
        checkNumber(`At time ${time}, the border of field '${this.name}' at ${FACES[face]}`, level);
      this.shifts[face] = 'value' in border ? 2 * level : (level * voxelSize) / border.coefficient;
    }
  }

  private beside(site: Site, face: number): number {
    const values = this.block.view;
    if (((this.faces.view[site] >> face) & 1) === 0) return values[site + this.steps[face]];
    return this.scales[face] * values[site + this.wraps[face]] + this.shifts[face];
  }

  /** What a flow at this outward speed takes through one side of a voxel. Of the borders only a fixed value lets it pass. */
  private carried(site: Site, face: number, speed: number): number {
    const bit = this.faces.view[site] & (1 << face);
    const atEnd = (bit & this.ends) !== 0;
    if (atEnd) {
      if (this.scales[face] > 0) return 0;
      const own = this.block.view[site];
      const fixed = this.shifts[face] / 2;
      if (speed < 0) return speed * fixed;
      // The border is only half a voxel away, so the slope could carry past it, and draw substance in against the flow.
      return speed * Math.min(Math.max(this.atSide(site, face), Math.min(own, fixed)), Math.max(own, fixed));
    }
    if (speed >= 0) return speed * this.atSide(site, face);
    return speed * this.atSide(site + (bit === 0 ? this.steps[face] : this.wraps[face]), face ^ 1);
  }

  /** A voxel's value at one of its sides, with van Leer's slope, which makes no new extremes. */
  private atSide(site: Site, face: number): number {
    const own = this.block.view[site];
    const ahead = this.beside(site, face) - own;
    const behind = own - this.beside(site, face ^ 1);
    return ahead * behind > 0 ? own + (ahead * behind) / (ahead + behind) : own;
  }
}

shareable(Differences, import.meta.url);
