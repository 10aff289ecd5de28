import type { Simulation } from '@morula/ecs-core';
import { agentRows } from '../tables/agent-table.js';
import type { Batches } from '../tables/batch.js';
import { csv } from './csv.js';
import { writeTable } from './writer.js';

interface Columns {
  readonly step: readonly number[];
  readonly time: readonly number[];
  readonly metrics: Readonly<Record<string, readonly number[]>>;
}

function partsOf(table: Batches): (string | Uint8Array)[] {
  const parts: (string | Uint8Array)[] = [];
  writeTable(table, csv, { write: (data) => parts.push(data.slice()) });
  return parts;
}

/** For the option `downloads` of `hostModel`: the two tables of `morula run --out`. */
export const csvDownloads = {
  'metrics.csv'(_: Simulation, { step, time, metrics }: Columns): (string | Uint8Array)[] {
    const all = [['step', step] as const, ['time', time] as const, ...Object.entries(metrics)];
    const columns = all.map(([name]) => ({ name, type: 'real' as const }));
    const data = all.map(([, values]) => ({ values: Float64Array.from(values), missing: undefined }));
    return partsOf({ forEachBatch: (take) => take({ columns, length: step.length, data }) });
  },
  'agents.csv': (sim: Simulation): (string | Uint8Array)[] => partsOf(agentRows(sim)),
};
