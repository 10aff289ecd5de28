// What an invariant can be about.
import { Field } from '../components/component.js';
import { show } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import type { Engine } from '../simulation/part.js';

/** A field of agents or of the model's state; a scalar field or a layer; or a function that gives one number. */
export type Quantity =
  Field<number> | Field<boolean> | Field<readonly number[]> | SiteValues | (() => number);

interface SiteValues {
  readonly name: string;
  readonly values: ArrayLike<number>;
}

/** A quantity's values now, as a copy. Each agent or site has `width` of them. */
export interface Reading {
  readonly values: Float64Array;
  readonly width: number;
  /** For agents, in rising order. */
  readonly ids?: Float64Array;
  readonly isOfSites?: boolean;
}

export function nameOf(what: string, quantity: Quantity, given: string | undefined): string {
  const isField = quantity instanceof Field && !/^(enum|ref|data)$/.test(quantity.layout.type);
  if (
    !isField &&
    typeof quantity !== 'function' &&
    !(typeof quantity === 'object' && quantity !== null && 'values' in quantity && 'engine' in quantity)
  )
    throw new InputError(
      `${what} takes a field of numbers, a scalar field, a layer or a function, and not ${show(quantity)}.`,
    );
  const name = given ?? quantity.name;
  if (name) return name;
  throw new InputError(`With a function, ${what} needs the option name, as in { name: 'energy' }.`);
}

export function read(engine: Engine, quantity: Quantity): Reading {
  if (typeof quantity === 'function') {
    const value = quantity();
    if (typeof value !== 'number')
      throw new InputError(`The function of an invariant must give a number, but gave ${show(value)}.`);
    return { values: Float64Array.of(value), width: 1 };
  }
  if (!(quantity instanceof Field))
    return { values: Float64Array.from(quantity.values), width: 1, isOfSites: true };
  const state = [...engine.store.states.values()].find(
    ({ $view }) => $view.kind!.components[0].component === quantity.owner,
  );
  const { width, cells } = state ? engine.stateColumn(state, quantity.name) : engine.columnOf(quantity);
  if (state) return { values: Float64Array.from(cells as Float64Array), width };
  const query = engine.query([quantity.owner]);
  const slots = query.slots().view;
  // Listing the slots may have moved the column.
  const [column, ids] = [engine.columnOf(quantity).cells as Float64Array, engine.store.slots.ids.view];
  return {
    values: new Float64Array(query.size * width).map(
      (_, k) => column[slots[Math.floor(k / width)] * width + (k % width)],
    ),
    width,
    ids: new Float64Array(query.size).map((_, k) => ids[slots[k]]),
  };
}

/** The agents whose values differ between two readings, with those that only one of them has. */
export function changedBetween(before: Reading, after: Reading): number[] {
  const [old, now] = [before, after].map(
    ({ ids = [], values, width }) =>
      new Map(Array.from(ids, (id, k) => [id, values.subarray(k * width, (k + 1) * width).join()])),
  );
  return [...new Set([...old.keys(), ...now.keys()])].filter((id) => old.get(id) !== now.get(id));
}
