import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  cases,
  cross,
  type Design,
  factorial,
  type FormatName,
  latinHypercube,
  sobol,
  Table,
  tableFormat,
} from '@morula/analysis';
import { FORMATS, toJson } from '@morula/analysis/internal';
import { mergeShards, readTableFile, type Shard, sweepInto, type SweepReport } from '@morula/analysis/node';
import { type Duration, InputError, type Params, type ParamValue, randomStream } from '@morula/ecs-core';
import { checkChoice, show } from '@morula/ecs-core/internal';
import type { Command } from 'commander';
import { packModel } from '../load/load-model.js';
import { showTable } from '../terminal/columns.js';
import { duration, oneFile, paramsFrom, parseAssignments, wholeNumber } from './arguments.js';
import {
  addStudyOptions,
  executorOf,
  interruptibly,
  parseCondition,
  parseVaried,
  repeatable,
  type StudyFlags,
} from './studies.js';

interface Flags extends StudyFlags {
  readonly cases?: string;
  readonly design?: 'lhs' | 'sobol';
  readonly samples?: number;
  readonly every?: number;
  readonly everyTime?: Duration;
  readonly stopWhen?: string[];
  readonly finalAgents?: boolean;
  readonly shard?: Shard;
  readonly format?: FormatName;
  readonly retry?: boolean;
}

function parseShard(text: string): Shard {
  const [, index, count] = (/^(\d+)\/(\d+)$/.exec(text.trim()) ?? []).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new InputError(`--shard takes i/n, with i from 1 to n, as in 3/8, but got ${show(text)}.`);
}

async function casesIn(file: string, declared: Params): Promise<Design> {
  const table = await readTableFile(file);
  const columns = [...table.match(Object.keys(declared))];
  const rows = Array.from({ length: table.length }, (_, row) =>
    columns.map(([name, column]) => column.param(row, declared[name])),
  );
  return cases(Table.from({ columns: columns.map(([name]) => name), rows }));
}

/** The table of cases, the lists and the samples are crossed, in that order. */
async function designOf(declared: Params, { vary, cases: file, design, samples }: Flags): Promise<Design> {
  const varied = Object.entries(parseVaried(declared, vary));
  const lists = varied.filter(([, values]) => Array.isArray(values));
  const ranges = varied.filter(([, values]) => !Array.isArray(values));
  if (ranges.length > 0 !== (samples !== undefined) || (design !== undefined && samples === undefined)) {
    throw new InputError(
      'A range without a step, as in --vary size=10:50, goes together with --samples N. Else give it a step, as in size=10:50:5.',
    );
  }
  return cross(
    ...(file === undefined ? [] : [await casesIn(file, declared)]),
    ...(lists.length > 0 ? [factorial(Object.fromEntries(lists) as never)] : []),
    ...(samples === undefined
      ? []
      : [(design === 'sobol' ? sobol : latinHypercube)(Object.fromEntries(ranges), samples)]),
  );
}

/** A file of parameters, such as a run.json, may hold them all. Those that are varied then give way. */
async function fixedParams(
  declared: Params,
  design: Design,
  flags: Flags,
): Promise<Record<string, ParamValue>> {
  const varied = flags.params === undefined ? [] : design.open(declared, randomStream(0)).names;
  const filed = Object.entries(await paramsFrom(declared, { params: flags.params }));
  return {
    ...Object.fromEntries(filed.filter(([name]) => !varied.includes(name))),
    ...parseAssignments(declared, flags.set ?? []),
  };
}

function tell({ summary, ...report }: SweepReport, { out, json, overwrite }: Flags): void {
  const { model, seed, runs, done, failed, firstFailure, interrupted, files } = report;
  if (firstFailure) {
    process.stderr.write(
      `morula: ${failed} of the runs failed. The first was run ${firstFailure.run}: ${firstFailure.cause}\n`,
    );
    process.exitCode ??= 1;
  }
  if (json && done === runs && summary.length < report.cases)
    process.stderr.write(
      `morula: This summary has the first ${summary.length} of ${report.cases} cases. That in the folder of --out has all.\n`,
    );
  const rest = interrupted
    ? out === undefined
      ? ''
      : ` The same command${overwrite ? ', without --overwrite,' : ''} goes on from here.`
    : ' Once all shards are done, morula merge joins them.';
  const lines = [
    `${model}: ${done === runs ? runs : `${done} of ${runs}`} runs, with seed ${seed}.${done < runs ? rest : ''}`,
    showTable(summary, (name) => !/\.(low|high)$/.test(name)),
    out === undefined ? 'To keep every run, add --out.' : `Wrote ${files.join(', ')} to ${out}`,
  ];
  process.stdout.write(
    `${json ? toJson({ ...report, files: out === undefined ? [] : files, summary: [...summary.rows()] }, 2) : lines.join('\n\n')}\n`,
  );
}

async function sweep(name: string, flags: Flags): Promise<void> {
  const { seed, steps, until, every, everyTime, repeats, timeout, shard, overwrite, retry, out } = flags;
  if (every !== undefined && everyTime !== undefined)
    throw new InputError('Give --every or --every-time, not both.');
  if (shard && out === undefined)
    throw new InputError('A shard needs a folder for its runs. Name it with --out.');
  const report = await interruptibly(async (signal, bar) => {
    const packed = await packModel(name);
    const { model, identity } = packed;
    const design = await designOf(model.params, flags);
    const options = {
      seed,
      steps,
      until,
      repeats,
      timeout,
      shard,
      overwrite,
      retry,
      identity,
      signal,
      every: everyTime === undefined ? every : { time: everyTime },
      params: await fixedParams(model.params, design, flags),
      design,
      stopWhen: flags.stopWhen?.map(parseCondition),
      agents: flags.finalAgents,
      memoryLimitMB: flags.memoryLimit,
      format: await tableFormat(flags.format ?? 'csv'),
      executor: (study: string) => executorOf(packed, flags, study),
      onProgress: (done: number, all: number, earlier: number) =>
        bar.update(`run ${done} of ${all}`, done / all, '', earlier / all),
    };
    const folder = out ?? mkdtempSync(join(tmpdir(), 'morula-sweep-'));
    try {
      return await sweepInto(folder, model, options);
    } finally {
      if (out === undefined) rmSync(folder, { recursive: true, force: true });
    }
  });
  tell(report, flags);
}

const FORMAT_HELP = `of the tables: ${FORMATS.join(', ')} (default: csv)`;

export function addSweep(program: Command): void {
  addStudyOptions(program.command('sweep').description('run a model for many parameters and seeds'))
    .option(
      '--vary <name=values>',
      'a,b,c or from:to:step; with --samples also from:to or from:to:log; repeatable',
      repeatable,
    )
    .option(
      '--cases <file>',
      'a table with a column for each parameter, and a row for each case',
      oneFile('--cases'),
    )
    .option(
      '--samples <n>',
      'the number of cases to draw from the ranges',
      wholeNumber('--samples', { min: 1 }),
    )
    .option('--design <design>', 'how to draw them: lhs (a Latin hypercube, the default) or sobol', (text) =>
      checkChoice('--design', text, ['lhs', 'sobol']),
    )
    .option(
      '--every <n>',
      'record the metrics every n steps, besides the start and the end',
      wholeNumber('--every', { min: 1 }),
    )
    .option('--every-time <time>', 'record the metrics at this interval of time', duration)
    .option('--stop-when <condition>', "end a run early, as in 'sheep<=0'; repeatable", repeatable)
    .option('--final-agents', "also record each run's final agents")
    .option('--shard <i/n>', 'do only part i of n, for a job array', parseShard)
    .option('--retry', 'try the runs again that have failed')
    .option('--out <dir>', 'write runs.csv, results.csv, summary.csv and report.html there')
    .option('--format <format>', FORMAT_HELP)
    .action(sweep);

  program
    .command('merge')
    .description('join the shards of a sweep, or name those that are missing')
    .argument('<dirs...>', 'the folders of the shards, which may be one')
    .option('--out <dir>', 'where to write (default: the folder, if there is only one)')
    .option('--format <format>', FORMAT_HELP)
    .option('--overwrite', 'replace other results that are in that folder')
    .option('--json', 'print the result as JSON, and nothing else')
    .action(
      async (
        folders: string[],
        { out = folders.length === 1 ? folders[0] : undefined, format = 'csv', overwrite, json }: Flags,
      ) => {
        if (out === undefined) throw new InputError('Name a folder for the whole sweep, with --out.');
        tell(mergeShards(folders, out, { format: await tableFormat(format), overwrite }), { out, json });
      },
    );
}
