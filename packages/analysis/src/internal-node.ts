// For the command line. None of it is public.
export { collectorsOf } from './collector/collector.js';
export { checkMaySave, writeAtomically } from './files/checkpoint-file.js';
export { writing } from './files/file-sink.js';
export { changedSince } from './files/table-folder.js';
export { toJson } from './json/to-json.js';
export { readInput } from './readers/from-path-node.js';
export { readJson } from './readers/read-params.js';
export { heatChart } from './report/heat-chart.js';
export { type Content, html } from './report/html.js';
export { lineChart } from './report/line-chart.js';
export { page } from './report/page.js';
export { shortNumber } from './report/scale.js';
export { metricsOf } from './sweeps/study.js';
export { vtkFilesIn } from './vtk/series-node.js';
export { FORMATS } from './writers/formats.js';
export type { CollectorMark } from './collector/collector.js';
