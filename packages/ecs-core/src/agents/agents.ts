import { type Component, Field, type Values } from '../components/component.js';
import { NUMBERS } from '../components/field-types.js';
import { checkFunction, checkNumber, show } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import { sumOf } from '../math/sum.js';
import type { Agent } from './agent.js';
import type { Given, Handle } from './handle.js';
import type { Kind } from './kind.js';
import type { Query } from './query.js';
import type { Store } from './store.js';

/** For each field: one value for all agents, a sequence with one each, or a function of the agent's index. */
export type Sources<C> = {
  readonly [K in keyof Values<C>]?:
    Values<C>[K] | ArrayLike<Values<C>[K]> | ((index: number) => Values<C>[K]);
};

/** A number for each agent: a field, which needs no handles, or a function. True counts as 1. */
export type Measure<C extends Component> = Field<number | boolean> | ((agent: Agent<C>) => number | boolean);

/** The agents that have some components and lack others, in order of birth. It is always current. */
export class Agents<C extends Component = never> implements Iterable<Agent<C>> {
  private kind: Kind | undefined;

  constructor(
    private readonly store: Store,
    private readonly query: Query,
  ) {}

  get size(): number {
    return this.query.size;
  }

  /** Visits those that are members at the start and still are when their turn comes. */
  *[Symbol.iterator](): Iterator<Agent<C>> {
    const { store, query } = this;
    const firstNewId = store.slots.nextId;
    for (const slot of this.slots()) {
      if (query.contains(slot) && store.slots.ids.view[slot] < firstNewId) yield store.handle(slot) as never;
    }
  }

  /** A copy of the members' slots, in order of birth, for use with raw columns. */
  slots(): Int32Array {
    return this.query.slots().view.slice(0, this.size);
  }

  has(agent: Agent): boolean {
    return agent.exists && this.query.contains(this.store.slotOf(agent));
  }

  /** A new agent with this set's components. Fields that are not given take their defaults. */
  spawn(values?: Partial<Values<C>>): Agent<C> {
    return this.store.births.spawn(this.spawnedKind(), values as Given) as never;
  }

  /**
   * Makes many agents and no handles. Functions are called agent by agent, in the order in which the fields are
   * given. For a field of plain data an array is one value, not a sequence.
   */
  spawnMany(count: number, sources?: Sources<C>): void {
    this.store.births.spawnMany(this.spawnedKind(), count, sources);
  }

  /** Makes room for this many more agents, so that spawning them moves no column. */
  reserve(count: number): void {
    this.store.slots.reserve(checkNumber('The room to reserve', count, { min: 0, integer: true }));
  }

  removeAll(): void {
    const { store, query } = this;
    if (store.lockedBy !== undefined) throw new InputError(`Cannot remove agents ${store.lockedBy}.`);
    const firstNewId = store.slots.nextId;
    for (const slot of this.slots()) {
      if (query.contains(slot) && store.slots.ids.view[slot] < firstNewId) store.removeAt(slot);
    }
  }

  /**
   * Calls the hook just before an agent leaves this set, by removal or by a change of components. The agent can
   * still be read. Returns a function that takes the hook off.
   */
  onRemove(hook: (agent: Agent<C>) => void): () => void {
    checkFunction('A removal hook', hook);
    const hooks = this.store.removalHooks;
    const entry = { filter: this.query.filter, hook: (agent: Handle) => hook(agent as never) };
    hooks.push(entry);
    return () => {
      if (hooks.includes(entry)) hooks.splice(hooks.indexOf(entry), 1);
    };
  }

  /** One number for each member, in order of birth. The array is a copy. */
  values(measure: Measure<C>): Float64Array {
    if (measure instanceof Field) return this.gather(measure);
    checkFunction('A measure that is not a field', measure);
    const values = new Float64Array(this.size);
    let count = 0;
    for (const agent of this) {
      const value = measure(agent);
      if (typeof value !== 'number' && typeof value !== 'boolean') {
        throw new InputError(`A measure must give a number, but gave ${show(value)} for agent ${agent.id}.`);
      }
      values[count++] = Number(value);
    }
    return values.subarray(0, count);
  }

  /** The total of a measure; of a true-or-false one, the count. */
  sum(measure: Measure<C>): number {
    return sumOf(this.values(measure));
  }

  /** NaN if the set is empty. */
  mean(measure: Measure<C>): number {
    const values = this.values(measure);
    return sumOf(values) / values.length;
  }

  private gather(field: Field): Float64Array {
    const { store, query } = this;
    const { owner, name, layout } = field;
    if (!(layout.type in NUMBERS || layout.type === 'bool')) {
      throw new InputError(
        `Field '${name}' is of type ${layout.type}, not a number. Measure it with a function.`,
      );
    }
    const declared = store.catalog.declare(owner);
    query.checkAllHave(field);
    const slots = query.slots().view;
    const cells = declared.raw[name] as ArrayLike<number>;
    const values = new Float64Array(this.size);
    for (let k = 0; k < values.length; k++) values[k] = cells[slots[k]];
    return values;
  }

  private spawnedKind(): Kind {
    this.store.checkOpen('make an agent');
    this.kind ??= this.store.catalog.kindOf(this.query.filter.all);
    if (!this.query.filter.matches(this.kind.components)) {
      throw new InputError(
        `A new agent would have ${this.kind.name}, and so not be among (${this.query.filter.name}).`,
      );
    }
    return this.kind;
  }
}
