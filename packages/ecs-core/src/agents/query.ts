import type { Field } from '../components/component.js';
import { InputError } from '../errors/errors.js';
import type { Block } from '../memory/memory.js';
import type { Filter } from './catalog.js';
import type { Kind } from './kind.js';
import type { Store } from './store.js';

/** The agents that pass a filter, at the level of slots. It is always current. */
export class Query {
  private readonly kinds: Kind[] = [];
  /** By the index of a kind: 1 if it passes. */
  private readonly passes: number[] = [0];
  private readonly list: Block<Int32Array>;
  private readonly kindsBySlot: Block<Uint16Array>;
  private listedAt = 0;
  /** As they were when the list was made. */
  private listed = 0;
  private nextId = 0;
  private reshuffledAt = 0;
  private newborn: Kind | undefined = undefined;

  constructor(
    private readonly store: Store,
    /** @internal */
    readonly filter: Filter,
  ) {
    this.kindsBySlot = store.slots.kinds;
    this.list = store.memory.allocate(`the list of agents with ${filter.name}`, Int32Array);
  }

  get size(): number {
    let size = 0;
    for (const kind of this.currentKinds()) size += kind.count;
    return size;
  }

  /** @internal Rises whenever an agent may have joined or left. */
  get version(): number {
    let version = 0;
    for (const kind of this.currentKinds()) version += kind.changes;
    return version;
  }

  /** @internal For each kind: 2 if it passes. */
  get table(): Uint8Array {
    return this.store.catalog.termTable(this.filter);
  }

  /** @internal The kinds that pass, whether or not they have agents. */
  currentKinds(): readonly Kind[] {
    const { kinds } = this.store.catalog;
    while (this.passes.length < kinds.length) {
      const kind = kinds[this.passes.length];
      this.passes.push(this.filter.matches(kind.components) ? 1 : 0);
      if (this.passes[kind.index]) this.kinds.push(kind);
    }
    return this.kinds;
  }

  /** @internal Throws unless every member has the field, which is about to be read raw. */
  checkAllHave({ owner, name }: Field): void {
    const component = this.store.catalog.declare(owner);
    const odd = this.currentKinds().find((kind) => kind.count > 0 && !kind.has(component));
    if (!odd) return;
    throw new InputError(
      `Agents with ${odd.name} have no '${name}' of ${component.definition.name}. Give them that component.`,
    );
  }

  /** @internal The kind of an agent that is spawned as a member. */
  newbornKind(): Kind {
    const { store, filter } = this;
    store.checkOpen('make an agent');
    if (this.newborn) return this.newborn;
    const kind = store.catalog.kindOf(filter.all);
    if (filter.matches(kind.components)) return (this.newborn = kind);
    throw new InputError(`A new agent would have ${kind.name}, and so not be among (${filter.name}).`);
  }

  /** @internal */
  contains(slot: number): boolean {
    const kind = this.kindsBySlot.view[slot];
    if (kind >= this.passes.length) this.currentKinds();
    return this.passes[kind] === 1;
  }

  /** The slots in order of id; the first `size` entries count. Calling this can allocate. */
  slots(): Block<Int32Array> {
    const { version, list, passes } = this;
    if (version === this.listedAt) return list;
    const { slots } = this.store;
    const { size } = this;
    const renew = this.reshuffledAt !== slots.reshuffles;
    const listed = renew ? 0 : this.listed;
    if (size > list.view.length) list.resize(Math.max(size, Math.ceil(1.25 * list.view.length)), listed);
    const out = list.view;
    const ids = slots.ids.view;
    const kinds = slots.kinds.view;
    const firstNewId = renew ? 0 : this.nextId;
    let count = 0;
    // Without branches: which agents have died is beyond a processor's guess.
    for (let k = 0; k < listed; k++) {
      const slot = out[k];
      out[count] = slot;
      count += passes[kinds[slot]] & +(ids[slot] < firstNewId);
    }
    if (count < size) slots.fillWithYoungest(out, count, size, passes);
    this.listed = size;
    this.listedAt = version;
    this.nextId = slots.nextId;
    this.reshuffledAt = slots.reshuffles;
    return list;
  }
}
