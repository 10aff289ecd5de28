import type { Handle } from '../agents/handle.js';
import type { Query } from '../agents/query.js';
import type { Block } from '../memory/memory.js';
import type { Engine } from '../simulation/part.js';
import type { Outputs } from './outputs.js';
import type { Post } from './system.js';

/** Whatever has numbered places that a rule can run for. */
export interface Sites {
  /** @internal */
  readonly engine: Engine;
  /** Sites are numbered from 0 up to here. */
  readonly end: number;
  /** The number of sites, which is less if some numbers are none. */
  readonly size: number;
  isSite(site: number): boolean;
}

/** Those for whom a rule runs: agents, known by their slots, or sites. */
export interface Domain {
  /** Undefined for sites. */
  readonly query: Query | undefined;
  readonly members: { contains(me: number): boolean };
  /** Each one's `dt`, where they have intervals of their own. */
  readonly spans?: Block<Float64Array>;
  /** Those of a formula. */
  readonly outputs?: Outputs;
  /** Whether it has just one turn, which gains nothing from being compiled. */
  readonly single?: boolean;
  /** The number of turns; NaN if some numbers below it are no sites. */
  count(): number;
  /** The rule's first argument. */
  argumentOf(me: number): unknown;
  /** What a simultaneous rule's draws depend on. */
  keyOf(me: number): number;
  /** In a simultaneous rule, tells the isolation whose turn it is. */
  enter(me: number): void;
  blame(post: Post, me: number): void;
  /** Called after the turns of a simultaneous rule. If it throws, they come to nothing. */
  verify?(): void;
}

/** @internal */
export function agentsOf({ store }: Engine, query: Query): Domain {
  return {
    query,
    members: query,
    count: () => query.size,
    argumentOf: (slot) => store.handle(slot),
    keyOf: (slot) => store.slots.ids.view[slot],
    enter: (slot) => store.isolation.enter(store.handle(slot)),
    blame: (post, slot) => (post.agent = store.slots.ids.view[slot]),
  };
}

/** @internal */
export function sitesOf({ store }: Engine, space: Sites): Domain {
  return {
    query: undefined,
    members: { contains: (site) => space.isSite(site) },
    count: () => (space.size === space.end ? space.end : NaN),
    argumentOf: (site) => site,
    keyOf: (site) => site,
    enter: (site) => store.isolation.enterSite(space, site),
    blame: (post, site) => (post.site = site),
  };
}

/** @internal One turn, for a component of the simulation itself. */
export function stateOf({ store }: Engine, state: Handle): Domain {
  return {
    query: undefined,
    members: { contains: () => true },
    single: true,
    count: () => 1,
    argumentOf: () => state,
    keyOf: () => 0,
    enter: () => store.isolation.enter(state),
    blame() {},
  };
}
