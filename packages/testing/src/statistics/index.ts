export { MismatchError } from '../mismatch.js';
export { assertAlike, type Samples } from './alike.js';
export { assertCounts } from './counts.js';
export { assertDistribution } from './distribution.js';
export { ensemble, type EnsembleOptions } from './ensemble.js';
export { assertMean, type MeanOptions } from './mean.js';
export type { Sample } from './sample.js';
export type { StatisticalOptions } from './verdict.js';
