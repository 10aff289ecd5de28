import type { Agent } from '../agents/agent.js';
import { Handle } from '../agents/handle.js';
import { type Component, type Field, isTerm, type Required, type Term } from '../components/component.js';
import { checkFunction, checkNumber, checkOptions, show } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import { sumOf } from '../math/sum.js';
import type { Engine } from '../simulation/part.js';
import type { AgentSet } from './agent-set.js';
import { Groups } from './groups.js';
import { checkField, checkTest, type Key, type Measure, readerOf, refuseRank, toNumber } from './measures.js';
import {
  type Conditions,
  selectByConditions,
  selectByTerm,
  selectByTest,
  type Selection,
} from './selection.js';

type ValuesOf<F> = { -readonly [K in keyof F]: F[K] extends Field<infer T> ? T : never };

/** Those of the components C that are also among D. A plain `Extract` would take a tag to stand for any component. */
type Shared<C, D> = C extends unknown ? (D extends C ? (C extends D ? C : never) : never) : never;

/** What every ordered set of agents can do. A removed agent drops out of all of them. */
export abstract class AgentCollection<C extends Component = never> implements Iterable<Agent<C>> {
  declare protected readonly engine: Engine;

  constructor(engine: Engine) {
    this.engine = engine;
  }

  abstract get size(): number;

  /** Visits those that are members both at the start and when their turn comes. */
  abstract [Symbol.iterator](): Iterator<Agent<C>>;

  abstract has(agent: Agent): boolean;

  /** The member at an index, counted from the end if negative; null if there is none. */
  abstract at(index: number): Agent<C> | null;

  /** The members now. The caller must not change the array, nor run a user's function while it holds it. */
  protected abstract handles(): readonly Handle[];

  /** @param handles living agents without repeats */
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
  select<const T extends readonly Term[] = []>(conditions: Conditions<C, T>): AgentSet<C | Required<T>>;
  select(selection: Selection<C>): AgentSet<C>;
  select(selection: Selection<C>): AgentSet<C> {
    return this.setOf(this.selected(selection));
  }

  toShuffled(): AgentSet<C> {
    return this.slice().shuffle();
  }

  /** Ties keep their order, in both directions. */
  toSorted(key: Key<C>, direction?: 'ascending' | 'descending'): AgentSet<C> {
    return this.slice().sort(key, direction);
  }

  /** The members of this set, then those of the other that are new. */
  union<D extends Component>(other: AgentCollection<D> | Iterable<Agent<D>>): AgentSet<Shared<C, D>> {
    const theirs = this.checked(other);
    return this.setOf([...new Set([...this.handles(), ...theirs])]);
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
    this.checkPopulated();
    const lists = new Map<K, Handle[]>();
    for (const agent of this) {
      const value = read(agent as never) as K;
      // Equal arrays or objects would each get a group of their own.
      if (typeof value === 'object' && value !== null && !(value instanceof Handle) && !isTerm(value))
        throw new InputError(
          `The key of agent ${agent.id} is ${show(value)}, which cannot name a group. Turn it into text.`,
        );
      if (!lists.has(value)) lists.set(value, []);
      lists.get(value)!.push(agent as never);
    }
    return new Groups(
      Array.from(lists, ([value, handles]) => [value, this.setOf(handles.filter(({ exists }) => exists))]),
    );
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
    const valueOf = typeof value === 'function' ? (value as (agent: Agent<C>) => T) : () => value;
    const changes = this.map((agent) => [agent as unknown as Handle, valueOf(agent)] as const).filter(
      ([{ exists }]) => exists,
    );
    for (const [handle, next] of changes) {
      const kind = handle.$view.kind!;
      read(handle);
      store.checkActor(handle, 'change', field.name);
      kind.accept(kind.member(field.name), next);
    }
    for (const [handle, next] of changes) store.write(handle, field.name, next);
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
    const read = readerOf(this.engine.store, checkTest(test));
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

  protected selected(selection: Selection<C>): Handle[] {
    const { store } = this.engine;
    if (typeof selection === 'function') return selectByTest(store, this as never, selection, Infinity);
    if (isTerm(selection)) return selectByTerm(store, this.handles(), selection);
    return selectByConditions(store, this as never, this.size, selection as Conditions<never>);
  }

  /** A set that is taken in setup would stay empty, and no snapshot would hold what is added to it. */
  protected checkPopulated(): void {
    if (this.engine.phase !== 'setup') return;
    throw new InputError(
      'Cannot take a set of agents in setup, where there are none yet. Take it where it is used, or keep one with sim.add(agentSet(name)).',
    );
  }

  private bestBy(measure: Measure<C>, sign: 1 | -1): Agent<C> | null {
    const read = readerOf(this.engine.store, measure);
    let best: Agent<C> | null = null;
    let top = 0;
    for (const agent of this) {
      const value = sign * toNumber(read(agent as never), agent.id);
      if (Number.isNaN(value)) refuseRank(agent.id);
      if (best !== null && value <= top) continue;
      best = agent;
      top = value;
    }
    return best;
  }

  /** The living among them. */
  private checked(agents: Iterable<Agent>): Set<Handle> {
    if (typeof agents?.[Symbol.iterator] !== 'function')
      throw new InputError(`Expected a set or an array of agents, but got ${show(agents)}.`);
    const living = [...agents].filter((agent) => agent?.exists !== false);
    for (const agent of living) this.engine.store.slotOf(agent);
    return new Set(living as unknown as Handle[]);
  }
}
