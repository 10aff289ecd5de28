import type { SystemReport } from '../schedule/schedule.js';
import { engineOf, type Simulation } from './simulation.js';

/**
 * The schedule as a list in order of execution: for each rule how it runs, or why not faster, and for each system
 * how long it has taken since the first call of this.
 */
export function explain(sim: Simulation): SystemReport[] {
  const engine = engineOf(sim);
  engine.checkIdle();
  return engine.schedule.report();
}
