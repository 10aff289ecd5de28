import { type Column, NUMBERS } from '@morula/ecs-core/internal';
import { formatOf } from '../../state/residence.js';
import { int, real, type Scalar, unsigned } from './scalars.js';
import type { DeviceArray, Shader } from './shader.js';

/** The range of the whole numbers that a column stores. */
export function rangeOf({ layout }: Column): [min: number, max: number] {
  if (layout.type === 'bool') return [0, 1];
  if (layout.type === 'enum') return [0, layout.labels.length - 1];
  const { min, max } = NUMBERS[layout.type === 'ref' ? 'i32' : (layout.type as 'i32')];
  return [min, max];
}

/** A stored number, in the column or in a copy of it. */
export function columnValue(
  s: Shader,
  column: Column,
  index: string,
  cells: Pick<DeviceArray, 'at'> = s.column(column),
): Scalar {
  const code = cells.at(index);
  if (formatOf(column) === 'real') return real(code);
  return column.layout.type === 'u32' ? unsigned(code) : int(code, ...rangeOf(column));
}
