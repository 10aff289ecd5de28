import { InputError } from '@morula/ecs-core';
import {
  checkFunction,
  checkName,
  Column,
  declared,
  type Engine,
  FieldType,
  type NumberArray,
  type Part,
  type PartDescription,
  slotForms,
  sumOf,
} from '@morula/ecs-core/internal';
import ndarray, { type NdArray } from 'ndarray';
import type { DiscreteSpace, Place } from '../discrete/discrete-space.js';
import { siteIn } from '../discrete/forms.js';
import type { Site } from '../discrete/topology.js';

/** A discrete space, whatever its agents are. */
export interface SiteSpace extends Pick<DiscreteSpace, 'end' | 'size' | 'sites' | 'siteOf' | 'isSite'> {
  readonly shape?: readonly number[];
}

/** @internal */
export interface SiteSpace extends Pick<DiscreteSpace, 'engine' | 'board' | 'onResize'> {}

/** A value on each site of a discrete space: a number, a boolean or a label. A value that does not fit throws. */
export class Layer<T = number, Raw extends NumberArray = NumberArray> {
  /** @internal */
  readonly column: Column;
  /** The sites below this have their values. */
  private filled = 0;

  constructor(
    /** @internal */
    readonly engine: Engine,
    readonly name: string,
    readonly space: SiteSpace,
    readonly type: FieldType<T, Raw>,
  ) {
    engine.checkOwns(`The space of layer '${name}'`, space);
    this.column = new Column(name, type.layout, engine.memory, 0);
    this.follow();
    space.onResize.push(() => this.follow());
    engine.keep<NumberArray>(`layer '${name}'`, {
      save: () => this.values,
      load: (saved) => this.values.set(saved),
    });
  }

  /** The raw values, by site. Writes are unchecked, and the array is replaced by any call that can allocate. */
  get values(): Raw {
    return this.column.block!.view.subarray(0, this.space.end) as Raw;
  }

  /** The raw values as an ndarray, without a copy: on a grid indexed (x, y, z), and elsewhere by site. */
  get array(): NdArray<Raw> {
    const { shape = [this.space.end] } = this.space;
    return ndarray(this.values, [...shape], [1, shape[0], shape[0] * shape[1]].slice(0, shape.length));
  }

  /** The value on a site, or under an agent. */
  at(place: Place): T {
    const { column, engine } = this;
    const site = this.space.siteOf(place);
    const cells =
      column.shadow !== undefined && engine.store.isolation.site === site ? column.shadow : column.cells;
    return column.decode(column.load(cells, site), engine.store) as T;
  }

  /** In a simultaneous rule only a site can do this, and only to itself. */
  set(place: Place, value: T): void {
    const { column, engine } = this;
    const { isolation, lockedBy } = engine.store;
    const site = this.space.siteOf(place);
    const own = lockedBy !== undefined && isolation.site === site && isolation.space === this.space;
    if (lockedBy !== undefined && !own) engine.checkUnlocked(`set layer '${this.name}' at site ${site}`);
    const stored = column.encode(value, engine.store);
    column.put(own ? isolation.shadowOf(column) : column.cells, site, stored);
  }

  /** Adds to a number. In a simultaneous rule that happens when the rule ends, in order of id or site. */
  add(this: Layer, place: Place, change: number): void {
    const site = this.space.siteOf(place);
    if (typeof change !== 'number' || typeof this.type.initial !== 'number') {
      throw new InputError(
        `add() takes a number, for a layer of numbers. Use set() on layer '${this.name}'.`,
      );
    }
    this.engine.deposit('add to a layer', this, site, change);
  }

  /** @internal */
  describe(): PartDescription {
    return { kind: 'layer', column: this.column, sites: this.space };
  }

  /** @internal */
  settle(site: Site, change: number): void {
    this.set(site, ((this.at(site) as number) + change) as T);
  }

  /** Sets all sites, or those that pass a test, to one value or to a function of the site. */
  fill(value: T | ((site: Site) => T), where?: (value: T, site: Site) => boolean): void {
    this.modify(
      typeof value === 'function' ? (_, site) => (value as (site: Site) => T)(site) : () => value,
      where,
    );
  }

  /** Replaces the values of all sites, or of those that pass a test. All see the old values, and if one fails none changes. */
  modify(change: (value: T, site: Site) => T, where?: (value: T, site: Site) => boolean): void {
    const { column, engine, space } = this;
    engine.checkUnlocked(`overwrite layer '${this.name}'`);
    checkFunction('The change of a layer', change);
    if (where !== undefined) checkFunction('The condition on a layer', where);
    const next = this.values.slice();
    for (let site = 0; site < next.length; site++) {
      if (!space.isSite(site)) continue;
      const old = column.decode(column.load(column.cells, site), engine.store) as T;
      if (!where || where(old, site)) column.put(next, site, column.encode(change(old, site), engine.store));
    }
    this.values.set(next);
  }

  /** The number of sites that have this value, or pass a test. */
  count(test: T | ((value: T, site: Site) => boolean)): number {
    if (typeof test === 'function') {
      return this.space
        .sites()
        .filter((site) => (test as (value: T, site: Site) => boolean)(this.at(site), site)).length;
    }
    const wanted = this.column.encode(test, this.engine.store) as number;
    const code = this.type.layout.type === 'f32' ? Math.fround(wanted) : wanted;
    return this.aggregate((values) => values.reduce((count, value) => count + Number(value === code), 0));
  }

  /** Hands a copy of the raw values of all sites to a function of yours. */
  aggregate<R>(reduce: (values: Float64Array) => R): R {
    const { space } = this;
    const values = new Float64Array(this.values);
    return reduce(space.size === space.end ? values : values.filter((_, site) => space.isSite(site)));
  }

  sum(this: Layer<number> | Layer<boolean>): number {
    return this.aggregate(sumOf);
  }

  mean(this: Layer<number> | Layer<boolean>): number {
    return this.sum() / this.space.size;
  }

  min(this: Layer): number {
    return this.aggregate((values) => values.reduce((least, value) => Math.min(least, value), Infinity));
  }

  max(this: Layer): number {
    return this.aggregate((values) => values.reduce((most, value) => Math.max(most, value), -Infinity));
  }

  /** Gives new sites the default. */
  private follow(): void {
    const { column, space } = this;
    const block = column.block!;
    const { length } = block.view;
    if (space.end > length) block.resize(Math.max(space.end, Math.ceil(1.5 * length)), length);
    block.view.fill(column.encode(this.type.initial, this.engine.store) as number, this.filled, space.end);
    this.filled = space.end;
  }
}

slotForms(Layer as { prototype: Layer }, {
  at(b, self, [place]) {
    const space = b.part(self, 'space');
    const site = siteIn(b, space, place);
    return site && b.load(b.part(self, 'column'), space, site);
  },
  set(b, self, [place, value]) {
    const space = b.part(self, 'space');
    const site = siteIn(b, space, place);
    return site && value && b.store(b.part(self, 'column'), space, site, value)
      ? b.literal(undefined)
      : undefined;
  },
  add(b, self, [place, change]) {
    const site = siteIn(b, b.part(self, 'space'), place);
    const amount = b.plain(change);
    if (!site || !amount || !b.peek(self, 'numeric', ({ type }) => typeof type.initial === 'number'))
      return undefined;
    b.require(b.isNumber(amount));
    return b.deposit(self, site, amount);
  },
});

/** A layer of a discrete space, of a type such as `f64`, `u8.default(3)`, `bool` or `enumOf(…)`. Make it with `sim.add`. */
export function layer<T extends number | boolean | string, Raw extends NumberArray>(
  name: string,
  space: SiteSpace,
  type: FieldType<T, Raw>,
): Part<Layer<T, Raw>> {
  checkName('A layer', name);
  if (!(type instanceof FieldType) || ['vec', 'ref', 'data'].includes(type.layout.type)) {
    throw new InputError(`Layer '${name}' needs a type of number, bool or enumOf(…) as its third argument.`);
  }
  if (!space?.board)
    throw new InputError(`Layer '${name}' needs a grid, network or mesh as its second argument.`);
  return declared(`layer '${name}'`, (engine) => new Layer(engine, name, space, type));
}
