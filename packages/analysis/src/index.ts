export { type Checkpoint, decodeCheckpoint, encodeCheckpoint, resume } from './checkpoints/checkpoint.js';
export { type Collector, collector, type Destination } from './collector/collector.js';
export {
  type AgentReporters,
  agentsWith,
  type CollectorOptions,
  type TypeReporters,
} from './collector/options.js';
export type { SiteValues } from './collector/sources.js';
export * from './experiments.js';
export { type History, history, type HistoryOptions, type Moment, type Shelf } from './history/history.js';
export {
  type Estimate,
  estimateMean,
  type EstimateOptions,
  extrapolateGrowthRate,
} from './statistics/estimates.js';
export { agentRows } from './tables/agent-table.js';
export type { Batch, Batches, ColumnSpec, ColumnType, TableCell } from './tables/batch.js';
export type { Reporter } from './tables/reporters.js';
export type { SummaryOptions } from './tables/summary.js';
export { type Row, Table, type TableRows } from './tables/table.js';
export { csvDownloads } from './writers/csv-downloads.js';
export { type FormatName, tableFormat } from './writers/formats.js';
export { type Format, type Sink, type TableWriter, writeTable } from './writers/writer.js';
export { type VtkDataSet, vtkDataSets } from './vtk/data-sets.js';
export { agentsFrom } from './readers/agents/agents-from.js';
export type { InputColumn } from './readers/input-column.js';
export type { InputTable } from './readers/input-table.js';
export { type EdgeList, type EdgeOptions, readEdges } from './readers/read-edges.js';
export { type Matrix, type MatrixOptions, readMatrix } from './readers/read-matrix.js';
export { readParams } from './readers/read-params.js';
export { type ReadOptions, readTable } from './readers/read-table.js';
