import { prepareToLoad, saveAgents, type SavedAgents } from '../agents/saving.js';
import { type Definition, fromDefinition } from '../components/component.js';
import { InputError } from '../errors/errors.js';
import type { Model } from '../model/model.js';
import type { ParamValue } from '../model/params.js';
import type { Seed } from '../random/seed.js';
import type { SavedSchedule } from '../schedule/schedule.js';
import type { ClockState } from '../time/clock.js';
import type { Engine } from './part.js';
import { checkContents, checkDefinition, checkLoaded, damaged } from './snapshot-checks.js';

/** The whole state of a simulation, as plain data that shares nothing with it and can be sent to a worker. */
export interface Snapshot {
  readonly seed: Seed;
  readonly params: Readonly<Record<string, ParamValue>>;
  /** @internal */
  readonly clock: Readonly<ClockState>;
  /** @internal The random stream of `populate`, and of calls between steps. */
  readonly stream: object;
  /** @internal */
  readonly schedule: SavedSchedule;
  /** @internal */
  readonly agents: SavedAgents;
  /** @internal The state of spaces, fields and systems, by name. */
  readonly parts: Readonly<Record<string, unknown>>;
}

/** The state as it is now, in views of the live arrays. */
export function viewState(engine: Engine, params: Snapshot['params']): Snapshot {
  if (engine.device) engine.memory.checkPresent();
  return {
    seed: engine.seed,
    params,
    clock: engine.clock.state,
    stream: engine.ownStream.save(),
    schedule: engine.schedule.save(),
    agents: saveAgents(engine.store),
    parts: Object.fromEntries([...engine.kept].map(([name, state]) => [name, state.save()])),
  };
}

export function checkIsSnapshot(snapshot: Snapshot): void {
  if (!snapshot?.agents || !snapshot.schedule || !snapshot.params || !snapshot.parts || !snapshot.clock) {
    throw new InputError('That is not a snapshot. Take one with sim.snapshot().');
  }
}

function checkSameNames(what: string, ours: Iterable<string>, saved: object): void {
  const names = [...ours];
  const odd =
    names.find((name) => !Object.hasOwn(saved, name)) ??
    Object.keys(saved).find((name) => !names.includes(name));
  if (odd !== undefined)
    throw new InputError(`The snapshot is of another model: only one of them has the ${what} "${odd}".`);
}

const distrusted = new WeakMap<Snapshot, readonly Definition[]>();

/**
 * Marks a snapshot that comes from a file. Loading it then checks all of it, which forks have no time for.
 * @param components all that its simulation knew, in order. They are no part of the state, but decide the columns of tables.
 */
export function distrust(snapshot: Snapshot, components: readonly Definition[]): Snapshot {
  distrusted.set(snapshot, components);
  return snapshot;
}

/** Replaces the state, after checking that the snapshot fits. */
export function loadState(
  engine: Engine,
  model: Model,
  params: Record<string, ParamValue>,
  snapshot: Snapshot,
): void {
  checkIsSnapshot(snapshot);
  const components = distrusted.get(snapshot);
  if (!components) return replaceState(engine, model, params, snapshot);
  try {
    checkContents(snapshot);
    const { catalog } = engine.store;
    for (const definition of components) {
      checkDefinition(definition);
      if (!catalog.declared.has(definition.name)) catalog.declare(fromDefinition(definition));
    }
    replaceState(engine, model, params, snapshot);
    engine.phase = 'failed';
    checkLoaded(viewState(engine, params), snapshot);
    engine.phase = 'idle';
  } catch (error) {
    throw error instanceof InputError ? error : damaged('structure', error);
  }
}

function replaceState(
  engine: Engine,
  model: Model,
  params: Record<string, ParamValue>,
  snapshot: Snapshot,
): void {
  checkSameNames('parameter', Object.keys(params), snapshot.params);
  for (const [name, value] of Object.entries(snapshot.params)) {
    if (model.params[name].live || value === params[name]) continue;
    throw new InputError(
      `The snapshot has ${name} = ${value}, and this simulation ${params[name]}. Use simulate(model, { from: snapshot }).`,
    );
  }
  checkSameNames('system or stage', Object.keys(engine.schedule.save().timings), snapshot.schedule.timings);
  checkSameNames('system or event', Object.keys(engine.schedule.save().systems), snapshot.schedule.systems);
  if (snapshot.clock.dt > 0 !== engine.clock.ticks)
    throw new InputError('The snapshot is of another model: only one of them has ticks.');
  checkSameNames('part', engine.kept.keys(), snapshot.parts);
  checkSameNames('state', engine.store.states.keys(), snapshot.agents.states);
  const loadAgents = prepareToLoad(engine.store, snapshot.agents);

  engine.phase = 'failed';
  engine.loads++;
  engine.device?.forget();
  engine.seed = snapshot.seed;
  Object.assign(params, snapshot.params);
  engine.clock.load(snapshot.clock);
  engine.ownStream.load(snapshot.stream);
  engine.schedule.load(snapshot.seed, snapshot.schedule);
  loadAgents();
  for (const [name, state] of engine.kept) state.load(snapshot.parts[name]);
  engine.phase = 'idle';
}
