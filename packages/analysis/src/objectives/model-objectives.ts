import { InputError, type Model, type Params, type ParamValues } from '@morula/ecs-core';
import {
  checkNumber,
  checkOptions,
  checkParam,
  resolveParams,
  show,
  suggest,
  sumOf,
} from '@morula/ecs-core/internal';
import type { ParamSet } from '../designs/range.js';
import { type Executor, thisThread } from '../runs/executor.js';
import { checkMetric, type Outcome, type Plan, planOf } from '../runs/job.js';
import { seedsOf } from '../runs/seeds.js';
import { tryPlan } from '../sweeps/study.js';
import { rowCountOf, valuesAt } from '../sweeps/tables.js';
import { groupsOf } from '../tables/summary.js';
import { type Row, Table } from '../tables/table.js';
import { type ModelObjective, performAll } from './objective.js';

/** For `distanceFrom` and `finalMetric`. */
export interface ModelObjectiveOptions<P extends Params = Params> extends Pick<
  Plan,
  'steps' | 'until' | 'timeout' | 'memoryLimitMB'
> {
  /** Parameters that are the same in all runs. */
  readonly params?: Partial<ParamValues<P>>;
  /** The runs to average for each point. All points get the same seeds, so that they differ by their parameters alone. The default is 1. */
  readonly repeats?: number;
  /** A `threadPool` or a `redisQueue` of the same model. The default is this thread. */
  readonly executor?: Executor;
}

const OPTIONS = ['steps', 'until', 'timeout', 'memoryLimitMB', 'params', 'repeats', 'executor'] as const;

/**
 * @param conditions each point is run under each of these further parameters
 * @param read the numbers that count of one run
 * @param score of their means over the repeats, for each condition
 */
function objectiveOf(
  model: Model,
  options: ModelObjectiveOptions,
  plan: Plan,
  conditions: readonly ParamSet[],
  read: (outcome: Outcome, condition: number) => number[],
  score: (means: number[][]) => number,
): ModelObjective {
  const { executor = thisThread(model) } = options;
  const fixed = (options.params ?? {}) as ParamSet;
  const repeats = checkNumber('The number of repeats', options.repeats ?? 1, {
    min: 1,
    max: 1e6,
    integer: true,
  });
  return {
    params: model.params,
    open(occasion) {
      const taken = occasion.names.find(
        (name) => fixed[name] !== undefined || Object.hasOwn(conditions[0], name),
      );
      if (taken !== undefined) throw new InputError(`'${taken}' is both given and varied. Keep one.`);
      const seedOf = seedsOf(occasion.seed);
      const each = conditions.length * repeats;
      const conditionOf = (index: number): number => Math.floor(index / repeats) % conditions.length;
      return async (points) => {
        const readings: (number[] | undefined)[] = Array.from({ length: points.length * each });
        const jobAt = (index: number) => ({
          run: index + 1,
          seed: seedOf(1 + (index % repeats)),
          params: { ...fixed, ...conditions[conditionOf(index)], ...points[Math.floor(index / each)] },
        });
        await performAll(executor, plan, readings.length, jobAt, occasion, (outcome) => {
          if (outcome.cause === null) readings[outcome.run - 1] = read(outcome, conditionOf(outcome.run - 1));
        });
        return points.map((_, point) => {
          const own = readings.slice(point * each, (point + 1) * each) as number[][];
          if (own.includes(undefined as never)) return NaN;
          const runsOf = (condition: number): number[][] =>
            own.slice(condition * repeats, (condition + 1) * repeats);
          return score(
            conditions.map((__, condition) =>
              own[condition * repeats].map(
                (___, k) => sumOf(runsOf(condition).map((run) => run[k])) / repeats,
              ),
            ),
          );
        });
      };
    },
  };
}

/** A metric's value at the end of a run. */
export function finalMetric<P extends Params>(
  model: Model<P>,
  metric: string,
  options: ModelObjectiveOptions<NoInfer<P>> = {},
): ModelObjective {
  checkOptions('finalMetric()', options, OPTIONS);
  const plan = planOf(options);
  checkMetric(metric, tryPlan(model, resolveParams(model.params, options.params ?? {}), plan) ?? [metric]);
  const read = (outcome: Outcome): number[] => [
    valuesAt(outcome, rowCountOf(outcome) - 1, [metric])[0] ?? NaN,
  ];
  return objectiveOf(model, options, plan, [{}], read, ([[mean]]) => mean);
}

/** One number of the data. */
interface Datum {
  readonly metric: string;
  readonly visit: number;
  readonly value: number;
  readonly scale: number;
}

/** The spread of a column, or if it has none its size, so that metrics in any units weigh alike. */
function scaleOf(values: readonly number[]): number {
  const mean = sumOf(values) / values.length;
  const varies = values.some((value) => value !== values[0]);
  return varies
    ? Math.sqrt(sumOf(values.map((value) => (value - mean) * (value - mean))) / values.length)
    : Math.abs(mean) || 1;
}

/**
 * How far a model's metrics are from a table: the mean of the squares of the differences, each over its scale. The table has
 * a column `time` or `step` (without one, its rows are of the end of a run), and columns named as metrics. A column
 * `name.sd` gives the scale for `name`; by default that is the spread of its column. Columns named as parameters give
 * the conditions of each row. Missing values and NaN are left out.
 */
export function distanceFrom<P extends Params>(
  model: Model<P>,
  data: Table | readonly Row[],
  options: ModelObjectiveOptions<NoInfer<P>> = {},
): ModelObjective {
  checkOptions('distanceFrom()', options, OPTIONS);
  const table = data instanceof Table ? data : Table.from(data);
  const names = table.columns.map(({ name }) => name);
  const by = (['time', 'step'] as const).find((name) => names.includes(name));
  if (by && (options.steps ?? options.until) !== undefined)
    throw new InputError(
      `The data's column '${by}' says how long to run. Leave out the steps, or the time to run until.`,
    );
  const times = by
    ? Array.from(table.numbers(by), (mark, row) =>
        checkNumber(`The ${by} in row ${row + 1} of the data`, mark, { min: 0, integer: by === 'step' }),
      )
    : [];
  const marks = [...new Set(times)].toSorted((a, b) => a - b);
  const plan: Plan = { ...planOf(options), ...(by && { visits: { by, marks } }) };
  const known =
    tryPlan(model, resolveParams(model.params, options.params ?? {}), plan) ??
    names.filter((name) => !Object.hasOwn(model.params, name) && !name.endsWith('.sd'));
  const own = names.filter((name) => name !== 'time' && name !== 'step');
  const metrics = own.filter((name) => known.includes(name));
  const given = own.filter((name) => !known.includes(name) && Object.hasOwn(model.params, name));
  const odd = own.find(
    (name) =>
      !metrics.includes(name) && !given.includes(name) && !metrics.some((metric) => name === `${metric}.sd`),
  );
  if (odd !== undefined)
    throw new InputError(
      `The data's column ${show(odd)} is no metric or parameter of the model. ${suggest(odd, known)}`,
    );

  const twice = given.find((name) => (options.params as ParamSet | undefined)?.[name] !== undefined);
  if (twice !== undefined) throw new InputError(`'${twice}' is both set and a column of the data. Keep one.`);

  const columns = metrics.map((metric) => {
    const values = table.numbers(metric);
    const counted = Array.from(values).filter((value) => !Number.isNaN(value));
    for (const value of counted) checkNumber(`A value of '${metric}' in the data`, value);
    return {
      metric,
      values,
      sds: names.includes(`${metric}.sd`) ? table.numbers(`${metric}.sd`) : undefined,
      scale: scaleOf(counted),
    };
  });
  const groups = groupsOf(table, given);
  const conditions = groups.map(({ keys }): ParamSet =>
    Object.fromEntries(given.map((name, k) => [name, checkParam(name, model.params[name], keys[k])])),
  );
  const places = new Map(marks.map((mark, visit) => [mark, visit]));
  const datums = groups.map(({ rows }) =>
    rows.flatMap((row) =>
      columns.flatMap(({ metric, values, sds, scale }): Datum[] =>
        Number.isNaN(values[row])
          ? []
          : [
              {
                metric,
                visit: places.get(times[row]) ?? -1,
                value: values[row],
                scale: sds
                  ? checkNumber(`The ${metric}.sd in row ${row + 1}`, sds[row], { above: 0 })
                  : scale,
              },
            ],
      ),
    ),
  );
  const count = datums.flat().length;
  if (count === 0)
    throw new InputError(
      `The data has no values to fit. Give it a column named as one of the metrics: ${known.join(', ')}.`,
    );
  const read = (outcome: Outcome, condition: number): number[] =>
    datums[condition].map(
      ({ metric, visit, value, scale }) =>
        ((valuesAt(outcome, visit < 0 ? rowCountOf(outcome) - 1 : visit, [metric])[0] ?? NaN) - value) /
        scale,
    );
  return objectiveOf(
    model,
    options,
    plan,
    conditions,
    read,
    (means) => sumOf(means.flat().map((miss) => miss * miss)) / count,
  );
}
