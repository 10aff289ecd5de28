/**
 * A force between two spheres, along the line of their centers. `contact` is the sum of their radii. Any object
 * of this form is a law; all but the built-in ones run in JavaScript, on one thread.
 */
export interface PairLaw {
  /** It acts while the distance is less than this many times the contact. */
  readonly range: number;
  /** Positive for repulsion. */
  force(distance: number, contact: number): number;
  /** The energy of the pair, which is 0 at the end of the range. Only `Push.energy` needs it. */
  energy?(distance: number, contact: number): number;
  /** A smaller distance counts as this one. */
  readonly minDistance?: number;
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
