import type { Param, Params, ParamValue, ParamValues } from '@morula/ecs-core';
import fc, { type Arbitrary } from 'fast-check';
import { numberIn } from './numbers.js';

/** A declared end that is more than this many times the default away is there to refuse nonsense, and is not tried. */
const FARTHEST = 4;

export const hasNoRange = ({ type, min, above, max }: Param): boolean =>
  (type === 'number' || type === 'int') && (min ?? above ?? max) === undefined;

/** The values to try. An end that is open, or far away, is replaced by one near the default. */
export function rangeOf(declared: Param): [min: number, max: number] {
  const { type, min, above, max } = declared;
  const usual = declared.default as number;
  const size = Math.abs(usual) || (type === 'int' ? 4 : 1);
  const isNear = (end: number | undefined): end is number =>
    end !== undefined && (Math.abs(end - usual) <= FARTHEST * size || Math.abs(end) === 1);
  const lowest =
    above === undefined ? min : type === 'int' ? Math.floor(above) + 1 : above + (usual - above) / 4;
  const [low, high] = [
    isNear(lowest) ? lowest : usual === 0 ? 0 : usual - size / 2,
    isNear(max) ? max : usual + size / 2,
  ];
  return type === 'int'
    ? [Math.ceil(low), Math.min(max ?? Infinity, Math.ceil(high))]
    : [low, Math.min(max ?? Infinity, high)];
}

/** @param most for a parameter that sets the model's size: the largest to try. It then shrinks to its least */
export function anyParam(declared: Param, most?: number): Arbitrary<ParamValue> {
  const { type, default: usual, choices = [] } = declared;
  if (type === 'text') return fc.constant(usual);
  if (type === 'boolean' || type === 'choice')
    return fc.constantFrom(
      usual,
      ...(type === 'choice' ? choices : [true, false]).filter((value) => value !== usual),
    );
  const [min, max] = rangeOf(declared);
  if (most === undefined) return numberIn(min, max, type === 'int', usual as number, [0, 1]);
  const { above = 0 } = declared;
  const from = Math.min(
    most,
    declared.min ?? (type === 'int' ? Math.floor(above) + 1 : above + (most - above) / 4),
  );
  return numberIn(from, most, type === 'int', from, [1, 2]);
}

/** Values for a model's parameters, within their ranges. Each keeps its default about half of the time. */
export function anyParams<P extends Params>({ params }: { readonly params: P }): Arbitrary<ParamValues<P>> {
  return varied(params, {}) as Arbitrary<ParamValues<P>>;
}

/** @param sizes the largest value to try, for each parameter that sets the model's size */
export function varied(
  params: Params,
  sizes: Readonly<Record<string, number>>,
): Arbitrary<Record<string, ParamValue>> {
  const entries = Object.entries(params).map(([name, declared]) => [
    name,
    Object.hasOwn(sizes, name)
      ? anyParam(declared, sizes[name])
      : fc.oneof({ withCrossShrink: true }, fc.constant(declared.default), anyParam(declared)),
  ]);
  return fc.record(Object.fromEntries(entries), { noNullPrototype: true }) as Arbitrary<
    Record<string, ParamValue>
  >;
}
