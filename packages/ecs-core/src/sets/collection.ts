import type { Agent } from '../agents/agent.js';
import type { Handle } from '../agents/handle.js';
import type { Component, Field } from '../components/component.js';
import { checkFunction, checkNumber, checkOptions } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import { sumOf } from '../math/sum.js';
import type { Engine } from '../simulation/engine.js';
import type { AgentSet } from './agent-set.js';
import { Groups } from './groups.js';
import { checkField, type Key, type Measure, readerOf, toNumber } from './measures.js';
import { type Selection, selectFrom } from './selection.js';

type ValuesOf<F> = { -readonly [K in keyof F]: F[K] extends Field<infer T> ? T : never };

/** What every ordered set of agents can do. A removed agent drops out of all of them. */
export abstract class AgentCollection<C extends Component = never> implements Iterable<Agent<C>> {
  declare protected readonly engine: Engine;

  constructor(engine: Engine) {
    this.engine = engine;
  }

  abstract get size(): number;

  /** Visits those that are members at the start, and still are when their turn comes. */
  abstract [Symbol.iterator](): Iterator<Agent<C>>;

  abstract has(agent: Agent): boolean;

  /** The member at an index, counted from the end if negative; null if there is none. */
  abstract at(index: number): Agent<C> | null;

  /** The members now. The caller must not change the array. */
  protected abstract handles(): readonly Handle[];

  protected abstract setOf<D extends Component = C>(handles: Handle[]): AgentSet<D>;

  // Subsets. Each is a new set, which does not follow this one.

  /** The members from `start` up to `end`, as for an array. Without arguments, a copy. */
  slice(start?: number, end?: number): AgentSet<C> {
    for (const index of [start, end])
      if (index !== undefined) checkNumber('An index', index, { integer: true });
    return this.setOf(this.handles().slice(start, end));
  }

  /** Those that have a component, pass a test, or meet several conditions, in their present order. */
  select<D extends Component>(component: D): AgentSet<C | D>;
  select(selection: Selection<C>): AgentSet<C>;
  select(selection: Selection<C>): AgentSet<C> {
    return this.setOf(selectFrom(this.engine.store, this.handles(), selection as Selection<never>));
  }

  toShuffled(): AgentSet<C> {
    return this.slice().shuffle();
  }

  /** Ties keep their order, in both directions. */
  toSorted(key: Key<C>, direction?: 'ascending' | 'descending'): AgentSet<C> {
    return this.slice().sort(key, direction);
  }

  /** The members of this set, then those of the other that are new. */
  union<D extends Component>(other: Iterable<Agent<D>>): AgentSet<Extract<C, D>> {
    const all: AgentSet = this.setOf<never>([...this.handles()]);
    for (const agent of other) all.add(agent);
    return all as never;
  }

  intersection(other: Iterable<Agent>): AgentSet<C> {
    const theirs = this.checked(other);
    return this.setOf(this.handles().filter((handle) => theirs.has(handle)));
  }

  difference(other: Iterable<Agent>): AgentSet<C> {
    const theirs = this.checked(other);
    return this.setOf(this.handles().filter((handle) => !theirs.has(handle)));
  }

  isDisjointFrom(other: Iterable<Agent>): boolean {
    return this.intersection(other).size === 0;
  }

  /** A set for each value of a field or function, in the order in which the values first appear. */
  groupBy<K>(key: Field<K> | ((agent: Agent<C>) => K)): Groups<K, C> {
    const read = readerOf(this.engine.store, key);
    const lists = new Map<K, Handle[]>();
    for (const agent of this) {
      const value = read(agent as never) as K;
      if (Array.isArray(value)) throw new InputError('An array cannot name a group. Turn it into text.');
      if (!lists.has(value)) lists.set(value, []);
      lists.get(value)!.push(agent as never);
    }
    return new Groups(Array.from(lists, ([value, handles]) => [value, this.setOf(handles)]));
  }

  /** A set for each type of agent that is present, under the names of its components: `'Animal Sheep'`. */
  byType(): Groups<string, C> {
    return this.groupBy((agent) => (agent as unknown as Handle).$view.kind!.name);
  }

  // Single members

  /** One member, each as likely, or null if there is none. It draws from the running system's stream. */
  random(): Agent<C> | null {
    const { random } = this.engine;
    const { size } = this;
    return size === 0 ? null : this.at(random.int(size));
  }

  /** The first member with the lowest value, or null if there is none. */
  minBy(measure: Measure<C>): Agent<C> | null {
    return this.bestBy(measure, -1);
  }

  maxBy(measure: Measure<C>): Agent<C> | null {
    return this.bestBy(measure, 1);
  }

  // Acting on all

  forEach(act: (agent: Agent<C>) => void): void {
    checkFunction('The argument of forEach()', act);
    for (const agent of this) act(agent);
  }

  map<T>(read: (agent: Agent<C>) => T): T[] {
    checkFunction('The argument of map()', read);
    return Array.from(this, (agent) => read(agent));
  }

  /** Each member's value of a field, or of several. A member that lacks one is an error, or gives `missing`. */
  get<T, M = never>(field: Field<T>, options?: { readonly missing: M }): (T | M)[];
  get<const F extends readonly Field[], M = never>(
    fields: F,
    options?: { readonly missing: M },
  ): { -readonly [K in keyof F]: ValuesOf<F>[K] | M }[];
  get(fields: Field | readonly Field[], options: { readonly missing?: unknown } = {}): unknown[] {
    checkOptions('get()', options, ['missing']);
    const readers = [fields].flat().map((field) => {
      const read = readerOf(this.engine.store, checkField(field));
      return (handle: Handle) =>
        'missing' in options && !handle.has(field.owner) ? options.missing : read(handle);
    });
    return this.handles().map(
      Array.isArray(fields) ? (handle) => readers.map((read) => read(handle)) : readers[0],
    );
  }

  /** Gives a field one value, or each member's own from a function. If any value is refused, none is set. */
  set<T>(field: Field<T>, value: NoInfer<T> | ((agent: Agent<C>) => NoInfer<T>)): void {
    const { store } = this.engine;
    const read = readerOf(store, checkField(field));
    const handles = [...this.handles()];
    const values = this.engine.readOnly('in a function that gives set() its values', () =>
      handles.map((handle) =>
        typeof value === 'function' ? (value as (agent: Handle) => T)(handle) : value,
      ),
    );
    handles.forEach((handle, k) => {
      const kind = handle.$view.kind!;
      read(handle);
      store.checkActor(handle, 'change', field.name);
      kind.accept(kind.member(field.name), values[k]);
    });
    handles.forEach((handle, k) => store.write(handle, field.name, values[k]));
  }

  // Aggregates

  /** One number for each member, in order. True counts as 1. */
  values(measure: Measure<C>): Float64Array {
    const read = readerOf(this.engine.store, measure);
    const values = new Float64Array(this.size);
    let count = 0;
    for (const agent of this) values[count++] = toNumber(read(agent as never), agent.id);
    return values.subarray(0, count);
  }

  /** Hands all the values to a function of yours, such as a median. */
  aggregate<T>(measure: Measure<C>, reduce: (values: Float64Array) => T): T {
    checkFunction('The second argument of aggregate()', reduce);
    return reduce(this.values(measure));
  }

  /** The number of members that pass a test. */
  count(test: Field<boolean> | ((agent: Agent<C>) => boolean)): number {
    const read = readerOf(this.engine.store, test);
    let count = 0;
    for (const agent of this) if (read(agent as never)) count++;
    return count;
  }

  /** A compensated sum, whose error does not grow with the count. */
  sum(measure: Measure<C>): number {
    return sumOf(this.values(measure));
  }

  /** NaN if the set is empty. */
  mean(measure: Measure<C>): number {
    const values = this.values(measure);
    return sumOf(values) / values.length;
  }

  /** Infinity if the set is empty. */
  min(measure: Measure<C>): number {
    return this.values(measure).reduce((least, value) => Math.min(least, value), Infinity);
  }

  /** -Infinity if the set is empty. */
  max(measure: Measure<C>): number {
    return this.values(measure).reduce((most, value) => Math.max(most, value), -Infinity);
  }

  private bestBy(measure: Measure<C>, sign: 1 | -1): Agent<C> | null {
    const read = readerOf(this.engine.store, measure);
    let best: Agent<C> | null = null;
    let top = 0;
    for (const agent of this) {
      const value = sign * toNumber(read(agent as never), agent.id);
      if (Number.isNaN(value))
        throw new InputError(`The measure of agent ${agent.id} is NaN, which has no rank.`);
      if (best !== null && value <= top) continue;
      best = agent;
      top = value;
    }
    return best;
  }

  private checked(agents: Iterable<Agent>): Set<unknown> {
    const set = new Set<unknown>(agents);
    for (const agent of set) if ((agent as Agent)?.exists !== false) this.engine.store.slotOf(agent);
    return set;
  }
}
