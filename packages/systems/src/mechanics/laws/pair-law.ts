import type { Field } from '@morula/ecs-core';
import { checkFunction, checkNumber } from '@morula/ecs-core/extend';

export type AgentType = number | string | boolean;

/**
 * A force between two spheres, along the line of their centers. `contact` is the sum of their radii. Any object
 * of this form is a law; in `push`, only `harmonic` and `repulsionAdhesion` use SIMD and threads.
 */
export interface PairLaw {
  /** It acts while the distance is less than this many times the contact. */
  readonly range: number;
  /** Positive for repulsion. */
  force(distance: number, contact: number, type: AgentType, otherType: AgentType): number;
  /** A field whose values for the two agents `force` and `energy` are handed. It must not matter which comes first. */
  readonly type?: Field<AgentType>;
  /** The energy of the pair, which is 0 at the end of the range. Only `Push.energy` needs it. */
  energy?(distance: number, contact: number, type: AgentType, otherType: AgentType): number;
  /** A smaller distance counts as this one. */
  readonly minDistance?: number;
}

/** Returns its range, and its least distance. */
export function checkLaw(law: PairLaw): { range: number; least: number } {
  // oxlint-disable-next-line typescript/unbound-method
  checkFunction('The force of a pair law', law?.force);
  return {
    range: checkNumber('The range of a pair law', law.range, { above: 0 }),
    least: checkNumber('The minDistance of a pair law', law.minDistance ?? 0, { min: 0 }),
  };
}

/** The number of the SIMD kernel that computes a law's force, and its two constants. */
export interface LawKernel {
  readonly law: number;
  readonly a: number;
  readonly b: number;
}

// Kept beside the laws, so that a copy with another force, `{ ...law, force }`, does not inherit the kernel.
const kernels = new WeakMap<PairLaw, LawKernel>();

export function withKernel(kernel: LawKernel, law: PairLaw): PairLaw {
  kernels.set(law, kernel);
  return Object.freeze(law);
}

export function kernelOf(law: PairLaw): LawKernel | undefined {
  return kernels.get(law);
}
