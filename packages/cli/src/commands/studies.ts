// What the commands that run a model many times have in common.
import { Console } from 'node:console';
import type { Executor, Range, StopCondition } from '@morula/analysis';
import { sequence } from '@morula/analysis';
import { redisQueue, threadPool } from '@morula/analysis/node';
import { type Duration, InputError, type Params, type ParamValue } from '@morula/ecs-core';
import { show } from '@morula/ecs-core/internal';
import type { Command } from 'commander';
import type { PackedModel } from '../load/load-model.js';
import { ProgressBar } from '../terminal/progress-bar.js';
import { duration, oneFile, parseAssignments, wholeNumber } from './arguments.js';

export interface PoolFlags {
  readonly workers?: number;
  readonly memoryLimit?: number;
  readonly isolate?: boolean;
  readonly queue?: string;
}

export interface StudyFlags extends PoolFlags {
  readonly seed?: string;
  readonly set?: string[];
  readonly params?: string;
  readonly vary?: string[];
  readonly steps?: number;
  readonly until?: Duration;
  readonly repeats?: number;
  readonly timeout?: number;
  readonly out?: string;
  readonly overwrite?: boolean;
  readonly json?: boolean;
}

export const repeatable = (text: string, all: string[] = []): string[] => [...all, text];

export function addPoolOptions(command: Command): Command {
  return command
    .argument('<model>', 'a built-in name, or the path of a .ts or .js file')
    .option(
      '--workers <n>',
      'the threads that take runs (default: every core)',
      wholeNumber('--workers', { min: 1, max: 1024 }),
    )
    .option(
      '--memory-limit <mb>',
      "the budget for a run's arrays (default: 4000), and for its other objects (2000)",
      wholeNumber('--memory-limit', { min: 32 }),
    )
    .option(
      '--isolate',
      "load the model anew for each run; slower, for one that changes its file's variables",
    );
}

export function addStudyOptions(command: Command): Command {
  return addPoolOptions(command)
    .option('--queue <url>', 'send the runs through Redis, as in redis://host:6379, to morula worker')
    .option('--seed <seed>', 'any integer or text')
    .option('--set <name=value>', 'set a parameter; repeatable', repeatable)
    .option('--params <file>', 'set parameters from JSON, YAML, TOML or a run.json', oneFile('--params'))
    .option('--steps <n>', 'stop each run after this many steps', wholeNumber('--steps', { min: 0 }))
    .option('--until <time>', "stop each run at this time, such as 90 or '2 h'", duration)
    .option('--repeats <n>', 'the runs of each case (default: 1)', wholeNumber('--repeats', { min: 1 }))
    .option(
      '--timeout <seconds>',
      'count a run as failed after this long',
      (text) => duration(text) as number,
    )
    .option('--overwrite', 'replace other results that are in the folder')
    .option('--json', 'print the result as JSON, and nothing else');
}

/** Each `name=a,b,c` and `name=from:to:step` as a list, and each `name=from:to` and `name=from:to:log` as a range. */
export function parseVaried(
  declared: Params,
  assignments: readonly string[] = [],
): Record<string, Range | ParamValue[]> {
  const varied = new Map<string, Range | ParamValue[]>();
  for (const assignment of assignments) {
    const [, name, text] = /^\s*([^=]+?)\s*=(.*)$/s.exec(assignment) ?? [];
    if (name === undefined)
      throw new InputError(
        `--vary takes name=a,b,c or name=from:to:step or name=from:to, but got ${show(assignment)}.`,
      );
    if (varied.has(name)) throw new InputError(`'${name}' is varied twice. Keep one.`);
    const valueOf = (part: string): ParamValue =>
      parseAssignments(declared, [`${name}=${part.trim()}`])[name];
    const isNumeric = Object.hasOwn(declared, name) && /number|int/.test(declared[name].type);
    const parts = text.split(':').map((part) => valueOf(part)) as number[];
    if (!isNumeric || parts.length === 1)
      varied.set(
        name,
        text.split(',').map((part) => valueOf(part)),
      );
    else if (parts.length > 3)
      throw new InputError(`A range has two or three parts, as in ${name}=0:1:0.1, and not ${show(text)}.`);
    else if (parts.length === 2 || String(parts[2]) === 'log')
      varied.set(name, { min: parts[0], max: parts[1], log: parts.length === 3 });
    else varied.set(name, sequence(parts[0], parts[1], parts[2]));
  }
  return Object.fromEntries(varied);
}

export function parseCondition(text: string): StopCondition {
  const [, metric, is, value] = /^\s*(.+?)\s*(<=|>=|<|>|=)=?(.+)$/.exec(text) ?? [];
  if (metric === undefined)
    throw new InputError(
      `--stop-when takes a metric, one of < <= = >= >, and a number, as in 'sheep<=0', but got ${show(text)}.`,
    );
  return { metric, is: is as StopCondition['is'], value: duration(value) as number };
}

export async function executorOf(
  { module, identity }: PackedModel,
  { queue, workers, memoryLimit, isolate }: PoolFlags,
  study?: string,
): Promise<Executor> {
  if (queue === undefined) return threadPool(module, { workers, heapMB: memoryLimit, isolate });
  if (workers !== undefined || isolate)
    throw new InputError(
      `With --queue the runs happen elsewhere. Give ${isolate ? '--isolate' : '--workers'} to morula worker.`,
    );
  let looks = 0;
  function onWorkers(threads: number): void {
    looks = threads > 0 ? 0 : looks + 1;
    if (looks === 5)
      process.stderr.write(
        `No worker of this version of ${identity.name} is on the queue. Waiting for one: start it with morula worker.\n`,
      );
  }
  return redisQueue(queue, identity, { study, onWorkers });
}

/** By the shell's convention, 128 plus the signal's number. */
const SIGNALS = { SIGINT: 130, SIGTERM: 143 } as const;

/** Does some work that Ctrl-C and SIGTERM end in good order, with a progress bar. The exit status then says so. */
export async function interruptibly<T>(
  work: (signal: AbortSignal, bar: ProgressBar) => Promise<T>,
): Promise<T> {
  // What a model logs must not spoil the result.
  globalThis.console = new Console(process.stderr);
  const interrupt = new AbortController();
  const bar = new ProgressBar(process.stderr);
  const listeners = Object.entries(SIGNALS).map(([signal, status]) => ({
    signal,
    stop: () => interrupt.abort(status),
  }));
  for (const { signal, stop } of listeners) process.once(signal, stop);
  try {
    return await work(interrupt.signal, bar);
  } finally {
    bar.clear();
    for (const { signal, stop } of listeners) process.off(signal, stop);
    if (interrupt.signal.aborted) process.exitCode = interrupt.signal.reason as number;
  }
}
