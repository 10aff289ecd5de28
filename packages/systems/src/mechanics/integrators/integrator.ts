/** A rule for one step of overdamped motion: x += dt (now × v - before × the v of the last step). */
export interface Integrator {
  /** Whether it uses the last step's velocity, which agents then keep in `PreviousVelocity`. */
  readonly remembers: boolean;
  /** @param ratio this step's length over the last one's */
  weights(ratio: number): { readonly now: number; readonly before: number };
}
