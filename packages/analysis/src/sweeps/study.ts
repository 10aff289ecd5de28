import {
  InputError,
  type Model,
  type Params,
  type ParamValues,
  randomStream,
  type Seed,
  simulate,
} from '@morula/ecs-core';
import { checkNumber, checkSeed, drawSeed, engineOf, resolveParams } from '@morula/ecs-core/internal';
import { type Cases, checkSize, cross, type Design } from '../designs/designs.js';
import type { ParamSet } from '../designs/range.js';
import { follow, type Job, type Plan, planOf } from '../runs/job.js';
import { seedsOf } from '../runs/seeds.js';

export interface StudyOptions<P extends Params = Params> extends Omit<Plan, 'visits' | 'args' | 'turn'> {
  /** Without one there is one case. */
  readonly design?: Design;
  /** Parameters that are the same in all runs. */
  readonly params?: Partial<ParamValues<P>>;
  /** Runs of each case, each with its own seed. The default is 1. */
  readonly repeats?: number;
  /** The runs' seeds, and a sampled design, follow from it. Without one it is drawn. */
  readonly seed?: Seed;
}

/** Which runs a sweep has. Run r, from 1, is of case floor((r - 1) / repeats), and its seed depends only on r and the sweep's. */
export interface Runs {
  readonly cases: Cases;
  readonly repeats: number;
  readonly size: number;
  seedOf(run: number): number;
}

export const caseOf = ({ cases, repeats }: Runs, run: number): ParamSet =>
  cases.at(Math.floor((run - 1) / repeats));

/**
 * Throws if the model cannot go by the plan. It tries the model's setup alone, without its starting state, and leaves a
 * setup that fails to the runs. Returns the names of its metrics, if it got so far.
 */
export function tryPlan(model: Model, params: ParamSet, plan: Plan): string[] | undefined {
  const enough = new Error('The setup has been tried.');
  let verdict: string[] | Error | undefined;
  const setup: Model['setup'] = (sim, values) => {
    model.setup(sim, values);
    try {
      follow(sim, plan, () => {});
      verdict = engineOf(sim).metricNames;
    } catch (error) {
      verdict = error as Error;
    }
    throw enough;
  };
  try {
    simulate({ ...model, setup }, { params, seed: 0, threads: 1, memoryLimitMB: plan.memoryLimitMB });
  } catch {
    // The verdict says it all.
  }
  if (verdict instanceof Error) throw verdict;
  return verdict;
}

/** A sweep that has been checked, and not yet run. */
export class Study implements Runs {
  readonly seed: Seed;
  readonly cases: Cases;
  readonly repeats: number;
  readonly size: number;
  readonly plan: Plan;
  readonly fixed: ParamSet;
  readonly seedOf: (run: number) => number;

  /** @param contain makes the trial of the model's setup, given the plan's timeout */
  constructor(
    readonly model: Model,
    options: StudyOptions,
    contain = (trial: () => void, _timeout?: number): void => trial(),
  ) {
    const { design = cross(), params = {}, repeats = 1 } = options;
    if (typeof design?.open !== 'function')
      throw new InputError('A design is made by factorial(), cases(), latinHypercube(), sobol() or cross().');
    this.seed = checkSeed(options.seed ?? drawSeed());
    this.seedOf = seedsOf(this.seed);
    this.cases = design.open(model.params, randomStream(`design of ${this.seed}`));
    this.repeats = checkNumber('The number of repeats', repeats, { min: 1, integer: true });
    this.size = checkSize('runs', this.cases.size * this.repeats);
    this.plan = planOf(options);
    const both = this.cases.names.find((name) => params[name] !== undefined);
    if (both !== undefined) throw new InputError(`'${both}' is both set and varied. Keep one.`);
    const all = resolveParams(model.params, params);
    this.fixed = Object.fromEntries(Object.entries(all).filter(([name]) => params[name] !== undefined));
    contain(() => tryPlan(model, this.job(1).params, this.plan), this.plan.timeout);
  }

  job(run: number): Job {
    return { run, seed: this.seedOf(run), params: { ...this.fixed, ...caseOf(this, run) } };
  }
}

/** The names of a model's metrics, or undefined if its setup fails with these parameters. */
export function metricsOf(model: Model, params: ParamSet = {}): string[] | undefined {
  return tryPlan(model, resolveParams(model.params, params), { visits: { by: 'time', marks: [] } });
}
