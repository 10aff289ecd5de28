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
import type { Recipe } from './report.js';

export interface Start extends ComputeOptions {
  readonly params?: Readonly<Record<string, ParamValue>>;
  readonly seed?: Seed;
  readonly agents?: SimulationOptions['agents'];
}

/** A new simulation, or one that goes on from a checkpoint, with how that differs from the run that saved it. */
export function start(
  model: Model,
  checkpoint: Checkpoint | undefined,
  options: Start,
): { sim: Simulation; changes: NonNullable<Recipe['changes']> } {
  if (!checkpoint) return { sim: simulate(model, options), changes: [] };
  const { params = {}, agents, ...rest } = options;
  if (agents) throw new InputError('A checkpoint brings its own agents. Leave out --agents.');
  const { state } = checkpoint;
  const sim = resume(model, checkpoint, rest);
  try {
    const changed = Object.entries(params).filter(([name, value]) => value !== state.params[name]);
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
      changes: isSame ? [] : [{ step: sim.steps, time: sim.time, seed: state.seed, params: state.params }],
    };
  } catch (error) {
    sim.dispose();
    throw error;
  }
}
