import { Console } from 'node:console';
import { toJson } from '@morula/analysis/internal';
import { InputError } from '@morula/ecs-core';
import type { Case, CheckReport } from '@morula/testing';
import type { Command } from 'commander';
import { loadModel } from '../load/load-model.js';
import { explainError } from '../terminal/explain-error.js';
import { quoted } from '../terminal/quoted.js';
import { addStartOptions, MODEL_ARGUMENT, type ParamFlags, paramsFrom, wholeNumber } from './arguments.js';

interface Flags extends ParamFlags {
  readonly seed?: string;
  readonly runs?: number;
  readonly steps?: number;
  readonly seconds?: number;
  readonly replay?: Case;
  readonly json?: boolean;
}

function caseFrom(text: string): Case {
  try {
    return JSON.parse(text) as Case;
  } catch {
    throw new InputError(
      '--replay takes the case that a failed check printed, in quotes. Copy that line whole.',
    );
  }
}

const notesOf = ({ notes }: CheckReport): string[] =>
  notes.length > 0 ? ['', ...notes.map((note) => `Note: ${note}`)] : [];

async function run(name: string, { set, params, json, ...options }: Flags): Promise<void> {
  const { check, CheckError, describeFailure, watchImport } = await import('@morula/testing');
  const { log } = console;
  // What a model logs in hundreds of runs would bury the result.
  globalThis.console = options.replay
    ? new Console(process.stderr)
    : Object.assign(new Console(process.stderr), { log() {}, info() {}, warn() {} });
  const model = await watchImport(() => loadModel(name));
  try {
    const report = check(model, { ...options, params: await paramsFrom(model.params, { params, set }) });
    const lines = [
      `${model.name} passed ${report.passed} case${report.passed === 1 ? '' : 's'}:`,
      ...report.laws.map((law) => `  ${law}`),
      ...notesOf(report),
    ];
    log(json ? toJson({ ok: true, ...report }, 2) : lines.join('\n'));
  } catch (error) {
    if (!(error instanceof CheckError)) throw error;
    process.exitCode = 1;
    const { failure, report, cause, message } = error;
    if (json) return log(toJson({ ok: false, ...report, failure }, 2));
    if (!failure) return log(`${model.name} failed. ${message}`);
    const place = explainError(cause)
      .message.split('\n')
      .filter((line) => line.startsWith('  '));
    const again = `  morula check ${quoted(name)} --replay ${quoted(JSON.stringify(failure.case))}`;
    log(
      [
        `${model.name} failed. ${describeFailure(failure)}`,
        ...(place.length > 0 ? ['', ...place] : []),
        '',
        'To see it again:',
        again,
        ...notesOf(report),
      ].join('\n'),
    );
  }
}

export function addCheck(program: Command): void {
  addStartOptions(
    program
      .command('check')
      .description('test a model on many small cases: its invariants, and that it replays')
      .argument('<model>', MODEL_ARGUMENT),
  )
    .option('--runs <n>', 'how many cases (default: 100)', wholeNumber('--runs', { min: 1 }))
    .option('--steps <n>', 'the most steps in a case (default: 60)', wholeNumber('--steps', { min: 1 }))
    .option(
      '--seconds <n>',
      'begin no case after this long (default: 12)',
      wholeNumber('--seconds', { min: 1 }),
    )
    .option('--replay <case>', 'try only the case that a failed check printed', caseFrom)
    .option('--json', 'print the report as JSON, and nothing else')
    .action(run);
}
