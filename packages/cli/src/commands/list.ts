import { toJson } from '@morula/analysis/internal';
import type { Command } from 'commander';
import { builtInModels, loadModel } from '../load/load-model.js';
import { alignColumns } from '../terminal/columns.js';

export function addList(program: Command): void {
  program
    .command('list')
    .description('list the built-in models')
    .option('--json', 'print an array of { name, description, params }')
    .action(async ({ json }: { json?: boolean }) => {
      const models = await Promise.all(builtInModels().map(loadModel));
      const entries = models.map(({ name = '', description = '', params }) => ({
        name,
        description,
        params,
      }));
      console.log(
        json ? toJson(entries, 2) : alignColumns(entries.map(({ name, description }) => [name, description])),
      );
    });
}
