import { InputError } from '@morula/ecs-core';
import type { DiscreteSpace, Site } from '@morula/spaces';
import { DiscreteSpace as DiscreteSpaceClass, Grid, Network, Voronoi } from '@morula/spaces/internal';
import { extentOf } from '../color/scale.js';
import { gather } from '../portrayal/crowd.js';
import type { PolygonsLayer, Scene } from '../portrayal/layer.js';
import { type Edges, edgesOf } from './edges.js';
import { layoutOf, NODE_RADIUS } from './layout.js';

type Corner = readonly [x: number, y: number];
type Outlines = Pick<PolygonsLayer, 'corners' | 'starts'>;

interface Geometry {
  readonly scene: Scene;
  /** The x, the y and the z of the middles of some sites, in new arrays. */
  readonly centers: (sites: Int32Array) => Float64Array[];
  /** For each, the radius of a disc round the center that stays within the site, in a new array. */
  readonly rooms: (sites: Int32Array) => Float64Array;
  /** The share of that radius which agents take. */
  readonly fill: number;
  /** Of all sites, if they are polygons but not of a square grid. */
  readonly outlines?: () => Outlines;
}

/** Where the sites of a discrete space lie in a picture. What is of all sites is kept, and must not be changed. */
export interface SiteMap extends Geometry {
  readonly sites: () => Int32Array;
  readonly edges: () => Edges;
  /** The centers and rooms of all sites. */
  readonly nodes: () => { positions: Float64Array[]; radii: Float64Array };
}

const FILL = 0.88;

/** The corners of a hexagon whose sides are 1 apart. */
const HEXAGON = Array.from({ length: 6 }, (_, k) =>
  [Math.cos, Math.sin].map((part) => part((k * Math.PI) / 3) / Math.sqrt(3)),
);

export function checkDiscrete(portrayal: string, space: unknown): DiscreteSpace {
  if (space instanceof DiscreteSpaceClass) return space;
  throw new InputError(`${portrayal} takes a grid, a network or another discrete space, made by sim.add().`);
}

/** The x, the y and the z of some points. */
function toColumns(points: readonly (readonly number[])[]): Float64Array[] {
  return [0, 1, 2].map((axis) => Float64Array.from(points, (point) => point[axis] ?? 0));
}

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

function toOutlines(polygons: readonly (readonly Corner[])[]): Outlines {
  const starts = new Int32Array(polygons.length + 1);
  polygons.forEach(({ length }, k) => (starts[k + 1] = starts[k] + length));
  return { corners: toColumns(polygons.flat()).slice(0, 2), starts };
}

/** @param columns by site */
function centersIn(columns: readonly Float64Array[]): Geometry['centers'] {
  return (sites) => columns.map((column) => gather(column, sites));
}

function sameRoom(room: number): Geometry['rooms'] {
  return ({ length }) => new Float64Array(length).fill(room);
}

/** A grid can have too many sites for a table of them. */
function squareCenters(sites: Int32Array, width: number, height: number): Float64Array[] {
  const [x, y, z] = [0, 1, 2].map(() => new Float64Array(sites.length));
  for (let k = 0; k < sites.length; k++) {
    const row = (sites[k] / width) | 0;
    const plane = row < height ? 0 : (row / height) | 0;
    x[k] = sites[k] - row * width;
    y[k] = row - plane * height;
    z[k] = plane;
  }
  return [x, y, z];
}

function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}

function median(values: readonly number[]): number | undefined {
  return Float64Array.from(values).toSorted()[values.length >> 1];
}

function givenCenter({ topology }: DiscreteSpace, site: Site): number[] {
  const { x, y = 0, z = 0 } = topology.center!(site);
  return [x, y, z];
}

function mapGrid(grid: Grid): Geometry {
  const [width, height = 1, depth = 1] = grid.shape;
  const center = (site: Site): number[] => givenCenter(grid, site);
  const scene: Scene = {
    // A long line of sites is drawn as a strip.
    bounds: [
      [-0.5, width - 0.5],
      grid.shape.length === 1 && width > 40 ? [-width / 80, width / 80] : [-0.5, height - 0.5],
      [-0.5, depth - 0.5],
    ],
    boxed: true,
    solid: depth > 1,
    lengthUnit: null,
    note: grid.shape.length > 1 ? `${grid.shape.join(' × ')} sites` : counted(width, 'site'),
  };
  const common = { rooms: sameRoom(0.5), fill: FILL };
  if (grid.tiling === 'square')
    return { scene, centers: (sites) => squareCenters(sites, width, height), ...common };
  const [[reach]] = HEXAGON;
  const bounds: Scene['bounds'] = [
    [-reach, center(grid.site(width - 1, 0))[0] + reach],
    [width > 1 ? -1 : -0.5, height - 0.5],
    [0, 0],
  ];
  const middles = grid.sites().map(center);
  return {
    scene: { ...scene, bounds, boxed: false },
    centers: centersIn(toColumns(middles)),
    outlines: once(() => toOutlines(middles.map(([x, y]) => HEXAGON.map(([dx, dy]) => [x + dx, y + dy])))),
    ...common,
  };
}

/** A convex polygon's centroid, and its distance from the nearest side. */
function middleOf(corners: readonly Corner[]): { center: number[]; room: number } | undefined {
  const [left, low] = corners[0] ?? [];
  const sides = corners.map(([x0, y0], k) => {
    const [x1, y1] = corners[(k + 1) % corners.length];
    return [x0 - left, y0 - low, x1 - left, y1 - low];
  });
  let [x, y, area] = [0, 0, 0];
  for (const [x0, y0, x1, y1] of sides) {
    const cross = x0 * y1 - x1 * y0;
    [x, y, area] = [x + (x0 + x1) * cross, y + (y0 + y1) * cross, area + cross];
  }
  if (area === 0) return undefined;
  [x, y] = [x / (3 * area), y / (3 * area)];
  const gaps = sides.map(
    ([x0, y0, x1, y1]) =>
      Math.abs((x1 - x0) * (y - y0) - (y1 - y0) * (x - x0)) / Math.hypot(x1 - x0, y1 - y0),
  );
  return { center: [left + x, low + y, 0], room: extentOf(gaps)[0] };
}

/** Agents stand at a region's centroid, because its own point can lie next to a side. */
function mapMesh(mesh: Voronoi): Geometry {
  const [[left, bottom], [right, top]] = mesh.bounds;
  const outlines = mesh.sites().map((site) => mesh.polygon(site));
  const middles = outlines.map(middleOf);
  const usual = median(middles.flatMap((middle) => middle?.room ?? [])) ?? 0;
  const rooms = Float64Array.from(middles, (middle) => Math.min(middle?.room ?? 0, 0.8 * usual));
  const bounds: Scene['bounds'] = [
    [left, right],
    [bottom, top],
    [0, 0],
  ];
  return {
    scene: { bounds, boxed: true, solid: false, lengthUnit: undefined, note: counted(mesh.size, 'site') },
    // A region that lies wholly beyond the bounds is not drawn.
    centers: centersIn(toColumns(middles.map((middle) => middle?.center ?? [NaN, NaN, 0]))),
    rooms: (sites) => gather(rooms, sites),
    fill: FILL,
    outlines: once(() => toOutlines(outlines)),
  };
}

/** Sites as discs: at the topology's own centers, or else laid out by their edges. */
function mapNodes(space: DiscreteSpace, { ends }: Edges): Geometry {
  const sites = space.sites();
  const placed = space.topology.center !== undefined;
  const columns = placed ? toColumns(sites.map((site) => givenCenter(space, site))) : layoutOf(space, ends);
  const bySite = columns.map(() => new Float64Array(space.end));
  sites.forEach((site, index) => columns.forEach((column, axis) => (bySite[axis][site] = column[index])));
  const extents = columns.map(extentOf);
  const side = Math.max(...extents.map(([min, max]) => max - min)) || 1;
  const spacing = side / Math.sqrt(Math.max(1, sites.length));
  const lengths = Array.from({ length: ends.length / 2 }, (_, k) =>
    Math.hypot(...columns.map((column) => column[ends[2 * k]] - column[ends[2 * k + 1]])),
  );
  const room = placed
    ? 0.4 * Math.min(median(lengths) || spacing, spacing)
    : Math.min(side / 28, Math.max(NODE_RADIUS, 0.2 * spacing));
  return {
    scene: {
      bounds: extents.map(([min, max]) => [min - room, max + room]),
      boxed: false,
      solid: extents[2][0] < extents[2][1],
      lengthUnit: placed ? undefined : null,
      note:
        space instanceof Network
          ? `${counted(space.size, 'node')},  ${counted(space.edgeCount, 'edge')}`
          : counted(space.size, 'site'),
    },
    centers: centersIn(bySite),
    rooms: sameRoom(room),
    fill: 1,
  };
}

function geometryOf(space: DiscreteSpace, edges: () => Edges): Geometry {
  if (space instanceof Grid) return mapGrid(space);
  return space instanceof Voronoi ? mapMesh(space) : mapNodes(space, edges());
}

const latest = new WeakMap<object, { revision: number; map: SiteMap }>();

/** It is kept until the topology changes. */
export function mapOf(space: DiscreteSpace): SiteMap {
  const { revision } = space.board;
  const known = latest.get(space);
  if (known?.revision === revision) return known.map;
  const sites = once(() => Int32Array.from(space.sites()));
  const edges = once(() => edgesOf(space));
  const geometry = geometryOf(space, edges);
  const nodes = once(() => ({ positions: geometry.centers(sites()), radii: geometry.rooms(sites()) }));
  const map = { ...geometry, sites, edges, nodes };
  latest.set(space, { revision, map });
  return map;
}
