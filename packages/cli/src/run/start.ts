import { type Checkpoint, resume } from '@morula/analysis';
import {
  type ComputeOptions,
  InputError,
  type Model,
  type ParamValue,
  type Seed,
  simulate,
  type Simulation,
  type SimulationOptions,
} from '@morula/ecs-core';
import { resolveParams } from '@morula/ecs-core/extend';
import type { Recipe, RunReport } from './report.js';

export interface Start extends ComputeOptions {
  readonly params?: Readonly<Record<string, ParamValue>>;
  readonly seed?: Seed;
  readonly agents?: SimulationOptions['agents'];
}

/**
 * A new simulation, or one that goes on from a checkpoint, with its parameters as they were given, and how it differs from the run that saved it.
 * @param earlier the parameters that that run was given
 */
export function start(
  model: Model,
  checkpoint: Checkpoint | undefined,
  options: Start,
  earlier = checkpoint?.state.params ?? {},
): { sim: Simulation; params: RunReport['params']; changes: NonNullable<Recipe['changes']> } {
  if (!checkpoint)
    return {
      sim: simulate(model, options),
      params: resolveParams(model.params, options.params ?? {}),
      changes: [],
    };
  const { params = {}, agents, ...rest } = options;
  if (agents) throw new InputError('A checkpoint brings its own agents. Leave out --agents.');
  const { state } = checkpoint;
  const sim = resume(model, checkpoint, rest);
  try {
    const changed = Object.entries(params).filter(([name, value]) => value !== earlier[name]);
    for (const [name, value] of changed) {
      if (model.params[name] && !model.params[name].live) {
        throw new InputError(
          `The checkpoint has ${name} = ${state.params[name]}, and only a live parameter can change in mid-run. Leave it out, or start a new run.`,
        );
      }
      Object.assign(sim.params, { [name]: value });
    }
    const isSame = changed.length === 0 && String(sim.seed) === String(state.seed);
    return {
      sim,
      params: { ...earlier, ...Object.fromEntries(changed) },
      changes: isSame ? [] : [{ step: sim.steps, time: sim.time, seed: state.seed, params: earlier }],
    };
  } catch (error) {
    sim.dispose();
    throw error;
  }
}
