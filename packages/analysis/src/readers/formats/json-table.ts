import { InputError } from '@morula/ecs-core';
import { show } from '@morula/ecs-core/internal';
import type { Source } from '../input-table.js';
import { isRecord, parseJson, type Path, placeInJson } from '../text/json.js';

const SHAPES = 'A table in JSON is a list of objects, an object of lists, or an object on each line.';

/** A list of objects, an object of lists, JSON Lines, or what pandas writes as `columns`, `split` or `table`. */
export function readJsonTable(text: string, name: string): Source {
  const documents = parseJson(text, name);
  const fail = (path: Path, problem: string): never => {
    throw new InputError(`${name}, ${placeInJson(text, path)}: ${problem}`);
  };

  function table(
    length: number,
    keys: readonly string[],
    at: (key: string, row: number) => unknown,
    pathOf: (key: string, row: number) => Path,
  ): Source {
    const columns = keys.map((key) => ({
      name: key.trim(),
      at: (row: number) => at(key, row),
      place(row: number) {
        let shown = row;
        if (row < 0) for (shown = 0; shown < length - 1 && at(key, shown) === undefined;) shown++;
        return `${placeInJson(text, pathOf(key, shown))}${row < 0 ? '' : ` (${key})`}`;
      },
    }));
    return { length, columns };
  }

  function ofRows(list: readonly unknown[], path: Path): Source {
    const keys = new Set<string>();
    const rows = list.map((row, k) => {
      if (!isRecord(row)) return fail([...path, k], `This is ${show(row)}, and no object. ${SHAPES}`);
      for (const key in row) keys.add(key);
      return row;
    });
    const at = (key: string, row: number): unknown =>
      Object.hasOwn(rows[row], key) ? rows[row][key] : undefined;
    return table(rows.length, [...keys], at, (key, row) => [...path, row, key]);
  }

  function ofColumns(whole: Record<string, object>): Source {
    const keys = Object.keys(whole);
    const labels = Object.keys(whole[keys[0]]);
    for (const key of keys) {
      const own = Object.keys(whole[key]);
      if (own.length !== labels.length || own.some((label, k) => label !== labels[k]))
        fail(
          [0, key],
          `${show(key)} has other rows (${own.length}) than ${show(keys[0])} (${labels.length}). Give each column a value, or null, for each row.`,
        );
    }
    const lists = new Map(keys.map((key) => [key, Object.values(whole[key]) as unknown[]]));
    return table(
      labels.length,
      keys,
      (key, row) => lists.get(key)![row],
      (key, row) => [0, key, Array.isArray(whole[key]) ? row : labels[row]],
    );
  }

  function ofSplit(keys: string[], rows: unknown[][]): Source {
    const odd = rows.findIndex((row) => row.length !== keys.length);
    if (odd >= 0) fail([0, 'data', odd], `This row needs ${keys.length} values, one for each column.`);
    return table(
      rows.length,
      keys,
      (key, row) => rows[row][keys.indexOf(key)],
      (key, row) => [0, 'data', row, keys.indexOf(key)],
    );
  }

  const [whole] = documents;
  if (documents.length !== 1 || (/\.(jsonl|ndjson)$/i.test(name) && isRecord(whole)))
    return ofRows(documents, []);
  if (Array.isArray(whole)) return ofRows(whole, [0]);
  if (!isRecord(whole)) return fail([0], SHAPES);
  const { columns, data, schema } = whole;
  if (Array.isArray(columns) && Array.isArray(data) && data.every(Array.isArray))
    return ofSplit(columns.map(String), data);
  if (isRecord(schema) && Array.isArray(data)) {
    const source = ofRows(data, [0, 'data']);
    return {
      ...source,
      columns: source.columns.filter(
        (column) => column.name !== 'index' || String(schema.primaryKey) !== 'index',
      ),
    };
  }
  const [values, [only]] = [Object.values(whole), Object.keys(whole)];
  if (values.length === 1 && Array.isArray(values[0]) && isRecord(values[0][0]))
    return ofRows(values[0], [0, only]);
  if (values.length > 0 && (values.every(Array.isArray) || values.every(isRecord)))
    return ofColumns(whole as Record<string, object>);
  return ofRows(documents, []);
}
