import type { DepositSink } from '../agents/isolation.js';
import type { Query } from '../agents/query.js';
import type { Component, Term } from '../components/component.js';
import type { ArrayType, Block, NumberArray } from '../memory/memory.js';
import type { Random } from '../random/random.js';
import type { AgentSet } from '../sets/agent-set.js';
import type { SlotStack } from '../sets/slot-stack.js';
import type { EngineInside } from './engine.js';
import type { Simulation } from './simulation.js';

/** What a part or a system of your own gets of the simulation that it joins. */
export interface Engine {
  readonly sim: Simulation;
  /** The stream of the running system, or of its agent if that is simultaneous. Read it at each draw. */
  readonly random: Random;
  /** Makes state count in digests, snapshots and forks. Only a setup can, and a name can be used once. */
  keep<S>(name: string, state: Stateful<S>): void;
  /** A name for `keep` that is not yet taken: this one, or it with a number. */
  unusedName(noun: string): string;
  /** An array with an element for each slot, which grows with the columns. It is not saved, nor cleared for a new agent. */
  perSlot<A extends NumberArray>(purpose: string, type: ArrayType<A>): Block<A>;
  /** The agents that match, at the level of slots. */
  query(terms: readonly Term[]): Query;
  /** Where a search on the main thread leaves its slots. */
  readonly stack: SlotStack;
  /** Takes off the stack the slots that lie from `start` up, as a set. */
  takeAgents<C extends Component>(start: number): AgentSet<C>;
  /** Adds to something shared: at once, or in a simultaneous rule when that ends, in order of id. */
  deposit(action: string, sink: DepositSink, place: number, amount: number): void;
}

/** @internal morula's own packages see all of it. */
export interface Engine extends EngineInside {}

/** Something that `sim.add` makes part of a simulation: a space, a field, a total. */
export interface Part<T> {
  attach(engine: Engine): T;
}

/** The one way in which a part or system keeps state. Digests, snapshots, forks and resets all rest on it. */
export interface Stateful<S = unknown> {
  /** Plain data. Typed arrays in it may be live views: a snapshot copies them. */
  save(): S;
  /** Takes over what `save` gave, by copying it. */
  load(saved: S): void;
  /** @internal Drops all that it has noted of agents, whom a table is about to replace. */
  forgetAgents?(): void;
  /** Makes the starting state, before the model's own `populate`. A restore skips it. */
  start?(): void;
}
