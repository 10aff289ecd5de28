import { checkChoice, checkNumber, checkOptions, type Range, show } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import { suggest } from '../errors/suggest.js';

/** A choice is one of its labels. */
export type ParamValue = number | boolean | string;

/** For each kind of `param`. The unit is only a label, and converts nothing. */
export interface ParamOptions {
  readonly description?: string;
  readonly unit?: string;
  /** Whether it can change during a run, by assignment to `sim.params`. Rules must then read it from there. */
  readonly live?: boolean;
}

type Limits = Omit<Range, 'integer'>;

/** The declaration of a parameter. It is plain data, from which the command line, sliders and sweeps follow. */
export interface Param<T extends ParamValue = ParamValue> extends ParamOptions, Limits {
  readonly type: 'number' | 'int' | 'boolean' | 'choice' | 'text';
  readonly default: T;
  readonly choices?: readonly string[];
}

/** A model's parameters, as `param` declares them, by name. */
export type Params = Readonly<Record<string, Param>>;
/** The values that a model's `setup` gets for these declarations. */
export type ParamValues<P extends Params> = { -readonly [K in keyof P]: P[K]['default'] };

export function checkParam(name: string, declared: Param, value: unknown): ParamValue {
  const what = `Parameter '${name}'`;
  const { type, min, above, max, choices = [] } = declared;
  if (type === 'choice') return checkChoice(what, value, choices);
  if (type === 'number' || type === 'int')
    return checkNumber(what, value, { min, above, max, integer: type === 'int' });
  if (typeof value === (type === 'text' ? 'string' : 'boolean')) return value as ParamValue;
  throw new InputError(
    `${what} must be ${type === 'text' ? 'text' : 'true or false'}, but is ${show(value)}.`,
  );
}

/** Every parameter's value, in the order of declaration: the given one, checked, or else the default. */
export function resolveParams(
  params: Params,
  given: Readonly<Record<string, unknown>>,
): Record<string, ParamValue> {
  for (const name of Object.keys(given)) {
    if (!Object.hasOwn(params, name)) {
      throw new InputError(`There is no parameter '${name}'. ${suggest(name, Object.keys(params))}`);
    }
  }
  const entries = Object.entries(params).map(([name, declared]) => {
    const value = Object.hasOwn(given, name) && given[name] !== undefined ? given[name] : declared.default;
    return [name, checkParam(name, declared, value)];
  });
  return Object.fromEntries(entries);
}

const COMMON = ['description', 'unit', 'live'] as const;

function declare<T extends ParamValue>(
  type: Param['type'],
  value: T,
  options: ParamOptions & Limits,
): Param<T> {
  const numeric = type === 'number' || type === 'int';
  checkOptions('A parameter', options, numeric ? ['min', 'above', 'max', ...COMMON] : COMMON);
  return { type, default: value, ...options };
}

/** Declares parameters. Each takes its default first. */
export const param = {
  /** A finite number. */
  number: (value: number, options: ParamOptions & Limits = {}): Param<number> =>
    declare('number', value, options),
  int: (value: number, options: ParamOptions & Limits = {}): Param<number> => declare('int', value, options),
  /** A number from 0 to 1. */
  fraction: (value: number, options: ParamOptions = {}): Param<number> =>
    declare('number', value, { min: 0, max: 1, ...options }),
  boolean: (value: boolean, options: ParamOptions = {}): Param<boolean> => declare('boolean', value, options),
  text: (value: string, options: ParamOptions = {}): Param<string> => declare('text', value, options),
  /** One of some texts. */
  choice: <const T extends string>(
    value: NoInfer<T>,
    choices: readonly T[],
    options: ParamOptions = {},
  ): Param<T> => ({
    ...declare('choice', value, options),
    choices,
  }),
};
