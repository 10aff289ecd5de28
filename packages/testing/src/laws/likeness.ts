// Compares two simulations within a tolerance.
import type { Simulation } from '@morula/ecs-core';
import type { Difference } from './differences.js';
import { comparerOf, rowsOf } from './rows.js';

/**
 * Agents born since `firstNewId` may have one another's ids.
 * @param within a share of each field's largest value
 */
export function unlikenessOf(
  a: Simulation,
  b: Simulation,
  within: number,
  firstNewId: number,
): Difference | undefined {
  const [first, open] = [rowsOf(a), rowsOf(b)];
  const mismatchOf = comparerOf(a, [...first, ...open], within);
  const problems = first.flatMap((row) => {
    const isNew = row.id !== undefined && row.id >= firstNewId;
    const place = open.findIndex((other) =>
      isNew ? other.id! >= firstNewId && !mismatchOf(row, other) : other.id === row.id,
    );
    const problem = place < 0 ? 'only one has such an agent.' : mismatchOf(row, open.splice(place, 1)[0]);
    return problem ? [{ id: row.id, problem }] : [];
  });
  problems.push(...open.map(({ id }) => ({ id, problem: 'only one has such an agent.' })));
  if (problems.length === 0) return undefined;
  const [{ id, problem }] = problems;
  return {
    problem: id === undefined ? problem : `for agent ${id}, ${problem}`,
    agents: problems.flatMap((each) => each.id ?? []),
  };
}
