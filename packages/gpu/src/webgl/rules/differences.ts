import type { FieldDescription } from '@morula/ecs-core/internal';
import { LARGEST_REAL, refuseScale } from '../../state/mirror.js';
import { literal } from '../numbers.js';
import { liesOn, stepTo } from '../sites.js';
import type { KernelWriter } from './kernel-writer.js';

/** The finite differences of a field, as the CPU's `Differences` has them. Each takes variables, and gives an expression. */
export class Differences {
  /** @param values the kernel's argument that holds the field */
  constructor(
    private readonly w: KernelWriter,
    private readonly field: FieldDescription,
    private readonly values: string,
  ) {}

  first(site: string, axis: number): string {
    const { shape, voxelSize } = this.field.medium;
    if (axis >= shape.length) return '0';
    return `${literal(0.5 / voxelSize)} * (${this.beside(site, 2 * axis + 1)} - ${this.beside(site, 2 * axis)})`;
  }

  /** Their sum over some axes. */
  second(site: string, axes: readonly number[]): string {
    const { voxelSize } = this.field.medium;
    const own = this.at(site);
    const terms = axes.map(
      (axis) => `(${this.beside(site, 2 * axis + 1)} - ${own} + (${this.beside(site, 2 * axis)} - ${own}))`,
    );
    return `${literal(1 / (voxelSize * voxelSize))} * (${terms.join(' + ')})`;
  }

  halfway(site: string, face: number): string {
    return `0.5 * (${this.at(site)} + ${this.beside(site, face)})`;
  }

  advection(site: string, axis: number, low: string, high: string): string {
    const { w } = this;
    const flows = [
      this.carried(site, 2 * axis + 1, w.keep(high)),
      this.carried(site, 2 * axis, w.keep(`-${low}`)),
    ];
    return `${literal(-1 / this.field.medium.voxelSize)} * (${flows.join(' + ')})`;
  }

  private at(site: string): string {
    return this.w.keep(`${this.values}[${site}]`);
  }

  private shift(face: number): string {
    const { field } = this;
    return this.w.number(`${this.values} ${face}`, () => {
      const shift = field.shifts()[face];
      return Math.abs(shift) > LARGEST_REAL
        ? refuseScale(`the border of '${field.column.name}'`, shift)
        : shift;
    });
  }

  /** Beyond a face, the site that the ghost voxel follows. */
  private neighbor(site: string, face: number): string {
    const { medium, periodic } = this.field;
    const step = stepTo(medium, face);
    const wrap = periodic[face] ? -step * (medium.shape[face >> 1] - 1) : 0;
    return this.w.keep(
      `${liesOn(medium, face, site)} ? ${site} + ${literal(wrap)} : ${site} + ${literal(step)}`,
    );
  }

  private beside(site: string, face: number): string {
    const { medium, periodic, scales } = this.field;
    const value = this.at(this.neighbor(site, face));
    if (periodic[face]) return value;
    return this.w.keep(
      `${liesOn(medium, face, site)} ? ${value} * ${literal(scales[face])} + ${this.shift(face)} : ${value}`,
    );
  }

  private carried(site: string, face: number, speed: string): string {
    const { medium, periodic, scales } = this.field;
    const leaving = this.atSide(site, face);
    const inner = `(${speed} * (${speed} >= 0 ? ${leaving} : ${this.atSide(this.neighbor(site, face), face ^ 1)}))`;
    if (periodic[face]) return inner;
    if (scales[face] > 0) return `(${liesOn(medium, face, site)} ? 0 : ${inner})`;
    const [own, fixed] = [this.at(site), this.w.keep(`0.5 * ${this.shift(face)}`)];
    const limited = `real_clamp(${leaving}, real_min(${own}, ${fixed}), real_max(${own}, ${fixed}))`;
    return `(${liesOn(medium, face, site)} ? ${speed} * (${speed} < 0 ? ${fixed} : ${limited}) : ${inner})`;
  }

  /** With van Leer's slope. It forms no product of two differences, which single precision could lose. */
  private atSide(site: string, face: number): string {
    const { w } = this;
    const own = this.at(site);
    const ahead = w.keep(`${this.beside(site, face)} - ${own}`);
    const behind = w.keep(`${own} - ${this.beside(site, face ^ 1)}`);
    return w.keep(
      `real_sign(${ahead}) * real_sign(${behind}) > 0 ? ${own} + ${ahead} * (${behind} / (${ahead} + ${behind})) : ${own}`,
    );
  }
}
