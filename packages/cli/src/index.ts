export { builtInModels, loadModel, type PackedModel, packModel } from './load/load-model.js';
export { loadRepeat, type Repeat } from './load/repeat.js';
export { type RunModelOptions, runModel } from './run/run-model.js';
export type { RunProgress } from './run/stepping.js';
export type { GpuPlan } from './run/gpu-plan.js';
export type { GpuReport } from './run/backend.js';
export type { Recipe, RunReport } from './run/report.js';
export { explainModel, type ExplainOptions, type Explanation } from './run/explain-model.js';
