export { type Placement, placements } from './explain.js';
export { gpu, type GpuOptions } from './gpu.js';
export { type Summary, summarize } from './summarize.js';
