import { InputError } from '@morula/ecs-core';
import {
  type Block,
  checkName,
  checkNumber,
  checkOptions,
  Column,
  declared,
  type Engine,
  type FieldDescription,
  type Part,
  shareable,
  show,
  slotForms,
  sumOf,
} from '@morula/ecs-core/internal';
import ndarray, { type NdArray } from 'ndarray';
import type { Point } from '../continuous/position.js';
import type { Site } from '../discrete/topology.js';
import { type Border, type Borders, bordersOf } from './borders.js';
import { Corners } from './corners.js';
import { Differences } from './differences.js';
import { FIELD_FORMS } from './forms.js';
import { type Medium, mediumOf, type MediumOptions } from './medium.js';

/** One value for all voxels, or a function of a voxel's index and its center. */
export type Fill = number | ((index: number, center: Required<Point>) => number);

/** One part of a velocity. */
export type Speed = number | ScalarField;

/** For `field`. Lengths are in the model's unit. */
export interface FieldOptions extends MediumOptions {
  /** The starting values. The default is 0. */
  readonly initial?: Fill;
  /** What its derivatives and interpolation take to hold on the faces of the box. */
  readonly borders?: Borders;
  /** The unit of the values, for legends. */
  readonly unit?: string;
}

/**
 * A number in each voxel of a medium. A `place` is a site, or a point or an agent that stands for the voxel that holds
 * it; outside the box that throws. In a simultaneous rule, derivatives see the field as it was at the start.
 */
export class ScalarField {
  readonly medium: Medium;
  readonly shape: readonly number[];
  readonly voxelSize: number;
  /** A voxel's length, area or volume, by the number of axes. */
  readonly voxelVolume: number;
  readonly offsets: readonly number[];
  readonly unit: string | undefined;
  /** For xMin, xMax, yMin and so on. */
  readonly borders: readonly Border[];
  /** @internal */
  readonly column: Column;
  /** @internal The values, for kernels. */
  readonly block: Block<Float64Array>;
  /** @internal */
  readonly differences: Differences;
  /** @internal */
  readonly corners: Corners;

  constructor(
    /** @internal */
    readonly engine: Engine,
    readonly name: string,
    options: FieldOptions,
  ) {
    const what = `field '${name}'`;
    checkOptions(`Field '${name}'`, options, ['shape', 'voxelSize', 'origin', 'initial', 'borders', 'unit']);
    const { initial = 0 } = options;
    const medium = (this.medium = mediumOf(engine, what, options));
    ({ shape: this.shape, voxelSize: this.voxelSize, offsets: this.offsets } = medium);
    this.voxelVolume = medium.shape.reduce((volume) => volume * medium.voxelSize, 1);
    this.unit = options.unit;
    this.borders = bordersOf(name, medium.shape.length, options.borders);
    engine.memory.checkRoom(`${what} of ${medium.shape.join(' × ')} voxels`, 8 * medium.end);
    this.column = new Column(name, { type: 'f64' }, engine.memory, medium.end);
    this.block = this.column.block as Block<Float64Array>;
    this.differences = new Differences(medium, this.block, name, this.borders, () => this.describe());
    this.corners = new Corners(this.differences);
    engine.keep<Float64Array>(what, {
      save: () => this.values,
      load: (saved) => this.values.set(saved),
      start: () => initial !== 0 && this.fill(initial),
    });
  }

  /** The raw values. Writes are unchecked, and the array is replaced by any call that can allocate. */
  get values(): Float64Array {
    return this.block.present;
  }

  /** The raw values as an ndarray, indexed (i, j, k), without a copy. It lasts as long as `values` does. */
  get array(): NdArray<Float64Array> {
    const [nx, ny] = this.shape;
    return ndarray(this.values, [...this.shape], [1, nx, nx * ny].slice(0, this.shape.length));
  }

  /** The site of the voxel that holds a point, or -1 outside the box. The box's upper faces belong to it. */
  indexOf(point: Point): Site {
    const { length } = this.shape;
    return this.medium.siteAt(point.x, length > 1 ? (point.y ?? 0) : 0, length > 2 ? (point.z ?? 0) : 0);
  }

  // Reading

  /** The value in a voxel, without interpolation. */
  at(place: Site | Point): number {
    const site = this.locate(place);
    const { shadow } = this.column;
    return shadow !== undefined && this.engine.store.isolation.site === site
      ? (shadow[site] as number)
      : this.values[site];
  }

  /** The value at a point, multilinear between the centers of voxels and the borders. */
  interpolate(point: Point): number {
    this.approachPoint(point);
    return this.corners.value(point.x, point.y ?? 0, point.z ?? 0);
  }

  /** The gradient at a point, multilinear between those at the centers of voxels. */
  interpolateGradient(point: Point): Required<Point> {
    this.approachPoint(point);
    const along = (axis: number): number => this.corners.slope(axis, point.x, point.y ?? 0, point.z ?? 0);
    return { x: along(0), y: along(1), z: along(2) };
  }

  /** The central difference along an axis. */
  derivative(place: Site | Point, axis: 'x' | 'y' | 'z'): number {
    return this.differences.first(this.approach(place), this.differences.axisOf(axis));
  }

  secondDerivative(place: Site | Point, axis: 'x' | 'y' | 'z'): number {
    return this.differences.second(this.approach(place), this.differences.axisOf(axis));
  }

  gradient(place: Site | Point): Required<Point> {
    const [site, { differences }] = [this.approach(place), this];
    return { x: differences.first(site, 0), y: differences.first(site, 1), z: differences.first(site, 2) };
  }

  laplacian(place: Site | Point): number {
    return this.differences.laplacian(this.approach(place));
  }

  /**
   * The rate of change from a flow: upwind, and of second order where the field is smooth. Of the borders, the flow
   * passes only periodic ones and those of fixed value. With fields for a velocity it is -∇ · (v c), which keeps the
   * total. A number is the speed on both sides of the voxel, so give a field for a speed that varies along its own axis.
   */
  advection(place: Site | Point, vx: Speed, vy: Speed = 0, vz: Speed = 0): number {
    const site = this.approach(place);
    let rate = 0;
    for (let axis = 0; axis < 3; axis++) {
      const speed = axis === 0 ? vx : axis === 1 ? vy : vz;
      if (typeof speed !== 'number') this.checkFlow(speed);
      if (axis >= this.shape.length) continue;
      const low = typeof speed === 'number' ? speed : speed.differences.halfway(site, 2 * axis);
      const high = typeof speed === 'number' ? speed : speed.differences.halfway(site, 2 * axis + 1);
      rate += this.differences.advection(site, axis, low, high);
    }
    return rate;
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

  // Writing

  /** In a simultaneous rule only a site can do this, and only to itself. */
  set(place: Site | Point, value: number): void {
    const { isolation, lockedBy } = this.engine.store;
    const site = this.locate(place);
    const own = lockedBy !== undefined && isolation.site === site && isolation.space === this.medium;
    if (!own) this.engine.checkUnlocked('overwrite a field');
    checkNumber('A value of a field', value);
    (own ? isolation.shadowOf(this.column) : this.values)[site] = value;
  }

  /** Adds to the value in a voxel. In a simultaneous rule that happens when the rule ends, in order of id. */
  add(place: Site | Point, change: number): void {
    const site = this.locate(place);
    this.engine.deposit('add to a field', this, site, checkNumber('A change to a field', change));
  }

  /** The same for an amount of substance, which is divided by the voxel's volume. */
  deposit(place: Site | Point, amount: number): void {
    const site = this.locate(place);
    this.engine.deposit('add to a field', this, site, this.perVolume(checkNumber('An amount', amount)));
  }

  /** Shares an amount among the voxels around a point, with the weights of `interpolate`. None is lost at a border. */
  spread(point: Point, amount: number): void {
    const { corners } = this;
    this.approachPoint(point);
    const change = this.perVolume(checkNumber('An amount', amount));
    for (let corner = 0; corner < corners.count; corner++) {
      const site = corners.find(corner, point.x, point.y ?? 0, point.z ?? 0);
      this.engine.deposit('add to a field', this, site, corners.shareOf(change));
    }
  }

  fill(fill: Fill): void {
    const what = `A value of field '${this.name}'`;
    this.engine.checkUnlocked('overwrite a field');
    if (typeof fill !== 'function') return void this.values.fill(checkNumber(what, fill));
    for (let site = 0; site < this.medium.end; site++) {
      const value = checkNumber(what, fill(site, this.medium.center(site)));
      this.values[site] = value;
    }
  }

  /** @internal */
  describe(): FieldDescription {
    const { column, medium, voxelVolume, borders, differences } = this;
    return {
      kind: 'field',
      column,
      medium: medium.describe(),
      voxelVolume,
      least: -Infinity,
      periodic: borders.map((border) => border === 'periodic'),
      scales: differences.scales,
      shifts() {
        if (differences.varies) differences.shiftGhosts();
        return differences.shifts;
      },
    };
  }

  /** @internal */
  settle(site: Site, change: number): void {
    this.values[site] += change;
  }

  /** @internal */
  perVolume(amount: number): number {
    return amount / this.voxelVolume;
  }

  private approach(place: Site | Point): Site {
    const site = this.locate(place);
    this.differences.check();
    return site;
  }

  /** A site will not do where the place within a voxel counts. */
  private approachPoint(point: Point): void {
    if (this.indexOf !== ScalarField.prototype.indexOf) {
      throw new InputError(
        `'${this.name}' is read by sites, with no points between them. Use at(), gradient() or deposit().`,
      );
    }
    if (typeof point !== 'object')
      throw new InputError(`To interpolate or spread, give a point or an agent, and not ${show(point)}.`);
    this.approach(point);
  }

  private checkFlow(speed: ScalarField): void {
    if (!(speed instanceof ScalarField))
      throw new InputError(`A velocity is a number or a field for each axis, and not ${show(speed)}.`);
    if (speed.differences.layout !== this.differences.layout) {
      throw new InputError(
        `'${speed.name}' carries '${this.name}', so give them the same shape, voxelSize, origin and periodic axes.`,
      );
    }
    speed.differences.check();
  }

  protected locate(point: Site | Point): Site {
    if (typeof point === 'number') return this.medium.checkSite(point);
    if (typeof point !== 'object' || point === null)
      throw new InputError(`A place in a field is a site, a point or an agent, and not ${show(point)}.`);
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
slotForms(ScalarField, FIELD_FORMS);

/** A scalar field, such as a concentration. Make it with `sim.add`. */
export function field(name: string, options: FieldOptions): Part<ScalarField> {
  checkName('A field', name);
  return declared(`field '${name}'`, (engine) => new ScalarField(engine, name, options));
}
