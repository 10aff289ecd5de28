import { type Component, definitionOf } from '../components/component.js';
import { show } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import type { Memory } from '../memory/memory.js';
import { Births } from './births.js';
import { Catalog, type Filter } from './catalog.js';
import { Column } from './column.js';
import { Streams } from './streams.js';
import { type Given, Handle, REMOVED, storeOf } from './handle.js';
import { Isolation, type DepositSink } from './isolation.js';
import { type Declared, Kind, type Member } from './kind.js';
import { Slots } from './slots.js';

/** Told after an agent's kind has changed. An empty slot has kind 0. */
export type Mirror = (slot: number, from: Kind, to: Kind) => void;

/** The agents of one simulation, and every change to them. Each change checks all its input first. */
export class Store {
  readonly slots: Slots;
  readonly catalog: Catalog;
  readonly births = new Births(this);
  readonly streams = new Streams();
  readonly isolation = new Isolation(this);
  /** The handles of the simulation's own components, by name. */
  readonly states = new Map<string, Handle>();
  readonly removalHooks: { filter: Filter; hook: (agent: Handle) => void }[] = [];
  mirror: Mirror | undefined = undefined;
  /** How many agents have been removed, modulo 2^30. */
  removals = 0;
  /** Whether the model's code is running. */
  running = false;
  /** While set, handles write only as the isolation allows; it says why, for the error. */
  lockedBy: string | undefined = undefined;
  /** Rises whenever it is locked or unlocked. */
  locks = 0;
  /** Set while a compiled rule runs, which holds columns too. */
  binder: { bind(): void } | undefined = undefined;
  /** Removes the agent in a slot, unless it has gone already. */
  readonly reaper: DepositSink = {
    settle: (slot) => this.slots.kinds.view[slot] > 0 && this.removeAt(slot | 0),
  };
  /** A removed agent's handle stays until its slot is used again, for a compiled rule that knows only the slot. */
  private readonly handles: (Handle | undefined)[] = [];
  private readonly leaving = new Set<number>();
  /** For each agent whose removal hooks are running, those that it has been through. */
  private readonly told = new Map<Handle, Set<object>>();

  constructor(readonly memory: Memory) {
    this.slots = new Slots(memory, () => this.catalog.columns.values());
    this.catalog = new Catalog(this);
    memory.onMove(() => this.bind());
  }

  bind(): void {
    this.catalog.bind();
    for (const state of this.states.values()) state.$view.kind?.bind();
    this.binder?.bind();
  }

  lock(reason: string | undefined): void {
    this.lockedBy = reason;
    this.locks++;
    for (const kind of this.catalog.kinds) kind.lock(reason !== undefined);
    for (const state of this.states.values()) state.$view.kind?.lock(reason !== undefined);
  }

  /** Throws if nothing may change now. In a simultaneous rule the caller must put its change off. */
  checkOpen(action: string): void {
    if (this.lockedBy !== undefined && !this.isolation.active) {
      throw new InputError(`Cannot ${action} ${this.lockedBy}.`);
    }
  }

  kindAt(slot: number): Kind {
    return this.catalog.kinds[this.slots.kinds.view[slot]];
  }

  isLiving(slot: number, id: number): boolean {
    return this.slots.kinds.view[slot] > 0 && this.slots.ids.view[slot] === id;
  }

  /** The handle of the agent that is or last was in a slot, made when it is first asked for. */
  handle(slot: number): Handle {
    return this.handleIfAny(slot) ?? this.makeHandle(slot);
  }

  handleIfAny(slot: number): Handle | undefined {
    const { handles } = this;
    return slot < handles.length ? handles[slot] : undefined;
  }

  /** For a slot that gets a new agent. */
  forgetHandle(slot: number): void {
    if (slot < this.handles.length) this.handles[slot] = undefined;
  }

  private makeHandle(slot: number): Handle {
    const { handles } = this;
    while (handles.length <= slot) handles.push(undefined);
    const kind = this.kindAt(slot);
    return (handles[slot] = new Handle(
      kind.index === 0 ? REMOVED : kind.view,
      slot,
      this.slots.ids.view[slot],
    ));
  }

  slotOf(handle: unknown): number {
    const agent = handle as Handle | undefined;
    return agent?.$view?.store === this && agent.$slot > 0 ? agent.$slot : this.refuseAgent(handle);
  }

  private refuseAgent(handle: unknown): never {
    if (!(handle instanceof Handle) || (handle.exists && handle.$id === 0)) {
      throw new InputError(`Expected an agent, but got ${show(handle)}.`);
    }
    storeOf(handle);
    throw new InputError(`Agent ${handle.$id} belongs to another simulation.`);
  }

  /** A component on the simulation itself: a kind of its own, with columns of one slot. */
  createState(component: Component): Handle {
    const definition = definitionOf(component);
    const columns = definition.fields.map(({ name, layout }) => new Column(name, layout, this.memory, 1));
    const kind = new Kind(0, [{ component, definition, columns }], this);
    const state = new Handle(kind.view, 0, 0);
    this.states.set(definition.name, state);
    kind.bind();
    kind.lock(this.lockedBy !== undefined);
    for (const { column, initial } of kind.members) column.put(column.cells, 0, column.encode(initial, this));
    return state;
  }

  read(handle: Handle, name: string): unknown {
    const { column } = handle.$view.kind!.member(name, handle);
    if (this.lockedBy !== undefined) return column.decode(this.isolation.load(handle, column), this);
    return column.decode(column.load(column.cells, handle.$slot), this);
  }

  write(handle: Handle, name: string, value: unknown): void {
    const kind = handle.$view.kind!;
    const member = kind.member(name, handle);
    this.checkActor(handle, 'change', name);
    this.put(handle, member, kind.accept(member, value));
  }

  /** Stores a value that has been checked, for an agent that may be written. */
  put(handle: Handle, { column, guard }: Member, stored: unknown): void {
    if (this.isolation.active) return column.put(this.isolation.shadowOf(column), handle.$slot, stored);
    column.put(column.cells, handle.$slot, stored);
    if (guard) handle.$view.kind!.noteChange(handle.$slot);
  }

  has(handle: Handle, component: Component): boolean {
    return handle.$view.kind!.has(this.catalog.declare(component));
  }

  add(handle: Handle, component: Component, values?: Given): void {
    const slot = this.slotOf(handle);
    this.checkActor(handle, 'add a component to');
    const declared = this.catalog.declare(component);
    const accepted = this.births.accept(this.withComponent(this.kindAt(slot), declared), values);
    // Values for a component that it has are plain writes, which a simultaneous rule must not put off.
    const had = this.kindAt(slot).has(declared);
    if (had) for (const [member, stored] of accepted) this.put(handle, member, stored);
    this.isolation.nowOrLater(handle, () => {
      const kind = this.kindAt(slot);
      if (!(had && kind.has(declared))) this.changeKind(handle, this.withComponent(kind, declared), accepted);
    });
  }

  drop(handle: Handle, component: Component): void {
    const slot = this.slotOf(handle);
    this.checkActor(handle, 'drop a component from');
    const declared = this.catalog.declare(component);
    this.isolation.nowOrLater(handle, () => {
      const kind = this.kindAt(slot);
      if (kind.has(declared)) this.changeKind(handle, this.catalog.toggle(kind, declared), []);
    });
  }

  remove(handle: Handle): void {
    const slot = this.slotOf(handle);
    this.checkActor(handle, 'remove');
    if (this.isolation.active) this.isolation.later(this.reaper, slot, 0);
    else this.removeAt(slot);
  }

  /** @param dies false for a mother that gives way to her daughters */
  removeAt(slot: number, dies = true): void {
    // A hook may remove the agent that is already on its way out.
    if (this.leaving.size > 0 && this.leaving.has(slot)) return;
    if (this.removalHooks.length > 0) {
      this.leaving.add(slot);
      try {
        this.runRemovalHooks(slot, undefined);
      } finally {
        this.leaving.delete(slot);
      }
    }
    const id = this.slots.ids.view[slot];
    this.erase(slot);
    if (dies) this.streams.died(id);
  }

  /** Empties a slot without hooks or events. */
  erase(slot: number): void {
    const kind = this.kindAt(slot);
    const handle = this.handleIfAny(slot);
    if (handle) handle.$view = REMOVED;
    if (kind.holdsObjects)
      for (const { column } of kind.members) if (!column.block) column.cells[slot] = undefined;
    kind.count--;
    kind.changes++;
    this.removals = (this.removals + 1) & 0x3fffffff;
    for (let k = 0; k < kind.trackers.length; k++) kind.trackers[k].left(slot);
    this.slots.vacate(slot);
    this.mirror?.(slot, kind, this.catalog.kinds[0]);
    this.slots.recycle(slot);
  }

  eraseAll(): void {
    for (const slot of this.slots.inOrder().slice(0, this.slots.living)) this.erase(slot);
  }

  /** Ends all agents and the model's own state, whose handles would otherwise read from emptied columns. */
  close(): void {
    this.eraseAll();
    this.lock('in a simulation that has been disposed');
    for (const state of this.states.values()) state.$view = REMOVED;
  }

  /** Throws unless this agent may be changed now. */
  checkActor(handle: Handle, action: string, field?: string): void {
    if (this.lockedBy === undefined || handle === this.isolation.actor) return;
    const who = handle.$id ? `agent ${handle.$id}` : `the model's ${handle.$view.kind?.name}`;
    throw new InputError(`Cannot ${action} ${field ? `'${field}' of ` : ''}${who} ${this.lockedBy}.`);
  }

  private withComponent(kind: Kind, component: Declared): Kind {
    return kind.has(component) ? kind : this.catalog.toggle(kind, component);
  }

  /** Runs the hooks of the sets that the agent leaves by becoming `next`, or by being removed. */
  private runRemovalHooks(slot: number, next: Kind | undefined): void {
    const handle = this.handle(slot);
    const { components } = this.kindAt(slot);
    // A hook may take hooks off, or make the agent leave in a second way. Each hook still runs only once.
    const outer = this.told.get(handle);
    const told = outer ?? new Set();
    this.told.set(handle, told);
    try {
      for (const entry of this.removalHooks.slice()) {
        const { filter, hook } = entry;
        const leaves = filter.matches(components) && !(next && filter.matches(next.components));
        if (!leaves || !handle.exists || told.has(entry) || !this.removalHooks.includes(entry)) continue;
        told.add(entry);
        hook(handle);
      }
    } finally {
      if (!outer) this.told.delete(handle);
    }
  }

  private changeKind(handle: Handle, to: Kind, accepted: readonly (readonly [Member, unknown])[]): void {
    const slot = handle.$slot;
    const from = this.kindAt(slot);
    // A field that stays may come under a guard, as when an agent with a position joins a space.
    const writes = to.members.flatMap((member): [Column, unknown][] => {
      const { column, owner, initial, guard } = member;
      const given = accepted.find(([other]) => other.column === column);
      if (given)
        return [[column, guard && guard !== given[0].guard ? guard.admit(given[1] as number) : given[1]]];
      if (!from.has(owner)) return [[column, to.accept(member, initial)]];
      if (!guard || guard === from.member(column.name).guard) return [];
      return [[column, guard.admit(column.load(column.cells, slot) as number)]];
    });
    if (to !== from && this.removalHooks.length > 0) this.runRemovalHooks(slot, to);
    if (!handle.exists) return;
    if (this.kindAt(slot) !== from) {
      throw new InputError(
        `A removal hook may not add or drop components of agent ${handle.$id}, which is leaving.`,
      );
    }
    for (const [column, stored] of writes) column.put(column.cells, slot, stored);
    if (writes.length > 0) from.noteChange(slot);
    if (to === from) return;
    for (const tracker of from.trackers) if (!to.trackers.includes(tracker)) tracker.left(slot);
    this.slots.reshuffles++;
    from.count--;
    from.changes++;
    to.count++;
    to.changes++;
    this.slots.kinds.view[slot] = to.index;
    handle.$view = to.view;
    for (const tracker of to.trackers) if (!from.trackers.includes(tracker)) tracker.joined(slot, 0);
    this.mirror?.(slot, from, to);
  }
}
