import type { Table } from '@morula/analysis';
import type { Simulation } from '@morula/ecs-core';
import type { MetricHistory } from '@morula/view';
import type { Course } from './course.js';
import { Glances, intervalFor } from './glances.js';

/** About as many as a chart has room for. */
const POINTS = 200;

/** For the charts of a model without space. */
export class MetricRecorder implements MetricHistory {
  readonly time: number[] = [];
  readonly metrics: Record<string, number[]> = Object.create(null);

  add(sim: Simulation): void {
    for (const [name, value] of Object.entries(sim.metrics())) (this.metrics[name] ??= []).push(value);
    this.time.push(sim.time);
  }
}

/** Gathers a history in a run that records its metrics only at its ends. */
export function sampleMetrics(
  sim: Simulation,
  course: Course,
): { history: MetricHistory; glances: Glances } | undefined {
  const interval = intervalFor(sim, course, POINTS);
  if (interval === undefined) return undefined;
  const history = new MetricRecorder();
  const doubleAfter = course.left() < Infinity ? Infinity : POINTS;
  return { history, glances: new Glances(sim, () => history.add(sim), interval, doubleAfter) };
}

export function historyOf(table: Table): MetricHistory {
  const names = table.columns.map(({ name }) => name).filter((name) => name !== 'step' && name !== 'time');
  return {
    time: table.numbers('time'),
    metrics: Object.fromEntries(names.map((name) => [name, table.numbers(name)])),
  };
}
