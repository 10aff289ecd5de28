import { type Field, InputError, StaleError } from '@morula/ecs-core';
import {
  checkChoice,
  checkOptions,
  type Column,
  type Engine,
  Field as FieldClass,
  type Layout,
  show,
} from '@morula/ecs-core/internal';
import { toJson } from '../json/to-json.js';
import { ColumnBuilder, type ColumnType } from './batch.js';

/**
 * A field, or a function that gives a number, text, a boolean or null. Other plain data becomes JSON. A column takes the
 * type of its first value, unless it is declared.
 */
export type Reporter<Who extends unknown[]> =
  | Field
  | ((...who: Who) => unknown)
  | { readonly type: ColumnType; readonly value: (...who: Who) => unknown };

/** Fills one column for some agents. */
export interface Filler {
  readonly builder: ColumnBuilder;
  fill(slots: Int32Array): void;
}

const MAX_DEPTH = 100;

export const COLUMN_TYPES = ['real', 'integer', 'boolean', 'text'] as const;

export function typeOf({ type }: Layout): ColumnType {
  if (type === 'enum' || type === 'data') return 'text';
  return type === 'bool'
    ? 'boolean'
    : type === 'f64' || type === 'f32' || type === 'vec'
      ? 'real'
      : 'integer';
}

/** Agents become their ids, and sets and maps lists. JSON would turn any other class into `{}` without a sign. */
function plainOf(value: unknown, depth: number): unknown {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
  if (depth > MAX_DEPTH) throw new InputError('The value contains itself. Give plain data.');
  if ('$slot' in value) return (value as unknown as { id: number }).id;
  if (Symbol.iterator in value)
    return Array.from(value as Iterable<unknown>, (item) => plainOf(item, depth + 1));
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype !== null && prototype !== Object.prototype)
    throw new InputError(
      `A table holds plain data, and no ${value.constructor.name}. Give a number or text.`,
    );
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, plainOf(item, depth + 1)]));
}

/** What a table holds for a function's result. */
export function toCell(value: unknown): unknown {
  if (value === undefined)
    throw new InputError('It gave undefined. Return a value, or null for a missing one.');
  const plain = plainOf(value, 0);
  return typeof plain === 'object' && plain !== null ? toJson(plain) : plain;
}

/** A reporter that is no field, in its one form. */
export function functionOf<Who extends unknown[]>(
  name: string,
  reporter: Reporter<Who>,
): { type: ColumnType | undefined; value: (...who: Who) => unknown } {
  if (typeof reporter === 'function') return { type: undefined, value: reporter };
  const given = reporter as Exclude<Reporter<Who>, Field | ((...who: Who) => unknown)> | undefined;
  if (typeof given?.value !== 'function')
    throw new InputError(
      `The reporter '${name}' must be a field, a function or { type, value }, and not ${show(reporter)}.`,
    );
  checkOptions(`The reporter '${name}'`, given, ['type', 'value']);
  return { type: checkChoice(`The type of '${name}'`, given.type, COLUMN_TYPES), value: given.value };
}

/**
 * One for each part of a vector. The value is missing where an agent's kind has no column for it.
 * @param columnIn the column of a kind, by its index
 * @internal
 */
export function fieldFillers(
  { store }: Engine,
  name: string,
  layout: Layout,
  columnIn: (kind: number) => Column | undefined,
): Filler[] {
  const parts = layout.type === 'vec' ? layout.length : 1;
  return Array.from({ length: parts }, (_, part) => {
    const builder = new ColumnBuilder(layout.type === 'vec' ? `${name}.${part}` : name, typeOf(layout));
    function fill(slots: Int32Array): void {
      const kinds = store.slots.kinds.view;
      const byKind = store.catalog.kinds.map(({ index }) => columnIn(index));
      const values = builder.values as Float64Array;
      for (let row = 0; row < slots.length; row++) {
        const slot = slots[row];
        const column = byKind[kinds[slot]];
        if (column === undefined) builder.leaveOut(row);
        else if (column.width === 1 && builder.type !== 'text' && column.layout.type === layout.type)
          values[row] = column.load(column.cells, slot) as number;
        else builder.set(row, cellOf(column, slot));
      }
    }
    function cellOf(column: Column, slot: number): unknown {
      const { cells, width } = column;
      if (column.layout.type === 'vec') return part < width ? cells[slot * width + part] : null;
      if (column.layout.type === 'ref')
        return store.isLiving(cells[2 * slot + 1] as number, cells[2 * slot] as number)
          ? cells[2 * slot]
          : null;
      const value = column.decode(column.load(cells, slot), store);
      return column.layout.type === 'data'
        ? toJson(value ?? null)
        : builder.type === 'text'
          ? String(value)
          : value;
    }
    return { builder, fill };
  });
}

export function agentFillers(engine: Engine, name: string, reporter: Reporter<[never]>): Filler[] {
  const { store, sim } = engine;
  if (reporter instanceof FieldClass) {
    const declared = store.catalog.declare(reporter.owner);
    const column = declared.columns.find((each) => each.name === reporter.name);
    return fieldFillers(engine, name, reporter.layout, (kind) =>
      store.catalog.kinds[kind].has(declared) ? column : undefined,
    );
  }
  const { type, value } = functionOf(name, reporter);
  const builder = new ColumnBuilder(name, type);
  function fill(slots: Int32Array): void {
    let row = 0;
    try {
      for (; row < slots.length; row++) builder.set(row, toCell(value(sim.agentInSlot(slots[row]) as never)));
    } catch (error) {
      if (error instanceof StaleError) throw error;
      throw new Error(
        `The reporter '${name}' failed for agent ${store.slots.ids.view[slots[row]]} at step ${sim.steps}: ${(error as Error).message}`,
        { cause: error },
      );
    }
  }
  return [{ builder, fill }];
}

/** @internal */
export function idFiller({ store }: Engine): Filler {
  const builder = new ColumnBuilder('id', 'integer');
  return {
    builder,
    fill(slots) {
      for (
        let row = 0, ids = store.slots.ids.view, values = builder.values as Float64Array;
        row < slots.length;
        row++
      )
        values[row] = ids[slots[row]];
    },
  };
}

/** The step and the time. */
export function clockFillers({ sim }: Engine): Filler[] {
  return (['step', 'time'] as const).map((name) => {
    const builder = new ColumnBuilder(name, name === 'step' ? 'integer' : 'real');
    return {
      builder,
      fill: (slots) =>
        (builder.values as Float64Array).fill(name === 'step' ? sim.steps : sim.time, 0, slots.length),
    };
  });
}
