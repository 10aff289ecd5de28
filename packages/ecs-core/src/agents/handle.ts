import type { Component } from '../components/component.js';
import { InputError } from '../errors/errors.js';
import type { NumberArray } from '../memory/memory.js';
import type { Kind } from './kind.js';
import type { Store } from './store.js';

export type Given = Readonly<Record<string, unknown>>;

/**
 * Where a handle finds its columns, by accessor index. A gap sends the access down the slow path, which is how
 * removed agents, missing fields and forbidden writes are caught at no cost to the rest.
 */
export interface View extends Table {
  store: Store | undefined;
  kind: Kind | undefined;
  /** The view itself holds the columns to read. */
  write: Table;
}

export type Table = (NumberArray | undefined)[];

/** All have one layout, gaps and all, so that the accessors meet only that. */
export function newTable(): Table {
  const table: Table = [];
  table[1] = undefined;
  return table;
}

export function newView(store: Store | undefined, kind: Kind | undefined, write: Table): View {
  return Object.assign(newTable(), { store, kind, write });
}

export const NO_COLUMNS: Table = newTable();
export const REMOVED: View = newView(undefined, undefined, NO_COLUMNS);

/** The object behind the type `Agent`. One class serves all simulations, so code that uses it stays optimized. */
export class Handle {
  declare $view: View;
  declare readonly $slot: number;
  declare readonly $id: number;

  constructor(view: View, slot: number, id: number) {
    this.$view = view;
    this.$slot = slot | 0;
    // A small integer needs no box of its own.
    this.$id = id <= 0x3fffffff ? id | 0 : id;
  }

  get id(): number {
    return this.$id;
  }

  get slot(): number {
    return storeOf(this).slotOf(this);
  }

  get exists(): boolean {
    return this.$view !== REMOVED;
  }

  has(component: Component): boolean {
    return storeOf(this).has(this, component);
  }

  add(component: Component, values?: Given): this {
    storeOf(this).add(this, component, values);
    return this;
  }

  drop(component: Component): void {
    storeOf(this).drop(this, component);
  }

  remove(): void {
    storeOf(this).remove(this);
  }

  clone(values?: Given): Handle {
    return storeOf(this).births.clone(this, values);
  }

  divide(daughters?: readonly Given[], options?: { readonly keepId?: boolean }): Handle[] {
    return storeOf(this).births.divide(this, daughters, options);
  }

  /** Its id and fields as plain data. A reference shows as its target's id. */
  toJSON(): Record<string, unknown> {
    const { store, kind } = this.$view;
    if (!store || !kind) return { id: this.$id, exists: false };
    const shown: Record<string, unknown> = this.$id ? { id: this.$id } : {};
    for (const name of kind.byName.keys()) {
      const value = store.read(this, name);
      shown[name] = value instanceof Handle ? value.id : value;
    }
    return shown;
  }

  [Symbol.for('nodejs.util.inspect.custom')](): unknown {
    return this.toJSON();
  }
}

// Class fields would start as undefined, and so never be stored as plain integers. These let the constructor's
// assignments end before the proxy below.
Object.assign(Handle.prototype, { $view: REMOVED, $slot: 0, $id: 0 });

/** What a birth returns in a simultaneous rule. */
export const UNBORN = new Handle(REMOVED, 0, 0);
Object.defineProperty(UNBORN, 'id', { get: () => storeOf(UNBORN) });

/** The store of a living agent. */
export function storeOf(handle: Handle): Store {
  const { store } = handle.$view;
  if (store) return store;
  if (handle.$id === 0 && handle !== UNBORN) throw new InputError('The simulation has been disposed.');
  throw new InputError(
    handle === UNBORN
      ? 'In a simultaneous rule an agent is born only when the rule ends, so it has no handle. Give it its values at birth.'
      : `Agent ${handle.$id} has been removed. Check its property 'exists' before you use it.`,
  );
}

// Model files run without a type check, where a misspelled field would read as undefined or swallow a write.
// Known names are found before this end of the prototype chain, so it costs them nothing. Outside a running
// model unknown names read as undefined, because test runners and consoles probe objects for their own marks.
Object.setPrototypeOf(
  Handle.prototype,
  new Proxy(
    {},
    {
      get(target, name, handle: Partial<Handle>) {
        const store = handle.$view?.store;
        if (typeof name === 'symbol' || name in target || !store?.running)
          return Reflect.get(target, name, handle);
        return store.read(handle as Handle, name);
      },
      set(target, name, value, handle: Handle) {
        if (typeof name === 'symbol') return Reflect.set(target, name, value, handle);
        storeOf(handle).write(handle, name, value);
        return true;
      },
    },
  ),
);

/** Room for some handles. Pushing onto an empty array would allocate room for 17. */
export function listOf(count: number): Handle[] {
  // oxlint-disable-next-line unicorn/no-new-array
  return new Array<Handle>(count);
}
