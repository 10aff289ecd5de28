import {
  type Duration,
  InputError,
  type Model,
  type Params,
  type ParamValues,
  type Seed,
  simulate,
} from '@morula/ecs-core';
import { checkNumber, checkOptions, checkSeed, messageOf } from '@morula/ecs-core/internal';

/** For `ensemble`. */
export interface EnsembleOptions<P extends Params = Params> {
  readonly repeats: number;
  /** Run k, from 0, has the seed `${seed}/${k}`. Ensembles with different seeds are independent. */
  readonly seed: Seed;
  readonly params?: Partial<ParamValues<P>>;
  /** With neither this nor `until`, each run has the model's own length. */
  readonly steps?: number;
  readonly until?: Duration;
}

/** Runs a model many times on this thread, and gives each metric's values at the ends of the runs. */
export function ensemble<P extends Params>(
  model: Model<P>,
  options: EnsembleOptions<P>,
): Record<string, number[]> {
  checkOptions('ensemble()', options, ['repeats', 'seed', 'params', 'steps', 'until']);
  const { params, steps, until } = options;
  const repeats = checkNumber('The number of repeats', options.repeats, { min: 1, integer: true });
  const base = checkSeed(options.seed);

  function metricsOf(seed: Seed): Record<string, number> {
    const sim = simulate(model, { seed, params, threads: 1 });
    try {
      sim.run({ steps, until });
      return sim.metrics();
    } finally {
      sim.dispose();
    }
  }

  const ends = Array.from({ length: repeats }, (_, run) => {
    const seed = `${base}/${run}`;
    let metrics;
    try {
      metrics = metricsOf(seed);
    } catch (cause) {
      // A wrong option fails the first run, whatever its seed.
      if (run === 0 && cause instanceof InputError) throw cause;
      throw new Error(`The run with the seed '${seed}' failed: ${messageOf(cause)}`, { cause });
    }
    if (Object.keys(metrics).length > 0) return metrics;
    throw new InputError('The model has no metrics to sample. Declare some with sim.measure().');
  });
  return Object.fromEntries(Object.keys(ends[0]).map((name) => [name, ends.map((end) => end[name])]));
}
