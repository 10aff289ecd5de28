export { builtInModels, loadModel } from './load/load-model.js';
export { type RunModelOptions, type RunProgress, type RunReport, runModel } from './run/run-model.js';
