/**
 * A force between two spheres, along the line of their centers. `contact` is the sum of their radii. Any object
 * of this form is a law; without `kernel` it runs in JavaScript, on one thread.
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
  /** The number of the SIMD kernel that computes the same force, and its two constants. */
  readonly kernel?: { readonly law: number; readonly a: number; readonly b: number };
}
