import type { Snapshot } from '@morula/ecs-core';
import { digestOf, show } from '@morula/ecs-core/internal';

export interface Difference {
  /** A sentence without its first capital. */
  readonly problem: string;
  readonly agents: readonly number[];
}

function firstPath(a: unknown, b: unknown, path: string): string | undefined {
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null)
    return Object.is(a, b) ? undefined : `${path} is ${show(a)} in one and ${show(b)} in the other.`;
  for (const key of new Set([...Object.keys(a), ...Object.keys(b)])) {
    const found = firstPath(
      Reflect.get(a, key),
      Reflect.get(b, key),
      /^\d+$/.test(key) ? `${path}[${key}]` : `${path}${path && ' / '}${key}`,
    );
    if (found) return found;
  }
  return undefined;
}

function rowsOf({ agents }: Snapshot): Map<number, Record<string, unknown>> {
  return new Map(
    agents.kinds.flatMap(({ components, ids, fields }) =>
      Array.from(ids, (id, row): [number, Record<string, unknown>] => {
        const values = Object.entries(fields).map(([name, cells]) => {
          const width = cells.length / ids.length;
          return [
            name,
            width === 1
              ? cells[row]
              : Array.from(cells.slice(row * width, (row + 1) * width) as ArrayLike<unknown>),
          ];
        });
        return [
          id,
          { components: components.map(({ name }) => name).join(' '), ...Object.fromEntries(values) },
        ];
      }),
    ),
  );
}

/** The first thing in which two states differ, agents before all else; undefined if they are the same to the bit. */
export function differenceOf(a: Snapshot, b: Snapshot): Difference | undefined {
  if (digestOf(a) === digestOf(b)) return undefined;
  const [first, second] = [rowsOf(a), rowsOf(b)];
  const ids = [...new Set([...first.keys(), ...second.keys()])].toSorted((x, y) => x - y);
  const agents = ids.filter((id) => firstPath(first.get(id), second.get(id), ''));
  const [id] = agents;
  if (id === undefined) {
    const rest = ({ agents: { states, nextId }, parts, ...others }: Snapshot): object => ({
      ...states,
      ...parts,
      nextId,
      ...others,
    });
    return { problem: firstPath(rest(a), rest(b), '') ?? 'their digests differ.', agents };
  }
  const problem =
    first.has(id) && second.has(id)
      ? `for agent ${id}, ${firstPath(first.get(id), second.get(id), '')}`
      : `only one has agent ${id}.`;
  return { problem, agents };
}
