import type { Agent } from '@morula/ecs-core';
import { type Block, type Query, sumOf } from '@morula/ecs-core/internal';
import type { Site } from '@morula/spaces';
import { Cell } from '../cells/cell.js';
import { Affinity, type Lattice, refuseValue } from './lattice.js';

/** The bits of the sides within a plane. */
const FLAT = 15;

/** The energy of the cells on a lattice, at the level of slots. */
export class Binding {
  /** The differences of site to the sides: down and up each axis in turn. */
  readonly steps: Int32Array;
  /** By site: a bit for each of those that stays on the lattice. */
  readonly sides: Block<Uint8Array>;
  /** By slot: the root of the affinity; 0 for dead cells, other agents and nobody. It holds from `refresh` on. */
  readonly roots: Block<Float64Array>;
  readonly cells: Query;
  private readonly affinities: Block<Float64Array>;
  private readonly last: Block<Int32Array>;
  /** The number of sites in each. */
  private readonly row: number;
  private readonly plane: number;

  constructor(private readonly grid: Lattice) {
    const { engine, box, terms } = grid;
    const [nx, ny] = box.sizes;
    this.last = grid.board.occupancy.last;
    this.row = nx;
    this.plane = nx * ny;
    this.steps = Int32Array.from([-1, 1, -nx, nx, -nx * ny, nx * ny].slice(0, 2 * box.shape.length));
    this.sides = engine.memory.allocate('the sides of the lattice', Uint8Array, box.end);
    const bitsOf = (axis: number, at: number): number =>
      (+(at > 0) | (+(at < box.sizes[axis] - 1) << 1)) << (2 * axis);
    for (let site = 0, sides = this.sides.view; site < box.end; site += nx) {
      const across = bitsOf(1, box.along(1, site)) | bitsOf(2, box.along(2, site));
      for (let x = 0; x < nx; x++) sides[site + x] = across | bitsOf(0, x);
    }
    this.roots = engine.perSlot('the binding of cells', Float64Array);
    engine.require([...terms, Cell], Affinity);
    this.cells = engine.query([...terms, Cell]);
    this.affinities = engine.column(Affinity.affinity);
  }

  refresh(): void {
    const { engine, board } = this.grid;
    const slots = this.cells.slots().view;
    const { dead } = engine.sim.columns(Cell);
    const roots = this.roots.view;
    const affinities = this.affinities.view;
    const count = this.cells.size;
    if (board.members.size > count) roots.fill(0);
    for (let k = 0; k < count; k++) {
      const slot = slots[k];
      const affinity = affinities[slot];
      if (!(affinity >= 0 && affinity < Infinity)) refuseValue(engine, 'affinity', slot, affinity);
      roots[slot] = dead[slot] === 0 ? Math.sqrt(affinity) : 0;
    }
  }

  /** The energy of the cell in `slot` on a site that is its own or empty, negated. */
  bondsAt(site: Site, slot: number): number {
    const { row, plane } = this;
    const last = this.last.view;
    const roots = this.roots.view;
    const sides = this.sides.view[site];
    const root = roots[slot];
    // A side toward a wall leads to the site itself. With the cell's own root at 0, that adds nothing.
    roots[slot] = 0;
    let sum = roots[last[site - (sides & 1)]] + roots[last[site + ((sides >> 1) & 1)]];
    sum += roots[last[site - ((sides >> 2) & 1) * row]] + roots[last[site + ((sides >> 3) & 1) * row]];
    if (sides > FLAT)
      sum += roots[last[site - ((sides >> 4) & 1) * plane]] + roots[last[site + (sides >> 5) * plane]];
    roots[slot] = root;
    return root * sum;
  }

  /** 1 if each side of a taken site is taken too, or a wall, and else 0. It has no branch that a processor could misguess. */
  isEnclosed(site: Site): number {
    const { row, plane } = this;
    const last = this.last.view;
    const sides = this.sides.view[site];
    // Only nobody's slot, less 1, is negative.
    let signs = (last[site - (sides & 1)] - 1) | (last[site + ((sides >> 1) & 1)] - 1);
    signs |= (last[site - ((sides >> 2) & 1) * row] - 1) | (last[site + ((sides >> 3) & 1) * row] - 1);
    if (sides > FLAT)
      signs |= (last[site - ((sides >> 4) & 1) * plane] - 1) | (last[site + (sides >> 5) * plane] - 1);
    return ~signs >>> 31;
  }

  /** It reads the fields themselves, so that one call costs no pass over all cells. */
  rootOf(agent: Agent | null): number {
    if (!agent?.has(Cell) || !agent.has(Affinity) || agent.dead) return 0;
    return agent.affinity >= 0
      ? Math.sqrt(agent.affinity)
      : refuseValue(this.grid.engine, 'affinity', agent.slot, agent.affinity);
  }

  /** The slots on the sides of a site, with 0 for an empty one. */
  beside(site: Site): number[] {
    const last = this.last.view;
    return [...this.steps]
      .filter((_, side) => (this.sides.view[site] >> side) & 1)
      .map((step) => last[site + step]);
  }

  /** Half the sum of a measure over the cells that are on a site. */
  overPairs(measure: (site: Site, slot: number) => number): number {
    const { occupancy } = this.grid.board;
    const slots = this.cells.slots().view.subarray(0, this.cells.size);
    return (
      sumOf(
        new Float64Array(slots).map((slot) =>
          occupancy.siteOf(slot) < 0 ? 0 : measure(occupancy.siteOf(slot), slot),
        ),
      ) / 2
    );
  }
}
