import { type Component, InputError, type Random, type Term } from '@morula/ecs-core';
import { checkNumber, checkOptions, type Engine, type Part, show } from '@morula/ecs-core/extend';
import { Delaunay } from 'd3-delaunay';
import type { Point } from '../continuous/position.js';
import { type DiscreteOptions, DiscreteSpace, type Members, type Place } from '../discrete/discrete-space.js';
import type { Site, Topology } from '../discrete/topology.js';

type Pair = readonly [x: number, y: number];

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

class Regions implements Topology {
  points: Float64Array = new Float64Array(0);
  /** Left, bottom, right and top of the points. */
  extent = [0, 0, 0, 0];
  /** The triangulation has fixed tolerances, so it is given the points times a power of two that makes them span about 1000. */
  scale = 1;
  delaunay: Delaunay<Delaunay.Point> | undefined;
  private neighbors: Site[][] = [];

  get end(): number {
    return this.points.length / 2;
  }

  adjacent(site: Site): Site[] {
    return this.neighbors[site];
  }

  center(site: Site): Point {
    return { x: this.points[2 * site], y: this.points[2 * site + 1] };
  }

  adopt(points: Float64Array): void {
    this.points = points;
    const extent = (this.extent = [Infinity, Infinity, -Infinity, -Infinity]);
    points.forEach((value, k) => {
      extent[k & 1] = Math.min(extent[k & 1], value);
      extent[2 + (k & 1)] = Math.max(extent[2 + (k & 1)], value);
    });
    const span = checkNumber(
      'The width of a mesh',
      Math.max(extent[2] - extent[0], extent[3] - extent[1]) || 1,
    );
    for (this.scale = 1; span * this.scale > 1024;) this.scale /= 2;
    while (span * this.scale < 512) this.scale *= 2;
    const delaunay = (this.delaunay = new Delaunay(points.map((value) => value * this.scale)));
    const sets = Array.from(
      { length: this.end },
      (_, site) => new Set(this.end > 1 ? delaunay.neighbors(site) : []),
    );
    const lost = sets.findIndex((set) => set.size === 0 || set.has(-1));
    if (lost >= 0 && this.end > 1)
      throw new InputError(`Point ${lost} of the mesh is too near another to tell apart. Leave it out.`);
    if (!('collinear' in delaunay)) this.dropCorners(delaunay, sets);
    this.neighbors = sets.map((set) => [...set]);
  }

  /** Where four points lie on a circle, as in a square lattice, two regions of an edge touch only at a corner. */
  private dropCorners({ triangles, halfedges }: Delaunay<Delaunay.Point>, sets: Set<Site>[]): void {
    const { points } = this;
    const corner = (edge: number, turn: number): Site => triangles[edge - (edge % 3) + ((edge + turn) % 3)];
    halfedges.forEach((twin, edge) => {
      if (twin < edge) return;
      const [a, b] = [corner(edge, 0), corner(edge, 1)];
      // The shared side is as long as the edge times half the sum of these cotangents.
      const [first, second] = [corner(edge, 2), corner(twin, 2)].map((apex) => {
        const [ax, ay, bx, by] = [a, b].flatMap((end) =>
          [0, 1].map((k) => points[2 * end + k] - points[2 * apex + k]),
        );
        return (ax * bx + ay * by) / Math.abs(ax * by - ay * bx);
      });
      if (!(Math.abs(first + second) < 1e-10)) return;
      sets[a].delete(b);
      sets[b].delete(a);
    });
  }
}

/** A discrete space in which a site is the region nearest to one point. Two are adjacent if they share a side in the whole plane. */
export class Voronoi<C extends Component = never> extends DiscreteSpace<C> {
  declare readonly topology: Regions;
  private diagram: ReturnType<Delaunay<Delaunay.Point>['voronoi']> | undefined;

  constructor(
    engine: Engine,
    terms: readonly Term[],
    private readonly options: VoronoiOptions,
  ) {
    super(engine, 'mesh', terms, new Regions(), options);
    const { occupancy } = this.board;
    engine.extraColumns.push({
      name: 'site',
      valueAt: (slot) => (occupancy.siteOf(slot) < 0 ? null : occupancy.siteOf(slot)),
    });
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
  siteAt({ x, y = 0 }: Point): Site {
    const { delaunay, scale } = this.topology;
    this.siteOf(0);
    return delaunay!.find(checkNumber('A coordinate', x) * scale, checkNumber('A coordinate', y) * scale);
  }

  /** The corners of a region within the bounds, counterclockwise. */
  polygon(place: Place): [x: number, y: number][] {
    const site = this.siteOf(place);
    const { delaunay, scale } = this.topology;
    this.diagram ??= delaunay!.voronoi(this.bounds.flat().map((value) => value * scale) as Delaunay.Bounds);
    return (this.diagram.cellPolygon(site) ?? []).slice(1).map(([x, y]) => [x / scale, y / scale]);
  }

  area(place: Place): number {
    const corners = this.polygon(place);
    const twice = corners.reduce((sum, [x, y], k) => {
      const [nextX, nextY] = corners[(k + 1) % corners.length];
      return (
        sum + (x - corners[0][0]) * (nextY - corners[0][1]) - (nextX - corners[0][0]) * (y - corners[0][1])
      );
    }, 0);
    return Math.abs(twice) / 2;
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
    this.diagram = undefined;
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
  return { attach: (engine) => new Voronoi(engine, [members].flat() as Term[], options) };
}
