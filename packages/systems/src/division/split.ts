// What every domain does to a cell that divides.
import type { Agent } from '@morula/ecs-core';
import type { Engine, Query } from '@morula/ecs-core/extend';
import { Cell, Division } from '../cells/cell.js';
import { Cycle } from '../cycle/cycle.js';
import { contentsOf } from '../substrates/contents.js';

export type Mother = Agent<typeof Cell | typeof Division>;

/** Divides a cell, and returns the new one. The mother keeps her id. */
export type Split = (mother: Mother) => Mother;

/** @param share the volume of each daughter over that of the mother */
export function splitter(engine: Engine, share: number): Split {
  return (mother) => {
    const first: Record<string, unknown> = {
      volume: share * mother.volume,
      divisionPending: false,
      divisionCompleted: true,
      generation: mother.generation + 1,
    };
    if (mother.has(Cycle)) Object.assign(first, { age: 0, cycleLength: 0, phase: 0 });
    const second = { ...first };
    for (const { field, split } of contentsOf(engine)) {
      if (split === 'copy' || !(mother as Agent).has(field.owner)) continue;
      const whole = (Reflect.get(mother, field.name) as number) / share;
      second[field.name] = split * whole;
      first[field.name] = (1 - split) * whole;
    }
    return mother.divide([first, second])[1];
  };
}

/** The cells of a domain that can divide. */
export class Dividers {
  readonly cells: Query;

  constructor(
    private readonly engine: Engine,
    terms: Parameters<Engine['query']>[0],
  ) {
    engine.require([...terms, Cell], Division);
    this.cells = engine.query([...terms, Cell, Division]);
  }

  /**
   * Clears the last turn's `divisionCompleted`, and visits the living cells whose division is pending.
   * @param spans with an interval for each cell, who is due
   */
  forEachPending(spans: Float64Array | undefined, visit: (slot: number) => void): void {
    const { engine, cells } = this;
    const slots = cells.slots().view;
    const { divisionPending, divisionCompleted } = engine.sim.columns(Division);
    const { dead } = engine.sim.columns(Cell);
    for (let k = 0, count = cells.size; k < count; k++) {
      const slot = slots[k];
      if (spans !== undefined && spans[slot] === 0) continue;
      divisionCompleted[slot] = 0;
      if (divisionPending[slot] > dead[slot]) visit(slot);
    }
  }

  /** The cell in a slot, if its division is still pending: an observer may have changed that. */
  motherIn(slot: number): Mother | undefined {
    const cell = this.cells.contains(slot) ? (this.engine.sim.agentInSlot(slot) as Mother) : undefined;
    return cell?.divisionPending && !cell.dead ? cell : undefined;
  }
}
