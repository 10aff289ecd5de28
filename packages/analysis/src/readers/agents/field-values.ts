import { InputError } from '@morula/ecs-core';
import { checkFits, type Layout } from '@morula/ecs-core/internal';
import type { InputColumn } from '../input-column.js';
import { plainData } from '../input-table.js';
import { parseJson } from '../text/json.js';
import { matchName } from '../text/names.js';

/** Text that is JSON gives its value, as the writers have it. Other text stays as it is. */
function dataIn(column: InputColumn, row: number): unknown {
  const cell = column.raw(row);
  if (typeof cell !== 'string') return plainData(column, row);
  let documents: unknown[] = [];
  try {
    documents = parseJson(cell, '');
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  if (documents.length === 1) return plainData(column, row, documents[0]);
  if (/^\s*[[{"]/.test(cell)) throw column.unfit(row, 'valid JSON');
  return cell;
}

/** A cell as a value for a field or a layer, or undefined if it is missing. A reference is its target's id. */
export function valueIn(column: InputColumn, row: number, name: string, layout: Layout): unknown {
  const { type } = layout;
  if (type === 'data') {
    const cell = column.raw(row);
    return cell === null || cell === '' || cell === 'NA' ? undefined : dataIn(column, row);
  }
  if (type === 'enum' && column.raw(row) !== null) {
    // A label may well be 'none'.
    const label = matchName(column.text(row), layout.labels);
    if (label !== undefined) return label;
  }
  if (column.isMissing(row)) return undefined;
  if (type === 'bool') return column.boolean(row);
  if (type === 'f64' || type === 'ref') return column.number(row);
  const value =
    type === 'enum' ? column.text(row) : type === 'vec' ? dataIn(column, row) : column.number(row);
  if (type === 'f32' && Number.isFinite(value) && !Number.isFinite(Math.fround(value as number)))
    throw column.error(
      row,
      `Field '${name}' cannot hold ${value as number}. As f32 it ends near 3.4e38: use f64.`,
    );
  column.at(row, () => checkFits(name, layout, value));
  return value;
}
