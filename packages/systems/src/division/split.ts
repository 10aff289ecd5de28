// What every domain does to a cell that divides.
import type { Agent, Field, Term } from '@morula/ecs-core';
import type { Block, Engine, Inheritance, Post, Query } from '@morula/ecs-core/internal';
import { Cell, Division } from '../cells/cell.js';
import { Cycle } from '../cycle/cycle.js';
import { contentsOf } from '../substrates/contents.js';
import type { Bequeath } from './inherit.js';

export type Mother = Agent<typeof Cell | typeof Division>;

/** Divides a cell, and returns the new one. The mother keeps her id. */
export type Split = (mother: Mother) => Mother;

/** @param share the volume of each daughter over that of the mother */
export function splitter(engine: Engine, share: number, bequeath?: Bequeath): Split {
  return (mother) => {
    const first: Record<string, unknown> = {
      volume: share * mother.volume,
      divisionPending: false,
      divisionCompleted: true,
      generation: mother.generation + 1,
    };
    // Asking an agent would give a model without cycles their columns.
    if (engine.store.catalog.declared.has('Cycle') && mother.has(Cycle))
      Object.assign(first, { age: 0, cycleLength: 0, phase: 0 });
    const second = { ...first };
    for (const { field, split } of contentsOf(engine)) {
      if (split === 'copy' || !(mother as Agent).has(field.owner)) continue;
      const whole = (Reflect.get(mother, field.name) as number) / share;
      second[field.name] = split * whole;
      first[field.name] = (1 - split) * whole;
    }
    bequeath?.(mother as Agent, first, second);
    return mother.divide([first, second])[1];
  };
}

/** What `splitter` does, for a back end. */
export function describeSplit(engine: Engine, share: number): Inheritance[] {
  const both = (field: Field, scale: number, shift: number, holders?: Query): Inheritance => ({
    column: engine.columnOf(field),
    mother: [scale, shift],
    daughter: [scale, shift],
    holders,
  });
  const cycle = engine.store.catalog.declared.has('Cycle') ? [Cycle.age, Cycle.cycleLength, Cycle.phase] : [];
  return [
    both(Cell.volume, share, 0),
    both(Division.divisionPending, 0, 0),
    both(Division.divisionCompleted, 0, 1),
    both(Division.generation, 1, 1),
    ...cycle.map((field) => both(field, 0, 0, engine.query([Cycle]))),
    ...contentsOf(engine).flatMap(({ field, split, holders }): Inheritance[] =>
      split === 'copy'
        ? []
        : [{ ...both(field, split / share, 0, holders), mother: [(1 - split) / share, 0] }],
    ),
  ];
}

/** The cells of a domain that can divide. */
export class Dividers {
  readonly cells: Query;
  /** Slots in order of id, as many as `listPending` says. */
  readonly pending: Block<Int32Array>;
  /** With an interval for each cell, who is due. */
  private readonly spans: Block<Float64Array> | undefined;

  constructor(
    private readonly engine: Engine,
    terms: readonly Term[],
    post: Post,
  ) {
    engine.require([...terms, Cell], Division);
    this.cells = engine.query([...terms, Cell, Division]);
    this.pending = engine.memory.allocate('the divisions of cells', Int32Array);
    this.spans = post.ownIntervals();
  }

  /** Clears the last turn's `divisionCompleted`, lists the living cells whose division is pending, and counts them. */
  listPending(): number {
    const { engine, cells } = this;
    const { size } = cells;
    this.pending.ensure(size);
    const slots = cells.slots().view;
    const pending = this.pending.view;
    const spans = this.spans?.view;
    const { divisionPending, divisionCompleted } = engine.sim.columns(Division);
    const { dead } = engine.sim.columns(Cell);
    let count = 0;
    for (let k = 0; k < size; k++) {
      const slot = slots[k];
      if (spans !== undefined && spans[slot] === 0) continue;
      divisionCompleted[slot] = 0;
      if (divisionPending[slot] > dead[slot]) pending[count++] = slot;
      else divisionPending[slot] = 0;
    }
    return count;
  }

  /** The cell in a slot, if its division is still pending: an observer may have changed that. */
  motherIn(slot: number): Mother | undefined {
    const cell = this.cells.contains(slot) ? (this.engine.sim.agentInSlot(slot) as Mother) : undefined;
    return cell?.divisionPending && !cell.dead ? cell : undefined;
  }
}
