import type { Component, Values } from '../components/component.js';

/** What every handle can do. After its agent is removed, all but `id` and `exists` throw. */
export interface AgentMethods<C extends Component> {
  /** Counts from 1 in order of birth, and is never reused. */
  readonly id: number;
  /** Its index in raw columns, and its bitECS entity. Slots are reused, so let no result depend on one. */
  readonly slot: number;
  /** False once it has been removed. */
  readonly exists: boolean;
  has<D extends Component>(component: D): this is Agent<C | D>;
  /** Gives it a component, and returns it typed with the new fields. If it has one, only the values change. */
  add<D extends Component>(component: D, values?: Partial<Values<D>>): Agent<C | D>;
  /** Takes a component from it, if it has one. */
  drop(component: Component): void;
  remove(): void;
  /** A new agent with the same components and values, but for those given. */
  clone(values?: Partial<Values<C>>): Agent<C>;
  /**
   * Ends this agent's node of the lineage, and starts one for each daughter: by default two copies. The agent
   * lives on as the first daughter, unless `keepId` is false.
   * @param daughters for each daughter, the values in which she differs from the mother
   */
  divide(daughters?: readonly Partial<Values<C>>[], options?: { readonly keepId?: boolean }): Agent<C>[];
}

/** A handle: one object for each agent, whose properties read and write that agent's fields. */
export type Agent<C extends Component = never> = AgentMethods<C> & Values<C>;
