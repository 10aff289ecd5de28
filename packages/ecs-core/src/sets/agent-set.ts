import type { Agent } from '../agents/agent.js';
import { type Handle, REMOVED, UNBORN } from '../agents/handle.js';
import type { Component } from '../components/component.js';
import { checkChoice, checkName, checkNumber, type Range, show } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import { declared } from '../simulation/declared.js';
import type { Engine, Part } from '../simulation/part.js';
import { AgentCollection } from './collection.js';
import { type Key, readerOf } from './measures.js';
import type { Selection } from './selection.js';

const WHOLE: Range = { integer: true };
const SORTABLE = ['number', 'boolean', 'string'];
/** Stands where a member was taken out, until the list is next tidied. */
const GAP = UNBORN;

/** A class rather than a generator, because the engine can inline it into the loop. */
class Visit implements Iterator<Handle> {
  declare private readonly set: AgentSet;
  declare private readonly list: readonly Handle[];
  declare private readonly end: number;
  declare private index: number;

  constructor(set: AgentSet, list: readonly Handle[]) {
    this.set = set;
    this.list = list;
    this.end = list.length;
    this.index = 0;
  }

  next(): IteratorResult<Handle> {
    const { set, list, end } = this;
    let { index } = this;
    while (
      index < end &&
      (list[index].$view === REMOVED || (set['list'] !== list && !set.has(list[index] as never)))
    )
      index++;
    this.index = index + 1;
    return { value: index < end ? list[index] : GAP, done: index >= end } as IteratorResult<Handle>;
  }
}

/** An ordered set of agents that is yours to change. Taking an agent out of it does not remove the agent. */
export class AgentSet<C extends Component = never> extends AgentCollection<C> {
  /** Once a visit has begun on it, it only grows. Any other change replaces it, so that the visit is not upset. */
  declare private list: Handle[];
  /** Each member's place in the list, once someone has asked. */
  declare private places: Map<Handle, number> | undefined;
  /** The store's count of removals when the list last had no gap and no removed agent; -1 after a gap is made. */
  declare private tidyAt: number;

  declare private visited: boolean;

  /** @param handles living agents without repeats; the set takes the array over */
  constructor(engine: Engine, handles: Handle[]) {
    super(engine);
    this.list = handles;
    this.places = undefined;
    this.visited = false;
    this.tidyAt = engine.store.removals;
  }

  get size(): number {
    return this.handles().length;
  }

  [Symbol.iterator](): Iterator<Agent<C>> {
    this.visited = true;
    return new Visit(this as never, this.list) as never;
  }

  has(agent: Agent): boolean {
    if (agent?.exists === false) return false;
    this.engine.store.slotOf(agent);
    this.places ??= new Map(this.handles().map((handle, place) => [handle, place]));
    return this.places.has(agent as never);
  }

  override random(): Agent<C> | null {
    const { random } = this.engine;
    const list = this.handles();
    return list.length === 0 ? null : (list[random.int(list.length)] as never);
  }

  at(index: number): Agent<C> | null {
    return (this.handles().at(checkNumber('An index', index, WHOLE)) ?? null) as never;
  }

  /** Appends an agent, unless it is a member. */
  add(agent: Agent<C>): this {
    this.checkChange();
    this.engine.store.slotOf(agent);
    // Nothing else may ever tidy a set whose members leave by dying.
    if (this.list.length > 2 * this.engine.store.slots.living + 16) this.handles();
    if (this.has(agent)) return this;
    this.places!.set(agent as never, this.list.push(agent as never) - 1);
    return this;
  }

  /** Takes an agent out, and tells whether it was a member. */
  discard(agent: Agent): boolean {
    this.checkChange();
    if (!this.has(agent)) return false;
    const places = this.places!;
    this.unvisitedList()[places.get(agent as never)!] = GAP;
    places.delete(agent as never);
    this.tidyAt = -1;
    if (this.list.length > 2 * places.size + 16) this.handles();
    return true;
  }

  /** Takes an agent out, and throws if it is no member. */
  remove(agent: Agent): void {
    if (!this.discard(agent))
      throw new InputError(`Agent ${agent.id} is not in this set. Use discard() if it may not be.`);
  }

  /** Takes the last member out, and returns it; null if there is none. */
  pop(): Agent<C> | null {
    this.checkChange();
    const list = this.unvisitedList();
    while (list.length > 0) {
      const last = list.pop()!;
      this.places?.delete(last);
      if (last.exists) return last as never;
    }
    return null;
  }

  clear(): void {
    this.checkChange();
    this.replace([]);
  }

  /** `select`, in place. */
  keep(selection: Selection<C>): this {
    this.checkChange();
    return this.replace(this.selected(selection));
  }

  /** It draws from the running system's stream. */
  shuffle(): this {
    this.checkChange();
    return this.replace(this.engine.random.shuffle([...this.handles()]));
  }

  /** Ties keep their order, in both directions. */
  sort(key: Key<C>, direction: 'ascending' | 'descending' = 'ascending'): this {
    this.checkChange();
    const sign =
      checkChoice('The direction of a sort', direction, ['ascending', 'descending']) === 'ascending' ? 1 : -1;
    const read = readerOf(this.engine.store, key);
    const keyed = this.engine.readOnly('in the key of a sort', () =>
      this.handles().map((handle) => ({ handle, value: read(handle) as number })),
    );
    for (const { handle, value } of keyed) {
      if (typeof value === typeof keyed[0].value && SORTABLE.includes(typeof value) && !Number.isNaN(value))
        continue;
      throw new InputError(
        `Keys of a sort must be all numbers or all text, but that of agent ${handle.$id} is ${show(value)}.`,
      );
    }
    keyed.sort((a, b) => (a.value < b.value ? -sign : a.value > b.value ? sign : 0));
    return this.replace(keyed.map(({ handle }) => handle));
  }

  protected handles(): readonly Handle[] {
    if (this.tidyAt !== this.engine.store.removals) this.tidy();
    return this.list;
  }

  private tidy(): void {
    if (this.list.some(({ exists }) => !exists)) this.replace(this.list.filter(({ exists }) => exists));
    this.tidyAt = this.engine.store.removals;
  }

  protected setOf<D extends Component>(handles: Handle[]): AgentSet<D> {
    return new AgentSet<D>(this.engine, handles);
  }

  protected checkChange(): void {}

  /** The list, to take members out of. A visit keeps the old one, because a member may be back in time for its turn. */
  private unvisitedList(): Handle[] {
    if (this.visited) this.list = this.list.slice();
    this.visited = false;
    return this.list;
  }

  private replace(list: Handle[]): this {
    this.list = list;
    this.visited = false;
    this.places = undefined;
    return this;
  }
}

class SavedSet<C extends Component> extends AgentSet<C> {
  protected override checkChange(): void {
    this.engine.checkUnlocked("change one of the model's sets");
  }

  protected override setOf<D extends Component>(handles: Handle[]): AgentSet<D> {
    this.checkPopulated();
    return super.setOf(handles);
  }
}

/** A set that lasts from step to step, and is part of the model's state. Make it with `sim.add`. */
export function agentSet<C extends Component = never>(name: string): Part<AgentSet<C>> {
  checkName('A set of agents', name);
  return declared(`set '${name}'`, (engine) => {
    const { store } = engine;
    const set = new SavedSet<C>(engine, []);
    engine.keep<Float64Array>(`set '${name}'`, {
      save: () => Float64Array.from(set, ({ id }) => id),
      load(ids) {
        set.clear();
        for (const id of ids) set.add(store.handle(store.slots.find(id)) as never);
      },
    });
    return set;
  });
}
