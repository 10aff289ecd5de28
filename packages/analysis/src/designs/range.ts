import { InputError, math, type Param, type Params, type ParamValue } from '@morula/ecs-core';
import { checkNumber, checkOptions, checkParam, show, suggest } from '@morula/ecs-core/internal';

/** All numbers from `min` to `max`: evenly, or evenly in their logarithm. A parameter of type int gets whole ones. */
export interface Range {
  readonly min: number;
  readonly max: number;
  readonly log?: boolean;
  readonly integer?: boolean;
}

/** For each parameter, a range or a list of values. */
export type Ranges = Readonly<Record<string, Range | readonly ParamValue[]>>;

/** A value for each of the parameters that are varied. */
export type ParamSet = Readonly<Record<string, ParamValue>>;

export function declarationOf(params: Params, name: string): Param {
  if (Object.hasOwn(params, name)) return params[name];
  throw new InputError(`There is no parameter '${name}'. ${suggest(name, Object.keys(params))}`);
}

/** One parameter, whose values stand for the numbers from 0 to 1. */
export class Axis {
  readonly list: readonly ParamValue[] | undefined;
  private readonly range: Required<Range> | undefined;

  constructor(
    readonly name: string,
    given: Ranges[string],
    declared: Param | undefined,
  ) {
    if (Array.isArray(given)) {
      if (given.length === 0) throw new InputError(`The list for '${name}' is empty. Give it a value.`);
      this.list = [...(given as ParamValue[])];
    } else {
      checkOptions(`The range of '${name}'`, given, ['min', 'max', 'log', 'integer'] as never);
      const { log = false, integer = declared?.type === 'int' } = given as Range;
      const min = checkNumber(`The min of '${name}'`, (given as Range).min, {
        integer,
        ...(log && { above: 0 }),
      });
      const max = checkNumber(`The max of '${name}'`, (given as Range).max, { integer, above: min });
      checkNumber(`The width of '${name}'`, max - min);
      this.range = { min, max, log, integer };
    }
    if (declared)
      for (const value of this.list ?? [this.range!.min, this.range!.max]) checkParam(name, declared, value);
  }

  valueAt(share: number): ParamValue {
    const { list } = this;
    if (list) return list[Math.min(Math.floor(share * list.length), list.length - 1)];
    const { min, max, log, integer } = this.range!;
    // Each whole number gets a stretch of its own.
    const end = integer ? max + 1 : max;
    const value =
      share >= 1 ? max : log ? min * math.exp(share * math.log(end / min)) : min + share * (end - min);
    return Math.min(integer ? Math.floor(value) : value, max);
  }

  /** How far the value at a share lies from the first to the last, from 0 to 1. Whole numbers and lists go by jumps. */
  reachAt(share: number): number {
    const { list } = this;
    if (list) return Math.min(Math.floor(share * list.length), list.length - 1) / (list.length - 1 || 1);
    const { min, max, log, integer } = this.range!;
    if (!integer) return share;
    const value = this.valueAt(share) as number;
    return log ? math.log(value / min) / math.log(max / min) : (value - min) / (max - min);
  }

  shareOf(value: ParamValue): number {
    const { list, name } = this;
    if (list) {
      if (!list.includes(value))
        throw new InputError(
          `${show(value)} is not in the list for '${name}'. Add it, or start from another value.`,
        );
      return (list.indexOf(value) + 0.5) / list.length;
    }
    const { min, max, log, integer } = this.range!;
    const number =
      checkNumber(`A starting value of '${name}'`, value, { min, max, integer }) + (integer ? 0.5 : 0);
    const end = integer ? max + 1 : max;
    return log ? math.log(number / min) / math.log(end / min) : (number - min) / (end - min);
  }
}

/** @param params the model's declarations, if the names are its parameters */
export function axesOf(ranges: Ranges, params: Params | undefined): Axis[] {
  if (typeof ranges !== 'object' || ranges === null || Object.keys(ranges).length === 0) {
    throw new InputError(
      'Name at least one parameter, with its range or its list: { size: { min: 10, max: 50 } }.',
    );
  }
  return Object.entries(ranges).map(
    ([name, given]) => new Axis(name, given, params && declarationOf(params, name)),
  );
}

export function pointAt(axes: readonly Axis[], shares: ArrayLike<number>): ParamSet {
  return Object.fromEntries(axes.map((axis, k) => [axis.name, axis.valueAt(shares[k])]));
}
