/** Part of a problem's variables: `width` of them for each of `count` agents or sites. Variable v of member k is at offset + v × count + k. */
export interface Layout {
  readonly offset: number;
  readonly count: number;
  readonly width: number;
  /** For the sites of a medium: its shape, and for each axis whether any of the fields is periodic. */
  readonly lattice?: { readonly shape: readonly number[]; readonly wraps: readonly boolean[] };
}

/** A system of equations, as a solver sees it. */
export interface Problem {
  readonly layouts: readonly Layout[];
  readonly noisy: boolean;
  readonly hasEvents: boolean;
  /** The highest trigger in the last evaluation. An event is due when that is at least 0. */
  readonly trigger: number;
  /** `state` is finite. */
  evaluate(
    time: number,
    state: Float64Array,
    rates: Float64Array,
    amplitudes: Float64Array | undefined,
  ): void;
  /** Throws for a trigger that was NaN in the last evaluation. */
  checkTriggers(time: number): void;
  /** Gives each variable with noise a normal draw with this standard deviation, and leaves the others. */
  drawNoise(sd: number, out: Float64Array): void;
  /** The name of a variable, for an error that is about to be thrown. It also blames its agent or site. */
  blame(index: number): string;
}
