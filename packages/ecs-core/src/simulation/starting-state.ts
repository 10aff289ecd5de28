import type { Kind } from '../agents/kind.js';
import { InputError, LimitError, messageOf } from '../errors/errors.js';
import { math } from '../math/math.js';
import { callSync, type Context } from '../schedule/system.js';
import { AgentSet } from '../sets/agent-set.js';
import type { Engine } from './part.js';

/** How a space takes a place from a table: the inverse of its extra columns. */
export interface Placement {
  /** Such as 'grid'. */
  readonly noun: string;
  /** Whether the agent is a member of the space. */
  admits(slot: number): boolean;
  /** Takes a value for each of its columns, in their order. Throws an `InputError` if the agent cannot be there. */
  put(slot: number, values: readonly (number | string)[]): void;
}

/** What the model's own agents were like. */
export interface Replaced {
  readonly kinds: readonly Kind[];
  /** The spaces in which any had a place. */
  readonly placements: readonly Placement[];
}

/** Agents that stand in for those of a model's `populate`, as `agentsFrom` in `morula/analysis` makes them. */
export interface StartingAgents {
  /** Never set: it keeps other values from passing for one. */
  readonly brand?: 'StartingAgents';
  /** @internal Called when there are none, and ids count from 1 again. */
  spawnInto(engine: Engine, replaced: Replaced): void;
}

/** Refuses a model whose `populate` ties something to its own agents, without which a table's would sit idle. */
function checkReplaceable({ events, sim, store }: Engine): void {
  function refuse(deed: string): never {
    throw new InputError(
      `This model cannot start from a table: its populate() ${deed}, and the table's agents would go without. Do that in an event of the model, which populate() schedules with now().`,
    );
  }
  const event = events.peek(Infinity).find(({ agent }) => agent !== null);
  if (event) refuse(`schedules the event '${event.name}' for its own agents`);
  if (sim.added.some((part) => part instanceof AgentSet && part.size > 0))
    refuse('puts its own agents in a set');
  for (const [name, state] of store.states) {
    for (const { column } of state.$view.kind!.members) {
      if (column.layout.type === 'ref' && store.read(state, column.name) !== null)
        refuse(`keeps one of its own agents in ${name}.${column.name}`);
    }
  }
}

function eraseAgents(engine: Engine): Replaced {
  const { store, kept, extraColumns } = engine;
  const slots = store.slots.inOrder().subarray(0, store.slots.living);
  const taken = extraColumns.filter((extra) => slots.some((slot) => extra.valueAt(slot) !== null));
  const kinds = store.catalog.kinds.filter(({ count }) => count > 0);
  store.eraseAll();
  // Ids and slots are about to be used again, which would revive events and references of the dead.
  const queue = kept.get('queue of events');
  queue?.load(queue.save());
  for (const state of store.states.values())
    for (const { column } of state.$view.kind!.members)
      if (column.layout.type === 'ref') store.write(state, column.name, null);
  store.slots.restart();
  for (const state of kept.values()) state.forgetAgents?.();
  // Observers hear nothing of agents that never came to exist.
  store.streams.flush(false);
  store.streams.holding = true;
  return { kinds, placements: taken.map(({ placement }) => placement) };
}

/** `populate` runs in any case, since it also starts fields, the model's own state and its events. */
export function makeStartingState(
  engine: Engine,
  populators: readonly ((context: Context) => void)[],
  agents: StartingAgents | undefined,
): void {
  const { clock, kept, ownStream: random } = engine;
  if (agents !== undefined && typeof agents?.spawnInto !== 'function')
    throw new InputError("The option agents takes what agentsFrom() in 'morula/analysis' makes of a table.");
  for (const state of kept.values()) state.start?.();
  try {
    for (const make of populators)
      callSync(make, { dt: clock.state.dt, time: clock.time, step: 0, random, math });
  } catch (error) {
    if (error instanceof LimitError) throw error;
    throw new Error(`populate() failed: ${messageOf(error)}`, { cause: error });
  }
  if (!agents) return;
  checkReplaceable(engine);
  agents.spawnInto(engine, eraseAgents(engine));
}
