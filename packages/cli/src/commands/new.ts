import type { Command } from 'commander';
import type { ProjectOptions } from '../project/create-project.js';
import { quoted } from '../terminal/quoted.js';

export function addNew(program: Command): void {
  program
    .command('new')
    .description('start a project, with a model and its tests')
    .argument('<folder>', 'a new or empty folder')
    .option('--from <model>', 'start from a built-in model, or from a file')
    .action(async (folder: string, options: ProjectOptions) => {
      const { createProject } = await import('../project/create-project.js');
      const files = await createProject(folder, options);
      const next = [`cd ${quoted(folder)}`, 'npm install', 'npm start', 'npm test'];
      const indent = (lines: readonly string[]): string => lines.map((line) => `  ${line}`).join('\n');
      console.log(`Wrote to ${folder}:\n${indent(files)}\n\nNext:\n${indent(next)}`);
    });
}
