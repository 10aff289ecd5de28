import type { Engine, Placement } from '@morula/ecs-core/internal';
import type { InputColumn } from '../input-column.js';
import type { InputTable } from '../input-table.js';

/** What the columns of a table stand for in a model. */
export interface Headings {
  readonly id: InputColumn | undefined;
  readonly components: InputColumn | undefined;
  /** By the name of a field, or of a part of one, as `velocity.0`. */
  readonly fields: ReadonlyMap<string, InputColumn>;
  /** For each discrete space, the names of its columns, and those that the table has. */
  readonly places: ReadonlyMap<Placement, { name: string; column: InputColumn | undefined }[]>;
}

export const partsOf = (name: string, length: number): string[] =>
  Array.from({ length }, (_, part) => `${name}.${part}`);

/** The names are those that `agentRows` gives. A vector may also be one column of lists. */
export function headingsOf({ store, extraColumns }: Engine, table: InputTable): Headings {
  const columns = [...store.catalog.columns.values()];
  const written = columns.flatMap(({ name, layout }) =>
    layout.type === 'vec' ? partsOf(name, layout.length) : name,
  );
  const placeNames: string[] = [];
  for (const extra of extraColumns) {
    let { name } = extra;
    for (let copy = 2; written.includes(name) || placeNames.includes(name); copy++)
      name = `${extra.name} #${copy}`;
    placeNames.push(name);
  }
  const fields = table.match([
    ...new Set(['id', 'components', ...written, ...columns.map(({ name }) => name), ...placeNames]),
  ]);

  function take(name: string): InputColumn | undefined {
    const column = fields.get(name);
    fields.delete(name);
    return column;
  }
  const places = new Map<Placement, { name: string; column: InputColumn | undefined }[]>();
  extraColumns.forEach(({ placement }, k) => {
    places.set(placement, [
      ...(places.get(placement) ?? []),
      { name: placeNames[k], column: take(placeNames[k]) },
    ]);
  });
  return { id: take('id'), components: take('components'), fields, places };
}
