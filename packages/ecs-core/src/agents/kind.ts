import type { AxisDescription } from '../backend/descriptions.js';
import type { Component, Definition } from '../components/component.js';
import { InputError } from '../errors/errors.js';
import { suggest } from '../errors/suggest.js';
import type { Column } from './column.js';
import { type Handle, newTable, newView, NO_COLUMNS, type View } from './handle.js';
import type { Store } from './store.js';

/** A component, as one simulation stores it. */
export interface Declared {
  component: Component;
  readonly definition: Definition;
  readonly columns: readonly Column[];
  /** The raw columns by name, once someone has asked. */
  raw?: object;
}

/** Checks a number on its way into a field, and may change it: a position wraps round a periodic axis. */
export interface Guard {
  admit(value: number): number;
  /** The same for a value that a solver has come to, which stops at a limit and is not refused. */
  confine(value: number): number;
  /** False if every finite number passes as it is. */
  readonly limited: boolean;
  /** True if only 0 passes, as on an axis that a space does not have. */
  readonly pinned: boolean;
  describe?(): AxisDescription;
}

/** Follows the agents that pass a filter, as a space must. It may neither throw nor change agents. */
export interface Tracker {
  /** Whether `joined` and `left` read no field, so that the agents' values can stay on a GPU. */
  readonly blind?: boolean;
  /** @param parent the slot of the agent that it was cloned or divided from, or 0 */
  joined(slot: number, parent: number): void;
  left(slot: number): void;
  /** When an agent is about to divide, and still has the mother's values. */
  dividing?(slot: number): void;
  /** When her daughters have joined. If she keeps her id, she is now one of them; if not, she leaves next. */
  divided?(slot: number, keepsId: boolean): void;
  /** After a guarded field of the agent has been written. */
  changed?(slot: number): void;
}

/** One field of a kind. */
export interface Member {
  readonly column: Column;
  readonly owner: Declared;
  /** Its place among the kind's members. */
  readonly place: number;
  readonly initial: unknown;
  guard: Guard | undefined;
}

/** The agents that have exactly the same components. */
export class Kind {
  count = 0;
  /** Rises whenever an agent joins or leaves. */
  changes = 0;
  readonly members: Member[] = [];
  readonly byName = new Map<string, Member>();
  /** Kinds with one component more or less. */
  readonly toggled = new Map<Declared, Kind>();
  readonly trackers: Tracker[] = [];
  readonly view: View;
  /** The view of the agent whose turn it is in a simultaneous rule. */
  readonly actorView: View;
  readonly holdsObjects: boolean;
  /** Whether a clone is a plain copy of numbers. */
  readonly copiesWhole: boolean;
  private readonly writable = newTable();

  constructor(
    readonly index: number,
    readonly components: readonly Declared[],
    private readonly store: Store,
  ) {
    for (const owner of components) {
      owner.columns.forEach((column, k) => {
        const rival = this.byName.get(column.name)?.owner.definition.name;
        if (rival !== undefined) {
          throw new InputError(
            `An agent cannot have both ${rival} and ${owner.definition.name}: each has a field '${column.name}'. Rename one.`,
          );
        }
        const member = {
          column,
          owner,
          place: this.members.length,
          initial: owner.definition.fields[k].initial,
          guard: undefined,
        };
        this.members.push(member);
        this.byName.set(column.name, member);
      });
    }
    this.holdsObjects = this.members.some(({ column }) => !column.block);
    this.copiesWhole = !this.holdsObjects && components.every(({ definition }) => definition.inherited);
    this.view = newView(store, this, this.writable);
    this.actorView = newView(store, this, newTable());
  }

  get name(): string {
    return this.components.map(({ definition }) => definition.name).join(' ');
  }

  has(component: Declared): boolean {
    const { components } = this;
    for (let k = 0; k < components.length; k++) if (components[k] === component) return true;
    return false;
  }

  member(name: string, handle?: Handle): Member {
    const member = this.byName.get(name);
    if (member) return member;
    const who = handle?.$id
      ? `Agent ${handle.$id} (${this.name})`
      : this.name || 'An agent without components';
    throw new InputError(`${who} has no field '${name}'. ${suggest(name, this.byName.keys())}`);
  }

  /** The stored form of a user's value. */
  accept({ column, guard }: Member, value: unknown): unknown {
    const stored = column.encode(value, this.store);
    return guard ? guard.admit(stored as number) : stored;
  }

  /** Tells the trackers that a guarded field of an agent has been written. */
  noteChange(slot: number): void {
    const { trackers } = this;
    for (let k = 0; k < trackers.length; k++) trackers[k].changed?.(slot);
  }

  /** Points the views at the columns as they are now. Guarded and withheld fields are left to the slow path. */
  bind(): void {
    const { view, actorView, writable } = this;
    for (const { column, guard } of this.members) {
      const { index, block } = column;
      const shadow = column.shadow as View[number];
      if (!block) continue;
      const cells = block.outdated ? undefined : block.view;
      view[index] = cells;
      writable[index] = guard ? undefined : cells;
      actorView[index] = shadow ?? cells;
      actorView.write[index] = guard ? undefined : shadow;
    }
  }

  /** While locked, every write takes the slow path, which knows who may write. */
  lock(locked: boolean): void {
    this.view.write = locked ? NO_COLUMNS : this.writable;
  }
}
