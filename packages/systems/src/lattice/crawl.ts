import { type Agent, InputError, math, type Random, type System } from '@morula/ecs-core';
import type { Site } from '@morula/spaces';
import { Cell } from '../cells/cell.js';
import { Binding } from './binding.js';
import { checkLattice, type Lattice, Motility, refuseValue } from './lattice.js';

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

const MAX_ROUNDS = 10_000;

/**
 * Metropolis movement. In a random order, each living cell tries a move with chance motility × dt / spacing: to a random
 * side, if that is empty, and then with chance min(1, exp(its energy here - its energy there)). Where that first chance
 * would be above 1, the step is cut into rounds.
 */
export function crawl(grid: Lattice): Crawl {
  checkLattice('crawl()', grid);
  const { engine, spacing } = grid;
  const { occupancy } = grid.board;
  engine.require([...grid.terms, Cell], Motility);
  const binding = new Binding(grid);
  const motilities = engine.column(Motility.motility);
  /** Pairs of slot and target, in the order of their turns. */
  const attempts = engine.memory.allocate('the moves of cells', Int32Array);

  /**
   * Draws who tries a move and where to, which no earlier move can change. Returns their number, or, negated, the
   * largest chance if that is above 1.
   */
  function lineUp(random: Random, dt: number, spans: Float64Array | undefined, rounds: number): number {
    const slots = binding.cells.slots().view;
    const { dead } = engine.sim.columns(Cell);
    const { steps } = binding;
    const sides = binding.sides.view;
    const list = attempts.view;
    let count = 0;
    for (let k = 0, end = binding.cells.size; k < end; k++) {
      const slot = slots[k];
      const chance = (motilities.view[slot] * (spans === undefined ? dt : spans[slot])) / (spacing * rounds);
      const site = occupancy.siteOf(slot);
      if (chance === 0 || dead[slot] === 1 || site < 0 || !random.chance(Math.min(chance, 1))) continue;
      const side = random.int(steps.length);
      if (((sides[site] >> side) & 1) === 0) continue;
      const turn = 2 * random.int(count + 1);
      list[2 * count] = list[turn];
      list[2 * count++ + 1] = list[turn + 1];
      list[turn] = slot;
      list[turn + 1] = site + steps[side];
    }
    return count;
  }

  function takeTurns(random: Random, count: number): void {
    const list = attempts.view;
    const last = occupancy.last.view;
    const roots = binding.roots.view;
    for (let k = 0; k < 2 * count; k += 2) {
      const target = list[k + 1];
      if (last[target] !== 0) continue;
      const slot = list[k];
      const rise =
        roots[slot] > 0
          ? roots[slot] * (binding.around(occupancy.siteOf(slot), slot) - binding.around(target, slot))
          : 0;
      if (rise > 0 && !random.chance(math.exp(-rise))) continue;
      occupancy.lift(slot);
      occupancy.put(slot, target);
    }
  }

  /** The rounds into which a step must be cut; 0 if no cell moves. */
  function roundsFor(dt: number, spans: Float64Array | undefined): number {
    const slots = binding.cells.slots().view;
    let most = 0;
    for (let k = 0, end = binding.cells.size; k < end; k++) {
      const motility = motilities.view[slots[k]];
      if (!(motility >= 0 && motility < Infinity)) refuseValue(engine, 'motility', slots[k], motility);
      most = Math.max(most, motility * (spans === undefined ? dt : spans[slots[k]]));
    }
    const rounds = Math.ceil((most / spacing) * (1 - 1e-12));
    if (rounds <= MAX_ROUNDS) return rounds;
    throw new InputError(
      `A cell would try ${rounds} moves in a step of ${dt}. Use a step of at most ${(dt * MAX_ROUNDS) / rounds}, or check the units of motility.`,
    );
  }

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
      return 0 - binding.overPairs((site, slot) => binding.roots.view[slot] * binding.around(site, slot));
    },
    contacts: () =>
      binding.overPairs((site) => binding.beside(site).filter((slot) => binding.cells.contains(slot)).length),
    attach(owner, post) {
      owner.checkOwns('The lattice of crawl()', grid);
      const spans = post.ownIntervals();
      return ({ dt, random }) => {
        const rounds = roundsFor(dt, spans?.view);
        if (rounds === 0) return;
        attempts.ensure(2 * binding.cells.size);
        binding.refresh();
        for (let round = 0; round < rounds; round++)
          takeTurns(random, lineUp(random, dt, spans?.view, rounds));
      };
    },
  };
}
