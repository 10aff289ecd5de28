import fc, { type Arbitrary } from 'fast-check';

/** Reals lie on a grid of this many steps, so that they print short, shrink to round ones, and often coincide. */
const STEPS = 1024;

/**
 * A number in a range, and one time in three one of its ends or another of the edges that lie in it. It shrinks to `simplest`.
 * Both ends must be finite.
 */
export function numberIn(
  min: number,
  max: number,
  whole: boolean,
  simplest: number,
  edges: readonly number[] = [],
): Arbitrary<number> {
  const home = Math.min(Math.max(simplest, min), max);
  const special = [...new Set([home, min, max, ...edges])].filter((value) => value >= min && value <= max);
  const step = whole ? 1 : 10 ** Math.floor(Math.log10((max - min || 1) / STEPS));
  const steps = fc.integer({
    min: Math.ceil((min - home) / step) || 0,
    max: Math.floor((max - home) / step),
  });
  const between = steps.map((count) =>
    whole
      ? home + count
      : count === 0
        ? home
        : Math.min(Math.max(Number((home + count * step).toPrecision(12)), min), max),
  );
  return fc.oneof(
    { withCrossShrink: true },
    { arbitrary: between, weight: 2 },
    { arbitrary: fc.constantFrom(...special), weight: 1 },
  );
}
