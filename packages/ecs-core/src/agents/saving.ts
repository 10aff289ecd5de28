import { type Definition, fromDefinition } from '../components/component.js';
import { InputError } from '../errors/errors.js';
import type { NumberArray } from '../memory/memory.js';
import { digestOf } from '../state/digest.js';
import { isNumberArray } from '../state/plain-data.js';
import type { Cells, Column } from './column.js';
import type { Kind } from './kind.js';
import type { Store } from './store.js';

/** The agents that have exactly the same components, in order of birth. */
export interface SavedKind {
  readonly components: readonly Definition[];
  readonly ids: Float64Array;
  /** As raw columns, but without gaps, and a reference is only its target's id, or 0. */
  readonly fields: Readonly<Record<string, Cells>>;
}

/** Slots appear nowhere in it. */
export interface SavedAgents {
  readonly nextId: number;
  readonly kinds: readonly SavedKind[];
  /** The simulation's own components, by name. */
  readonly states: Readonly<Record<string, SavedKind['fields']>>;
  readonly stateComponents: readonly Definition[];
}

const ONLY_SLOT = new Int32Array(1);

/** The elements of these slots. Where they lie in one run, it is a view rather than a copy. */
function pick(cells: NumberArray, width: number, slots: Int32Array): NumberArray {
  const first = slots[0];
  let run = 0;
  while (run < slots.length && slots[run] === first + run) run++;
  if (run === slots.length) return cells.subarray(first * width, (first + run) * width);
  const picked = new (cells.constructor as new (length: number) => NumberArray)(slots.length * width);
  for (let k = 0; k < slots.length; k++) {
    for (let part = 0; part < width; part++) picked[k * width + part] = cells[slots[k] * width + part];
  }
  return picked;
}

function saveColumn(store: Store, column: Column, slots: Int32Array): Cells {
  if (!column.block) return Array.from(slots, (slot) => column.cells[slot]);
  const cells = column.block.view;
  if (column.layout.type !== 'ref') return pick(cells, column.width, slots);
  return Float64Array.from(slots, (slot) =>
    store.isLiving(cells[2 * slot + 1], cells[2 * slot]) ? cells[2 * slot] : 0,
  );
}

function saveFields(store: Store, kind: Kind, slots: Int32Array): SavedKind['fields'] {
  return Object.fromEntries(
    kind.members.map(({ column }) => [column.name, saveColumn(store, column, slots)]),
  );
}

/** The result shares memory with the store. */
export function saveAgents(store: Store): SavedAgents {
  const { catalog, slots } = store;
  const lists = catalog.kinds.map((kind) => ({ kind, slots: new Int32Array(kind.count), filled: 0 }));
  const order = slots.inOrder();
  for (let k = 0; k < slots.living; k++) {
    const list = lists[slots.kinds.view[order[k]]];
    list.slots[list.filled++] = order[k];
  }
  const kinds = lists
    .filter(({ filled }) => filled > 0)
    .toSorted((a, b) => (a.kind.name < b.kind.name ? -1 : 1))
    .map((list) => ({
      components: list.kind.components.map(({ definition }) => definition),
      ids: pick(slots.ids.view, 1, list.slots) as Float64Array,
      fields: saveFields(store, list.kind, list.slots),
    }));
  const states = [...store.states].map(([name, state]) => [
    name,
    saveFields(store, state.$view.kind!, ONLY_SLOT),
  ]);
  return {
    nextId: slots.nextId,
    kinds,
    states: Object.fromEntries(states),
    stateComponents: stateComponentsOf(store),
  };
}

function stateComponentsOf(store: Store): Definition[] {
  return [...store.states.values()].map((state) => state.$view.kind!.components[0].definition);
}

/** Each agent's kind and row, merged into order of id. */
export function* inOrderOfId(kinds: readonly SavedKind[]): Generator<[kind: number, row: number]> {
  const rows = kinds.map(() => 0);
  const nextId = (kind: number): number => kinds[kind]?.ids[rows[kind]] ?? Infinity;
  for (;;) {
    let next = 0;
    for (let kind = 1; kind < kinds.length; kind++) if (nextId(kind) < nextId(next)) next = kind;
    if (nextId(next) === Infinity) return;
    yield [next, rows[next]++];
  }
}

function loadFields(store: Store, kind: Kind, fields: SavedKind['fields'], slots: Int32Array): void {
  for (const { column } of kind.members) {
    const saved = fields[column.name];
    const { cells, block } = column;
    if (block) block.edits++;
    for (let k = 0; k < slots.length; k++) {
      const stored =
        column.layout.type === 'ref'
          ? [saved[k], store.slots.find(saved[k] as number)]
          : column.load(saved, k);
      column.put(cells, slots[k], column.duplicate(stored));
    }
  }
}

function checkAlike(ours: Definition, saved: Definition | undefined): void {
  if (digestOf(ours) === digestOf(saved)) return;
  throw new InputError(`The snapshot is of another model: its component '${ours.name}' is different.`);
}

/** A column that is short, or no longer a typed array, would load as zeros or NaN without a sign. */
function checkWhole(kind: Kind, fields: SavedKind['fields'], count: number): void {
  for (const { column } of kind.members) {
    const saved = fields[column.name];
    const length = count * (column.layout.type === 'ref' ? 1 : column.width);
    if (!(column.block ? isNumberArray(saved) : Array.isArray(saved)) || saved.length !== length)
      throw damaged(`field '${column.name}'`);
  }
}

const damaged = (what: string): InputError =>
  new InputError(
    `The snapshot is damaged in its ${what}. JSON loses typed arrays: copy it with structuredClone().`,
  );

/** Checks that the agents fit this store, and returns a function that replaces the store's own with them. */
export function prepareToLoad(store: Store, saved: SavedAgents): () => void {
  const { catalog, slots } = store;
  const kinds = saved.kinds.map(({ components, ids }) => {
    if (!isNumberArray(ids)) throw damaged('ids');
    const declared = components.map((definition) => {
      const known = catalog.declared.get(definition.name);
      if (!known) return catalog.declare(fromDefinition(definition));
      checkAlike(known.definition, definition);
      return known;
    });
    const kind = catalog.kindOf(declared);
    if (kind.components.length === declared.length) return kind;
    throw new InputError(`The snapshot is of another model: its agents lack some of ${kind.name}.`);
  });
  saved.kinds.forEach(({ fields, ids }, k) => checkWhole(kinds[k], fields, ids.length));
  for (const ours of stateComponentsOf(store)) {
    checkAlike(
      ours,
      saved.stateComponents.find(({ name }) => name === ours.name),
    );
    checkWhole(store.states.get(ours.name)!.$view.kind!, saved.states[ours.name], 1);
  }
  const total = saved.kinds.reduce((sum, { ids }) => sum + ids.length, 0);
  slots.reserve(Math.max(0, total - slots.living));

  return () => {
    store.eraseAll();
    slots.restart();
    slots.reserve(total);
    const lists = saved.kinds.map(({ ids }, k) => ({ kind: kinds[k], slots: new Int32Array(ids.length) }));
    for (const [k, row] of inOrderOfId(saved.kinds)) {
      lists[k].slots[row] = slots.take();
      store.births.settle(lists[k].slots[row], kinds[k], 0, saved.kinds[k].ids[row]);
    }
    slots.nextId = saved.nextId;
    lists.forEach((list, k) => loadFields(store, list.kind, saved.kinds[k].fields, list.slots));
    for (const [name, state] of store.states)
      loadFields(store, state.$view.kind!, saved.states[name], ONLY_SLOT);
    if (store.mirror)
      for (const list of lists)
        for (const slot of list.slots) store.mirror(slot, catalog.kinds[0], list.kind);
  };
}
