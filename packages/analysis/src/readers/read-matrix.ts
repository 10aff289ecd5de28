import { type FieldType, InputError } from '@morula/ecs-core';
import { checkChoice, checkOptions, type Layout } from '@morula/ecs-core/internal';
import { valueIn } from './agents/field-values.js';
import { sourceOf, withoutEmptyEnd } from './formats/delimited.js';
import { InputTable } from './input-table.js';
import { decimalOf, type ReadOptions } from './read-table.js';
import { bytesOf, type Content, decodeText } from './text/decode.js';
import { hasRowNames, readSheet } from './text/dialect.js';
import { isNumeral, meansMissing, readBoolean } from './text/spelling.js';

/** For `readMatrix`. */
export interface MatrixOptions extends ReadOptions {
  /** Where the file's first row lies. The default is `'top'`, the highest y, so that the file looks like the picture. */
  readonly firstRow?: 'top' | 'bottom';
  /** Whether the first row labels the columns. If it starts with an empty cell, the first column labels the rows. */
  readonly header?: boolean;
}

/** A layer of a grid, or a field. */
export type MatrixTarget = { readonly name: string; fill(value: (site: number) => never): void } & (
  | { readonly shape: readonly number[] }
  | { readonly space: { readonly shape?: readonly number[] }; readonly type: FieldType }
);

/** A rectangle of values from a file: x counts its columns from the left, and y its rows from the bottom. */
export class Matrix {
  readonly width: number;
  readonly height: number;

  /** @internal */
  constructor(
    private readonly table: InputTable,
    private readonly topFirst: boolean,
  ) {
    this.width = table.columns.length;
    this.height = table.length;
  }

  /** The number in a cell. */
  at(x: number, y: number): number {
    if (x >>> 0 !== x || y >>> 0 !== y || x >= this.width || y >= this.height)
      throw new InputError(
        `(${x}, ${y}) is outside ${this.table.name}, which is ${this.width} × ${this.height}. Count from 0.`,
      );
    return this.table.columns[x].number(this.rowAt(y));
  }

  /** Sets every site of a layer or a field of this shape. Call it in `populate`, or between steps. */
  copyTo(target: MatrixTarget): void {
    const { width, height, table } = this;
    if (typeof target?.fill !== 'function' || !('shape' in target || 'space' in target))
      throw new InputError('copyTo() takes a layer or a field, as sim.add() returned it.');
    const isLayer = 'type' in target;
    const shape = isLayer ? target.space.shape : target.shape;
    if (!shape || shape[0] !== width || (shape[1] ?? 1) !== height || (shape[2] ?? 1) !== 1) {
      throw new InputError(
        `${table.name} has ${width} columns and ${height} rows, and '${target.name}' ${shape ? `is ${shape.join(' × ')}` : 'is on no grid'}. Give it the size [${width}, ${height}].`,
      );
    }
    const layout: Layout = isLayer ? target.type.layout : { type: 'f64' };
    const values = Array.from({ length: width * height }, (_, site) => {
      const [column, row] = [table.columns[site % width], this.rowAt(Math.floor(site / width))];
      const value = valueIn(column, row, target.name, layout);
      if (value === undefined || !(isLayer || Number.isFinite(value)))
        throw column.unfit(row, isLayer ? 'a value' : 'a finite number');
      return value;
    });
    target.fill((site) => values[site] as never);
  }

  private rowAt(y: number): number {
    return this.topFirst ? this.height - 1 - y : y;
  }
}

/** Undefined if it cannot be told. */
function isHeader(first: readonly string[], second: readonly string[]): boolean | undefined {
  const labels = first[0] === '' ? first.slice(1) : first;
  const isValue = (cell: string): boolean => isNumeral(cell) || readBoolean(cell) !== undefined;
  if (labels.every((cell, k) => cell === String(k)))
    return first[0] === '' ? true : labels.length > 2 && second.length > 0 ? undefined : false;
  if (labels.some((cell) => isNumeral(cell) || meansMissing(cell)) || labels.every(isValue)) return false;
  return (
    labels.every((cell, k) => cell === `V${k + 1}`) ||
    (second.length > 0 && second.slice(first.length - labels.length).every(isValue))
  );
}

/**
 * Reads rows of values, parted by commas, semicolons, tabs or spaces.
 * @param name what errors call the file
 */
export function readMatrix(content: Content, name: string, options: MatrixOptions = {}): Matrix {
  checkOptions('readMatrix()', options, ['firstRow', 'header', 'decimal']);
  const topFirst = checkChoice('The option firstRow', options.firstRow ?? 'top', ['top', 'bottom']) === 'top';
  const { records, rows } = readSheet(decodeText(bytesOf(content, name), name), name, false);
  const [first, second = []] = rows.slice(0, 2).map((row) => withoutEmptyEnd(records.cells(row)));
  if (hasRowNames(records, rows[0])) first.unshift('');
  const header = options.header ?? isHeader(first, second);
  if (header === undefined) {
    throw new InputError(
      `${name}, line ${records.lineOf(rows[0])}, column 1: This row counts from 0, so it may be values or the header of pandas. Say which with the option header.`,
    );
  }
  const source = sourceOf(
    { records, rows: rows.slice(+header) },
    first.map(() => ''),
  );
  const columns = source.columns.slice(+(header && first[0] === ''));
  return new Matrix(new InputTable(name, { ...source, columns }, decimalOf(options)), topFirst);
}
