import {
  type Duration,
  InputError,
  type Interval,
  type Model,
  type Seed,
  simulate,
  type Simulation,
} from '@morula/ecs-core';
import {
  checkChoice,
  checkNumber,
  checkOptions,
  engineOf,
  messageOf,
  suggest,
  Watch,
} from '@morula/ecs-core/internal';
import type { ParamSet } from '../designs/range.js';
import { agentRows } from '../tables/agent-table.js';
import type { Batch } from '../tables/batch.js';
import { Table } from '../tables/table.js';

/** A metric beside a number. It is plain data, so that it can go to other threads and machines. */
export interface StopCondition {
  readonly metric: string;
  readonly is: '<' | '<=' | '=' | '>=' | '>';
  readonly value: number;
}

/** How every run of a study goes. */
export interface Plan {
  /** Where to stop: at the earlier of the two, or without either at the model's own length. */
  readonly steps?: number;
  readonly until?: Duration;
  /** Also stop as soon as one of these holds. The metrics are then computed at every step. */
  readonly stopWhen?: readonly StopCondition[];
  /** Metrics are recorded at the start, at the end, and at this interval. */
  readonly every?: Interval;
  /** Whether the final agents are recorded too. */
  readonly agents?: boolean;
  /** The seconds after which a run counts as failed. Only worker threads can be stopped so. */
  readonly timeout?: number;
  readonly memoryLimitMB?: number;
  /** @internal In place of all that: a row at each of these rising steps or times, the last state standing in once the run has stopped. */
  readonly visits?: { readonly by: 'step' | 'time'; readonly marks: readonly number[] };
  /** @internal For a function in place of a model: its second argument. */
  readonly args?: unknown;
  /** @internal The seconds after which an executor may begin no more of the jobs that it was given together. */
  readonly turn?: number;
}

export const PLAN_OPTIONS = [
  'steps',
  'until',
  'stopWhen',
  'every',
  'agents',
  'timeout',
  'memoryLimitMB',
] as const;

export interface Job {
  /** Its place in the study, from 1. */
  readonly run: number;
  readonly seed: Seed;
  readonly params: ParamSet;
}

/** What came of a job, as plain data. */
export interface Outcome {
  readonly run: number;
  /** Why it failed, if it did. It then has no rows. */
  readonly cause: string | null;
  /** Set-up and stepping. */
  readonly seconds: number;
  readonly digest: string | null;
  readonly metrics: readonly string[];
  /** Row after row: the step, the time, and those metrics. */
  readonly rows: readonly number[];
  readonly agents?: readonly Batch[];
  /** In a journal: the varied parameters. */
  readonly point?: ParamSet;
}

const TESTS: Readonly<Record<StopCondition['is'], (a: number, b: number) => boolean>> = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '=': (a, b) => a === b,
  '>=': (a, b) => a >= b,
  '>': (a, b) => a > b,
};

/** Takes a plan out of some options, and checks what can be without a simulation. */
export function planOf(options: Plan): Plan {
  const { steps, timeout, stopWhen = [], memoryLimitMB } = options;
  if (steps !== undefined) checkNumber('The number of steps', steps, { min: 0, integer: true });
  if (timeout !== undefined) checkNumber('The timeout', timeout, { above: 0, max: 2e6 });
  if (memoryLimitMB !== undefined) checkNumber('The option memoryLimitMB', memoryLimitMB, { min: 1 });
  if (!Array.isArray(stopWhen))
    throw new InputError(
      "The option stopWhen is a list of { metric, is, value }. For any other condition, use sim.stopWhen in the model's setup.",
    );
  for (const condition of stopWhen as StopCondition[]) {
    checkOptions('A stop condition', condition, ['metric', 'is', 'value']);
    checkChoice("The 'is' of a stop condition", condition.is, Object.keys(TESTS));
    checkNumber('The value of a stop condition', condition.value);
  }
  return Object.fromEntries(
    PLAN_OPTIONS.flatMap((name) => (options[name] === undefined ? [] : [[name, options[name]]])),
  );
}

export function checkMetric(name: string, names: readonly string[]): void {
  if (!names.includes(name))
    throw new InputError(`The model has no metric '${name}'. ${suggest(name, names)}`);
}

/** Makes a simulation go by a plan, and throws if it cannot. */
export function follow(sim: Simulation, plan: Plan, record: () => void): void {
  const engine = engineOf(sim);
  const { steps, until, every, stopWhen = [], visits } = plan;
  if (steps !== undefined && !engine.clock.ticks)
    throw new InputError(
      'This model has no ticks, so a number of steps does not apply. Give a time to run until.',
    );
  if (visits?.by === 'step') engine.clock.checkTicks('A column of steps');
  else if (visits && engine.clock.ticks)
    for (const mark of visits.marks) if (mark !== sim.time) engine.clock.ticksIn(mark - sim.time);
  for (const { metric } of stopWhen) checkMetric(metric, engine.metricNames);
  // Nobody would see what the model's own collectors record.
  engine.watches.length = 0;
  if (every !== undefined) new Watch(engine, every, record).resume(sim.time);
  if (stopWhen.length > 0)
    engine.stopConditions.push(() => {
      const metrics = sim.metrics();
      return stopWhen.some(({ metric, is, value }) => TESTS[is](metrics[metric], value));
    });
  // This refuses a run without an end, so it comes after the conditions.
  if (!visits) sim.stepsLeft({ steps, until });
}

export function failure(run: number, cause: string, seconds: number): Outcome {
  return { run, cause, seconds, digest: null, metrics: [], rows: [] };
}

function runModel(model: Model, plan: Plan, { run, seed, params }: Job, began: number): Outcome {
  const { steps, until, visits, memoryLimitMB } = plan;
  const sim = simulate(model, { seed, params, threads: 1, memoryLimitMB });
  const { metricNames } = engineOf(sim);
  const rows: number[] = [];
  let [lastStep, lastTime, recording] = [NaN, NaN, 0];
  function record(): void {
    const start = performance.now();
    const metrics = sim.metrics();
    [lastStep, lastTime] = [sim.steps, sim.time];
    // An object lists names such as '50' first, so its order is not that of the declarations.
    rows.push(lastStep, lastTime, ...metricNames.map((name) => metrics[name]));
    recording += performance.now() - start;
  }
  try {
    follow(sim, plan, record);
    if (visits) {
      for (const mark of visits.marks) {
        sim.run(visits.by === 'step' ? { steps: mark - sim.steps } : { until: mark });
        record();
      }
    } else {
      record();
      sim.run({ steps, until });
      if (sim.steps !== lastStep || sim.time !== lastTime) record();
    }
    const seconds = (performance.now() - began - recording) / 1000;
    const agents: Batch[] = [];
    if (plan.agents) Table.from(agentRows(sim)).forEachBatch((batch) => agents.push(batch));
    return {
      run,
      cause: null,
      seconds,
      digest: visits ? null : sim.digest(),
      metrics: metricNames,
      rows,
      ...(plan.agents && { agents }),
    };
  } finally {
    sim.dispose();
  }
}

/** What a worker can run: a model, or a function of the parameters that gives a number. */
export type Subject = Model | ((params: never, args: never) => unknown);

/** @internal Whether the turn of a chunk of jobs, begun at this reading of `performance.now()`, is over. */
export const isTurnOver = ({ turn = Infinity }: Plan, began: number): boolean =>
  performance.now() - began > 1000 * turn;

/** One run, on this thread. It never throws. */
export async function perform(subject: Subject, plan: Plan, job: Job): Promise<Outcome> {
  const began = performance.now();
  try {
    if (typeof subject !== 'function') return runModel(subject, plan, job, began);
    const value = await subject(job.params as never, plan.args as never);
    if (typeof value !== 'number')
      throw new Error(`The function must give a number, but gave a value of type ${typeof value}.`);
    return {
      run: job.run,
      cause: null,
      seconds: (performance.now() - began) / 1000,
      digest: null,
      metrics: ['value'],
      rows: [0, 0, value],
    };
  } catch (error) {
    return failure(job.run, messageOf(error), (performance.now() - began) / 1000);
  }
}
