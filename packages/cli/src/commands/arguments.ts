import { readParamsFile } from '@morula/analysis/node';
import { type Duration, InputError, type Params, type ParamValue } from '@morula/ecs-core';
import {
  checkChoice,
  checkNumber,
  MAX_THREADS,
  numberOrText,
  paramFromText,
  type Range,
  show,
} from '@morula/ecs-core/internal';
import type { Command } from 'commander';
import { BACKENDS } from '../run/backend.js';

export function wholeNumber(option: string, range: Range): (text: string) => number {
  return (text) => checkNumber(option, numberOrText(text), { ...range, integer: true });
}

/** A plain number, or a number with a unit, which the simulation checks. */
export function duration(text: string): Duration {
  return numberOrText(text) as Duration;
}

/** Reads each `name=value` as its parameter's type. The simulation refuses unknown names and bad values. */
export function parseAssignments(params: Params, assignments: readonly string[]): Record<string, ParamValue> {
  const entries = assignments.map((assignment): [string, ParamValue] => {
    const sign = assignment.indexOf('=');
    if (sign < 1)
      throw new InputError(`--set takes name=value, as in --set size=40, but got ${show(assignment)}.`);
    const name = assignment.slice(0, sign).trim();
    const text = assignment.slice(sign + 1);
    return [name, Object.hasOwn(params, name) ? paramFromText(params[name], text) : text];
  });
  return Object.fromEntries(entries);
}

/** The flags of `addModelOptions` that give parameters. */
export interface ParamFlags {
  readonly params?: string;
  readonly set?: readonly string[];
}

/** Those of `--params`, and over them those of `--set`. */
export async function paramsFrom(
  declared: Params,
  { params, set = [] }: ParamFlags,
): Promise<Record<string, ParamValue>> {
  return {
    ...(params === undefined ? {} : await readParamsFile(params, declared)),
    ...parseAssignments(declared, set),
  };
}

/** For an option that takes a file: a second one would replace the first without a sign. */
export function oneFile(option: string): (file: string, earlier: string | undefined) => string {
  return (file, earlier) => {
    if (earlier !== undefined)
      throw new InputError(`${option} takes one file, and got two. Join them, or leave one out.`);
    return file;
  };
}

export const MODEL_ARGUMENT = 'a built-in name, or the path of a .ts or .js file';

export function addStartOptions(command: Command): Command {
  return command
    .option('--seed <seed>', 'any integer or text')
    .option('--set <name=value>', 'set a parameter; repeatable', (text: string, all: string[] = []) => [
      ...all,
      text,
    ])
    .option(
      '--params <file>',
      'parameters from JSON, YAML, TOML or a run.json; --set wins',
      oneFile('--params'),
    );
}

/** The model, and the options of every command that runs one. */
export function addModelOptions(command: Command): Command {
  return addStartOptions(command.argument('<model>', MODEL_ARGUMENT))
    .option(
      '--threads <n>',
      'the most threads to use (default: every core)',
      wholeNumber('--threads', { min: 1, max: MAX_THREADS }),
    )
    .option('--rules <form>', 'compiled (the default), or plain for a debugger', (text) =>
      checkChoice('--rules', text, ['compiled', 'plain']),
    )
    .option('--backend <name>', 'cpu (the default), or gpu, which computes in single precision', (text) =>
      checkChoice('--backend', text, BACKENDS),
    );
}
