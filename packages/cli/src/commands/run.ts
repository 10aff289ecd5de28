import { Console } from 'node:console';
import { FORMATS, toJson } from '@morula/analysis/internal';
import { type Command, Option } from 'commander';
import { loadInputs } from '../load/inputs.js';
import { loadModel } from '../load/load-model.js';
import { loadRepeat, verdictOn } from '../load/repeat.js';
import { processorOf, type RunReport } from '../run/report.js';
import { type RunModelOptions, runModel } from '../run/run-model.js';
import type { RunProgress } from '../run/stepping.js';
import { alignColumns } from '../terminal/columns.js';
import { describeGpuRun } from '../terminal/describe-gpu.js';
import { ProgressBar } from '../terminal/progress-bar.js';
import { addModelOptions, duration, oneFile, type ParamFlags, paramsFrom, wholeNumber } from './arguments.js';

type Flags = Omit<RunModelOptions, 'params' | 'agents'> &
  ParamFlags & { agents?: string; repeat?: string; json?: boolean; memoryLimit?: number };

/** What a repeat takes from its run.json. */
const REPEATED = ['seed', 'set', 'params', 'steps', 'until', 'every', 'everyTime', 'resume'];

/** By the shell's convention, 128 plus the signal's number. */
const SIGNALS = { SIGINT: 130, SIGTERM: 143 } as const;

function summarize(report: RunReport, timeUnit: string | undefined, wrote: readonly string[]): string {
  const { model, steps, time, stopReason, agents, seed, seconds, metrics, digest, gpu } = report;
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
    `Seed ${seed}, digest ${digest}. Stepping took ${seconds.stepping.toFixed(2)} s on ${processorOf(report)}.`,
    ...(gpu ? describeGpuRun(gpu) : []),
    ...wrote,
  ].join('\n');
}

async function run(name: string, flags: Flags): Promise<void> {
  const { set, params, agents: agentsFile, repeat: reportFile, json, memoryLimit, ...options } = flags;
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
    bar.update(`step ${steps}`, done, agents > 0 ? `${agents} agents` : '');
  }

  try {
    const common: RunModelOptions = {
      ...options,
      memoryLimitMB: memoryLimit,
      signal: interrupt.signal,
      onProgress,
      onWritten: (files) => wrote.push(`Wrote ${files.join(', ')} to ${options.out}`),
      onAnimated({ frames, cutShort }) {
        wrote.push(`Wrote ${frames} frame${frames === 1 ? '' : 's'} to ${options.animate}`);
        if (!cutShort) return;
        bar.clear();
        process.stderr.write(
          `morula: warning: The animation came to its limit of ${frames} frames, and jumps from there to the end. Give a longer interval.\n`,
        );
      },
    };
    const repeat =
      reportFile === undefined ? undefined : await loadRepeat(reportFile, model, name, agentsFile);
    const report = await (repeat?.run(common) ??
      runModel(model, {
        ...common,
        params: await paramsFrom(model.params, { params, set }),
        ...(await loadInputs(name, agentsFile)),
      }));
    bar.clear();
    process.stdout.write(`${json ? toJson(report, 2) : summarize(report, model.timeUnit, wrote)}\n`);
    if (report.gpu?.onDevice.length === 0)
      process.stderr.write(
        `morula: warning: No system ran on the GPU. For the reasons, see morula explain ${name}.\n`,
      );
    if (report.stopReason === 'interrupted') process.exitCode = interrupt.signal.reason as number;
    else if (repeat) {
      const isSame = report.digest === repeat.earlier.digest;
      process[isSame && !json ? 'stdout' : 'stderr'].write(
        `${verdictOn(repeat.earlier, report, reportFile!)}\n`,
      );
      if (!isSame) process.exitCode = 1;
    }
  } finally {
    bar.clear();
    for (const { signal, stop } of listeners) process.off(signal, stop);
  }
}

export function addRun(program: Command): void {
  addModelOptions(program.command('run').description('run a model once'))
    .option(
      '--agents <file>',
      "start from a table of agents, in place of the model's own",
      oneFile('--agents'),
    )
    .addOption(
      new Option('--repeat <run.json>', 'make that run again, and compare the digests').conflicts(REPEATED),
    )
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
    .option('--animate <file.gif>', 'write an animation: about 100 frames, or one at each --every')
    .option('--checkpoint <file>', 'save the state there at the end, and on Ctrl-C or SIGTERM')
    .option(
      '--checkpoint-every <n>',
      'also save it at the start, and every n steps',
      wholeNumber('--checkpoint-every', { min: 1 }),
    )
    .option('--checkpoint-every-time <time>', 'or at this interval of time', duration)
    .option('--resume <file>', 'go on from a checkpoint; with another --seed, as a fork')
    .option('--overwrite', "replace another run's folder, checkpoint or animation")
    .option('--check', "test the model's invariants after every system")
    .option('--json', 'print run.json, and nothing else')
    .option('--vtk', 'write agents, fields and layers for ParaView whenever the metrics are recorded')
    .action(run);
}
