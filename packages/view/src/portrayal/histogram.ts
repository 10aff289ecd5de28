/** How many agents have which values, as plain data. */
export interface Histogram {
  readonly label: string;
  /** The bars are of equal width, and lie side by side from `min` to `max`. Those of categories lie at 0, 1, 2 and so on. */
  readonly min: number;
  readonly max: number;
  readonly counts: Float64Array;
  readonly categories?: readonly string[];
}
