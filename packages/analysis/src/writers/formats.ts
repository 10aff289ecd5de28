import { checkChoice } from '@morula/ecs-core/internal';
import { csv } from './csv.js';
import { jsonLines } from './json-lines.js';
import type { Format } from './writer.js';

const LOADERS = {
  csv: async () => csv,
  jsonl: async () => jsonLines,
  arrow: async () => (await import('./arrow.js')).arrow,
  parquet: async () => (await import('./parquet.js')).parquet,
} satisfies Record<string, () => Promise<Format>>;

/** Also the ending of such a file. */
export type FormatName = keyof typeof LOADERS;
export const FORMATS = Object.keys(LOADERS) as FormatName[];

/** A format for tables. The library behind it is loaded only now. */
export async function tableFormat(name: FormatName): Promise<Format> {
  return LOADERS[checkChoice('The format', name, FORMATS)]();
}
