import { InputError } from '@morula/ecs-core';
import { checkNumber, checkOptions, show } from '@morula/ecs-core/internal';
import { sourceOf, withoutEmptyEnd } from './formats/delimited.js';
import type { InputColumn } from './input-column.js';
import { InputTable, rowsOf } from './input-table.js';
import { bytesOf, type Content, decodeText } from './text/decode.js';
import { readSheet, type Sheet } from './text/dialect.js';
import { isNumeral } from './text/spelling.js';

/** For `readEdges`. */
export interface EdgeOptions {
  /** Whether an edge leads only from its first node to its second. The default is false. */
  readonly directed?: boolean;
  /** Whether the first row names the columns. */
  readonly header?: boolean;
  /** The two columns with the nodes: their names, or their numbers from 1. */
  readonly columns?: readonly [string | number, string | number];
}

/** What `network` takes as its `graph`. */
export interface EdgeList {
  /** Those that the edges name: numbers in rising order, or texts in the order of the file. */
  readonly nodes: readonly (string | number)[];
  readonly edges: readonly (readonly [string | number, string | number])[];
  readonly directed: boolean;
}

const FROM = /^(source|src|from|node[ _]?[1a]|v1)([ _]?node)?([ _]?id)?$/i;
const TO = /^(target|dst|to|node[ _]?[2b]|v2)([ _]?node)?([ _]?id)?$/i;
/** Whole lines, the ends of lines outside quotes, and the attributes that NetworkX writes in braces. */
const COMMENT = /^[ \t]*(?:%|#(?!N\/A|[A-Z/0]+[!?])).*|[ \t]+#(?:[ \t][^"\r\n]*)?$| \{(?:'.*)?\}[ \t]*$/gm;

function hasHeader({ records, rows }: Sheet): boolean {
  const [first, ...rest] = rows;
  const names = withoutEmptyEnd(records.cells(first));
  if (names[0] === '' || (names.some((name) => FROM.test(name)) && names.some((name) => TO.test(name))))
    return true;
  if (names.length < 2 || names.some(isNumeral)) return false;
  if (
    rest.length > 0 &&
    rest.every((row) => isNumeral(records.cell(row, 0)) && isNumeral(records.cell(row, 1)))
  )
    return true;
  if (rest.some((row) => records.cells(row).some((cell) => names.includes(cell)))) return false;
  throw new InputError(
    `${records.name}, line ${records.lineOf(first)}, column 1: ${show(names)} may be an edge or a header. Say which with the option header, or call the columns source and target.`,
  );
}

function endsOf(table: InputTable, chosen: EdgeOptions['columns']): InputColumn[] {
  const { columns } = table;
  if (chosen) {
    if (!Array.isArray(chosen) || chosen.length !== 2)
      throw new InputError(`The option columns takes two, as in [1, 2], and not ${show(chosen)}.`);
    return chosen.map((which: string | number) =>
      typeof which === 'string'
        ? table.column(which)
        : columns[
            checkNumber('The number of a column', which, { min: 1, max: columns.length, integer: true }) - 1
          ],
    );
  }
  const named = [FROM, TO].flatMap((pattern) => columns.find(({ name }) => pattern.test(name)) ?? []);
  if (named.length === 2) return named;
  const rest = columns.slice(+(columns[0].name === '' && columns.some(({ name }) => name !== '')));
  if (rest.length === 2) return rest;
  throw columns
    .at(-1)!
    .error(
      -1,
      rest.length < 2
        ? 'An edge needs two nodes. Part them with a comma, a tab or a space.'
        : `There are ${rest.length} columns. Call two of them source and target, or choose them with the option columns, as in [1, 2].`,
    );
}

/**
 * Reads a graph from a list with an edge on each line. Nodes are numbers if all are whole numbers, and else texts.
 * @param name what errors call the file
 */
export function readEdges(content: Content, name: string, options: EdgeOptions = {}): EdgeList {
  checkOptions('readEdges()', options, ['directed', 'header', 'columns']);
  const sheet = readSheet(decodeText(bytesOf(content, name), name).replaceAll(COMMENT, ''), name, false);
  const { records, rows } = sheet;
  const header =
    options.header ?? (options.columns?.some((which) => typeof which === 'string') || hasHeader(sheet));
  const names = withoutEmptyEnd(records.cells(rows[0])).map((cell) => (header ? cell.trim() : ''));
  const table = new InputTable(
    name,
    sourceOf({ records, rows: rows.slice(+header) }, names, records.lineOf(rows[0])),
  );
  const ends = endsOf(table, options.columns);
  const all = rowsOf(table);
  const isWhole = (text: string): boolean => /^-?(0|[1-9]\d{0,14})(\.0)?$/.test(text);
  const numbered = ends.every((end) => all.every((row) => end.isMissing(row) || isWhole(end.text(row))));
  // Among names, a row of another shape cannot be told from a title.
  if (rows[0] > 0 && !header && !numbered) {
    throw new InputError(
      `${name}, line ${records.lineOf(0)}, column 1: This is no edge like the others. Mend it, or start it with # if it is a title.`,
    );
  }
  const edges = all.map((row) => {
    const [from, to] = ends.map((end) => {
      if (numbered ? end.isMissing(row) : /^(|#N\/A|#[A-Z/0]+[!?])$/.test(end.text(row)))
        throw end.unfit(row, 'a node');
      return numbered ? end.number(row) : end.text(row);
    });
    if (from === to)
      throw ends[1].error(
        row,
        `This edge leads from ${show(from)} to itself, which a network cannot hold. Remove it.`,
      );
    return [from, to] as const;
  });
  const nodes = [...new Set(edges.flat())];
  return {
    nodes: numbered ? nodes.toSorted((a, b) => +a - +b) : nodes,
    edges,
    directed: options.directed ?? false,
  };
}
