export { CsvWriter, type TextSink } from './csv/csv-writer.js';
export { toJson } from './json/to-json.js';
export { agentTable } from './tables/agent-table.js';
export type { TableCell, TableRows } from './tables/table.js';
export {
  type Estimate,
  estimateMean,
  type EstimateOptions,
  extrapolateGrowthRate,
} from './statistics/estimates.js';
