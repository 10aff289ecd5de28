import { InputError, type Param, type ParamValue } from '@morula/ecs-core';
import { checkParam, show } from '@morula/ecs-core/internal';
import { matchName } from './text/names.js';
import { type DecimalMark, meansMissing, readBoolean, readNumeral } from './text/spelling.js';

/** A column as a format has it. */
export interface Cells {
  readonly name: string;
  /** Null where there is nothing. A whole number that a double cannot hold is a bigint. */
  at(row: number): unknown;
  /** Whether text in this cell is marked as text. The default is true. */
  isQuoted?(row: number): boolean;
  /** Such as `line 3, column 2`. Row -1 is the header. */
  place(row: number): string;
}

/** What the columns of a file share. */
export interface Origin {
  readonly name: string;
  readonly length: number;
  /** The mark that the user has named. */
  readonly decimal?: DecimalMark;
  /** Whether 1.234 has a decimal point unless the file shows otherwise. */
  readonly usesPoint: boolean;
  readonly columns: InputColumn[];
}

const otherThan = (mark: DecimalMark): DecimalMark => (mark === '.' ? ',' : '.');

/** A column of a file. Rows count from 0, and a cell that is not what is asked for is refused with its place. */
export class InputColumn {
  private marks: Set<DecimalMark> | undefined;
  private readonly verdicts = new Map<DecimalMark, 'fraction' | 'thousands' | undefined>();

  /** @internal */
  constructor(
    private readonly origin: Origin,
    private readonly cells: Cells,
  ) {}

  /** As in the header. */
  get name(): string {
    return this.cells.name;
  }

  /** Whether the cell is empty, or has a word such as NA. */
  isMissing(row: number): boolean {
    const cell = this.raw(row);
    return cell === null || (typeof cell === 'string' && meansMissing(cell));
  }

  number(row: number): number {
    const cell = this.raw(row);
    if (typeof cell === 'number') return cell;
    if (typeof cell === 'bigint')
      throw this.error(row, `${cell} has more digits than a number holds. Round it, or read it as text.`);
    const numeral = typeof cell === 'string' ? readNumeral(cell) : undefined;
    if (!numeral) throw this.unfit(row, 'a number');
    const { value, mark, doubtful } = numeral;
    if (doubtful === undefined || !mark) return value;
    if (!this.verdicts.has(mark)) this.verdicts.set(mark, this.judge(mark));
    const verdict = this.verdicts.get(mark);
    if (verdict) return verdict === 'fraction' ? value : doubtful;
    throw this.error(
      row,
      `${show(cell)} may be ${value} or ${doubtful}, and the file does not show which. Write ${String(cell).trim()}0 or ${doubtful}.`,
    );
  }

  /** All of it, with NaN where a value is missing. */
  numbers(): Float64Array {
    return new Float64Array(this.origin.length).map((_, row) =>
      this.isMissing(row) ? NaN : this.number(row),
    );
  }

  boolean(row: number): boolean {
    const cell = this.raw(row);
    const value = typeof cell === 'object' ? undefined : readBoolean(this.text(row));
    if (value === undefined) throw this.unfit(row, 'true or false');
    return value;
  }

  /** An empty cell gives ''. */
  text(row: number): string {
    const cell = this.raw(row) ?? '';
    if (typeof cell === 'object') throw this.unfit(row, 'text');
    return String(cell as string);
  }

  /** The cell as a value of this parameter, within its range or among its choices. */
  param(row: number, declared: Param): ParamValue {
    const { type, choices = [] } = declared;
    let value: ParamValue;
    if (type === 'number' || type === 'int') value = this.number(row);
    else if (type === 'boolean') value = this.boolean(row);
    else value = matchName(this.text(row), choices) ?? this.text(row);
    return this.at(row, () => checkParam(this.name, declared, value));
  }

  /** An error that starts with the file's name and the place of a cell. Row -1 is the header. */
  error(row: number, problem: string): InputError {
    return new InputError(`${this.origin.name}, ${this.cells.place(row)}: ${problem}`);
  }

  /** @internal Gives the cell's place to an `InputError` from the check. */
  at<T>(row: number, check: () => T): T {
    try {
      return check();
    } catch (error) {
      throw error instanceof InputError ? this.error(row, error.message) : error;
    }
  }

  /** @internal */
  raw(row: number): unknown {
    if (row >>> 0 === row && row < this.origin.length) return this.cells.at(row) ?? null;
    throw new InputError(
      `${this.origin.name} has ${this.origin.length} rows, from 0, and no row ${show(row)}.`,
    );
  }

  /** @internal */
  isQuoted(row: number): boolean {
    return this.cells.isQuoted?.(row) ?? true;
  }

  /** @internal */
  unfit(row: number, wanted: string): InputError {
    const cell = this.raw(row);
    const found =
      cell === null ? 'it is empty' : `it has ${cell instanceof Date ? 'a date or a time' : show(cell)}`;
    return this.error(row, `This needs ${wanted}, but ${found}.`);
  }

  /** The decimal marks that its numbers show beyond doubt. */
  private shownMarks(): Set<DecimalMark> {
    if (this.marks) return this.marks;
    const marks = (this.marks = new Set());
    for (let row = 0; row < this.origin.length; row++) {
      const cell = this.cells.at(row);
      if (typeof cell !== 'string' || !(cell.includes(',') || (!marks.has('.') && cell.includes('.'))))
        continue;
      const numeral = readNumeral(cell);
      if (numeral?.mark && numeral.doubtful === undefined) marks.add(numeral.mark);
    }
    return marks;
  }

  /** What the mark in 1.234 or 1,234 is. Other columns can confirm a fraction, but only its own can make it thousands. */
  private judge(mark: DecimalMark): 'fraction' | 'thousands' | undefined {
    const { decimal, usesPoint, columns } = this.origin;
    if (decimal) return decimal === mark ? 'fraction' : 'thousands';
    const own = this.shownMarks();
    if (own.size > 0) return own.size > 1 ? undefined : own.has(mark) ? 'fraction' : 'thousands';
    const isShown = (which: DecimalMark): boolean => columns.some((column) => column.shownMarks().has(which));
    if (isShown(otherThan(mark))) return undefined;
    return (mark === '.' && usesPoint) || isShown(mark) ? 'fraction' : undefined;
  }
}
