import { type Component, InputError, type Random, type Term } from '@morula/ecs-core';
import { checkNumber, checkOptions, declared, type Engine, type Part, show } from '@morula/ecs-core/internal';
import type { Point } from '../continuous/position.js';
import { type DiscreteOptions, DiscreteSpace, type Members, type Place } from '../discrete/discrete-space.js';
import { addSiteColumns } from '../discrete/site-column.js';
import type { Site } from '../discrete/topology.js';
import { type Pair, Regions } from './regions.js';

/** For `voronoi`. */
export interface VoronoiOptions extends DiscreteOptions {
  /** One center for each site, or a function that draws them. */
  readonly points: readonly Pair[] | ((random: Random) => readonly Pair[]);
  /** The lowest and the highest corner of the box at which polygons are cut. The default is a little beyond the points. */
  readonly bounds?: readonly [Pair, Pair];
}

function checkPair(what: string, pair: Pair): Pair {
  if (Array.isArray(pair) && pair.length === 2 && pair.every((value) => Number.isFinite(value))) return pair;
  throw new InputError(`${what} must be two finite numbers, such as [0.5, 2], but is ${show(pair)}.`);
}

/** A discrete space in which a site is the region nearest to one point. Two are adjacent if they share a side in the whole plane. */
export class Voronoi<C extends Component = never> extends DiscreteSpace<C> {
  /** @internal */
  declare readonly topology: Regions;

  constructor(
    engine: Engine,
    terms: readonly Term[],
    private readonly options: VoronoiOptions,
  ) {
    super(engine, 'mesh', terms, new Regions(), options);
    addSiteColumns(this);
  }

  /** The lowest and the highest corner of the box at which polygons are cut. */
  get bounds(): readonly [Pair, Pair] {
    const [left, bottom, right, top] = this.topology.extent;
    const margin = (Math.max(right - left, top - bottom) || 1) / 20;
    return (
      this.options.bounds ?? [
        [left - margin, bottom - margin],
        [right + margin, top + margin],
      ]
    );
  }

  center(place: Place): Point {
    return this.topology.center(this.siteOf(place));
  }

  /** The site whose region holds a point. */
  siteAt(point: Point): Site {
    const [x, y] = [point?.x, point?.y].map((value) => checkNumber('A coordinate of a point', value));
    return this.topology.nearest(this.siteOf(0), x, y);
  }

  /** The corners of a region within the bounds, counterclockwise. */
  polygon(place: Place): [x: number, y: number][] {
    return this.topology.polygon(this.siteOf(place), this.bounds);
  }

  /** The area of a region within the bounds. */
  area(place: Place): number {
    return this.topology.area(this.siteOf(place), this.bounds);
  }

  protected override makeShape(): void {
    const given = this.options.points;
    const points = typeof given === 'function' ? given(this.engine.random) : given;
    if (!Array.isArray(points) || points.length === 0)
      throw new InputError('A mesh needs a list of points, such as [[0, 0], [1, 2]].');
    const seen = new Map<string, number>();
    points.forEach((point, k) => {
      const key = checkPair(`Point ${k} of the mesh`, point).join(', ');
      if (seen.has(key))
        throw new InputError(
          `Points ${seen.get(key)} and ${k} of the mesh are both (${key}). Leave one out.`,
        );
      seen.set(key, k);
    });
    this.loadShape(points.flat());
    this.restart();
  }

  protected override saveShape(): Float64Array {
    return this.topology.points;
  }

  protected override loadShape(saved: unknown): void {
    this.topology.adopt(Float64Array.from(saved as ArrayLike<number>));
  }
}

/** A Voronoi mesh for the agents that have these components. Its sites exist from `populate` on. */
export function voronoi<const T extends Term | readonly Term[]>(
  members: T,
  options: VoronoiOptions,
): Part<Voronoi<Members<T>>> {
  checkOptions('A mesh', options, ['points', 'bounds', 'capacity']);
  if (options.bounds !== undefined) {
    const [low, high] = [0, 1].map((k) => checkPair('A corner of the bounds of a mesh', options.bounds![k]));
    for (const k of [0, 1]) checkNumber('The upper bound of a mesh', high[k], { above: low[k] });
  }
  return declared('a mesh', (engine) => new Voronoi(engine, [members].flat() as Term[], options));
}
