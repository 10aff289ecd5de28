import { InputError } from '@morula/ecs-core';
import type { DiscreteSpace, Site } from '@morula/spaces';
import { DiscreteSpace as DiscreteSpaceClass, Grid, Network, Voronoi } from '@morula/spaces/extend';
import { extentOf } from '../color/scale.js';
import type { Scene } from '../portrayal/layer.js';
import { edgesOf } from './edges.js';
import { layoutOf, NODE_RADIUS } from './layout.js';

export type Corner = readonly [x: number, y: number];

/** Where the sites of a discrete space lie in a picture. */
export interface SiteMap {
  readonly scene: Scene;
  readonly center: (site: Site) => readonly number[];
  /** The radius of a disc round the center that stays within the site. */
  readonly room: (site: Site) => number;
  /** The share of that radius which agents take. */
  readonly fill: number;
  /** For a site that is a polygon, but not of a square grid. */
  readonly outline?: (site: Site) => readonly Corner[];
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
export function toColumns(points: readonly (readonly number[])[]): Float64Array[] {
  return [0, 1, 2].map((axis) => Float64Array.from(points, (point) => point[axis] ?? 0));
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

function mapGrid(grid: Grid): SiteMap {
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
  if (grid.tiling === 'square') return { scene, center, room: () => 0.5, fill: FILL };
  const [[reach]] = HEXAGON;
  const bounds: Scene['bounds'] = [
    [-reach, center(grid.site(width - 1, 0))[0] + reach],
    [width > 1 ? -1 : -0.5, height - 0.5],
    [0, 0],
  ];
  function outline(site: Site): Corner[] {
    const [x, y] = center(site);
    return HEXAGON.map(([dx, dy]) => [x + dx, y + dy]);
  }
  return { scene: { ...scene, bounds, boxed: false }, center, room: () => 0.5, fill: FILL, outline };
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
function mapMesh(mesh: Voronoi): SiteMap {
  const [[left, bottom], [right, top]] = mesh.bounds;
  const outlines = mesh.sites().map((site) => mesh.polygon(site));
  const middles = outlines.map(middleOf);
  const usual = median(middles.flatMap((middle) => middle?.room ?? [])) ?? 0;
  const bounds: Scene['bounds'] = [
    [left, right],
    [bottom, top],
    [0, 0],
  ];
  return {
    scene: { bounds, boxed: true, solid: false, lengthUnit: undefined, note: counted(mesh.size, 'site') },
    // A region that lies wholly beyond the bounds is not drawn.
    center: (site) => middles[site]?.center ?? [NaN, NaN, 0],
    room: (site) => Math.min(middles[site]?.room ?? 0, 0.8 * usual),
    fill: FILL,
    outline: (site) => outlines[site],
  };
}

/** Sites as discs: at the topology's own centers, or else laid out by their edges. */
function mapNodes(space: DiscreteSpace): SiteMap {
  const sites = space.sites();
  const { ends } = edgesOf(space);
  const placed = space.topology.center !== undefined;
  const columns = placed ? toColumns(sites.map((site) => givenCenter(space, site))) : layoutOf(space, ends);
  const indices = new Map(sites.map((site, index) => [site, index]));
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
    center: (site) => columns.map((column) => column[indices.get(site)!]),
    room: () => room,
    fill: 1,
  };
}

export function mapOf(space: DiscreteSpace): SiteMap {
  if (space instanceof Grid) return mapGrid(space);
  return space instanceof Voronoi ? mapMesh(space) : mapNodes(space);
}
