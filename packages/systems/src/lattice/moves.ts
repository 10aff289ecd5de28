import { InputError, math, type Random } from '@morula/ecs-core';
import type { Block } from '@morula/ecs-core/internal';
import type { Site } from '@morula/spaces';
import { Cell } from '../cells/cell.js';
import type { Binding } from './binding.js';
import { type Lattice, Motility, refuseValue } from './lattice.js';
import { Turns } from './turns.js';

const MAX_ROUNDS = 10_000;
/** A power of 2. */
const REMEMBERED = 64;

/** `random.chance` as 1 or 0, without its branch. A chance above 1 counts as 1. */
function hits(random: Random, chance: number): number {
  const left = chance * 4294967296 - random.uint32();
  return Math.floor(left) === 0 ? +random.chance(left) : +(left >= 1);
}

/** The moves of a step, at the level of slots. A cell with no empty side takes no turn unless a neighbor leaves. */
export class Moves {
  private readonly turns: Turns;
  private readonly motilities: Block<Float64Array>;
  /** By slot: the tries of a cell in this step, on average. */
  private readonly tries: Block<Float64Array>;
  /** By slot: 1 if it would try a move, but has had no empty side so far in this round. */
  private readonly enclosed: Block<Uint8Array>;
  /** Recent rises in energy and their chances: a few kinds of cell give few values, and exp() is slow. */
  private readonly rises = new Float64Array(REMEMBERED);
  private readonly chances = new Float64Array(REMEMBERED);
  private rounds = 0;

  constructor(
    private readonly grid: Lattice,
    private readonly binding: Binding,
  ) {
    const { engine } = grid;
    this.turns = new Turns(engine);
    this.motilities = engine.column(Motility.motility);
    this.tries = engine.perSlot('the moves of cells', Float64Array);
    this.enclosed = engine.perSlot('the moves of cells', Uint8Array);
  }

  /** @param spans each cell's own `dt`, if they have such */
  step(random: Random, dt: number, spans: Float64Array | undefined): void {
    // 1e-12 keeps a chance of 1 that was rounded up in one round.
    this.rounds = Math.ceil(this.countTries(dt, spans) * (1 - 1e-12));
    if (this.rounds === 0) return;
    if (this.rounds > MAX_ROUNDS) {
      throw new InputError(
        `A cell would try ${this.rounds} moves in one step, and the most is ${MAX_ROUNDS}. ` +
          `Use a step of at most ${this.longestStep()}, or check the units of motility.`,
      );
    }
    this.binding.refresh();
    for (let round = 0; round < this.rounds; round++) {
      this.lineUp(random);
      this.takeTurns(random);
    }
  }

  /** Returns the most that any cell has. */
  private countTries(dt: number, spans: Float64Array | undefined): number {
    const { engine, spacing } = this.grid;
    const { cells } = this.binding;
    const slots = cells.slots().view;
    const { dead } = engine.sim.columns(Cell);
    const motilities = this.motilities.view;
    const tries = this.tries.view;
    const perLength = 1 / spacing;
    let most = 0;
    for (let k = 0, count = cells.size; k < count; k++) {
      const slot = slots[k];
      const motility = motilities[slot];
      if (!(motility >= 0 && motility < Infinity)) refuseValue(engine, 'motility', slot, motility);
      const own = dead[slot] === 0 ? motility * (spans === undefined ? dt : spans[slot]) * perLength : 0;
      tries[slot] = own;
      if (own > most) most = own;
    }
    return most;
  }

  private longestStep(): number {
    const { cells } = this.binding;
    let fastest = 0;
    for (const slot of cells.slots().view.subarray(0, cells.size))
      if (this.tries.view[slot] > 0) fastest = Math.max(fastest, this.motilities.view[slot]);
    return (MAX_ROUNDS * this.grid.spacing) / fastest;
  }

  private lineUp(random: Random): void {
    const { binding } = this;
    const share = 1 / this.rounds;
    const count = binding.cells.size;
    const line = this.turns.reserve(count);
    const slots = binding.cells.slots().view;
    const places = this.grid.board.occupancy.places.view;
    const tries = this.tries.view;
    const enclosed = this.enclosed.view;
    const list = line.view;
    // Both loops write each cell and count only those that stay, since a branch here would be misguessed half the time.
    let trying = 0;
    for (let k = 0; k < count; k++) {
      const slot = slots[k];
      enclosed[slot] = 0;
      if (tries[slot] === 0 || places[slot] <= 0) continue;
      list[trying] = slot;
      trying += hits(random, tries[slot] * share);
    }
    let free = 0;
    for (let k = 0; k < trying; k++) {
      const slot = list[k];
      const shut = (enclosed[slot] = binding.isEnclosed(places[slot] - 1));
      list[free] = slot;
      free += 1 - shut;
    }
    this.turns.begin(free, random);
  }

  private takeTurns(random: Random): void {
    const { binding, turns } = this;
    const { steps } = binding;
    const { occupancy } = this.grid.board;
    const last = occupancy.last.view;
    const sides = binding.sides.view;
    for (let slot = turns.next(); slot > 0; slot = turns.next()) {
      const site = occupancy.siteOf(slot);
      const side = random.int(steps.length);
      // Toward a wall the target is the cell's own site, which is taken.
      const target = site + ((sides[site] >> side) & 1) * steps[side];
      if (last[target] !== 0 || !this.accepts(slot, site, target, random)) continue;
      occupancy.lift(slot);
      occupancy.put(slot, target);
      this.release(site, random);
    }
  }

  /** Lets the enclosed cells beside a site that was left have their tries. */
  private release(site: Site, random: Random): void {
    const { steps, cells } = this.binding;
    const last = this.grid.board.occupancy.last.view;
    const enclosed = this.enclosed.view;
    const sides = this.binding.sides.view[site];
    for (let side = 0; side < steps.length; side++) {
      const other = last[site + ((sides >> side) & 1) * steps[side]];
      // The mark may be that of a cell which had the slot before.
      if (enclosed[other] === 0 || !cells.contains(other)) continue;
      enclosed[other] = 0;
      this.turns.join(other, random);
    }
  }

  private accepts(slot: number, site: Site, target: Site, random: Random): boolean {
    const { binding } = this;
    if (binding.roots.view[slot] === 0) return true;
    const rise = binding.bondsAt(site, slot) - binding.bondsAt(target, slot);
    if (rise <= 0) return true;
    const place = (8 * rise) & (REMEMBERED - 1);
    if (this.rises[place] !== rise) {
      this.rises[place] = rise;
      this.chances[place] = math.exp(-rise);
    }
    return random.chance(this.chances[place]);
  }
}
