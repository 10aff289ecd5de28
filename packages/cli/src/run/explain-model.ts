import {
  type Duration,
  explain,
  type Model,
  type Param,
  type ParamValue,
  type Seed,
  simulate,
  type SystemReport,
} from '@morula/ecs-core';
import { checkNumber, checkOptions, engineOf } from '@morula/ecs-core/internal';
import { type BackendChoice, backendFor } from './backend.js';
import { courseOf } from './course.js';
import { type GpuPlan, gpuPlanOf } from './gpu-plan.js';

/** For `explainModel`. */
export interface ExplainOptions {
  readonly params?: Readonly<Record<string, ParamValue>>;
  /** The default is 1. */
  readonly seed?: Seed;
  /** How far to time it. The default is the model's own length, or as much as fits into two seconds. */
  readonly steps?: number;
  readonly until?: Duration;
  readonly threads?: number;
  readonly rules?: 'compiled' | 'plain';
  /** Where to time it. The default is the CPU. */
  readonly backend?: BackendChoice;
}

/** What `morula explain` prints. */
export interface Explanation {
  readonly model: string;
  readonly description: string | undefined;
  readonly params: Readonly<Record<string, Param & { readonly value: ParamValue }>>;
  readonly schedule: readonly SystemReport[];
  readonly gpu: GpuPlan;
  /** Without ticks, a step is an event. */
  readonly ticks: boolean;
  /** The steps that were timed, and their whole time. */
  readonly steps: number;
  readonly seconds: number;
  /** What ended the timing early, if the model failed. The schedule is then as it was before the first step. */
  readonly error?: unknown;
}

const SAMPLE_MS = 2000;

/** What `morula explain` shows: the parameters, how each rule runs, what a GPU would take, and where the time of a short run goes. */
export async function explainModel(model: Model, options: ExplainOptions = {}): Promise<Explanation> {
  checkOptions('explainModel()', options, [
    'params',
    'seed',
    'steps',
    'until',
    'threads',
    'rules',
    'backend',
  ]);
  const { steps, until, seed = 1, ...rest } = options;
  if (steps !== undefined) checkNumber('The number of steps', steps, { min: 0, integer: true });
  const sim = simulate(model, { ...rest, seed, backend: await backendFor(options.backend) });
  try {
    await sim.ready();
    await sim.upload();
    const entries = Object.entries(model.params).map(([name, declared]) => [
      name,
      { ...declared, value: sim.params[name] },
    ]);
    const fixed = {
      model: model.name ?? 'model',
      description: model.description,
      params: Object.fromEntries(entries),
    };
    const before = { schedule: explain(sim), gpu: await gpuPlanOf(sim) };
    const { ticks } = engineOf(sim).clock;
    const isGiven = steps !== undefined || until !== undefined;
    const isEndless = ticks && !isGiven && model.steps === undefined && model.duration === undefined;
    const course = courseOf(sim, isEndless ? { steps: Number.MAX_SAFE_INTEGER } : { steps, until });
    const start = performance.now();
    const elapsed = (): number => performance.now() - start;
    try {
      if (sim.backend.name === 'gpu')
        await course.finish(isGiven ? undefined : AbortSignal.timeout(SAMPLE_MS));
      else while (!course.isOver() && (isGiven || elapsed() < SAMPLE_MS) && course.advance() === 'end');
    } catch (error) {
      return { ...fixed, ticks, ...before, steps: 0, seconds: 0, error };
    }
    return {
      ...fixed,
      ticks,
      seconds: elapsed() / 1000,
      steps: sim.steps,
      schedule: explain(sim),
      gpu: await gpuPlanOf(sim),
    };
  } finally {
    sim.dispose();
  }
}
