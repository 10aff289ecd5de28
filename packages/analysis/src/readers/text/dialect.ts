import { InputError } from '@morula/ecs-core';
import { Records } from './records.js';
import { isNumeral } from './spelling.js';

/** A comma comes late, since it may be a decimal mark. */
const DELIMITERS = ['\t', ';', ',', '|', ' '];
const SAMPLE_ROWS = 64;
const DECLARED = /^"?sep=(.)"?[,;\t ]*(?=[\r\n])/i;

/** Delimited text, and which of its rows count. */
export interface Sheet {
  readonly records: Records;
  /** The rows after any title, without comments. */
  readonly rows: number[];
}

const filled = (cells: readonly string[]): string[] => cells.filter((cell) => cell !== '');

/** A spreadsheet's errors, such as #DIV/0!, are none. */
function isComment(records: Records, row: number): boolean {
  return /^#(?!N\/A|[A-Z/0]+[!?]|#+$)/.test(records.cell(row, 0)) && !records.isQuoted(row, 0);
}

/** The most common width among the first rows, of two the later, and how many have it. */
function usualWidth(records: Records): { width: number; count: number; among: number } {
  const counts = new Map<number, number>();
  const usual = { width: 1, count: 0, among: 0 };
  for (let row = 0; row < records.length && row < SAMPLE_ROWS; row++) {
    if (isComment(records, row)) continue;
    const width = records.width(row);
    const count = (counts.get(width) ?? 0) + 1;
    counts.set(width, count);
    usual.among++;
    if (width > 1 && count >= usual.count) Object.assign(usual, { width, count });
  }
  return usual;
}

/** R's `write.table` quotes a name before each row, and gives that column no cell in the header. */
export function hasRowNames(records: Records, header: number): boolean {
  const next = header + 1;
  return (
    next < records.length &&
    records.width(next) === records.width(header) + 1 &&
    records.isQuoted(header, 0) &&
    records.isQuoted(next, 0) &&
    /^\d+$/.test(records.cell(next, 0))
  );
}

/** The first row that is no title and no comment. */
function firstRow(records: Records, headed: boolean): number {
  const { width } = usualWidth(records);
  const rows = Array.from({ length: Math.min(records.length, SAMPLE_ROWS) }, (_, row) => row);
  const plain = rows.filter((row) => !isComment(records, row));
  const isTitle = (row: number): boolean => {
    const cells = records.cells(row);
    const words = filled(cells.flatMap((cell) => cell.split(/[\s,;|]/)));
    if (words.every(isNumeral) || hasRowNames(records, row)) return false;
    const isLone = width > 1 && cells[0] !== '' && filled(cells).length === 1;
    const next = row + 1 < records.length ? records.cells(row + 1) : [];
    return isLone || cells.length < Math.min(width, next.findLastIndex(Boolean) + 1);
  };
  const found = plain.find((row) => !isTitle(row));
  if (found === undefined) return plain[0] ?? 0;
  if (!headed || !records.cells(found).some(isNumeral)) return found;
  // That is data, so the header is above: NumPy writes it as a comment.
  if (found > 0 && isComment(records, found - 1) && records.width(found - 1) >= width) return found - 1;
  return plain[0];
}

/** How many of the first rows a delimiter makes sense of, with a bonus if that is all. Or why it cannot part them. */
function merit(text: string, name: string, delimiter: string, headed: boolean): number | InputError {
  let records: Records;
  try {
    records = new Records(text, name, delimiter, SAMPLE_ROWS);
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  const { count, among } = usualWidth(records);
  if (count === 0) return 0;
  const first = firstRow(records, headed);
  if (headed && records.width(first) < 2) return 0;
  if (delimiter !== ' ') return count === among ? count + SAMPLE_ROWS : count;
  const last = records.cells(records.length - 1);
  if (!headed && count === among && last.length > 1 && last.every(isNumeral)) return count + 2 * SAMPLE_ROWS;
  // Spaces also follow other delimiters and part words, so they count only where nothing else does.
  return !headed || count + +hasRowNames(records, first) === among ? 0.5 : 0;
}

/**
 * Finds the delimiter, and the start below a title, comments or a `sep=` line.
 * @param headed whether there must be a header
 */
export function readSheet(whole: string, name: string, headed: boolean): Sheet {
  const declared = DECLARED.exec(whole);
  const text = declared ? whole.slice(declared[0].length) : whole;
  const merits = declared ? [] : DELIMITERS.map((delimiter) => merit(text, name, delimiter, headed));
  const best = Math.max(0, ...merits.filter((each) => typeof each === 'number'));
  const fault = merits.find((each) => each instanceof InputError);
  if (fault && best < 1) throw fault;
  const records = new Records(
    text,
    name,
    declared?.[1] ?? (best > 0 ? DELIMITERS[merits.indexOf(best)] : ''),
  );
  if (records.length === 0) throw new InputError(`${name} is empty. Check that it was saved.`);
  const first = firstRow(records, headed);
  const rows = [first];
  for (let row = first + 1; row < records.length; row++) {
    // A full row may well start with a color or a hashtag, and must not vanish.
    const isFull = records.width(row) >= records.width(first) && records.delimiter !== ' ';
    if (isFull || !isComment(records, row)) rows.push(row);
  }
  return { records, rows };
}

/** Refuses a row with fewer cells, or with something in more. */
export function checkWidths({ records, rows }: Sheet, width: number): void {
  for (const row of rows) {
    const own = records.width(row);
    if (own === width || (own > width && filled(records.cells(row).slice(width)).length === 0)) continue;
    const remedy =
      own < width
        ? 'Fill it up with empty cells, or check that the file is whole.'
        : 'Put quotes around a cell that holds the delimiter, such as a number with a decimal comma.';
    throw new InputError(
      `${records.name}, line ${records.lineOf(row)}, column ${Math.min(own, width) + 1}: This row has ${own} cell${own === 1 ? '' : 's'}, and the first has ${width}. ${remedy}`,
    );
  }
}
