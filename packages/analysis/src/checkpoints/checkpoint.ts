import {
  type ComputeOptions,
  InputError,
  LimitError,
  type Model,
  type Params,
  type Seed,
  simulate,
  type Simulation,
  type Snapshot,
} from '@morula/ecs-core';
import { checkSimulationOptions, distrust, engineOf, show } from '@morula/ecs-core/internal';
import { decodeFrame, encodeFrame } from './format.js';

/** The whole state of a run at one moment, with what tells it from other runs. */
export interface Checkpoint {
  /** The run's own id. It stays through every resume, and a fork gets another. */
  readonly run: string;
  /** The model's name, if it has one. */
  readonly model: string | null;
  readonly state: Snapshot;
  /** Plain data of whoever saved it. The command line keeps there how far its output had got. */
  readonly notes: unknown;
}

const runs = new WeakMap<Simulation, { readonly id: string; readonly seed: string }>();

/** Its id. With another seed, as after `reset` or `reseed`, a simulation is another run. */
export function runOf(sim: Simulation): string {
  const seed = String(sim.seed);
  const known = runs.get(sim);
  if (known?.seed === seed) return known.id;
  // `randomUUID` is missing on a page without HTTPS.
  const id = Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) =>
    byte.toString(16).padStart(2, '0'),
  )
    .join('')
    .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  runs.set(sim, { id, seed });
  return id;
}

/** The bytes of a checkpoint, in pieces for a file or a `Blob`. */
export function encodeCheckpoint(sim: Simulation, notes: unknown = null): Uint8Array[] {
  const components = Array.from(
    engineOf(sim).store.catalog.declared.values(),
    ({ definition }) => definition,
  );
  return encodeFrame(runOf(sim), { model: sim.model.name ?? null, components, state: sim.snapshot(), notes });
}

/** @param name what errors call it */
export function decodeCheckpoint(bytes: Uint8Array, name = 'The checkpoint'): Checkpoint {
  if (!(bytes instanceof Uint8Array))
    throw new InputError(
      `decodeCheckpoint() takes one Uint8Array with all the bytes, and not ${show(bytes)}.`,
    );
  const { run, content } = decodeFrame(name, bytes);
  const { model, components, state, notes } = (content ?? {}) as Partial<Checkpoint> & {
    components?: unknown;
  };
  if (
    !Array.isArray(components) ||
    typeof state !== 'object' ||
    state === null ||
    (typeof model !== 'string' && model !== null)
  )
    throw new InputError(`${name} is damaged: it holds no state.`);
  return { run, model, state: distrust(state, components), notes };
}

/** Goes on from a checkpoint, with its parameters and its seed. With another `seed` it is a fork: a new run, whose future differs. */
export function resume<P extends Params, Parts>(
  model: Model<P, Parts>,
  checkpoint: Checkpoint,
  options: ComputeOptions & { readonly seed?: Seed } = {},
): Simulation<P, Parts> {
  if (typeof checkpoint?.run !== 'string')
    throw new InputError(
      `resume() takes what readCheckpoint() or decodeCheckpoint() gave, and not ${show(checkpoint)}.`,
    );
  const { state, run } = checkpoint;
  if (checkpoint.model !== null && model?.name !== undefined && model.name !== checkpoint.model) {
    throw new InputError(
      `The checkpoint is of another model: ${show(checkpoint.model)}, not ${show(model.name)}. Resume it with that one; if you have only renamed the file, give the model its old name.`,
    );
  }
  const forks = options.seed !== undefined && String(options.seed) !== String(state.seed);
  const all = { ...options, seed: forks ? options.seed : undefined, from: state };
  checkSimulationOptions(all);
  let sim: Simulation<P, Parts>;
  try {
    sim = simulate(model, all);
  } catch (error) {
    if (!(error instanceof InputError) || error instanceof LimitError) throw error;
    throw new InputError(`The checkpoint does not fit this model. ${error.message}`, {
      cause: error,
    });
  }
  if (!forks) runs.set(sim, { id: run, seed: String(sim.seed) });
  return sim;
}
