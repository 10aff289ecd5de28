import { bool, component, f64, type Field, type Term, u32 } from '@morula/ecs-core';

/** A biological cell. A dead one stays, and keeps its volume, until something removes it. */
export const Cell = component('Cell', { volume: f64.default(1), dead: bool });

/**
 * A rule or a cycle only raises `divisionPending`, and the domain that the cell lives in carries the division out.
 * That sets `divisionCompleted` on both daughters, until the domain's next turn, and adds 1 to their `generation`.
 */
export const Division = component('Division', {
  divisionPending: bool,
  divisionCompleted: bool,
  generation: u32,
});

/** One number for all cells, or a field that holds each cell's own. */
export type PerCell = number | Field<number, Float64Array>;

export interface Only {
  /** Components that a cell must also have, or lack. */
  readonly only?: readonly Term[];
}
