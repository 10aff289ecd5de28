import { InputError } from '@morula/ecs-core';
import { checkNumber } from '@morula/ecs-core/internal';
import { Delaunay } from 'd3-delaunay';
import type { Point } from '../continuous/position.js';
import type { Site, Topology } from '../discrete/topology.js';

export type Pair = readonly [x: number, y: number];

/** How far rounding may have moved a point, as a share of the largest coordinate. */
const BLUR = 16 * Number.EPSILON;
/** Two points must be this many times their blur apart, or their angles mean nothing. */
const CLEARANCE = 256;
/** Points that stray from a line by less than this share of their spacing lie on it: the triangulation would lose some. */
const STRAIGHT = 1e-7;
/** In scaled lengths. Seen from farther away, rounding would hide the regions. */
const HORIZON = 1e12;

const dot = (a: Pair, b: Pair): number => a[0] * b[0] + a[1] * b[1];
const cross = (a: Pair, b: Pair): number => a[0] * b[1] - a[1] * b[0];
const lengthOf = (a: Pair): number => Math.sqrt(dot(a, a));

/**
 * The Voronoi regions of some points. Points that lie on one line or one circle but for rounding count as lying on
 * it, so a lattice has the same neighbors however it is turned, shifted or scaled.
 */
export class Regions implements Topology {
  points: Float64Array = new Float64Array(0);
  /** Left, bottom, right and top of the points. */
  extent = [0, 0, 0, 0];
  /** The triangulation has fixed tolerances, so all lengths are taken times a power of two that makes the span about 1000. */
  private scale = 1;
  /** In scaled lengths. */
  private blur = 0;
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

  distance(from: Site, to: Site): number {
    return lengthOf(this.way(from, to)) / this.scale;
  }

  adopt(points: Float64Array): void {
    this.points = points;
    const extent = (this.extent = [Infinity, Infinity, -Infinity, -Infinity]);
    points.forEach((value, k) => {
      extent[k & 1] = Math.min(extent[k & 1], value);
      extent[2 + (k & 1)] = Math.max(extent[2 + (k & 1)], value);
    });
    const [width, height] = [extent[2] - extent[0], extent[3] - extent[1]];
    const span = checkNumber('The width of a mesh', Math.max(width, height) || 1, {
      min: 1e-300,
      max: 1e300,
    });
    for (this.scale = 1; span * this.scale > 1024;) this.scale /= 2;
    while (span * this.scale < 512) this.scale *= 2;
    this.blur = BLUR * Math.max(...extent.map(Math.abs)) * this.scale;

    const axis = width >= height ? 0 : 1;
    const row = Array.from({ length: this.end }, (_, site) => site).toSorted(
      (a, b) => points[2 * a + axis] - points[2 * b + axis],
    );
    const sides =
      (!this.isStraight(row) && this.triangulate()) || row.slice(1).map((site, k) => [row[k], site]);
    this.neighbors = row.map(() => []);
    for (const [a, b] of sides) {
      this.checkApart(a, b);
      this.neighbors[a].push(b);
      this.neighbors[b].push(a);
    }
    const lost = this.neighbors.findIndex((sites) => sites.length === 0);
    if (lost >= 0 && this.end > 1)
      throw new InputError(`Point ${lost} of the mesh is too near another to tell apart. Leave it out.`);
  }

  /** The site nearest to a point, found by walking toward it from `start`. */
  nearest(start: Site, x: number, y: number): Site {
    // Rounding could lead round in a circle where several regions meet.
    for (const visited = new Set<Site>(); ;) {
      const site = start;
      visited.add(site);
      const target = this.wayTo(site, x, y);
      let most = 0;
      for (const other of this.neighbors[site]) {
        const gain = this.beyond(site, other, target);
        if (gain > most && !visited.has(other)) [start, most] = [other, gain];
      }
      if (start === site) return site;
    }
  }

  polygon(site: Site, bounds: readonly [Pair, Pair]): [x: number, y: number][] {
    const { points, scale } = this;
    return this.outline(site, bounds).map(([x, y]) => [
      points[2 * site] + x / scale,
      points[2 * site + 1] + y / scale,
    ]);
  }

  area(site: Site, bounds: readonly [Pair, Pair]): number {
    const corners = this.outline(site, bounds);
    const twice = corners.reduce(
      (sum, corner, k) => sum + cross(corner, corners[(k + 1) % corners.length]),
      0,
    );
    return Math.abs(twice) / 2 / this.scale / this.scale;
  }

  /** The box, cut at the border with each neighbor: scaled, and seen from the site's own point. */
  private outline(site: Site, [[left, bottom], [right, top]]: readonly [Pair, Pair]): Pair[] {
    let corners = [
      this.wayTo(site, left, bottom),
      this.wayTo(site, right, bottom),
      this.wayTo(site, right, top),
      this.wayTo(site, left, top),
    ];
    for (const other of this.neighbors[site]) {
      corners = corners.flatMap((from, k, all): Pair[] => {
        const to = all[(k + 1) % all.length];
        const [a, b] = [this.beyond(site, other, from), this.beyond(site, other, to)];
        const kept = a <= 0 ? [from] : [];
        if (!((a < 0 && b > 0) || (a > 0 && b < 0))) return kept;
        const share = a / (a - b);
        return [...kept, [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])]];
      });
    }
    return corners.length < 3 ? [] : corners;
  }

  /** Half of how much smaller a place's squared distance is from `other` than from `site`, from which it is seen. */
  private beyond(site: Site, other: Site, place: Pair): number {
    const way = this.way(site, other);
    return dot(way, place) - dot(way, way) / 2;
  }

  private isStraight(row: readonly Site[]): boolean {
    const line = this.way(row[0], row[row.length - 1]);
    const gap = row
      .slice(1)
      .reduce((least, site, k) => Math.min(least, this.distance(row[k], site)), Infinity);
    const slack = Math.max(2 * this.blur, STRAIGHT * gap * this.scale) * lengthOf(line);
    return row.every((site) => !(Math.abs(cross(line, this.way(row[0], site))) > slack));
  }

  /** The pairs of regions that share a side, or nothing if the triangulation finds the points to be on a line. */
  private triangulate(): Site[][] | undefined {
    const { points, extent, scale } = this;
    const delaunay = new Delaunay(points.map((value, k) => (value - extent[k & 1]) * scale));
    if ('collinear' in delaunay) return undefined;
    const { triangles, halfedges } = delaunay;
    const corner = (edge: number, turn: number): Site => triangles[edge - (edge % 3) + ((edge + turn) % 3)];
    const sides: Site[][] = [];
    halfedges.forEach((twin, edge) => {
      if (twin > edge) return;
      const [a, b] = [corner(edge, 0), corner(edge, 1)];
      this.checkApart(a, b);
      const apexes = twin < 0 ? [corner(edge, 2)] : [corner(edge, 2), corner(twin, 2)];
      if (this.shareSide(a, b, apexes)) sides.push([a, b]);
    });
    return sides;
  }

  /** The side that two regions share shrinks to nothing as the angles across their edge come to add up to 180°. */
  private shareSide(a: Site, b: Site, apexes: readonly Site[]): boolean {
    let [cos, sin, doubt] = [1, 0, 0];
    for (const apex of apexes) {
      const [p, q] = [this.way(apex, a), this.way(apex, b)];
      const lengths = lengthOf(p) * lengthOf(q);
      const [c, s] = [dot(p, q) / lengths, Math.abs(cross(p, q)) / lengths];
      [cos, sin] = [cos * c - sin * s, sin * c + cos * s];
      doubt += this.blur / lengthOf(p) + this.blur / lengthOf(q);
    }
    return cos > 0 || sin > doubt;
  }

  private checkApart(a: Site, b: Site): void {
    if (lengthOf(this.way(a, b)) > CLEARANCE * this.blur) return;
    throw new InputError(
      `Points ${Math.min(a, b)} and ${Math.max(a, b)} of the mesh are too near to tell apart. Leave one out.`,
    );
  }

  private way(from: Site, to: Site): Pair {
    const { points, scale } = this;
    return [(points[2 * to] - points[2 * from]) * scale, (points[2 * to + 1] - points[2 * from + 1]) * scale];
  }

  private wayTo(from: Site, x: number, y: number): Pair {
    const { points, scale } = this;
    const way: Pair = [(x - points[2 * from]) * scale, (y - points[2 * from + 1]) * scale];
    if (lengthOf(way) <= HORIZON) return way;
    throw new InputError(
      `(${x}, ${y}) is over a billion times the width of the mesh away from it. Stay nearer.`,
    );
  }
}
