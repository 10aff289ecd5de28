import { InputError } from '@morula/ecs-core';
import {
  type Engine,
  type Kind,
  type Member,
  type Replaced,
  show,
  type StartingAgents,
} from '@morula/ecs-core/internal';
import { Table } from '../../tables/table.js';
import { cellsOf } from '../formats/binary.js';
import type { InputColumn } from '../input-column.js';
import { InputTable } from '../input-table.js';
import { valueIn } from './field-values.js';
import { type Headings, headingsOf, partsOf } from './headings.js';
import { Ids } from './ids.js';
import { kindsOf, listKinds } from './kinds.js';

/** One putting of a table's agents into a simulation. */
class Arrival {
  private readonly headings: Headings;
  private readonly kinds: readonly Kind[];
  private readonly ids: Ids;
  /** By row. */
  private readonly slots: Int32Array;

  constructor(
    private readonly engine: Engine,
    private readonly table: InputTable,
    private readonly replaced: Replaced,
  ) {
    this.headings = headingsOf(engine, table);
    this.kinds = kindsOf(engine, table, this.headings, replaced.kinds);
    this.ids = new Ids(this.headings.id, table.length);
    this.slots = new Int32Array(table.length);
  }

  /** All values come first, since spaces and lineages look at an agent when it joins. */
  run(): void {
    const { kinds, ids, slots } = this;
    const { store } = this.engine;
    store.slots.reserve(slots.length);
    for (const row of ids.order) slots[row] = store.slots.take();
    const rowsByKind = new Map([...new Set(kinds)].map((kind) => [kind, [] as number[]]));
    kinds.forEach((kind, row) => rowsByKind.get(kind)!.push(row));
    for (const [kind, rows] of rowsByKind) {
      const used = kind.members.flatMap((member) => this.fill(kind, member, rows));
      for (const [name, column] of this.headings.fields)
        if (!used.includes(column)) this.checkEmpty(kind, name, column, rows);
    }
    for (const row of ids.order) store.births.settle(slots[row], kinds[row], 0, ids.values[row]);
    this.place();
    for (const row of ids.order) {
      store.mirror?.(slots[row], store.catalog.kinds[0], kinds[row]);
      store.streams.born(ids.values[row], null);
    }
  }

  /** Returns the columns that it has read. */
  private fill(kind: Kind, member: Member, rows: readonly number[]): InputColumn[] {
    const { column: field, guard, initial } = member;
    const { name, layout } = field;
    const { fields } = this.headings;
    const whole = fields.get(name);
    const parts = layout.type === 'vec' ? partsOf(name, layout.length).map((part) => fields.get(part)) : [];
    for (const row of rows) {
      const value = this.vectorIn(name, parts, whole, row) ?? (whole && valueIn(whole, row, name, layout));
      let stored: unknown;
      if (value === undefined) stored = this.defaultOf(kind, member, initial);
      else if (layout.type === 'ref') stored = this.reference(whole!, row, value as number);
      else if (!guard) stored = kind.accept(member, value);
      else if ((stored = whole!.at(row, () => kind.accept(member, value))) !== value)
        throw whole!.error(
          row,
          `${name} = ${show(value)} lies outside the space, and would wrap to ${show(stored)}. Move it inside, or make the space larger.`,
        );
      field.put(field.cells, this.slots[row], stored);
    }
    return [whole, ...parts].filter((column) => column !== undefined);
  }

  private defaultOf(kind: Kind, member: Member, initial: unknown): unknown {
    try {
      return kind.accept(member, initial);
    } catch (error) {
      throw new InputError(
        `${this.table.name}: Each agent needs a value for '${member.column.name}', since its default does not fit. ${(error as Error).message}`,
      );
    }
  }

  private vectorIn(
    name: string,
    parts: (InputColumn | undefined)[],
    whole: InputColumn | undefined,
    row: number,
  ): number[] | undefined {
    const given = parts.length > 0 && parts.find((part) => part && !part.isMissing(row));
    if (!given) return undefined;
    if (whole && !whole.isMissing(row))
      throw given.error(row, `'${name}' is given whole too. Keep one of the two.`);
    return parts.map((part, k) => {
      if (part) return part.number(row);
      throw given.error(row, `A vector needs all its parts. Add the column '${name}.${k}'.`);
    });
  }

  private reference(column: InputColumn, row: number, id: number): number[] {
    const target = this.ids.rowOf(id);
    if (target >= 0) return [id, this.slots[target]];
    throw column.error(
      row,
      `No agent in the table has the id ${id}. Add that agent, or leave the cell empty.`,
    );
  }

  private checkEmpty(kind: Kind, name: string, column: InputColumn, rows: readonly number[]): void {
    // NaN is how NumPy fills a gap.
    const row = rows.find(
      (each) => !column.isMissing(each) && !/^nan$/i.test(show(column.raw(each)).replaceAll("'", '')),
    );
    if (row === undefined) return;
    const { kinds } = this.replaced;
    throw column.error(
      row,
      `An agent with '${kind.name}' has no field '${name}'. Leave the cell empty, or name all its components in the column 'components'.${kinds.length > 0 ? ` The model's own have ${listKinds(kinds)}.` : ''}`,
    );
  }

  /** In order of id, which so is the order of arrival on a site. */
  private place(): void {
    const { slots, table } = this;
    for (const [placement, axes] of this.headings.places) {
      const columns = axes.flatMap(({ column }) => column ?? []);
      if (columns.length < axes.length) {
        const needed =
          this.replaced.placements.includes(placement) && slots.some((slot) => placement.admits(slot));
        if (columns.length === 0 && !needed) continue;
        const lacking = axes.filter(({ column }) => !column).map(({ name }) => `'${name}'`);
        throw new InputError(
          `${table.name}: The agents need places on the ${placement.noun}. Add the column${lacking.length > 1 ? 's' : ''} ${lacking.join(' and ')}.`,
        );
      }
      const isNamed = this.engine.extraColumns.some(
        (extra) => extra.placement === placement && extra.type === 'text',
      );
      for (const row of this.ids.order) {
        if (columns.every((column) => (isNamed ? column.text(row) === '' : column.isMissing(row)))) continue;
        const values = columns.map((column) => (isNamed ? column.text(row) : column.number(row)));
        columns[0].at(row, () => placement.put(slots[row], values));
      }
    }
  }
}

function inputOf(table: Table): InputTable {
  const columns = table.columns.map(({ name }, k) => {
    const cells = table.column(name);
    return cellsOf(name, k, (row) => cells[row]);
  });
  return new InputTable('The table', { length: table.length, columns });
}

/**
 * Agents for `simulate(model, { agents })`, one for each row, with columns as `agentRows` gives them. Ids are kept, and
 * what is missing takes its default. The table is checked against the model when the simulation starts.
 */
export function agentsFrom(table: InputTable | Table): StartingAgents {
  if (!(table instanceof InputTable || table instanceof Table))
    throw new InputError(
      `agentsFrom() takes a Table, or what readTable() resolves to, and not ${show(table)}.`,
    );
  const input = table instanceof Table ? inputOf(table) : table;
  return { spawnInto: (engine, replaced) => new Arrival(engine, input, replaced).run() };
}
