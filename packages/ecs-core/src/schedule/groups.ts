import { Field } from '../components/component.js';
import { checkChoice, checkName, checkNumber, checkOptions } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import { type Duration, TIME_UNITS, type TimeUnit } from '../time/units.js';
import type { System } from './system.js';

/**
 * How often to run: a number of ticks, a time with its unit, or an object that gives either. With `at: 'end'` the
 * run comes in the last tick of each interval, not the first.
 */
export type Interval =
  | Duration
  | { readonly ticks: number; readonly at?: 'start' | 'end' }
  | { readonly time: Duration; readonly at?: 'start' | 'end' };

/** A field that holds each agent's own interval: in the model's unit of time, or in another. */
export type OwnInterval =
  Field<number, Float64Array> | { readonly time: Field<number, Float64Array>; readonly unit?: TimeUnit };

/** Such a field in its one form. */
export interface Pacing {
  readonly field: Field<number, Float64Array>;
  readonly unit: TimeUnit | undefined;
}

function toPacing(interval: Interval | OwnInterval): Pacing | undefined {
  if (interval instanceof Field) return { field: interval, unit: undefined };
  const given = interval as { time?: unknown; unit?: TimeUnit } | null;
  if (!(given?.time instanceof Field)) return undefined;
  checkOptions('An interval in a field', given, ['time', 'unit']);
  return {
    field: given.time,
    unit:
      given.unit === undefined ? undefined : checkChoice('The unit of an interval', given.unit, TIME_UNITS),
  };
}

/** An interval in its one form. */
export interface Timing {
  readonly length: Duration;
  readonly inTicks: boolean;
  readonly atEnd: boolean;
}

export function toTiming(interval: Interval): Timing {
  if (typeof interval === 'string') return toTiming({ time: interval });
  if (typeof interval !== 'object') return toTiming({ ticks: interval });
  const given: { ticks?: number; time?: Duration; at?: string } = interval;
  checkOptions('An interval', given, ['ticks', 'time', 'at']);
  const atEnd =
    checkChoice("The option 'at' of an interval", given.at ?? 'start', ['start', 'end']) === 'end';
  if (given.time === undefined) {
    return {
      length: checkNumber('An interval in ticks', given.ticks, { min: 1, integer: true }),
      inTicks: true,
      atEnd,
    };
  }
  if (given.ticks !== undefined) throw new InputError("Give an interval either 'ticks' or 'time', not both.");
  return { length: given.time, inTicks: false, atEnd };
}

/** Systems that run together, in order. */
export class Group {
  constructor(
    /** @internal */
    readonly items: readonly Item[],
    readonly name?: string,
    /** @internal */
    readonly timing?: Timing,
    /** @internal */
    readonly pacing?: Pacing,
  ) {}
}

/** Systems to put next to one that is already scheduled. */
export class Insertion {
  constructor(
    readonly side: 'before' | 'after',
    /** @internal */
    readonly target: string,
    /** @internal */
    readonly items: readonly Item[],
  ) {}
}

export type Item = System | Group;

/**
 * Runs systems at the ticks whose number is a multiple of the interval, so also at 0, and hands them the whole
 * interval as `dt`. Inside another `every`, the interval must be a multiple of the outer one.
 *
 * With a field as the interval, each agent has its turn once it has waited that long, and is handed that time as `dt`.
 */
export function every(interval: Interval | OwnInterval, ...items: Item[]): Group {
  const pacing = toPacing(interval);
  return new Group(items, undefined, pacing ? undefined : toTiming(interval as Interval), pacing);
}

/** Names a group of systems, so that it can be run alone, given another interval, or extended by another model. */
export function stage(name: string, ...items: Item[]): Group {
  checkName('A stage', name);
  const [only] = items;
  // A stage of just one `every` takes its interval, which `setInterval` can then change by name.
  if (items.length === 1 && only instanceof Group && only.name === undefined) {
    return new Group(only.items, name, only.timing, only.pacing);
  }
  return new Group(items, name);
}

/** Schedules systems just before the system or stage of that name, inside the same group. */
export function before(name: string, ...items: Item[]): Insertion {
  return new Insertion('before', checkName('before()', name), items);
}

/** Schedules systems just after the system or stage of that name, inside the same group. */
export function after(name: string, ...items: Item[]): Insertion {
  return new Insertion('after', checkName('after()', name), items);
}
