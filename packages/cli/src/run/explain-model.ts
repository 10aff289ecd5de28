import {
  explain,
  type Model,
  type Param,
  type ParamValue,
  type Seed,
  simulate,
  type SystemReport,
} from '@morula/ecs-core';
import { checkNumber, checkOptions, engineOf } from '@morula/ecs-core/extend';

export interface ExplainOptions {
  readonly params?: Readonly<Record<string, ParamValue>>;
  /** The default is 1. */
  readonly seed?: Seed;
  /** How many steps to time. The default is the model's own length, or as many as fit into two seconds. */
  readonly steps?: number;
  readonly threads?: number;
  readonly rules?: 'compiled' | 'plain';
}

export interface Explanation {
  readonly model: string;
  readonly description: string | undefined;
  readonly params: Readonly<Record<string, Param & { readonly value: ParamValue }>>;
  readonly schedule: readonly SystemReport[];
  /** The steps that were timed, and their whole time. */
  readonly steps: number;
  readonly seconds: number;
  /** What ended the timing early, if the model failed. The schedule is then as it was before the first step. */
  readonly error?: unknown;
}

const SAMPLE_MS = 2000;

/** What `morula explain` shows: the parameters, how each rule runs, and where the time of a short run goes. */
export async function explainModel(model: Model, options: ExplainOptions = {}): Promise<Explanation> {
  checkOptions('explainModel()', options, ['params', 'seed', 'steps', 'threads', 'rules']);
  const { steps, seed = 1, ...rest } = options;
  if (steps !== undefined) checkNumber('The number of steps', steps, { min: 0, integer: true });
  const sim = simulate(model, { ...rest, seed });
  try {
    await sim.ready();
    const entries = Object.entries(model.params).map(([name, declared]) => [
      name,
      { ...declared, value: sim.params[name] },
    ]);
    const fixed = {
      model: model.name ?? 'model',
      description: model.description,
      params: Object.fromEntries(entries),
    };
    const before = explain(sim);
    const hasLength = model.steps !== undefined || model.duration !== undefined;
    const last = steps ?? (hasLength ? sim.stepsLeft() : Infinity);
    const hasWork = (): boolean => engineOf(sim).clock.ticks || sim.events.size > 0;
    const start = performance.now();
    const elapsed = (): number => performance.now() - start;
    try {
      while (
        sim.steps < last &&
        hasWork() &&
        (steps !== undefined || elapsed() < SAMPLE_MS) &&
        sim.run({ steps: 1 }) === 'end'
      );
    } catch (error) {
      return { ...fixed, schedule: before, steps: 0, seconds: 0, error };
    }
    return { ...fixed, seconds: elapsed() / 1000, steps: sim.steps, schedule: explain(sim) };
  } finally {
    sim.dispose();
  }
}
