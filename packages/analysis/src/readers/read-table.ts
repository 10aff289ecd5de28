import { checkChoice, checkOptions } from '@morula/ecs-core/internal';
import { isArrow, readArrow } from './formats/arrow.js';
import { readDelimited } from './formats/delimited.js';
import { readJsonTable } from './formats/json-table.js';
import { isParquet, readParquet } from './formats/parquet.js';
import { InputTable, rowsOf, type Source, twice } from './input-table.js';
import { bytesOf, type Content, decodeText } from './text/decode.js';
import { type DecimalMark, readNumeral } from './text/spelling.js';

/** For reading numbers from text. */
export interface ReadOptions {
  /** Settles whether 1.234 and 1,234 are fractions or thousands. */
  readonly decimal?: DecimalMark;
}

/** What pandas and R call their index, when they write it and when they have read it back. */
const INDEX = /^(|Unnamed: 0(\.\d+)?|__index_level_\d+__|\.\.\.1|_row)$/;

export const decimalOf = ({ decimal }: ReadOptions): DecimalMark | undefined =>
  decimal === undefined ? decimal : checkChoice('The option decimal', decimal, ['.', ',']);

async function sourceOf(bytes: Uint8Array, name: string): Promise<Source> {
  if (isArrow(bytes)) return readArrow(bytes, name);
  if (isParquet(bytes)) return readParquet(bytes, name);
  const text = decodeText(bytes, name);
  const isJson =
    /\.(jsonl|ndjson)$/i.test(name) ||
    (/\.json$/i.test(name) ? /^\s*[[{/]/ : /^\s*(\{\s*"|\[\s*[{\]])/).test(text);
  return isJson ? readJsonTable(text, name) : readDelimited(text, name);
}

/** Drops the index and empty columns without a name, and refuses any other that has none, or another's. */
function tidy(name: string, source: Source, decimal: DecimalMark | undefined): InputTable {
  const all = new InputTable(name, source).columns;
  const kept = all.filter((column, k) => {
    if (!INDEX.test(column.name)) {
      const first = all.find((other) => other.name === column.name)!;
      if (first !== column) throw twice(column, first);
      return true;
    }
    if (column.name !== '') return false;
    const isIndex = (row: number): boolean =>
      k === 0 && Number.isInteger(readNumeral(column.text(row))?.value ?? 0);
    const odd = rowsOf(source).find((row) => !column.isMissing(row) && !isIndex(row));
    if (odd !== undefined)
      throw column.error(
        odd,
        'This value is in a column without a name. Name it in the header, or remove it.',
      );
    return false;
  });
  return new InputTable(
    name,
    { ...source, columns: source.columns.filter((_, k) => kept.includes(all[k])) },
    decimal,
  );
}

/**
 * Reads CSV, TSV, JSON, JSON Lines, Arrow or Parquet, which it tells apart by their content.
 * @param name what errors call the file
 */
export async function readTable(
  content: Content,
  name: string,
  options: ReadOptions = {},
): Promise<InputTable> {
  checkOptions('readTable()', options, ['decimal']);
  return tidy(name, await sourceOf(bytesOf(content, name), name), decimalOf(options));
}
