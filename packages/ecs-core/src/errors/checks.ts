import { InputError } from './errors.js';
import { suggest } from './suggest.js';

const nouns = new WeakMap<object, string>();

/** Says what error messages call an object, and returns it. */
export function showAs<T extends object>(noun: string, value: T): T {
  nouns.set(value, noun);
  return value;
}

/** A value as an error message shows it. */
export function show(value: unknown): string {
  if (typeof value === 'string') return `'${value.length > 60 ? `${value.slice(0, 60)}…` : value}'`;
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `${value}n`;
  if (Array.isArray(value)) {
    const shown = value.slice(0, 6).map((item) => (Array.isArray(item) ? '[…]' : show(item)));
    return `[${shown.join(', ')}${value.length > 6 ? ', …' : ''}]`;
  }
  if (typeof value !== 'object' || value === null) return String(value);
  return nouns.get(value) ?? ('$id' in value ? `agent ${String(value.$id)}` : 'an object');
}

/** Limits on a number. `min` and `max` are inclusive; `above` is not. */
export interface Range {
  readonly min?: number;
  readonly above?: number;
  readonly max?: number;
  readonly integer?: boolean;
}

function describe({ min, above, max, integer }: Range): string {
  const kind = integer ? 'a whole number' : 'a finite number';
  if (min !== undefined && max !== undefined) return `${kind} from ${min} to ${max}`;
  const limits = [];
  if (min !== undefined) limits.push(`of at least ${min}`);
  if (above !== undefined) limits.push(`above ${above}`);
  if (max !== undefined) limits.push(`of at most ${max}`);
  return `${kind} ${limits.join(' and ')}`.trim();
}

/** Returns the value if it is a finite number in range, and throws an error that names `what` if not. */
export function checkNumber(what: string, value: unknown, range: Range = {}): number {
  const { min = -Infinity, above = -Infinity, max = Infinity, integer = false } = range;
  if (typeof value === 'number' && (integer ? Number.isSafeInteger(value) : Number.isFinite(value))) {
    if (value >= min && value > above && value <= max) return value;
  }
  throw new InputError(`${what} must be ${describe(range)}, but is ${show(value)}.`);
}

export function checkChoice<const T extends string>(what: string, value: unknown, choices: readonly T[]): T {
  const found = choices.find((choice) => choice === value);
  if (found === undefined) {
    throw new InputError(`${what} cannot be ${show(value)}. ${suggest(String(value), choices)}`);
  }
  return found;
}

/** Refuses a misspelled option, which would otherwise be ignored without a sign. */
export function checkOptions<T extends object>(
  owner: string,
  options: T,
  known: readonly (keyof T & string)[],
): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new InputError(
      `${owner} takes an object of options (${known.join(', ')}), but got ${show(options)}.`,
    );
  }
  for (const key of Object.keys(options)) {
    if (!known.some((name) => name === key)) {
      throw new InputError(`${owner} has no option '${key}'. ${suggest(key, known)}`);
    }
  }
}

export function checkName(what: string, name: unknown): string {
  if (typeof name === 'string' && name.trim() !== '') return name;
  throw new InputError(`${what} needs a name as its first argument, but got ${show(name)}.`);
}

export function checkFunction(what: string, value: unknown): void {
  if (typeof value !== 'function') throw new InputError(`${what} must be a function, but is ${show(value)}.`);
}
