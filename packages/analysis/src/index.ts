export {
  type Checkpoint,
  decodeCheckpoint,
  encodeCheckpoint,
  resume,
  runOf,
} from './checkpoints/checkpoint.js';
export {
  type Collector,
  collector,
  type CollectorMark,
  collectorsOf,
  type Destination,
} from './collector/collector.js';
export {
  type AgentReporters,
  agentsWith,
  type CollectorOptions,
  type TypeReporters,
} from './collector/options.js';
export type { SiteValues } from './collector/sources.js';
export { type History, history, type HistoryOptions, type Moment, type Shelf } from './history/history.js';
export { toJson } from './json/to-json.js';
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
export { type FormatName, FORMATS, tableFormat } from './writers/formats.js';
export { type Format, type Sink, type TableWriter, writeTable } from './writers/writer.js';
