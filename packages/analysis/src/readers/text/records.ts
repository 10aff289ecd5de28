import { InputError } from '@morula/ecs-core';

const [TAB, LINE_FEED, RETURN, SPACE, QUOTE] = [9, 10, 13, 32, 34];

/** A list of whole numbers that takes four bytes for each. */
class Offsets {
  items = new Int32Array(256);
  length = 0;

  push(value: number): void {
    if (this.length === this.items.length) {
      const old = this.items;
      (this.items = new Int32Array(2 * old.length)).set(old);
    }
    this.items[this.length++] = value;
  }
}

/**
 * The rows of delimited text, quoted as in RFC 4180, without the empty ones. It keeps only where each cell lies:
 * a string for each would take gigabytes at a million rows.
 */
export class Records {
  /** The start and the end of each cell, with its quotes. */
  private readonly bounds = new Offsets();
  /** For each row, and one more: where in `bounds` it starts. */
  private readonly firsts = new Offsets();
  private readonly lines = new Offsets();
  private readonly quoted = new Offsets();
  private line = 1;

  /** @param delimiter a space stands for any run of spaces and tabs, and '' for none */
  constructor(
    private readonly source: string,
    readonly name: string,
    readonly delimiter: string,
    most = Infinity,
  ) {
    this.firsts.push(0);
    for (let at = 0; at < source.length && this.length < most; this.line++) {
      at = this.scanRow(at);
      at += source.charCodeAt(at) === RETURN && source.charCodeAt(at + 1) === LINE_FEED ? 2 : 1;
    }
  }

  get length(): number {
    return this.lines.length;
  }

  width(row: number): number {
    return (this.firsts.items[row + 1] - this.firsts.items[row]) / 2;
  }

  isQuoted(row: number, column: number): boolean {
    return column < this.width(row) && this.quoted.items[this.firsts.items[row] / 2 + column] === 1;
  }

  /** Without its quotes, or else without the spaces around it. Beyond the row's end it is empty. */
  cell(row: number, column: number): string {
    if (column >= this.width(row)) return '';
    const at = this.firsts.items[row] + 2 * column;
    const { items } = this.bounds;
    if (this.quoted.items[at / 2] === 0) return this.source.slice(items[at], items[at + 1]).trim();
    return this.source.slice(items[at] + 1, items[at + 1] - 1).replaceAll('""', '"');
  }

  cells(row: number): string[] {
    return Array.from({ length: this.width(row) }, (_, column) => this.cell(row, column));
  }

  lineOf(row: number): number {
    return this.lines.items[row];
  }

  /** Returns where the row ends. */
  private scanRow(from: number): number {
    const { source, bounds, quoted, line } = this;
    const delimiter = this.delimiter === '' ? -1 : this.delimiter.charCodeAt(0);
    const second = delimiter === SPACE ? TAB : delimiter;
    const first = bounds.length;
    const endsRow = (code: number): boolean => code === LINE_FEED || code === RETURN || Number.isNaN(code);
    const isPadding = (code: number): boolean => code === SPACE || (code === TAB && delimiter !== TAB);
    let filled = false;
    let at = from;
    for (; ; at++) {
      while (isPadding(source.charCodeAt(at))) at++;
      if (delimiter === SPACE && endsRow(source.charCodeAt(at))) break;
      const start = at;
      let end = source.charCodeAt(at) === QUOTE ? this.closeOf(at, (bounds.length - first) / 2) : -1;
      if (end >= 0) {
        for (at = end; delimiter !== SPACE && isPadding(source.charCodeAt(at));) at++;
        const next = source.charCodeAt(at);
        // With more after them, the quotes are part of the text.
        if (next !== delimiter && next !== second && !endsRow(next)) [at, end] = [start, -1];
        else this.line += source.slice(start, end).match(/\r\n?|\n/g)?.length ?? 0;
      }
      quoted.push(+(end >= 0));
      if (end >= 0) filled ||= end - start > 2 || delimiter < 0;
      else {
        for (let code = source.charCodeAt(at); code !== delimiter && code !== second && !endsRow(code);)
          code = source.charCodeAt(++at);
        end = at;
        filled ||= source.slice(start, end).trim() !== '';
      }
      bounds.push(start);
      bounds.push(end);
      if (endsRow(source.charCodeAt(at))) break;
    }
    if (filled) {
      this.firsts.push(bounds.length);
      this.lines.push(line);
    } else [bounds.length, quoted.length] = [first, first / 2];
    return at;
  }

  /** One past the quote that closes this one. */
  private closeOf(open: number, column: number): number {
    for (let at = open + 1; ; at += 2) {
      at = this.source.indexOf('"', at);
      if (at < 0) {
        throw new InputError(
          `${this.name}, line ${this.line}, column ${column + 1}: A quote opens here and never closes. Close it, or check that the file is whole.`,
        );
      }
      if (this.source.charCodeAt(at + 1) !== QUOTE) return at + 1;
    }
  }
}
