import { checkChoice, checkName } from '../errors/checks.js';
import type { Engine } from '../simulation/part.js';
import type { Quantity } from './quantities.js';

/** What is wrong, as a sentence without its first capital, and the ids of the agents at fault. */
export interface Breach {
  readonly problem: string;
  readonly agents?: readonly number[];
}

/** For each kind of `invariant`. */
export interface InvariantOptions {
  /** The default is made from that of its field. */
  readonly name?: string;
  /** With `'step'` it may be broken between the systems of a tick. The default is `'system'`. */
  readonly after?: 'system' | 'step';
}

/** Something that holds throughout a run. Declare it with `sim.assert`. */
export interface Invariant {
  readonly kind: 'invariant';
  readonly name: string;
  readonly after: 'system' | 'step';
  /** @internal For generators, which then keep to them. */
  readonly bounds?: { readonly quantity: Quantity; readonly min: number; readonly max: number };
  /** @internal Takes the present state as its start, and returns the test to make from then on. */
  watch(engine: Engine): () => Breach | undefined;
}

export const COMMON = ['name', 'after'] as const;

/** For those who write invariants of their own. */
export function invariantOf(
  name: string,
  { after = 'system' }: InvariantOptions,
  watch: (engine: Engine) => () => Breach | undefined,
): Invariant {
  return {
    kind: 'invariant',
    name: checkName('An invariant', name),
    after: checkChoice('The option after', after, ['system', 'step']),
    watch,
  };
}
