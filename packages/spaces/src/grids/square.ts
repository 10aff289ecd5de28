import { math, type Term } from '@morula/ecs-core';
import { checkChoice, checkOptions, declared, type Part } from '@morula/ecs-core/internal';
import type { Point } from '../continuous/position.js';
import type { Members } from '../discrete/discrete-space.js';
import type { Site, Topology } from '../discrete/topology.js';
import { Box, Grid, type GridOptions } from './grid.js';

/** For `grid`. */
export interface SquareGridOptions extends GridOptions {
  /** A move goes to any site that touches (`'moore'`, the default), or only across a side (`'von-neumann'`). */
  readonly neighborhood?: 'moore' | 'von-neumann';
  /** The side of a site in the model's unit of length, for motility and substrates. Coordinates and distances count sites. The default is 1. */
  readonly spacing?: number;
}

class Squares implements Topology {
  readonly end: number;
  readonly fixedAs: string;

  constructor(
    private readonly box: Box,
    private readonly diagonals: boolean,
  ) {
    this.end = box.end;
    this.fixedAs = `squares ${box.sizes.join()} ${box.wraps.join()} ${diagonals}`;
  }

  adjacent(site: Site): Site[] {
    return this.within(site, 1);
  }

  within(site: Site, radius: number): Site[] {
    const { box, diagonals } = this;
    const sites = [];
    const [x, y, z] = [0, 1, 2].map((axis) => box.along(axis, site));
    const [reachX, reachY, reachZ] = box.sizes.map((size, axis) =>
      Math.min(radius, box.wraps[axis] ? size >> 1 : size - 1),
    );
    for (let dz = -reachZ; dz <= reachZ; dz++) {
      for (let dy = -reachY; dy <= reachY; dy++) {
        const reach = diagonals ? reachX : Math.min(reachX, radius - Math.abs(dy) - Math.abs(dz));
        for (let dx = -reach; dx <= reach; dx++) sites.push(box.find(x + dx, y + dy, z + dz));
      }
    }
    return sites.filter((other) => other >= 0);
  }

  pattern(site: Site, radius: number): number {
    return this.box.pattern(site, radius);
  }

  center(site: Site): Point {
    const { box } = this;
    return { x: box.along(0, site), y: box.along(1, site), z: box.along(2, site) };
  }

  distance(from: Site, to: Site): number {
    const { box } = this;
    const gap = (axis: number): number => box.gap(axis, box.along(axis, from) - box.along(axis, to));
    return math.hypot(gap(0), gap(1), gap(2));
  }
}

/** A grid of squares or cubes in 1 to 3 dimensions, for the agents that have these components. */
export function grid<const T extends Term | readonly Term[]>(
  members: T,
  options: SquareGridOptions,
): Part<Grid<Members<T>>> {
  checkOptions('A grid', options, ['size', 'wrap', 'neighborhood', 'capacity', 'spacing']);
  const kind = checkChoice('The neighborhood of a grid', options.neighborhood ?? 'moore', [
    'moore',
    'von-neumann',
  ]);
  const box = new Box(options);
  const squares = new Squares(box, kind === 'moore');
  return declared(
    'a grid',
    (engine) => new Grid(engine, [members].flat() as Term[], 'square', box, squares, options),
  );
}
