import { checkNumber, show } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import { suggest } from '../errors/suggest.js';

const MILLISECONDS = { ms: 1, s: 1e3, min: 6e4, h: 3.6e6, day: 8.64e7, week: 6.048e8 } as const;
const SPELLINGS = { sec: 's', hour: 'h', hours: 'h', days: 'day', weeks: 'week' } as const;

/** A day has 24 hours, and a week 7 days. */
export type TimeUnit = keyof typeof MILLISECONDS | keyof typeof SPELLINGS;
export const TIME_UNITS = [...Object.keys(MILLISECONDS), ...Object.keys(SPELLINGS)] as TimeUnit[];

/** A time in the model's own unit, or in any other, such as `'90 s'` or `'2 days'`. */
export type Duration = number | `${number} ${TimeUnit}`;

/** A rate in the model's own unit of time, or per any other, such as `'0.5 /day'`. */
export type Rate = number | `${number} /${TimeUnit}`;

function millisecondsIn(unit: TimeUnit): number {
  return unit in SPELLINGS
    ? MILLISECONDS[SPELLINGS[unit as keyof typeof SPELLINGS]]
    : MILLISECONDS[unit as 'ms'];
}

/** A duration as a number of the model's time unit. */
export function toModelTime(what: string, duration: Duration, modelUnit: TimeUnit | undefined): number {
  if (typeof duration !== 'string') return checkNumber(what, duration);
  const [, amount, name] = /^\s*([-+]?[\d.]+(?:e[-+]?\d+)?)\s*([a-z]+)\s*$/i.exec(duration) ?? [];
  if (!Number.isFinite(Number(amount))) {
    throw new InputError(
      `${what} must be a number, or a number and a unit such as '6 min', but is ${show(duration)}.`,
    );
  }
  const unit = TIME_UNITS.find((known) => known === name);
  if (!unit) throw new InputError(`${what} has the unknown unit '${name}'. ${suggest(name, TIME_UNITS)}`);
  if (!modelUnit) {
    throw new InputError(
      `${what} is ${show(duration)}, but the model names no timeUnit. Name one, or give a plain number.`,
    );
  }
  const ratio = millisecondsIn(unit) / millisecondsIn(modelUnit);
  return ratio >= 1
    ? Number(amount) * ratio
    : Number(amount) / (millisecondsIn(modelUnit) / millisecondsIn(unit));
}

/** A rate, which cannot be negative, per the model's time unit. */
export function toModelRate(what: string, rate: Rate, modelUnit: TimeUnit | undefined): number {
  if (typeof rate !== 'string') return checkNumber(what, rate, { min: 0 });
  const [, amount, unit] = /^\s*([-+]?[\d.]+(?:e[-+]?\d+)?)\s*\/\s*([a-z]+)\s*$/i.exec(rate) ?? [];
  if (!Number.isFinite(Number(amount))) {
    throw new InputError(
      `${what} must be a number, or a number per a unit such as '0.5 /day', but is ${show(rate)}.`,
    );
  }
  if (!modelUnit)
    throw new InputError(
      `${what} is ${show(rate)}, but the model names no timeUnit. Name one, or give a plain number.`,
    );
  return (
    checkNumber(what, Number(amount), { min: 0 }) / toModelTime(what, `1 ${unit as TimeUnit}`, modelUnit)
  );
}
