import type { Control } from './control.js';

/** Keeps every cell. The cost grows as the population does, up to its `maxCells`. */
export function direct(): Control {
  return { name: 'direct', ticks: false, govern: () => ({}) };
}
