import type { Simulation } from '@morula/ecs-core';
import type { RecordedMetrics } from '../protocol.js';

const MAX_ROWS = 1000;

type Row = { readonly step: number; readonly time: number; readonly metrics: Record<string, number> };

/** A run's metrics at even intervals, whatever its speed. When they are too many, every other one is dropped. */
export class Recording {
  private rows: Row[] = [];
  private latest: Row | undefined;

  /** @param interval in steps or in time, counted from 0 */
  constructor(
    private readonly sim: Simulation,
    private interval: number,
  ) {}

  /** Where the next row is due. */
  get next(): number {
    return this.rows.length * this.interval;
  }

  record(): void {
    this.rows.push(this.now());
    if (this.rows.length <= MAX_ROWS) return;
    this.rows = this.rows.filter((_, k) => k % 2 === 0);
    this.interval *= 2;
  }

  /** Says that the metrics may have changed without a step. */
  forgetLatest(): void {
    this.latest = undefined;
  }

  history(): RecordedMetrics {
    const now = this.now();
    const rows = [...this.rows.filter(({ step, time }) => step !== now.step || time !== now.time), now];
    return {
      step: rows.map(({ step }) => step),
      time: rows.map(({ time }) => time),
      metrics: Object.fromEntries(
        Object.keys(now.metrics).map((name) => [name, rows.map(({ metrics }) => metrics[name])]),
      ),
    };
  }

  private now(): Row {
    const { steps: step, time } = this.sim;
    if (this.latest?.step !== step || this.latest.time !== time)
      this.latest = { step, time, metrics: this.sim.metrics() };
    return this.latest;
  }
}
