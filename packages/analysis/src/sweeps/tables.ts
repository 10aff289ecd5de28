// The tables of a sweep. Each is made row by row from the outcomes, so that none need be in memory.
import type { ParamValue } from '@morula/ecs-core';
import type { Outcome } from '../runs/job.js';
import { estimateMean } from '../statistics/estimates.js';
import {
  type Batch,
  type Batches,
  batchOf,
  cellAt,
  ColumnBuilder,
  type ColumnSpec,
  type ColumnType,
  type TableCell,
} from '../tables/batch.js';
import { caseOf, type Runs } from './study.js';

/** Gives the outcomes in order of run, each time that it is called. */
export type Outcomes = () => Iterable<Outcome>;

const ROWS = 4096;

function tableOf(columns: () => readonly ColumnSpec[], rows: () => Iterable<readonly TableCell[]>): Batches {
  return {
    forEachBatch(take) {
      // A parameter may have the name of a metric.
      const names: string[] = [];
      const builders = columns().map(({ name, type }) => {
        let unique = name;
        for (let copy = 2; names.includes(unique); copy++) unique = `${name} #${copy}`;
        names.push(unique);
        return new ColumnBuilder(unique, type);
      });
      let length = 0;
      for (const row of rows()) {
        if (length === ROWS) {
          take(batchOf(builders, length));
          for (const builder of builders) builder.clear();
          length = 0;
        }
        builders.forEach((builder, k) => {
          builder.reserve(length + 1);
          builder.set(length, row[k]);
        });
        length++;
      }
      take(batchOf(builders, length));
    },
  };
}

const columnsOf = (type: ColumnType, ...names: string[]): ColumnSpec[] =>
  names.map((name) => ({ name, type }));
const typeOf = (value: ParamValue): ColumnType =>
  typeof value === 'number' ? 'real' : typeof value === 'string' ? 'text' : 'boolean';

/** The values of a row, by metric; null for one that the run lacks. */
export function valuesAt(
  { metrics, rows }: Outcome,
  row: number,
  names: readonly string[],
): (number | null)[] {
  const start = row * (2 + metrics.length) + 2;
  return names.map((name, k) =>
    metrics[k] === name
      ? rows[start + k]
      : metrics.includes(name)
        ? rows[start + metrics.indexOf(name)]
        : null,
  );
}

export const rowCountOf = ({ metrics, rows }: Outcome): number => rows.length / (2 + metrics.length);

/** The mean of repeats, and the ends of its 95% interval if there are several and all are finite. */
export function bandOf(
  values: readonly number[],
): [mean: number | null, low: number | null, high: number | null] {
  if (values.length < 2 || !values.every((value) => Number.isFinite(value)))
    return [
      values.length > 0 ? values.reduce((sum, value) => sum + value) / values.length : null,
      null,
      null,
    ];
  const { mean, low, high } = estimateMean(values);
  return [mean, low, high];
}

export class SweepTables {
  private names: string[] | undefined;

  constructor(
    readonly sweep: Runs,
    readonly outcomes: Outcomes,
  ) {}

  /** Those of all runs, in the order in which they first appear. */
  get metrics(): string[] {
    if (this.names) return this.names;
    const names = new Set<string>();
    for (const { metrics } of this.outcomes()) for (const name of metrics) names.add(name);
    return (this.names = [...names]);
  }

  readonly runs = tableOf(
    () => [
      ...this.head(),
      ...columnsOf('text', 'status'),
      ...columnsOf('real', 'seconds'),
      ...columnsOf('text', 'digest'),
    ],
    () => this.rowsOf(({ cause, seconds, digest }) => [[cause === null ? 'ok' : 'failed', seconds, digest]]),
  );

  readonly failures = tableOf(
    () => [...this.head(), ...columnsOf('text', 'cause')],
    () => this.rowsOf(({ cause }) => (cause === null ? [] : [[cause]])),
  );

  readonly results = tableOf(
    () => [...this.head(), ...columnsOf('integer', 'step'), ...columnsOf('real', 'time', ...this.metrics)],
    () =>
      this.rowsOf((outcome) =>
        Array.from({ length: rowCountOf(outcome) }, (_, row) => {
          const at = row * (2 + outcome.metrics.length);
          return [outcome.rows[at], outcome.rows[at + 1], ...valuesAt(outcome, row, this.metrics)];
        }),
      ),
  );

  private agentColumns: ColumnSpec[] = [];

  readonly agents = tableOf(
    () => [...this.head(), ...(this.agentColumns = this.findAgentColumns())],
    () => this.rowsOf(({ agents = [] }) => agents.flatMap((batch) => this.agentRows(batch))),
  );

  /** For each case: the numbers of runs that are done and that failed, and of each metric's final value the mean and its interval. */
  readonly summary = tableOf(
    () => [
      ...this.head().slice(2),
      ...columnsOf('integer', 'runs', 'failed'),
      ...this.metrics.flatMap((name) => columnsOf('real', `${name}.mean`, `${name}.low`, `${name}.high`)),
    ],
    () => this.summaryRows(),
  );

  /** For each case that has outcomes: its number, the number that failed, and by metric the final values of the others. */
  *finals(): Generator<{ index: number; runs: number; failed: number; values: number[][] }> {
    const { metrics, sweep } = this;
    let group: { index: number; runs: number; failed: number; values: number[][] } | undefined;
    for (const outcome of this.outcomes()) {
      const index = Math.floor((outcome.run - 1) / sweep.repeats);
      if (group && group.index !== index) yield group;
      if (group?.index !== index) group = { index, runs: 0, failed: 0, values: metrics.map(() => []) };
      const { values } = group;
      group[outcome.cause === null ? 'runs' : 'failed']++;
      if (outcome.cause === null)
        valuesAt(outcome, rowCountOf(outcome) - 1, metrics).forEach(
          (value, k) => value === null || values[k].push(value),
        );
    }
    if (group) yield group;
  }

  private head(): ColumnSpec[] {
    const { cases } = this.sweep;
    return [
      ...columnsOf('integer', 'run', 'seed'),
      ...cases.names.map((name) => ({ name, type: typeOf(cases.at(0)[name]) })),
    ];
  }

  private *rowsOf(tails: (outcome: Outcome) => TableCell[][]): Generator<TableCell[]> {
    const { sweep } = this;
    for (const outcome of this.outcomes()) {
      const point = caseOf(sweep, outcome.run);
      const head = [outcome.run, sweep.seedOf(outcome.run), ...sweep.cases.names.map((name) => point[name])];
      for (const tail of tails(outcome)) yield [...head, ...tail];
    }
  }

  private *summaryRows(): Generator<TableCell[]> {
    const { cases } = this.sweep;
    for (const { index, runs, failed, values } of this.finals())
      yield [
        ...cases.names.map((name) => cases.at(index)[name]),
        runs,
        failed,
        ...values.flatMap((list) => bandOf(list)),
      ];
  }

  private findAgentColumns(): ColumnSpec[] {
    const types = new Map<string, ColumnType>();
    for (const { agents = [] } of this.outcomes()) {
      for (const { name, type } of agents[0]?.columns ?? []) {
        const known = types.get(name) ?? type;
        types.set(
          name,
          known === type ? type : /real|integer/.test(known) && /real|integer/.test(type) ? 'real' : 'text',
        );
      }
    }
    return Array.from(types, ([name, type]) => ({ name, type }));
  }

  private agentRows(batch: Batch): TableCell[][] {
    const places = this.agentColumns.map(({ name }) =>
      batch.columns.findIndex((column) => column.name === name),
    );
    return Array.from({ length: batch.length }, (_, row) =>
      places.map((place, k) => {
        const cell = place < 0 ? null : cellAt(batch, place, row);
        return cell !== null && this.agentColumns[k].type === 'text' ? String(cell) : cell;
      }),
    );
  }
}
