export { cases, cross, type Design, factorial, latinHypercube, sobol, sequence } from './designs/designs.js';
export type { ParamSet, Range, Ranges } from './designs/range.js';
export { beeColony, type BeeOptions } from './fitting/methods/bees.js';
export { cmaEs, type CmaOptions } from './fitting/methods/cma-es.js';
export { genetic, type GeneticOptions } from './fitting/methods/genetic.js';
export { gridSearch } from './fitting/methods/grid.js';
export type { Method } from './fitting/methods/method.js';
export { particleSwarm, type SwarmOptions } from './fitting/methods/swarm.js';
export {
  type Fit,
  type FitLog,
  type FitProgress,
  minimize,
  type MinimizeOptions,
  type ParamSetIn,
} from './fitting/minimize.js';
export { distanceFrom, finalMetric, type ModelObjectiveOptions } from './objectives/model-objectives.js';
export type { ModelObjective, Objective } from './objectives/objective.js';
export type { Executor } from './runs/executor.js';
export type { StopCondition } from './runs/job.js';
export { morris, type MorrisOptions } from './sensitivity/morris.js';
export type { Sensitivity } from './sensitivity/sampling.js';
export { sobolIndices, type SobolOptions } from './sensitivity/sobol-indices.js';
export { sweep, sweep$, type SweepOptions, type SweepResults, type SweepRun } from './sweeps/sweep.js';
