import { LimitError, messageOf } from '../errors/errors.js';
import { math } from '../math/math.js';
import { callSync, type Context } from '../schedule/system.js';
import type { Engine } from './engine.js';

/** Agents that stand in for those of a model's `populate`, as `agentsFrom` in `morula/analysis` makes them. */
export interface StartingAgents {
  /** Called when there are none, and ids count from 1 again. */
  spawnInto(engine: Engine): void;
}

/** `populate` runs in any case, since it also starts fields, the model's own state and its events. */
export function makeStartingState(
  engine: Engine,
  populators: readonly ((context: Context) => void)[],
  agents: StartingAgents | undefined,
): void {
  const { clock, store, kept, ownStream: random } = engine;
  for (const state of kept.values()) state.start?.();
  try {
    for (const make of populators)
      callSync(make, { dt: clock.state.dt, time: clock.time, step: 0, random, math });
  } catch (error) {
    if (error instanceof LimitError) throw error;
    throw new Error(`populate() failed: ${messageOf(error)}`, { cause: error });
  }
  if (!agents) return;
  store.eraseAll();
  store.slots.restart();
  for (const state of kept.values()) state.forgetAgents?.();
  agents.spawnInto(engine);
}
