export { builtInModels, loadModel, type PackedModel, packModel } from './load/load-model.js';
export { loadRepeat, type Repeat } from './load/repeat.js';
export { type RunModelOptions, type RunProgress, runModel } from './run/run-model.js';
export type { Recipe, RunReport } from './run/report.js';
export { explainModel, type ExplainOptions, type Explanation } from './run/explain-model.js';
