import { InputError } from '@morula/ecs-core';
import {
  type Block,
  checkName,
  checkNumber,
  checkOptions,
  type Engine,
  type Part,
  shareable,
  show,
  type SlotForm,
  slotForms,
  sumOf,
} from '@morula/ecs-core/extend';
import ndarray, { type NdArray } from 'ndarray';
import { coordinateOf } from '../continuous/forms.js';
import { AXIS_NAMES, type Point } from '../continuous/position.js';

/** One value for all voxels, or a function of a voxel's index and its center. */
export type Fill = number | ((index: number, center: Required<Point>) => number);

export interface FieldOptions {
  /** The number of voxels along each of 1 to 3 axes. */
  readonly shape: readonly number[];
  /** The side of a voxel, in the space's unit of length. The default is 1. */
  readonly voxelSize?: number;
  /** The lowest corner of the box (by default 0), or `'centered'` to put the box's middle at 0. */
  readonly origin?: readonly number[] | 'centered';
  /** The starting values. The default is 0. */
  readonly initial?: Fill;
  /** The unit of the values, for legends. */
  readonly unit?: string;
}

/** In voxels: how far beyond a face a point still counts as on it, since 2.1 / 0.3 is a little more than 7. */
export const FACE_SLACK = 1e-9;

/** A number in each cubic voxel of a box. Voxel (i, j, k) has the index i + nx (j + ny k). */
export class ScalarField {
  readonly shape: readonly number[];
  readonly voxelSize: number;
  readonly unit: string | undefined;
  /** For each axis, the voxels between the lowest corner and 0: a point is in voxel floor(x / voxelSize + offset). */
  readonly offsets: readonly number[];
  /** The values, for kernels. */
  readonly block: Block<Float64Array>;

  constructor(
    readonly engine: Engine,
    readonly name: string,
    options: FieldOptions,
  ) {
    const what = `field '${name}'`;
    checkOptions(`Field '${name}'`, options, ['shape', 'voxelSize', 'origin', 'initial', 'unit']);
    const { shape, voxelSize = 1, origin, initial = 0, unit } = options;
    if (!Array.isArray(shape) || shape.length < 1 || shape.length > 3) {
      throw new InputError(
        `The shape of ${what} must list 1 to 3 sizes, such as [50, 50], but is ${show(shape)}.`,
      );
    }
    if (
      origin !== undefined &&
      origin !== 'centered' &&
      !(Array.isArray(origin) && origin.length === shape.length)
    ) {
      throw new InputError(
        `The origin of ${what} must be 'centered' or ${shape.length} numbers, but is ${show(origin)}.`,
      );
    }
    this.shape = shape.map((size) => checkNumber(`A size of ${what}`, size, { min: 1, integer: true }));
    this.voxelSize = checkNumber(`The voxelSize of ${what}`, voxelSize, { above: 0 });
    this.offsets = this.shape.map((size, k) =>
      origin === 'centered' ? size / 2 : -checkNumber(`The origin of ${what}`, origin?.[k] ?? 0) / voxelSize,
    );
    this.unit = unit;
    const voxels = this.shape.reduce((product, size) => product * size);
    this.block = engine.memory.allocate(`${what} of ${shape.join(' × ')} voxels`, Float64Array, voxels);
    engine.keep<Float64Array>(what, {
      save: () => this.values,
      load: (saved) => this.values.set(saved),
      start: () => initial !== 0 && this.fill(initial),
    });
  }

  /** The raw values. Writes are unchecked, and the array is replaced by any call that can allocate. */
  get values(): Float64Array {
    return this.block.view;
  }

  /** The raw values as an ndarray, indexed (i, j, k), without a copy. It lasts as long as `values` does. */
  get array(): NdArray<Float64Array> {
    const [nx, ny] = this.shape;
    return ndarray(this.values, [...this.shape], [1, nx, nx * ny].slice(0, this.shape.length));
  }

  /** A voxel's length, area or volume, by the number of axes. */
  get voxelVolume(): number {
    return this.shape.reduce((volume) => volume * this.voxelSize, 1);
  }

  /** The index of the voxel that holds a point, or -1 outside the box. The box's upper faces belong to it. */
  indexOf(point: Point): number {
    const { length } = this.shape;
    return this.voxelAt(point.x, length > 1 ? (point.y ?? 0) : 0, length > 2 ? (point.z ?? 0) : 0);
  }

  /** @internal */
  voxelAt(x: number, y: number, z: number): number {
    const { shape, offsets, voxelSize } = this;
    let index = 0;
    for (let k = shape.length - 1; k >= 0; k--) {
      const place = (k === 0 ? x : k === 1 ? y : z) / voxelSize + offsets[k];
      if (!(place >= -FACE_SLACK && place <= shape[k] + FACE_SLACK)) return -1;
      index = index * shape[k] + Math.min(Math.floor(Math.max(place, 0)), shape[k] - 1);
    }
    return index;
  }

  /** The value in the voxel that holds a point or an agent, without interpolation. It throws outside the box. */
  at(point: Point): number {
    return this.values[this.locate(point)];
  }

  set(point: Point, value: number): void {
    this.engine.checkUnlocked('overwrite a field');
    this.values[this.locate(point)] = checkNumber('A value of a field', value);
  }

  /** Adds to the value in a voxel. In a simultaneous rule that happens when the rule ends, in order of id. */
  add(point: Point, change: number): void {
    const index = this.locate(point);
    checkNumber('A change to a field', change);
    this.engine.deposit('add to a field', this, index, change);
  }

  /** @internal */
  settle(index: number, change: number): void {
    this.values[index] += change;
  }

  fill(fill: Fill): void {
    const what = `A value of field '${this.name}'`;
    this.engine.checkUnlocked('overwrite a field');
    if (typeof fill !== 'function') return void this.values.fill(checkNumber(what, fill));
    const [nx, ny = 1, nz = 1] = this.shape;
    const center = (axis: number, voxel: number): number =>
      axis < this.shape.length ? (voxel + 0.5 - this.offsets[axis]) * this.voxelSize : 0;
    for (let k = 0, index = 0; k < nz; k++) {
      for (let j = 0; j < ny; j++) {
        for (let i = 0; i < nx; i++, index++) {
          const value = checkNumber(what, fill(index, { x: center(0, i), y: center(1, j), z: center(2, k) }));
          this.values[index] = value;
        }
      }
    }
  }

  /** The sum of all values. Times `voxelVolume`, it is the amount of substance. */
  sum(): number {
    return sumOf(this.values);
  }

  mean(): number {
    return this.sum() / this.values.length;
  }

  min(): number {
    return this.values.reduce((least, value) => Math.min(least, value));
  }

  max(): number {
    return this.values.reduce((most, value) => Math.max(most, value));
  }

  private locate(point: Point): number {
    const index = this.indexOf(point);
    if (index >= 0) return index;
    const place = [point.x, point.y ?? 0, point.z ?? 0].slice(0, this.shape.length).join(', ');
    const box = this.shape.map(
      (size, k) => `${-this.offsets[k] * this.voxelSize} to ${(size - this.offsets[k]) * this.voxelSize}`,
    );
    throw new InputError(
      `${'id' in point ? `Agent ${String(point.id)} at` : 'The point'} (${place}) is outside field '${this.name}', ` +
        `which spans ${box.join(', ')}. Make the field larger, or wall the space.`,
    );
  }
}

shareable(ScalarField, import.meta.url);

const indexOf: SlotForm<ScalarField> = (b, self, [point]) => {
  const dimensions = b.peek(self, 'dimensions', ({ shape }) => shape.length);
  const [x, y, z] = AXIS_NAMES.map((name, k) =>
    k < dimensions ? coordinateOf(b, point, name) : b.literal(0),
  );
  return x && y && z && b.call('number', self, 'voxelAt', x, y, z);
};

const voxelOf: SlotForm<ScalarField> = (b, self, args) => {
  const voxel = b.isOriginal(self, 'indexOf') ? b.number(indexOf(b, self, args)) : undefined;
  if (voxel) b.require(b.operate(voxel, '>=', 0));
  return voxel;
};

slotForms(ScalarField, {
  indexOf,
  at(b, self, args) {
    const voxel = b.number(voxelOf(b, self, args));
    return voxel && b.element(b.part(self, 'values'), voxel);
  },
  add(b, self, args) {
    const voxel = b.number(voxelOf(b, self, args));
    const change = b.plain(args[1]);
    if (!voxel || !change) return undefined;
    b.require(b.library('isFinite', change));
    return b.deposit(self, voxel, change);
  },
});

/** A scalar field, such as a concentration. Make it with `sim.add`. */
export function field(name: string, options: FieldOptions): Part<ScalarField> {
  checkName('A field', name);
  return { attach: (engine) => new ScalarField(engine, name, options) };
}
