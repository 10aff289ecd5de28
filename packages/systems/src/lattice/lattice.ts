import { component, f64, InputError } from '@morula/ecs-core';
import type { Engine } from '@morula/ecs-core/internal';
import type { Grid } from '@morula/spaces';

/** A square grid, whatever its agents are. For `crawl` and `divide` it must have a capacity of 1, and not wrap. */
export interface Lattice extends Pick<Grid, 'tiling' | 'shape' | 'spacing' | 'siteOf'> {}

/** @internal */
export interface Lattice extends Pick<Grid, 'engine' | 'board' | 'box' | 'terms'> {}

/** In length per unit of time: a cell tries a move at the rate motility / spacing. */
export const Motility = component('Motility', { motility: f64 });

/** Two living cells that share a side have the energy -√(a₁ a₂), in units of the temperature. */
export const Affinity = component('Affinity', { affinity: f64 });

/** How far from a dividing cell an empty site may be, in sites. In 2D, 1 reaches its 4 sides, 1.5 its corners too, and 2 lets it push. */
export const Displacement = component('Displacement', { displacementLimit: f64.default(1) });

export function checkLattice(owner: string, grid: Lattice): void {
  if (grid?.tiling === 'square' && grid.board.capacity === 1 && !grid.box.wraps.includes(true)) return;
  throw new InputError(`${owner} needs a lattice: a square grid with a capacity of 1 that does not wrap.`);
}

export function refuseValue(engine: Engine, name: string, slot: number, value: number): never {
  throw new InputError(
    `The ${name} of agent ${engine.store.slots.ids.view[slot]} is ${value}, and must be a finite number of at least 0.`,
  );
}
