import { Console } from 'node:console';
import { toJson } from '@morula/analysis/internal';
import type { Param, SystemReport } from '@morula/ecs-core';
import type { Command } from 'commander';
import { loadModel } from '../load/load-model.js';
import { explainModel, type ExplainOptions, type Explanation } from '../run/explain-model.js';
import { alignColumns } from '../terminal/columns.js';
import { describeGpuPlan } from '../terminal/describe-gpu.js';
import { addModelOptions, duration, type ParamFlags, paramsFrom, wholeNumber } from './arguments.js';

function rangeOf({ type, min, above, max, choices, live }: Param): string {
  const limits = [
    min !== undefined && `from ${min}`,
    above !== undefined && `above ${above}`,
    max !== undefined && `to ${max}`,
  ];
  return [choices?.join(' | ') ?? type, ...limits, live && 'live'].filter(Boolean).join(' ');
}

function manner({ kind, rule, every }: SystemReport): string {
  if (kind === 'group') return every === 1 ? '' : `every ${every} ticks`;
  if (!rule) return kind;
  const threads = rule.threaded ? 'threaded' : rule.simultaneous ? 'one thread' : 'sequential';
  return `${kind}: ${rule.compiled ? 'compiled' : 'plain'}, ${threads}`;
}

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

function notesOn({ name, rule }: SystemReport): string[] {
  const { whyPlain, whyOneThread, onMainThread, unportable = [] } = rule ?? {};
  return [
    whyPlain && `runs plain, because ${whyPlain}`,
    whyOneThread && `runs on one thread, because ${whyOneThread}`,
    onMainThread && `takes a turn again on the main thread if it comes to \`${onMainThread}\`.`,
    unportable.length > 0 &&
      `uses ${unportable.join(', ')}, which may not replay in another engine. Use its inputs math and random.`,
  ].flatMap((note) => (note ? [`  '${name}' ${note}`] : []));
}

function describe({ model, description, params, schedule, ticks, steps, seconds, gpu }: Explanation): string {
  const indent = (rows: string[][]): string =>
    rows.length > 0 ? alignColumns(rows.map(([first, ...rest]) => [`  ${first}`, ...rest])) : '  None';
  const settings = Object.entries(params).map(([name, each]) => [
    name,
    `${each.value} ${each.unit ?? ''}`,
    rangeOf(each),
    each.description ?? '',
  ]);
  const lines = schedule.map((line) => {
    const timed = steps > 0 && line.kind !== 'group' && line.kind !== 'equations';
    return [
      '  '.repeat(line.depth) + (line.name ?? '(group)'),
      manner(line),
      timed ? counted(line.runs, 'run') : '',
      timed ? `${(1000 * line.seconds).toFixed(1)} ms` : '',
      timed ? `${Math.round((100 * line.seconds) / seconds)}%` : '',
    ];
  });
  const notes = schedule.flatMap(notesOn);
  return [
    description ? `${model}: ${description}` : model,
    `Parameters\n${indent(settings)}`,
    `Schedule${steps > 0 ? `, timed over ${counted(steps, ticks ? 'step' : 'event')} in ${seconds.toFixed(2)} s` : ''}\n${indent(lines)}`,
    ...(notes.length > 0 ? [`Notes\n${notes.join('\n')}`] : []),
    describeGpuPlan(gpu, schedule),
  ].join('\n\n');
}

export function addExplain(program: Command): void {
  addModelOptions(
    program
      .command('explain')
      .description('show the parameters, how each rule runs, and where the time goes'),
  )
    .option(
      '--steps <n>',
      'time this many steps (default: up to two seconds of the run)',
      wholeNumber('--steps', { min: 0 }),
    )
    .option('--until <time>', "time it up to this time, such as 90 or '2 h'", duration)
    .option('--json', 'print it as JSON, and nothing else')
    .action(
      async (
        name: string,
        { set, params, json, ...options }: Omit<ExplainOptions, 'params'> & ParamFlags & { json?: boolean },
      ) => {
        if (json) globalThis.console = new Console(process.stderr);
        const model = await loadModel(name);
        const { error, ...explanation } = await explainModel(model, {
          ...options,
          params: await paramsFrom(model.params, { params, set }),
        });
        process.stdout.write(`${json ? toJson(explanation, 2) : describe(explanation)}\n`);
        if (error !== undefined) throw error;
      },
    );
}
