// Reading and writing columns, and the engine's own tables.
import type { Column } from '@morula/ecs-core/internal';
import { formatOf } from '../../state/residence.js';
import { columnValue } from '../shader/columns.js';
import { asInt, asReal, bool, int, INT_MAX, INT_MIN, type Scalar } from '../shader/scalars.js';
import { getPart, tableAt } from './data.js';
import { numberOf, requireExact, settled } from './primitives.js';
import { constant, type Uniform } from './uniforms.js';
import type { Cells, Value } from './values.js';
import type { Writer } from './writer.js';

const RANGES = new Map<unknown, [number, number]>([
  [Uint8Array, [0, 255]],
  [Uint16Array, [0, 65535]],
  [Int32Array, [INT_MIN, INT_MAX]],
]);

export function cellAt(w: Writer, { column, own }: Cells, index: string): Scalar {
  const at = (place: string): string =>
    typeof own === 'string'
      ? `select(${w.asFound(column).at(place)}, ${w.shadowOf(column).at(place)}, ${own})`
      : (own ? w.shadowOf(column) : w.asFound(column)).at(place);
  return columnValue(w.s, column, index, { at });
}

/** A field of the model's own state. */
export function stateValue(w: Writer, column: Column): Value {
  const { layout } = column;
  const stored = w.fix(columnValue(w.s, column, '0'));
  if (layout.type === 'enum') return getPart(w, constant(layout.labels), stored, '');
  return layout.type === 'bool' ? bool(`(${stored.code} != 0)`) : stored;
}

/** A number that is known to fit a column, as it is stored there. */
export function storedNumber(w: Writer, column: Column, value: Value): string {
  const number = numberOf(w, value);
  if (formatOf(column) === 'real') return asReal(number);
  if (number.type === 'real') requireExact(w, number);
  return asInt(number);
}

/** An element of an array that only the host changes. */
export function tableValue(w: Writer, array: Uniform, index: Scalar): Value {
  const { s } = w;
  const { slots, catalog } = s.work.engine.store;
  // The slot -1 is undefined, and reads as the empty slot does.
  const place = index.min < 0 ? `max(${asInt(index)}, 0)` : asInt(index);
  if (array.value === slots.kinds.view) return int(s.kind(place), 0, 65535);
  if (array.value === slots.ids.view) return int(s.id(place), 0, INT_MAX);
  if (array.value === catalog.guardList) return { kind: 'guard', number: place };
  if (Array.isArray(array.value)) {
    const labels = settled(w, array, 'a list') as unknown[];
    return getPart(w, constant(labels), { ...index, min: 0, max: labels.length - 1 }, '');
  }
  const range = w.uniforms.assume(array, (table) =>
    ArrayBuffer.isView(table) ? RANGES.get(table.constructor) : undefined,
  );
  if (!range) w.refuse('an array that only the CPU has', 'Use fields, layers and plain data.');
  return int(tableAt(w, array as Uniform<Int32Array>, 'int', place), ...range);
}
