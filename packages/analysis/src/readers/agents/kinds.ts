import { InputError } from '@morula/ecs-core';
import { type Engine, type Kind, show, suggest } from '@morula/ecs-core/internal';
import type { InputTable } from '../input-table.js';
import { matchName } from '../text/names.js';
import type { Headings } from './headings.js';

export const listKinds = (kinds: readonly Kind[]): string => kinds.map(({ name }) => `'${name}'`).join(', ');

/**
 * Each row's kind.
 * @param own the kinds that the model's own `populate` made
 */
export function kindsOf(
  { store }: Engine,
  table: InputTable,
  headings: Headings,
  own: readonly Kind[],
): Kind[] {
  const { catalog } = store;
  const { components: column, fields } = headings;
  const names = [...catalog.declared.keys()];
  if (names.length === 0 && own.length === 0 && table.length > 0)
    throw new InputError(`${table.name} has agents, and this model has none. Leave the table out.`);

  function usual(row: number): Kind {
    if (own.length === 1) return own[0];
    if (own.length === 0 && names.length === 1) return catalog.kindOf(catalog.declared.values());
    const choice = own.length > 0 ? `Its own agents have ${listKinds(own)}` : `It knows ${names.join(', ')}`;
    const problem = `This model needs a column 'components' that says what each agent is. ${choice}.`;
    throw column?.error(row, problem) ?? new InputError(`${table.name}: ${problem}`);
  }

  function named(text: string): Kind {
    const given = text
      .split(/[\s,;+|]+/)
      .filter(Boolean)
      .map((word) => {
        const name = matchName(word, names);
        if (name !== undefined) return catalog.declared.get(name)!;
        throw new InputError(
          `The model has no component ${show(word)}. ${suggest(word, names)} One that only rules add must be named in setup, as in sim.agents(Sheep).`,
        );
      });
    const kind = catalog.kindOf(given);
    // 'Sheep' for 'Animal Sheep' would give agents that no rule moves. A table that means it has the empty columns.
    const isMeant = (whole: Kind): boolean => {
      const lacking = whole.members
        .filter((member) => !kind.has(member.owner))
        .map((member) => member.column.name);
      return lacking.length === 0 || lacking.some((name) => fields.has(name) || fields.has(`${name}.0`));
    };
    const wholes = own.filter((other) => kind.components.every((component) => other.has(component)));
    if (wholes.length === 0 || wholes.some(isMeant)) return kind;
    throw new InputError(
      `${show(text)} is only a part of the model's ${listKinds(wholes)}. Name all the components.`,
    );
  }

  const known = new Map<string, Kind>();
  return Array.from({ length: table.length }, (_, row) => {
    const cell = column?.raw(row);
    const text = Array.isArray(cell) ? cell.join(' ') : (column?.text(row) ?? '');
    let kind = known.get(text);
    if (!kind) {
      const isNamed =
        column &&
        (!column.isMissing(row) ||
          names.includes(text) ||
          (cell === '' && own.some(({ name }) => name === '')));
      known.set(text, (kind = isNamed ? column.at(row, () => named(text)) : usual(row)));
    }
    return kind;
  });
}
