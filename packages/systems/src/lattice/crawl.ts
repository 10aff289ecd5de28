import type { Agent, System } from '@morula/ecs-core';
import type { Site } from '@morula/spaces';
import { Cell } from '../cells/cell.js';
import { Binding } from './binding.js';
import { checkLattice, type Lattice, Motility } from './lattice.js';
import { Moves } from './moves.js';

/** The system of movement on a lattice, with its energies for rules and metrics. */
export interface Crawl extends System {
  /** The energy of two cells: -√(a₁ a₂) if they share a side and both live, and else 0. */
  pairEnergy(first: Agent, second: Agent): number;
  /** The sum of a cell's pair energies, where it is or if it were on another site. */
  energyOf(cell: Agent, site?: Site): number;
  /** The sum over all pairs. */
  energy(): number;
  /** The number of pairs of cells, living or dead, that share a side. */
  contacts(): number;
}

/**
 * Metropolis movement. In a random order, each living cell tries a move with chance motility × dt / spacing: to a random
 * side, if that is empty, and then with chance min(1, exp(its energy here - its energy there)). Where that first chance
 * would be above 1, the step is cut into rounds.
 */
export function crawl(grid: Lattice): Crawl {
  checkLattice('crawl()', grid);
  const { engine } = grid;
  engine.require([...grid.terms, Cell], Motility);
  const binding = new Binding(grid);
  const moves = new Moves(grid, binding);

  function energyOf(cell: Agent, site: Site = grid.siteOf(cell)): number {
    const others = binding.beside(grid.siteOf(site)).map((slot) => engine.sim.agentInSlot(slot));
    return (
      0 -
      binding.rootOf(cell) *
        others.reduce((sum, other) => sum + (other === cell ? 0 : binding.rootOf(other)), 0)
    );
  }

  return {
    name: 'crawl',
    energyOf,
    pairEnergy(first, second) {
      grid.siteOf(second);
      return binding.beside(grid.siteOf(first)).includes(second.slot)
        ? 0 - binding.rootOf(first) * binding.rootOf(second)
        : 0;
    },
    energy() {
      binding.refresh();
      return 0 - binding.overPairs((site, slot) => binding.bondsAt(site, slot));
    },
    contacts: () =>
      binding.overPairs((site) => binding.beside(site).filter((slot) => binding.cells.contains(slot)).length),
    attach(owner, post) {
      owner.checkOwns('The lattice of crawl()', grid);
      const spans = post.ownIntervals();
      return ({ dt, random }) => moves.step(random, dt, spans?.view);
    },
  };
}
