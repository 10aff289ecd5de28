import type { Simulation } from '@morula/ecs-core';
import { type Engine, engineOf, type Layout, type Query } from '@morula/ecs-core/internal';
import { type Batch, BATCH_ROWS, type Batches, batchOf, ColumnBuilder } from './batch.js';
import { fieldFillers, type Filler, idFiller, typeOf } from './reporters.js';

const FIRST = ['id', 'components', 'x', 'y', 'z'];

/** Components may have fields of one name and different types. They share a column, of a type that holds both. */
function commonLayout(a: Layout | undefined, b: Layout): Layout {
  if (a === undefined) return b;
  if (a.type === 'vec' && b.type === 'vec') return a.length > b.length ? a : b;
  if (typeOf(a) === typeOf(b)) return a;
  return [a, b].every((layout) => /real|integer/.test(typeOf(layout))) ? { type: 'f64' } : { type: 'data' };
}

/** `id`, `components`, and a column for every field that the simulation knows now. */
export function wholeAgentFillers(engine: Engine): Filler[] {
  const { store, extraColumns } = engine;
  const { catalog } = store;
  const layouts = new Map<string, Layout>();
  const keyOf = (name: string, { type }: Layout): string => (type === 'vec' ? `${name}.` : name);
  for (const { name, layout } of catalog.columns.values())
    layouts.set(keyOf(name, layout), commonLayout(layouts.get(keyOf(name, layout)), layout));
  const fillers = [...layouts].flatMap(([key, layout]) => {
    const name = key.replace(/\.$/, '');
    return fieldFillers(engine, name, layout, (kind) => {
      const column = catalog.kinds[kind].byName.get(name)?.column;
      return column && keyOf(name, column.layout) === key ? column : undefined;
    });
  });
  for (const extra of extraColumns) {
    let { name } = extra;
    for (let copy = 2; fillers.some(({ builder }) => builder.name === name); copy++)
      name = `${extra.name} #${copy}`;
    const builder = new ColumnBuilder(name, extra.type);
    const cellOf = (value: number | string | null): unknown =>
      builder.type === 'text' && value !== null ? String(value) : value;
    fillers.push({
      builder,
      fill: (slots) => slots.forEach((slot, row) => builder.set(row, cellOf(extra.valueAt(slot)))),
    });
  }
  const components = new ColumnBuilder('components', 'text');
  function fill(slots: Int32Array): void {
    const names = catalog.kinds.map((kind) =>
      kind.components.map(({ definition }) => definition.name).join(' '),
    );
    for (let row = 0, kinds = store.slots.kinds.view; row < slots.length; row++)
      components.values[row] = names[kinds[slots[row]]];
  }
  const rank = ({ builder }: Filler): number =>
    FIRST.includes(builder.name) ? FIRST.indexOf(builder.name) : FIRST.length;
  return [idFiller(engine), { builder: components, fill }, ...fillers].toSorted((a, b) => rank(a) - rank(b));
}

/** Hands on a row for each of some agents, in order of id. */
export function fillBatches(
  engine: Engine,
  members: Query,
  fillers: readonly Filler[],
  take: (batch: Batch) => void,
): void {
  const builders = fillers.map(({ builder }) => builder);
  const { size } = members;
  for (let from = 0; from === 0 || from < size; from += BATCH_ROWS) {
    // A reporter may allocate, which would move a view.
    const slots = members.slots().view.slice(from, Math.min(size, from + BATCH_ROWS));
    engine.turns++;
    engine.readOnly('in a reporter, which must leave the run as it is', () => {
      for (const filler of fillers) {
        filler.builder.clear();
        filler.builder.reserve(slots.length);
        filler.fill(slots);
      }
    });
    take(batchOf(builders, slots.length));
  }
}

/**
 * The agents in order of id: `id`, `components`, then a column for each field, which is missing where an agent
 * lacks it. A vector has a column for each part (`velocity.0`), a reference is its target's id, and plain data is
 * JSON. A place on a grid is `x`, `y` and `z`, on a network `node`, and in another discrete space `site`. If
 * that name is taken, it gets a number: `x #2`. The rows are made when they are asked for, by `writeTable` or `Table.from`.
 */
export function agentRows(sim: Simulation): Batches {
  const engine = engineOf(sim);
  return { forEachBatch: (take) => fillBatches(engine, engine.query([]), wholeAgentFillers(engine), take) };
}
