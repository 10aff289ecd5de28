import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { finalMetric, morris, sobolIndices, tableFormat, writeTable } from '@morula/analysis';
import { toJson, writeAtomically } from '@morula/analysis/internal';
import { InputError } from '@morula/ecs-core';
import { checkChoice } from '@morula/ecs-core/internal';
import type { Command } from 'commander';
import { packModel } from '../load/load-model.js';
import { showTable } from '../terminal/columns.js';
import { wholeNumber } from './arguments.js';
import { paramsBesides } from './fixed-params.js';
import {
  addStudyOptions,
  executorOf,
  interruptibly,
  parseVaried,
  repeatable,
  type StudyFlags,
} from './studies.js';

const METHODS = { morris, sobol: sobolIndices };
const FILE = 'sensitivity.csv';

interface Flags extends StudyFlags {
  readonly metric: string;
  readonly method?: keyof typeof METHODS;
  readonly samples?: number;
}

async function analyze(name: string, flags: Flags): Promise<void> {
  const { metric, method = 'morris', samples, steps, until, repeats, timeout, out } = flags;
  if (out !== undefined && !flags.overwrite && existsSync(join(out, FILE)))
    throw new InputError(`'${out}' already holds ${FILE}. Choose another folder, or add --overwrite.`);
  const { seed, evaluations, table } = await interruptibly(async (signal, bar) => {
    const packed = await packModel(name);
    const { model } = packed;
    const ranges = parseVaried(model.params, flags.vary);
    const params = await paramsBesides(Object.keys(ranges), model.params, flags);
    if (Object.keys(ranges).length === 0)
      throw new InputError('Say which parameters to vary, with their ranges, as in --vary rate=0:1.');
    const executor = await executorOf(packed, flags);
    try {
      const objective = finalMetric(model, metric, {
        params,
        steps,
        until,
        repeats,
        timeout,
        memoryLimitMB: flags.memoryLimit,
        executor,
      });
      return await METHODS[method](objective, {
        ranges,
        samples,
        seed: flags.seed,
        signal,
        onProgress: (done, all) => bar.update(`point ${done} of ${all}`, done / all, ''),
      });
    } finally {
      await executor.close();
    }
  });
  const lines = [
    `${name}: what the final ${metric} depends on, by ${method} from ${evaluations} points, with seed ${seed}.`,
    showTable(table),
  ];
  process.stdout.write(
    `${flags.json ? toJson({ metric, method, seed, evaluations, indices: [...table.rows()] }, 2) : lines.join('\n\n')}\n`,
  );
  if (out === undefined) return;
  const pieces: (string | Uint8Array)[] = [];
  writeTable(table, await tableFormat('csv'), { write: (piece) => void pieces.push(piece) });
  writeAtomically(join(out, FILE), pieces);
}

export function addSensitivity(program: Command): void {
  addStudyOptions(
    program.command('sensitivity').description("find which parameters a metric's final value depends on"),
  )
    .requiredOption('--metric <name>', 'the metric')
    .option('--vary <name=range>', 'from:to, from:to:log or a,b,c; repeatable', repeatable)
    .option(
      '--method <method>',
      'morris (the default) to screen, or sobol for shares of the variance',
      (text) => checkChoice('--method', text, Object.keys(METHODS)),
    )
    .option(
      '--samples <n>',
      'paths for morris (default: 20), or base points for sobol (1024)',
      wholeNumber('--samples', { min: 2 }),
    )
    .option('--out <dir>', `write ${FILE} there`)
    .action(analyze);
}
