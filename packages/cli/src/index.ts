export { builtInModels, loadModel } from './load/load-model.js';
export { type RunModelOptions, type RunProgress, type RunReport, runModel } from './run/run-model.js';
export { explainModel, type ExplainOptions, type Explanation } from './run/explain-model.js';
