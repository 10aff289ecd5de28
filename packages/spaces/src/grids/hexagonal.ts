import { InputError, math, type Term } from '@morula/ecs-core';
import { checkOptions, declared, type Part } from '@morula/ecs-core/internal';
import type { Point } from '../continuous/position.js';
import type { Members } from '../discrete/discrete-space.js';
import type { Site, Topology } from '../discrete/topology.js';
import { Box, Grid, type GridOptions } from './grid.js';

/** Between two columns, where adjacent centers are 1 apart. */
const PITCH = Math.sqrt(3) / 2;

class Hexagons implements Topology {
  readonly end: number;
  readonly fixedAs: string;

  constructor(private readonly box: Box) {
    this.end = box.end;
    this.fixedAs = `hexagons ${box.sizes.join()} ${box.wraps.join()}`;
  }

  adjacent(site: Site): Site[] {
    const { box } = this;
    const [x, y] = [box.along(0, site), box.along(1, site)];
    const slant = x & 1 ? -1 : 1;
    const moves = [
      [0, -1],
      [0, 1],
      [-1, 0],
      [1, 0],
      [-1, slant],
      [1, slant],
    ];
    return moves.map(([dx, dy]) => box.find(x + dx, y + dy, 0)).filter((other) => other >= 0);
  }

  pattern(site: Site, radius: number): number {
    return 2 * this.box.pattern(site, radius) + (this.box.along(0, site) & 1);
  }

  center(site: Site): Point {
    return { x: PITCH * this.box.along(0, site), y: this.heightOf(site) };
  }

  distance(from: Site, to: Site): number {
    const { box } = this;
    const columns = box.gap(0, box.along(0, from) - box.along(0, to));
    return math.hypot(PITCH * columns, box.gap(1, this.heightOf(from) - this.heightOf(to)));
  }

  private heightOf(site: Site): number {
    return this.box.along(1, site) - (this.box.along(0, site) & 1) / 2;
  }
}

/** A plane of hexagons in columns, of which the odd ones sit half a site lower ("odd-q"). */
export function hexGrid<const T extends Term | readonly Term[]>(
  members: T,
  options: GridOptions,
): Part<Grid<Members<T>>> {
  checkOptions('A hexagonal grid', options, ['size', 'wrap', 'capacity']);
  const box = new Box(options);
  if (box.shape.length !== 2)
    throw new InputError('A hexagonal grid has two axes. Give it a size such as [40, 40].');
  if (box.wraps[0] && box.sizes[0] % 2 === 1) {
    throw new InputError(
      `Hexagons cannot wrap round an odd width, such as ${box.sizes[0]}. Make it even, or do not wrap x.`,
    );
  }
  return declared(
    'a hexagonal grid',
    (engine) => new Grid(engine, [members].flat() as Term[], 'hexagonal', box, new Hexagons(box), options),
  );
}
