import { type Component, InputError, type Values } from '@morula/ecs-core';
import { checkNumber, definitionOf, type Layout, NUMBERS } from '@morula/ecs-core/internal';
import fc, { Arbitrary } from 'fast-check';
import { numberIn } from './numbers.js';

export interface Range {
  readonly min?: number;
  readonly max?: number;
}

/** By name of a field or a layer: a range, a generator of fast-check, or one value for all. */
export type FieldRanges = Readonly<Record<string, Range | Arbitrary<unknown> | number | boolean | string>>;

/** How far an open end reaches. */
const REACH = 100;

/** A number of single precision next to this one, and not on the other side than that of the sign. */
function singleFrom(end: number, sign: number): number {
  const nearest = Math.fround(end);
  return sign * (nearest - end) >= 0 ? nearest : Math.fround(nearest + sign * Math.abs(nearest) * 2 ** -23);
}

export function anyValue(
  name: string,
  layout: Layout,
  initial: unknown,
  given: FieldRanges[string] = {},
): Arbitrary<unknown> {
  if (typeof given !== 'object') return fc.constant(given);
  if (given instanceof Arbitrary || 'generate' in given) return given as Arbitrary<unknown>;
  const { type } = layout;
  if (type === 'bool') return fc.boolean();
  if (type === 'enum') return fc.constantFrom(...layout.labels);
  if (type === 'ref' || type === 'data') return fc.constant(initial);
  if (type === 'vec')
    return fc.tuple(...(initial as number[]).map((part) => anyValue(name, { type: 'f64' }, part, given)));
  const limits: Range = NUMBERS[type] as Range;
  const usual = Number.isFinite(initial) ? (initial as number) : 0;
  const finite = (end: number | undefined): number | undefined =>
    end === undefined || Math.abs(end) === Infinity ? undefined : end;
  const low = finite(given.min) ?? Math.min(usual, finite(given.max) ?? 0, 0) - REACH;
  const high = finite(given.max) ?? Math.max(usual, low, 0) + REACH;
  checkNumber(`The max of '${name}'`, high, { min: checkNumber(`The min of '${name}'`, low) });
  const whole = limits.min !== undefined;
  const [min, max] = whole
    ? [Math.max(Math.ceil(low), limits.min), Math.min(Math.floor(high), limits.max!)]
    : type === 'f32'
      ? [singleFrom(low, 1), singleFrom(high, -1)]
      : [low, high];
  if (min > max)
    throw new InputError(
      `'${name}' is of type ${type}, which has no value from ${low} to ${high}. Widen that range.`,
    );
  const values = numberIn(min, max, whole, usual, [0, 1, -1]);
  return type === 'f32' ? values.map(Math.fround) : values;
}

/** Values for a component's fields, from their types. Numbers without a range lie within 100 of 0; references and plain data keep their defaults. */
export function anyValues<C extends Component>(component: C, ranges: FieldRanges = {}): Arbitrary<Values<C>> {
  const { name: owner, fields } = definitionOf(component);
  const stray = Object.keys(ranges).find((name) => !fields.some((field) => field.name === name));
  if (stray !== undefined) throw new InputError(`${owner} has no field '${stray}'.`);
  const entries = fields.map(({ name, layout, initial }) => [
    name,
    anyValue(name, layout, initial, ranges[name]),
  ]);
  return fc.record(Object.fromEntries(entries), { noNullPrototype: true }) as Arbitrary<Values<C>>;
}
