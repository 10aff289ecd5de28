import type { Stage } from '@morula/ecs-core/internal';

/** One step of a system of equations. The variables of all its agents and sites lie in one array. */
export interface Step {
  /** The length of every array here. */
  readonly size: number;
  /** Where the step starts, and how long it is. */
  readonly time: number;
  readonly length: number;
  /** The variables at the start, with their rates there and the amplitudes of their noise. Leave them as they are. */
  readonly start: Float64Array;
  readonly rates: Float64Array;
  readonly amplitudes: Float64Array;
  /** The increments of the noise over this step, which have the variance `length`. */
  readonly wiener: Float64Array;
  /** To fill: the variables at the end, and for an adaptive integrator an estimate of their errors. */
  readonly end: Float64Array;
  readonly error: Float64Array;
  /** The power of the length by which that estimate falls. An adaptive integrator sets it. */
  errorOrder: number;
  /** Numbers that last from step to step, and are saved with the simulation. They start at 0. */
  readonly memory: Float64Array;
  /** Computes the rates, and if asked the amplitudes, for any values of the variables. */
  evaluate(time: number, state: Float64Array, rates: Float64Array, amplitudes?: Float64Array): void;
  /** As the last evaluation of a step, this gives the rates at `end`, which the next step then starts from. */
  evaluateEnd(): Float64Array;
  /** For `interpolate`: the variables after a shorter step from the same start. */
  retake(integrator: Integrator, fraction: number, out: Float64Array): void;
  /** An array for the integrator's own use: the same one for the same number. */
  work(index: number): Float64Array;
}

/** A method for `solve`. Any object of this form is one. */
export interface Integrator {
  readonly name: string;
  /** How it reads noise. Without this it is refused any. */
  readonly noise?: 'ito' | 'stratonovich';
  /** Whether it estimates its error, so that its steps can follow the tolerances. */
  readonly adaptive?: boolean;
  /** The same method as a table, with which a GPU can use it. The increment of a stage is length × rates + amplitudes × wiener. */
  readonly stages?: readonly Stage[];
  step(step: Step): void;
  /** The variables at a fraction of the step just taken. Without this, a shorter step finds them; with noise, a straight line. */
  interpolate?(step: Step, fraction: number, out: Float64Array): void;
}

/** A method for `move`: x += dt (now × v - before × the v of the last step). */
export interface Multistep {
  /** Whether it uses the last step's velocity, which agents then keep in `PreviousVelocity`. */
  readonly remembers: boolean;
  /** @param ratio this step's length over the last one's */
  weights(ratio: number): { readonly now: number; readonly before: number };
}

/** out = base + factor × vector. */
export function addScaled(out: Float64Array, base: Float64Array, factor: number, vector: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] = base[i] + factor * vector[i];
}

/** out = base + factor × the sum of weights[k] × vectors[k]. */
export function combine(
  out: Float64Array,
  base: Float64Array | null,
  factor: number,
  weights: readonly number[],
  vectors: readonly Float64Array[],
): void {
  if (base === null) out.fill(0);
  for (let k = 0; k < weights.length; k++)
    if (k === 0 || weights[k] !== 0)
      addScaled(out, (k === 0 && base) || out, factor * weights[k], vectors[k]);
}
