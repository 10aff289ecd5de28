import { createHash } from 'node:crypto';
import { agentsFrom, readTable } from '@morula/analysis';
import { readInput } from '@morula/analysis/internal';
import type { RunModelOptions } from '../run/run-model.js';
import { builtInModels } from './load-model.js';

export const sha256Of = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('hex');

/** What `runModel` needs to start from a table, and to note the files that the run depends on. */
export async function loadInputs(
  nameOrPath: string,
  agentsFile: string | undefined,
): Promise<Pick<RunModelOptions, 'agents' | 'inputs'>> {
  const inputs = builtInModels().includes(nameOrPath)
    ? {}
    : { source: { file: nameOrPath, sha256: sha256Of(readInput(nameOrPath)) } };
  if (agentsFile === undefined) return { inputs };
  const bytes = readInput(agentsFile);
  return {
    agents: agentsFrom(await readTable(bytes, agentsFile)),
    inputs: { ...inputs, agents: { file: agentsFile, sha256: sha256Of(bytes) } },
  };
}
