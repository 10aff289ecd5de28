import type { Component } from '../components/component.js';
import type { AgentSet } from './agent-set.js';
import type { Measure } from './measures.js';

/** Sets of agents by key. It is a `Map`, so `forEach` applies a function to each group. */
export class Groups<K, C extends Component = never> extends Map<K, AgentSet<C>> {
  map<T>(read: (agents: AgentSet<C>, key: K) => T): Map<K, T> {
    return new Map(Array.from(this, ([key, agents]) => [key, read(agents, key)]));
  }

  count(): Map<K, number> {
    return this.map(({ size }) => size);
  }

  aggregate<T>(measure: Measure<C>, reduce: (values: Float64Array) => T): Map<K, T> {
    return this.map((agents) => agents.aggregate(measure, reduce));
  }
}
