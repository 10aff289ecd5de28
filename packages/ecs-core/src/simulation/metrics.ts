import { checkFunction, show } from '../errors/checks.js';
import { InputError, messageOf, StaleError } from '../errors/errors.js';
import type { Engine } from './part.js';

/** The named numbers that describe a simulation's state. They are computed only when someone asks. */
export class Metrics {
  private readonly functions = new Map<string, () => unknown>();

  constructor(private readonly engine: Engine) {}

  declare(metrics: Readonly<Record<string, () => unknown>>): void {
    for (const [name, measure] of Object.entries(metrics)) {
      checkFunction(`Metric '${name}'`, measure);
      if (this.functions.has(name) || name === 'step' || name === 'time') {
        throw new InputError(`The name '${name}' is taken, so call this metric something else.`);
      }
      this.functions.set(name, measure);
      this.engine.metricNames.push(name);
    }
  }

  compute(): Record<string, number> {
    this.engine.turns++;
    const entries = this.engine.readOnly('in a metric, which must leave the run as it is', () =>
      [...this.functions].map(([name, measure]) => [name, this.computeOne(name, measure)]),
    );
    return Object.fromEntries(entries);
  }

  private computeOne(name: string, measure: () => unknown): number {
    try {
      const value = measure();
      if (typeof value === 'number' || typeof value === 'boolean') return Number(value);
      throw new Error(`It must give a number, but gave ${show(value)}.`);
    } catch (error) {
      if (error instanceof StaleError) throw error;
      throw new Error(
        `Metric '${name}' failed at step ${this.engine.clock.state.steps}: ${messageOf(error)}`,
        { cause: error },
      );
    }
  }
}
