import { bool, component, f64 } from '@morula/ecs-core';

/** A biological cell. A dead one stays, and keeps its volume, until something removes it. */
export const Cell = component('Cell', { volume: f64.default(1), dead: bool });

/**
 * A rule or a cycle only raises `divisionPending`, and the domain that the cell lives in carries the division out.
 * That sets `divisionCompleted` on both daughters, until the domain's next turn.
 */
export const Division = component('Division', { divisionPending: bool, divisionCompleted: bool });
