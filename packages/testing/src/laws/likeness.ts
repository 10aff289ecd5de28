// Compares two simulations within a tolerance.
import type { Simulation } from '@morula/ecs-core';
import { engineOf, show } from '@morula/ecs-core/extend';
import { ContinuousSpace, periodOf } from '@morula/spaces/extend';
import { siteValuesOf, spaceOf } from '../worlds/parts.js';
import { agentsOf } from '../worlds/world.js';
import type { Difference } from './differences.js';

type Row = Record<string, unknown> & { readonly id?: number };

const numbersIn = (value: unknown): number[] =>
  typeof value === 'number' ? [value] : Array.isArray(value) ? value.flatMap(numbersIn) : [];

/** The length after which a coordinate comes round again; 0 for any other field. */
export function periodFor(sim: Simulation, name: string): number {
  return periodOf(spaceOf(sim, ContinuousSpace)?.axes[['x', 'y', 'z'].indexOf(name)]);
}

export function gapBetween(a: number, b: number, period: number): number {
  const gap = Object.is(a, b) ? 0 : Math.abs(a - b);
  return period > 0 ? Math.min(gap, Math.abs(period - gap)) : gap;
}

/** All that is not an agent, as rows with one value each. */
function othersOf(sim: Simulation): Row[] {
  const states = Array.from(engineOf(sim).store.states.values(), (state) => state.toJSON());
  const totals = sim.added.filter(
    (part): part is { what: string; value: number } =>
      typeof part === 'object' && part !== null && 'settle' in part && 'value' in part,
  );
  return [
    ...states,
    ...siteValuesOf(sim).map(({ name, values }) => ({ [name]: Array.from(values) })),
    ...totals.map(({ what, value }) => ({ [what]: value })),
  ];
}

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
  const [first, second] = [a, b].map((sim): Row[] => [...agentsOf(sim), ...othersOf(sim)]);
  const scales = new Map<string, number>();
  for (const [name, value] of [...first, ...second].flatMap((row) => Object.entries(row)))
    for (const number of numbersIn(value))
      if (Number.isFinite(number))
        scales.set(name, Math.max(scales.get(name) ?? periodFor(a, name), Math.abs(number)));
  // A force that cancels is noise along one axis, and is judged by its size along the others.
  const scaleOf = (name: string): number =>
    Math.max(
      ...[...scales].map(([other, scale]) =>
        (other.slice(0, -1) === name.slice(0, -1) && /[xyz]$/i.test(other) && /[xyz]$/i.test(name)) ||
        other === name
          ? scale
          : 0,
      ),
      0,
    );
  // In a perfect lattice it cancels along every axis, and only the rounding of the positions is left.
  const noiseOf = (name: string): number =>
    /[xyz]$/i.test(name) ? Math.min(within, 64 * Number.EPSILON) * scaleOf('x') : 0;

  function mismatch(name: string, x: unknown, y: unknown): string | undefined {
    if (Array.isArray(x) && Array.isArray(y) && x.length === y.length)
      return x.map((part, k) => mismatch(name, part, y[k])?.replace(/^\w+/, `${name}[${k}]`)).find(Boolean);
    const isAlike =
      typeof x === 'number' && typeof y === 'number'
        ? gapBetween(x, y, periodFor(a, name)) <= Math.max(within * scaleOf(name), noiseOf(name))
        : JSON.stringify(x) === JSON.stringify(y);
    return isAlike ? undefined : `${name} is ${show(x)} in one and ${show(y)} in the other.`;
  }
  const mismatchOf = (row: Row, other: Row): string | undefined =>
    Object.keys({ ...row, ...other })
      .map((name) => (name === 'id' ? undefined : mismatch(name, row[name], other[name])))
      .find(Boolean);

  const open = [...second];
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
