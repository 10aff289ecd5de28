import { type Field, InputError } from '@morula/ecs-core';
import { checkFunction, checkNumber, Field as FieldClass, show } from '@morula/ecs-core/internal';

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
  /** A field whose values for the two agents `force` and `energy` are handed; without it they get 0. It must not matter which comes first. */
  readonly type?: Field<AgentType>;
  /** The energy of the pair, which is 0 at the end of the range. Only `Push.energy` needs it. */
  energy?(distance: number, contact: number, type: AgentType, otherType: AgentType): number;
  /** A smaller distance counts as this one. */
  readonly minDistance?: number;
}

/** The distance at which a law is asked about two agents on one spot. It keeps the quotient of a force and a distance finite. */
export const TINY_DISTANCE = 1e-100;

export function checkType(type: unknown): void {
  if (type === undefined) return;
  if (!(type instanceof FieldClass))
    throw new InputError(`The type of a pair law is a field, such as Tissue.fate, and not ${show(type)}.`);
  if (['vec', 'ref', 'data'].includes(type.layout.type))
    throw new InputError(
      `The type of a pair law holds labels, numbers or flags, but '${type.name}' is of type ${type.layout.type}.`,
    );
}

/** Returns its range, and its least distance. */
export function checkLaw(law: PairLaw): { range: number; least: number } {
  // oxlint-disable-next-line typescript/unbound-method
  checkFunction('The force of a pair law', law?.force);
  checkType(law.type);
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
  /** No force among some agents is stronger than this. */
  readonly strongest: (kernel: LawKernel, agents: { largestRadius(): number }) => number;
  /** The same force. It captures nothing, so equations that get it as an input can use threads. */
  readonly force: (kernel: LawKernel, distance: number, contact: number, range: number) => number;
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
