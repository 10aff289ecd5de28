import { type Component, InputError } from '@morula/ecs-core';
import { checkFits, type Column, type Engine, type Layout, show } from '@morula/ecs-core/internal';
import { facade } from './facade.js';

/** One field of a cell, as plain data. */
export interface Trait {
  readonly name: string;
  readonly layout: Layout;
}

export function decode({ layout }: Trait, stored: number): unknown {
  return layout.type === 'enum' ? layout.labels[stored] : layout.type === 'bool' ? stored !== 0 : stored;
}

/** Checks a value, and gives the number that stands for it. */
export function encode({ name, layout }: Trait, value: unknown): number {
  if (layout.type === 'f64' && Number.isFinite(value)) return value as number;
  checkFits(name, layout, value);
  if (typeof value === 'number' && !Number.isFinite(value))
    throw new InputError(`The ${name} of a cell cannot be ${value}. Check what sets it.`);
  return layout.type === 'enum'
    ? layout.labels.indexOf(value as string)
    : layout.type === 'f32'
      ? Math.fround(value as number)
      : Number(value);
}

/**
 * An object with a cell's fields, which reads them from `values`.
 * @param whyNot why they cannot be assigned, if they cannot
 */
export function viewOf(traits: readonly Trait[], values: Float64Array, whyNot?: string): never {
  const facets = traits.map((trait) => ({
    name: trait.name,
    ...((trait.layout.type === 'enum' || trait.layout.type === 'bool') && {
      decode: (stored: number) => decode(trait, stored),
    }),
    encode(value: unknown) {
      if (whyNot === undefined) return encode(trait, value);
      throw new InputError(`Cannot set '${trait.name}' to ${show(value)} ${whyNot}.`);
    },
  }));
  return facade('field', [traits, whyNot], facets, values);
}

/** The fields of one component, which go to and from a row of numbers. */
export class Traits {
  readonly list: readonly Trait[];
  private readonly columns: readonly Column[];

  constructor(engine: Engine, component: Component) {
    const { columns, definition } = engine.store.catalog.declare(component);
    const odd = columns.find(({ block, width }) => !block || width > 1);
    if (odd) {
      throw new InputError(
        `${definition.name} may hold only numbers, booleans and labels, but '${odd.name}' is a ${odd.layout.type}. Move it to another component.`,
      );
    }
    this.columns = columns;
    this.list = columns.map(({ name, layout }) => ({ name, layout }));
  }

  read(slot: number, values: Float64Array): void {
    const { columns } = this;
    for (let k = 0; k < columns.length; k++) values[k] = columns[k].load(columns[k].cells, slot) as number;
  }

  /** The values must fit. */
  write(slot: number, values: Float64Array): void {
    const { columns } = this;
    for (let k = 0; k < columns.length; k++) columns[k].put(columns[k].cells, slot, values[k]);
  }
}
