// A state as rows of values by name, and how two rows differ.
import type { Simulation } from '@morula/ecs-core';
import { engineOf, show } from '@morula/ecs-core/internal';
import { siteValuesOf } from '../worlds/parts.js';
import { agentsOf } from '../worlds/world.js';
import { gapBetween, periodFor } from './gaps.js';

/** Only an agent's has an id. */
export type Row = Record<string, unknown> & { readonly id?: number };

export function rowsOf(sim: Simulation): Row[] {
  const states = Array.from(engineOf(sim).store.states.values(), (state) => state.toJSON());
  const totals = sim.added.filter(
    (part): part is { what: string; value: number } =>
      typeof part === 'object' && part !== null && 'settle' in part && 'value' in part,
  );
  return [
    ...agentsOf(sim),
    ...states,
    ...siteValuesOf(sim).map(({ name, values }) => ({ [name]: Array.from(values) })),
    ...totals.map(({ what, value }) => ({ [what]: value })),
  ];
}

const numbersIn = (value: unknown): number[] =>
  typeof value === 'number' ? [value] : Array.isArray(value) ? value.flatMap(numbersIn) : [];

/** A force that cancels is noise along one axis, so `fx`, `fy` and `fz` share their scale. */
const familyOf = (name: string): string => name.replace(/[xyz]$/i, '*');

function scalesOf(sim: Simulation, rows: readonly Row[]): Map<string, number> {
  const scales = new Map<string, number>();
  for (const [name, value] of rows.flatMap((row) => Object.entries(row))) {
    const least = Math.max(scales.get(familyOf(name)) ?? 0, periodFor(sim, name));
    const sizes = numbersIn(value).filter(Number.isFinite).map(Math.abs);
    scales.set(
      familyOf(name),
      sizes.reduce((a, b) => Math.max(a, b), least),
    );
  }
  return scales;
}

/**
 * Returns a function that says how two rows differ, other than by id.
 * @param within a share of each field's largest value in all of the `rows`
 */
export function comparerOf(
  sim: Simulation,
  rows: readonly Row[],
  within: number,
): (a: Row, b: Row) => string | undefined {
  const scales = scalesOf(sim, rows);
  // In a perfect lattice it cancels along every axis, and only the rounding of the positions is left.
  const noise = Math.min(within, 64 * Number.EPSILON) * (scales.get(familyOf('x')) ?? 0);
  const toleranceOf = (name: string): number =>
    Math.max(within * scales.get(familyOf(name))!, familyOf(name) === name ? 0 : noise);
  function mismatch(name: string, x: unknown, y: unknown, label = name): string | undefined {
    if (Array.isArray(x) && Array.isArray(y) && x.length === y.length)
      return x.map((part, k) => mismatch(name, part, y[k], `${label}[${k}]`)).find(Boolean);
    const isAlike =
      typeof x === 'number' && typeof y === 'number'
        ? gapBetween(x, y, periodFor(sim, name)) <= toleranceOf(name)
        : JSON.stringify(x) === JSON.stringify(y);
    return isAlike ? undefined : `${label} is ${show(x)} in one and ${show(y)} in the other.`;
  }
  return (a, b) =>
    Object.keys({ ...a, ...b })
      .map((name) => (name === 'id' ? undefined : mismatch(name, a[name], b[name])))
      .find(Boolean);
}
