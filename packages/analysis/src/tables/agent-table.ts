import type { Simulation } from '@morula/ecs-core';
import { engineOf, inOrderOfId, type Layout, saveAgents, type SavedKind } from '@morula/ecs-core/extend';
import { toJson } from '../json/to-json.js';
import type { TableCell, TableRows } from './table.js';

const FIRST = ['id', 'components', 'x', 'y', 'z'];

function columnsOf(name: string, layout: Layout): string[] {
  return layout.type === 'vec'
    ? Array.from({ length: layout.length }, (_, part) => `${name}.${part}`)
    : [name];
}

function readerOf(layout: Layout, cells: ArrayLike<unknown>, part: number): (row: number) => TableCell {
  const numbers = cells as ArrayLike<number>;
  switch (layout.type) {
    case 'bool':
      return (row) => numbers[row] !== 0;
    case 'enum':
      return (row) => layout.labels[numbers[row]];
    case 'ref':
      return (row) => numbers[row] || null;
    case 'vec':
      return (row) => numbers[row * layout.length + part];
    case 'data':
      return (row) => toJson(cells[row] ?? null);
    default:
      return (row) => numbers[row];
  }
}

function readersOf({ components, ids, fields }: SavedKind): Map<string, (row: number) => TableCell> {
  const names = components.map(({ name }) => name).join(' ');
  const readers = new Map<string, (row: number) => TableCell>([
    ['id', (row) => ids[row]],
    ['components', () => names],
  ]);
  for (const { name, layout } of components.flatMap((component) => component.fields)) {
    columnsOf(name, layout).forEach((column, part) =>
      readers.set(column, readerOf(layout, fields[name], part)),
    );
  }
  return readers;
}

/**
 * The agents in order of id: `id`, `components`, then a column for each field, which is missing where an agent
 * lacks it. A vector has a column for each part (`velocity.0`), a reference is its target's id, and plain data is
 * JSON. A place on a grid is `x`, `y` and `z`, on a network `node`, and in another discrete space `site`. If
 * that name is taken, it gets a number: `x #2`. The rows show the live arrays, so read them before the simulation changes.
 */
export function agentTable(sim: Simulation): TableRows {
  const { store, extraColumns } = engineOf(sim);
  const fields = [...store.catalog.columns.values()].flatMap(({ name, layout }) => columnsOf(name, layout));
  const extras = new Map<string, (slot: number) => TableCell>();
  for (const extra of extraColumns) {
    let { name } = extra;
    for (let copy = 2; fields.includes(name); copy++) name = `${extra.name} #${copy}`;
    fields.push(name);
    extras.set(name, (slot) => extra.valueAt(slot));
  }
  const columns = [...new Set([...FIRST.filter((name, k) => k < 2 || fields.includes(name)), ...fields])];
  function* rows(): Generator<TableCell[]> {
    const { kinds } = saveAgents(store);
    const readers = kinds.map(readersOf).map((byName) => columns.map((column) => byName.get(column)));
    const others = columns.map((column) => extras.get(column));
    const slots = store.slots.inOrder();
    let rank = 0;
    for (const [kind, row] of inOrderOfId(kinds)) {
      const slot = slots[rank++];
      yield readers[kind].map((read, k) => (read ? read(row) : (others[k]?.(slot) ?? null)));
    }
  }
  return { columns, rows: { [Symbol.iterator]: rows } };
}
