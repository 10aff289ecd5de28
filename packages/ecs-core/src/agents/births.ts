import { checkNumber, checkOptions, show } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import { isNumberArray } from '../state/plain-data.js';
import { type Given, type Handle, UNBORN } from './handle.js';
import type { Kind, Member } from './kind.js';
import type { Store } from './store.js';

/** The stored values of an agent that is not yet born, in the order of its kind's members. */
type Row = unknown[];

type Placer = (slot: number) => void;

const TWO_COPIES: readonly Given[] = [{}, {}];
const IN_SPAWN_MANY = 'in a function that gives spawnMany() its values';

const NOT_GIVEN = Symbol('not given');
const NO_NAMES: readonly string[] = [];

function checkValues(values: Given): Given {
  if (typeof values === 'object' && values !== null && !Array.isArray(values)) return values;
  throw new InputError(`Expected an object with values by field, but got ${show(values)}.`);
}

function namesIn(values: Given | undefined): readonly string[] {
  return values === undefined ? NO_NAMES : Object.keys(checkValues(values));
}

/** How to get each agent's value, if `source` is a function or a sequence rather than one value for all. */
function sequenceOf(
  { column }: Member,
  source: unknown,
  count: number,
): ((index: number) => unknown) | undefined {
  if (typeof source === 'function') return source as (index: number) => unknown;
  if (column.layout.type === 'data' || !(Array.isArray(source) || isNumberArray(source))) return undefined;
  if (column.layout.type === 'vec' && typeof source[0] === 'number') return undefined;
  if (source.length !== count) {
    throw new InputError(
      `Field '${column.name}' got ${source.length} values for ${count} agents. Give one each.`,
    );
  }
  return (index) => source[index];
}

/** The ways in which agents come to be. */
export class Births {
  constructor(private readonly store: Store) {}

  /** Checks a user's values against a kind, and gives their stored forms. */
  accept(kind: Kind, values: Given | undefined): [Member, unknown][] {
    return namesIn(values).map((name) => {
      const member = kind.member(name);
      return [member, kind.accept(member, values![name])];
    });
  }

  /** @param place puts the newborn in a space, before anyone hears of it */
  spawn(kind: Kind, values?: Given, place?: Placer): Handle {
    return this.deliverOrDefer(kind, this.draft(kind, undefined, values), undefined, place);
  }

  clone(parent: Handle, values?: Given): Handle {
    const { store } = this;
    const kind = store.kindAt(store.slotOf(parent));
    if (values === undefined && kind.copiesWhole && store.lockedBy === undefined) {
      return this.welcome(this.copy(parent.$slot, kind), kind, parent);
    }
    return this.deliverOrDefer(kind, this.draft(kind, parent, values), parent);
  }

  /** `clone` without values, for a sequential rule: there the slot stays the clone's even if an observer removes it. */
  cloneAt(parent: number): number {
    const { store } = this;
    const kind = store.kindAt(parent);
    if (!kind.copiesWhole || store.mirror || store.streams.births.observed)
      return this.clone(store.handle(parent)).$slot;
    const slot = this.copy(parent, kind);
    this.settle(slot, kind, parent);
    return slot;
  }

  /** `cloneAt`, but with the values of components that are not inherited too. */
  copyAt(original: number): number {
    const { store } = this;
    const kind = store.kindAt(original);
    if (kind.copiesWhole) return this.cloneAt(original);
    const row = kind.members.map(({ column }) => column.duplicate(column.load(column.cells, original)));
    return this.deliver(kind, row, store.handle(original)).$slot;
  }

  /** An empty slot with an agent's values. */
  private copy(parent: number, { members }: Kind): number {
    const slot = this.store.slots.takeOne();
    for (let k = 0; k < members.length; k++) members[k].column.copy(parent, slot);
    return slot;
  }

  divide(mother: Handle, daughters = TWO_COPIES, options: { readonly keepId?: boolean } = {}): Handle[] {
    const { store } = this;
    const kind = store.kindAt(store.slotOf(mother));
    store.checkActor(mother, 'divide');
    checkOptions('divide()', options, ['keepId']);
    if (!Array.isArray(daughters) || daughters.length === 0) {
      throw new InputError(
        'divide() takes a list with an object of values for each daughter, such as [{}, {}].',
      );
    }
    const { keepId = true } = options;
    const own = keepId ? this.accept(kind, daughters[0]) : [];
    const rows = daughters.slice(keepId ? 1 : 0).map((values) => this.draft(kind, mother, values));
    if (!store.isolation.active) store.slots.reserve(rows.length);
    for (const tracker of kind.trackers) tracker.dividing?.(mother.$slot);
    for (const [member, stored] of own) store.put(mother, member, stored);
    const all = keepId ? [mother] : [];
    store.isolation.nowOrLater(undefined, () => {
      for (const row of rows) all.push(this.deliver(kind, row, mother));
      if (mother.exists)
        for (const tracker of store.kindAt(mother.$slot).trackers) tracker.divided?.(mother.$slot, keepId);
      store.streams.divided(
        mother.$id,
        all.map(({ id }) => id),
      );
      if (!keepId && mother.exists) store.removeAt(mother.$slot, false);
    });
    return store.isolation.active ? [...all, ...rows.map(() => UNBORN)] : all;
  }

  /**
   * `divide` at the level of slots, outside a simultaneous rule. The mother is daughter 0.
   * @param fill gives a daughter her values, before she joins anything
   */
  divideAt(mother: number, count: number, fill: (slot: number, daughter: number) => void): void {
    const { store } = this;
    const { streams, slots } = store;
    const kind = store.kindAt(mother);
    const id = slots.ids.view[mother];
    const firstId = slots.nextId;
    const heard = store.mirror || streams.births.observed || streams.divisions.observed;
    const born: number[] | undefined = heard ? [] : undefined;
    for (let k = 0; k < kind.trackers.length; k++) kind.trackers[k].dividing?.(mother);
    for (let daughter = 1; daughter < count; daughter++) {
      const slot = kind.copiesWhole
        ? this.copy(mother, kind)
        : this.slotWith(kind, this.draft(kind, store.handle(mother), undefined));
      fill(slot, daughter);
      this.settle(slot, kind, mother);
      born?.push(slot);
    }
    fill(mother, 0);
    for (let k = 0; k < kind.trackers.length; k++) kind.trackers[k].divided?.(mother, true);
    if (born) this.announceDivision(id, firstId, born);
  }

  /** Apart from `divideAt`, which would allocate on every call to keep these closures' variables. */
  private announceDivision(mother: number, firstId: number, born: readonly number[]): void {
    born.forEach((slot, k) => this.announce(slot, firstId + k, mother));
    this.store.streams.divided(mother, [mother, ...born.map((_, k) => firstId + k)]);
  }

  /** Writes straight into the columns, so that it takes no memory but theirs. If a value is bad, none is born. */
  spawnMany(kind: Kind, count: number, sources?: Given): void {
    const { store } = this;
    const { slots } = store;
    checkNumber('The number of agents', count, { min: 0, integer: true });
    store.checkOpen('spawn agents');
    const fixed: Record<string, unknown> = {};
    const varying: { member: Member; valueAt: (index: number) => unknown }[] = [];
    for (const name of namesIn(sources)) {
      const source = sources![name];
      const member = kind.member(name);
      const valueAt = sequenceOf(member, source, count);
      if (valueAt) varying.push({ member, valueAt });
      else fixed[name] = source;
    }
    if (store.isolation.active) {
      slots.reserve(count);
      for (let index = 0; index < count; index++) {
        const own = varying.map(({ member, valueAt }) => [member.column.name, valueAt(index)] as const);
        this.spawn(kind, { ...fixed, ...Object.fromEntries(own) });
      }
      return;
    }
    const constants = kind.members
      .filter((member) => !varying.some((other) => other.member === member))
      .map((member) => {
        const { column, initial } = member;
        return { column, stored: kind.accept(member, column.name in fixed ? fixed[column.name] : initial) };
      });

    slots.reserve(count);
    const taken = new Int32Array(count);
    for (let index = 0; index < count; index++) taken[index] = slots.take();
    store.lock(IN_SPAWN_MANY);
    try {
      for (let index = 0; index < count; index++) {
        for (let k = 0; k < varying.length; k++) {
          const { member, valueAt } = varying[k];
          const stored = kind.accept(member, valueAt(index));
          member.column.put(member.column.cells, taken[index], stored);
        }
      }
    } catch (error) {
      for (let index = count - 1; index >= 0; index--) slots.source.give(taken[index]);
      throw error;
    } finally {
      store.lock(undefined);
    }
    for (const { column, stored } of constants) {
      const { cells } = column;
      for (let index = 0; index < count; index++) column.put(cells, taken[index], column.duplicate(stored));
    }
    const firstId = slots.nextId;
    for (let index = 0; index < count; index++) this.settle(taken[index], kind, 0);
    if (!store.mirror && !store.streams.births.observed) return;
    // Observers may change agents, so they hear of none until all are there.
    for (let index = 0; index < count; index++) this.announce(taken[index], firstId + index, null);
  }

  /** Makes an agent exist in a slot that already holds its values. */
  settle(slot: number, kind: Kind, parent: number, id?: number): void {
    this.store.forgetHandle(slot);
    this.store.slots.settle(slot, kind.index, id);
    kind.count++;
    kind.changes++;
    for (let k = 0; k < kind.trackers.length; k++) kind.trackers[k].joined(slot, parent);
  }

  /** `settle` and the news of it, for an agent whose values a back end has written. Returns its id. */
  admit(slot: number, kind: Kind, parent: number): number {
    const { nextId, ids } = this.store.slots;
    this.settle(slot, kind, parent);
    this.announce(slot, nextId, parent > 0 ? ids.view[parent] : null);
    return nextId;
  }

  private announce(slot: number, id: number, parent: number | null): void {
    const { store } = this;
    if (store.mirror && store.isLiving(slot, id))
      store.mirror(slot, store.catalog.kinds[0], store.kindAt(slot));
    store.streams.born(id, parent);
  }

  private draft(kind: Kind, parent: Handle | undefined, values: Given | undefined): Row {
    const { store } = this;
    const { members } = kind;
    store.checkOpen('make an agent');
    // Pushing onto an empty array would allocate room for 17.
    // oxlint-disable-next-line unicorn/no-new-array
    const row: Row = new Array(members.length);
    for (let k = 0; k < members.length; k++) row[k] = NOT_GIVEN;
    if (values !== undefined) {
      // The engine runs this form of loop from the object's layout, without a list of names.
      for (const name in checkValues(values)) {
        if (!Object.prototype.hasOwnProperty.call(values, name)) continue;
        const member = kind.member(name);
        row[member.place] = kind.accept(member, values[name]);
      }
    }
    for (let k = 0; k < members.length; k++) {
      if (row[k] !== NOT_GIVEN) continue;
      const { column, owner, initial } = members[k];
      if (parent && owner.definition.inherited) {
        const cells = (parent === store.isolation.actor && column.shadow) || column.cells;
        row[k] = column.duplicate(column.load(cells, parent.$slot));
      } else row[k] = kind.accept(members[k], initial);
    }
    return row;
  }

  private deliverOrDefer(kind: Kind, row: Row, parent: Handle | undefined, place?: Placer): Handle {
    const { store } = this;
    if (!store.isolation.active) return this.deliver(kind, row, parent, place);
    store.isolation.nowOrLater(undefined, this.deliver.bind(this, kind, row, parent, place));
    return UNBORN;
  }

  private deliver(kind: Kind, row: Row, parent: Handle | undefined, place?: Placer): Handle {
    return this.welcome(this.slotWith(kind, row), kind, parent, place);
  }

  private slotWith({ members }: Kind, row: Row): number {
    const slot = this.store.slots.takeOne();
    for (let k = 0; k < members.length; k++) members[k].column.put(members[k].column.cells, slot, row[k]);
    return slot;
  }

  private welcome(slot: number, kind: Kind, parent: Handle | undefined, place?: Placer): Handle {
    this.settle(slot, kind, parent ? parent.$slot : 0);
    place?.(slot);
    // An observer may remove the newborn, and give its slot to another.
    const handle = this.store.handle(slot);
    this.announce(slot, handle.$id, parent ? parent.$id : null);
    return handle;
  }
}
