import { type Component, Field, type Values } from '../components/component.js';
import { NUMBERS } from '../components/field-types.js';
import { checkFunction, checkNumber } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import { AgentSet } from '../sets/agent-set.js';
import { AgentCollection } from '../sets/collection.js';
import type { Measure } from '../sets/measures.js';
import type { Engine } from '../simulation/part.js';
import type { Agent } from './agent.js';
import type { Given, Handle } from './handle.js';
import type { Query } from './query.js';
import type { Store } from './store.js';

/** For each field: one value for all agents, a sequence with one each, or a function of the agent's index. */
export type Sources<C> = {
  readonly [K in keyof Values<C>]?:
    Values<C>[K] | ArrayLike<Values<C>[K]> | ((index: number) => Values<C>[K]);
};

/** The agents that have some components and lack others, in order of birth. It is always current. */
export class Agents<C extends Component = never> extends AgentCollection<C> {
  private readonly store: Store;

  constructor(
    engine: Engine,
    private readonly query: Query,
  ) {
    super(engine);
    this.store = engine.store;
  }

  get size(): number {
    return this.query.size;
  }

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
    return agent?.exists !== false && this.query.contains(this.store.slotOf(agent));
  }

  at(index: number): Agent<C> | null {
    const { size } = this;
    const place = checkNumber('An index', index, { integer: true }) + (index < 0 ? size : 0);
    return place >= 0 && place < size ? (this.store.handle(this.query.slots().view[place]) as never) : null;
  }

  /** A new agent with this set's components. Fields that are not given take their defaults. */
  spawn(values?: Partial<Values<C>>): Agent<C> {
    return this.store.births.spawn(this.query.newbornKind(), values as Given) as never;
  }

  /**
   * Makes many agents and no handles. Functions are called agent by agent, in the order in which the fields are
   * given. For a field of plain data an array is one value, not a sequence.
   */
  spawnMany(count: number, sources?: Sources<C>): void {
    this.store.births.spawnMany(this.query.newbornKind(), count, sources);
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

  /** A field is read from its column, and needs no handles. */
  override values(measure: Measure<C>): Float64Array {
    return measure instanceof Field && !this.store.isolation.active
      ? this.gather(measure)
      : super.values(measure);
  }

  override count(test: Field<boolean> | ((agent: Agent<C>) => boolean)): number {
    return test instanceof Field && test.layout.type === 'bool' ? this.sum(test) : super.count(test);
  }

  protected handles(): readonly Handle[] {
    return Array.from(this.slots(), (slot) => this.store.handle(slot));
  }

  protected setOf<D extends Component>(handles: Handle[]): AgentSet<D> {
    this.checkPopulated();
    return new AgentSet(this.engine, handles);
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
    const cells = declared.columns.find((column) => column.name === name)!.block!.view;
    const values = new Float64Array(this.size);
    for (let k = 0; k < values.length; k++) values[k] = cells[slots[k]];
    return values;
  }
}
