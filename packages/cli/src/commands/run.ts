import { Console } from 'node:console';
import { FORMATS, toJson } from '@morula/analysis';
import type { Command } from 'commander';
import { loadModel } from '../load/load-model.js';
import type { RunReport } from '../run/report.js';
import { type RunModelOptions, runModel, type RunProgress } from '../run/run-model.js';
import { alignColumns } from '../terminal/columns.js';
import { ProgressBar } from '../terminal/progress-bar.js';
import { addModelOptions, duration, parseAssignments, wholeNumber } from './arguments.js';

type Flags = RunModelOptions & { set?: string[]; json?: boolean; memoryLimit?: number };

/** By the shell's convention, 128 plus the signal's number. */
const SIGNALS = { SIGINT: 130, SIGTERM: 143 } as const;

function summarize(report: RunReport, timeUnit: string | undefined, wrote: readonly string[]): string {
  const { model, steps, time, stopReason, agents, seed, threads, seconds, metrics, digest } = report;
  const ending = {
    end: 'ran',
    condition: 'met its stop condition after',
    extinct: 'died out after',
    limit: 'came to a limit after',
    interrupted: 'was interrupted after',
  }[stopReason];
  const rows = Object.entries(metrics).map(([name, value]) => [
    `  ${name}`,
    String(Number(value.toPrecision(10))),
  ]);
  return [
    `${model} ${ending} ${steps} steps, to time ${Number(time.toPrecision(12))}${timeUnit ? ` ${timeUnit}` : ''}, with ${agents} agents.`,
    ...(report.stopNote === undefined ? [] : [report.stopNote]),
    ...(rows.length > 0 ? ['', alignColumns(rows)] : []),
    '',
    `Seed ${seed}, digest ${digest}. Stepping took ${seconds.stepping.toFixed(2)} s on ${threads} thread${threads === 1 ? '' : 's'}.`,
    ...wrote,
  ].join('\n');
}

async function run(name: string, { set = [], json, memoryLimit, ...options }: Flags): Promise<void> {
  // What a model logs must not spoil the JSON.
  if (json) globalThis.console = new Console(process.stderr);
  const model = await loadModel(name);
  const bar = new ProgressBar(process.stderr);
  const interrupt = new AbortController();
  const listeners = Object.entries(SIGNALS).map(([signal, status]) => ({
    signal,
    stop: () => interrupt.abort(status),
  }));
  let listening = false;
  const wrote = options.checkpoint === undefined ? [] : [`Saved the state in ${options.checkpoint}`];

  // Until the first step there is nothing to keep, so a signal may end the process at once.
  function onProgress({ steps, done, agents }: RunProgress): void {
    if (!listening) for (const { signal, stop } of listeners) process.on(signal, stop);
    listening = true;
    bar.update(steps, done, agents > 0 ? `${agents} agents` : '');
  }

  try {
    const params = parseAssignments(model.params, set);
    const report = await runModel(model, {
      ...options,
      params,
      memoryLimitMB: memoryLimit,
      signal: interrupt.signal,
      onProgress,
      onWritten: (files) => wrote.push(`Wrote ${files.join(', ')} to ${options.out}`),
    });
    bar.clear();
    process.stdout.write(`${json ? toJson(report, 2) : summarize(report, model.timeUnit, wrote)}\n`);
    if (report.stopReason === 'interrupted') process.exitCode = interrupt.signal.reason as number;
  } finally {
    bar.clear();
    for (const { signal, stop } of listeners) process.off(signal, stop);
  }
}

export function addRun(program: Command): void {
  addModelOptions(program.command('run').description('run a model once'))
    .option('--steps <n>', 'stop after this many steps', wholeNumber('--steps', { min: 0 }))
    .option('--until <time>', "stop at this time, such as 90 or '2 h'", duration)
    .option(
      '--memory-limit <mb>',
      "the budget for the model's arrays (default: 4000)",
      wholeNumber('--memory-limit', { min: 1 }),
    )
    .option(
      '--every <n>',
      'record the metrics every n steps, besides the start and the end',
      wholeNumber('--every', { min: 1 }),
    )
    .option('--every-time <time>', 'record the metrics at this interval of time', duration)
    .option('--out <dir>', 'write run.json, metrics.csv, agents.csv, final.png and report.html there')
    .option('--format <format>', `of the tables: ${FORMATS.join(', ')} (default: csv)`)
    .option('--agent-series', 'also write all the agents whenever the metrics are recorded')
    .option('--checkpoint <file>', 'save the state there at the end, and on Ctrl-C or SIGTERM')
    .option(
      '--checkpoint-every <n>',
      'also save it at the start, and every n steps',
      wholeNumber('--checkpoint-every', { min: 1 }),
    )
    .option('--checkpoint-every-time <time>', 'or at this interval of time', duration)
    .option('--resume <file>', 'go on from a checkpoint; with another --seed, as a fork')
    .option('--overwrite', "replace another run's folder or checkpoint")
    .option('--json', 'print run.json, and nothing else')
    .option('--vtk', 'write agents, fields and layers for ParaView whenever the metrics are recorded')
    .action(run);
}
