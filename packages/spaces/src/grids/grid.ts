import { type Agent, type Component, InputError, type Term } from '@morula/ecs-core';
import {
  checkNumber,
  type Engine,
  shareable,
  show,
  type SlotForm,
  slotForms,
  type PartDescription,
} from '@morula/ecs-core/internal';
import { AXIS_NAMES } from '../continuous/position.js';
import { type DiscreteOptions, DiscreteSpace, MAX_SITES, type Place } from '../discrete/discrete-space.js';
import { siteIn } from '../discrete/forms.js';
import { addSiteColumns } from '../discrete/site-column.js';
import type { Site, Topology } from '../discrete/topology.js';

/** For `hexGrid` and `grid`. */
export interface GridOptions extends DiscreteOptions {
  /** The number of sites along each axis. */
  readonly size: readonly number[];
  /** Whether the axes wrap round: one answer for all, or one for each. The default is false. */
  readonly wrap?: boolean | readonly boolean[];
}

/** The arithmetic of a box of sites. Site (x, y, z) has the number x + width (y + height z). */
export class Box {
  readonly shape: readonly number[];
  /** Both have three entries. An axis that the grid lacks has one site. */
  readonly sizes: readonly number[];
  readonly wraps: readonly boolean[];
  readonly end: number;

  constructor({ size, wrap = false }: GridOptions) {
    if (!Array.isArray(size) || size.length < 1 || size.length > 3) {
      throw new InputError(
        `The size of a grid must list 1 to 3 numbers, such as [40, 40], but is ${show(size)}.`,
      );
    }
    const wraps: readonly unknown[] = Array.isArray(wrap) ? wrap : size.map(() => wrap);
    if (wraps.length !== size.length || wraps.some((answer) => typeof answer !== 'boolean')) {
      throw new InputError(
        `The option wrap must be true, false, or one of those for each axis, but is ${show(wrap)}.`,
      );
    }
    this.shape = Object.freeze(
      size.map((length) => checkNumber('A size of a grid', length, { min: 1, integer: true })),
    );
    this.sizes = [0, 1, 2].map((axis) => this.shape[axis] ?? 1);
    this.wraps = [0, 1, 2].map((axis) => wraps[axis] === true);
    this.end = checkNumber('The number of sites of a grid', this.sizes[0] * this.sizes[1] * this.sizes[2], {
      max: MAX_SITES,
    });
  }

  describe(): PartDescription {
    return { kind: 'box', sizes: this.sizes, wraps: this.wraps };
  }

  along(axis: number, site: Site): number {
    const { sizes } = this;
    if (axis === 0) return site % sizes[0];
    return axis === 1 ? ((site / sizes[0]) | 0) % sizes[1] : (site / (sizes[0] * sizes[1])) | 0;
  }

  /** A coordinate wrapped into its axis, or -1 if it is off the grid. */
  admit(axis: number, value: number): number {
    const size = this.sizes[axis];
    if (!Number.isSafeInteger(value)) return -1;
    if (value >= 0 && value < size) return value;
    return this.wraps[axis] ? ((value % size) + size) % size : -1;
  }

  /** -1 off the grid. */
  find(x: number, y: number, z: number): Site {
    const i = this.admit(0, x);
    const j = this.admit(1, y);
    const k = this.admit(2, z);
    return (i | j | k) < 0 ? -1 : i + this.sizes[0] * (j + this.sizes[1] * k);
  }

  /** A number that is the same for all sites that lie alike toward the ends within `radius` of them. */
  pattern(site: Site, radius: number): number {
    let pattern = 0;
    for (let axis = this.shape.length - 1; axis >= 0; axis--) {
      const at = this.along(axis, site);
      const size = this.sizes[axis];
      pattern = pattern * size + (at > radius && at < size - radius ? radius : at);
    }
    return pattern;
  }

  /** A difference of coordinates, the shortest way round. */
  gap(axis: number, difference: number): number {
    const length = Math.abs(difference);
    return this.wraps[axis] ? Math.min(length, this.sizes[axis] - length) : length;
  }
}

shareable(Box, import.meta.url);

/** A discrete space whose sites have whole coordinates from 0, with y growing upward. */
export class Grid<C extends Component = never> extends DiscreteSpace<C> {
  /** The side of a site, for systems that work in lengths. */
  readonly spacing: number;

  constructor(
    engine: Engine,
    terms: readonly Term[],
    readonly tiling: 'square' | 'hexagonal',
    /** @internal */
    readonly box: Box,
    topology: Topology,
    options: DiscreteOptions & { readonly spacing?: number },
  ) {
    super(engine, 'grid', terms, topology, options);
    this.spacing = checkNumber('The spacing of a grid', options.spacing ?? 1, { above: 0 });
    addSiteColumns(this, {
      names: AXIS_NAMES.slice(0, box.shape.length),
      valueOf: (site, axis) => box.along(axis, site),
      siteOf: (values) => {
        const site = this.site(...(values as [number]));
        // Wrapping would hide a table that counts from 1, or is of a larger grid.
        if (values.every((value, axis) => value === box.along(axis, site))) return site;
        throw new InputError(
          `(${values.join(', ')}) is off the grid of ${box.shape.join(' × ')} sites. Coordinates are whole numbers from 0.`,
        );
      },
    });
  }

  /** The number of sites along each axis. */
  get shape(): readonly number[] {
    return this.box.shape;
  }

  /** Whether these coordinates are on the grid, or wrap onto it. */
  contains(x: number, y?: number, z?: number): boolean {
    return this.find(x, y, z) >= 0;
  }

  /** The site at these coordinates, which wrap where the grid does. Off the grid it throws. */
  site(x: number, y?: number, z?: number): Site {
    const site = this.find(x, y, z);
    if (site >= 0) return site;
    const given = [x, y, z].filter((value, axis) => axis < this.shape.length || value).map(show);
    throw new InputError(
      `(${given.join(', ')}) is off the grid of ${this.shape.join(' × ')} sites. Coordinates are whole numbers from 0.`,
    );
  }

  coordinates(place: Place): { x: number; y: number; z: number } {
    const { box } = this;
    const site = this.siteOf(place);
    return { x: box.along(0, site), y: box.along(1, site), z: box.along(2, site) };
  }

  /** Moves an agent by a difference of coordinates. Off the grid, or onto a full site, it throws. */
  moveBy(agent: Agent<C>, dx: number, dy = 0, dz = 0): void {
    const { x, y, z } = this.coordinates(agent);
    const whole = Number.isInteger(dx) && Number.isInteger(dy) && Number.isInteger(dz);
    const site = whole ? this.box.find(x + dx, y + dy, z + dz) : -1;
    if (site >= 0) return this.moveTo(agent, site);
    const shown = (values: number[]): string =>
      values
        .filter((value, axis) => axis < this.shape.length || value !== 0)
        .map(show)
        .join(', ');
    throw new InputError(
      `Agent ${agent.id} cannot move by (${shown([dx, dy, dz])}) from (${shown([x, y, z])}): that is off the grid of ${this.shape.join(' × ')} sites. Ask contains() first.`,
    );
  }

  protected override saveShape(): string {
    return `${this.shape.join(' × ')} ${this.tiling}`;
  }

  /** -1 off the grid. A coordinate that is left out is an error, since taking it as 0 would give a wrong site. */
  private find(x: number, y: number | undefined, z: number | undefined): Site {
    const { length } = this.box.shape;
    if (
      typeof x === 'number' &&
      (length < 2 || typeof y === 'number') &&
      (length < 3 || typeof z === 'number')
    )
      return this.box.find(x, y ?? 0, z ?? 0);
    throw new InputError(
      `This grid takes one number for each of ${AXIS_NAMES.slice(0, length).join(', ')}, but got (${[x, y, z].slice(0, length).map(show).join(', ')}).`,
    );
  }
}

/** The site at some coordinates, or -1. */
const find: SlotForm<Grid> = (b, self, args) => {
  const dimensions = b.peek(self, 'dimensions', ({ shape }) => shape.length);
  const [x, y, z] = [0, 1, 2].map((axis) =>
    axis < dimensions ? b.simple(args[axis]) : args[axis] ? b.number(args[axis]) : b.literal(0),
  );
  if (!x || !y || !z) return undefined;
  b.require(...[x, y, z].map((coordinate) => b.isNumber(coordinate)));
  return b.call('number', b.part(self, 'box'), 'find', x, y, z);
};

slotForms(Grid as { prototype: Grid }, {
  contains(b, self, args) {
    const site = b.number(find(b, self, args));
    return site && b.operate(site, '>=', 0);
  },
  site(b, self, args) {
    const site = b.number(find(b, self, args));
    if (site) b.require(b.operate(site, '>=', 0));
    return site;
  },
  coordinates(b, self, [place]) {
    const site = siteIn(b, self, place);
    const along = AXIS_NAMES.map((name, axis) => [
      name,
      site && b.call('number', b.part(self, 'box'), 'along', b.literal(axis), site),
    ]);
    return site && b.struct(Object.fromEntries(along));
  },
});
