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
import { resolveParams } from '@morula/ecs-core/internal';
import type { Notes } from './notes.js';
import type { Recipe, RunReport } from './report.js';

export interface Start extends ComputeOptions {
  readonly params?: Readonly<Record<string, ParamValue>>;
  readonly seed?: Seed;
  readonly agents?: SimulationOptions['agents'];
}

/**
 * A new simulation, or one that goes on from a checkpoint, with its parameters as they were given, and how it differs from the run that saved it.
 * @param notes what that run was given, if the command line saved the checkpoint
 */
export function start(
  model: Model,
  checkpoint: Checkpoint | undefined,
  options: Start,
  notes: Pick<Notes, 'params' | 'backend'> | undefined,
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
  const earlier = notes?.params ?? state.params;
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
    const backend = notes ? (notes.backend ?? 'cpu') : sim.backend.name;
    const isSame =
      changed.length === 0 && String(sim.seed) === String(state.seed) && backend === sim.backend.name;
    return {
      sim,
      params: { ...earlier, ...Object.fromEntries(changed) },
      changes: isSame
        ? []
        : [
            {
              step: sim.steps,
              time: sim.time,
              seed: state.seed,
              params: earlier,
              ...(backend === 'gpu' && { backend }),
            },
          ],
    };
  } catch (error) {
    sim.dispose();
    throw error;
  }
}
