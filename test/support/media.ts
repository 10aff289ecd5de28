import { explain, model, simulate } from 'morula';
import { field } from 'morula/spaces';
import { expect } from 'vitest';
import { outcomeOf } from '../compiler/grammar-outcome.js';

export const AXES = ['x', 'y', 'z'];

/** A field alone in a simulation. `declare(u, sim)` gives the schedule. */
export function mediumWith(options, declare = () => [], dt = 1) {
  const definition = model({
    dt,
    setup(sim) {
      const u = sim.add(field('u', options));
      sim.schedule(...[declare(u, sim)].flat());
      return u;
    },
  });
  const sim = simulate(definition, { seed: 1, threads: 1 });
  return { sim, u: sim.parts };
}

/** The largest size of `error(site, center)`. */
export function worst({ medium }, error) {
  let most = 0;
  for (let site = 0; site < medium.size; site++)
    most = Math.max(most, Math.abs(error(site, medium.center(site))));
  return most;
}

/** The order of convergence, from the errors at n and 2n voxels. */
export const orderOf = (errorAt, n) => Math.log2(errorAt(n) / errorAt(2 * n));

/** Runs a model plain, compiled and on two threads, and returns the outcome that all must have. */
export function expectSameEverywhere(definition) {
  const { outcome } = outcomeOf(definition, { rules: 'plain' });
  const compiled = outcomeOf(definition, {});
  const threaded = outcomeOf(definition, { threads: 2, forceThreads: true });
  expect(compiled.outcome).toEqual(outcome);
  expect(threaded.outcome).toEqual(outcome);
  return { ...outcome, report: compiled.report, chunks: threaded.chunks };
}

/** The same for a simultaneous rule that must need nothing of the main thread. */
export function expectThreaded(definition) {
  const { error, digests, report, chunks } = expectSameEverywhere(definition);
  expect(error).toBeUndefined();
  expect(report).toEqual({ simultaneous: true, compiled: true, threaded: true, unportable: [] });
  expect(chunks.filter((count) => count > 0)).toHaveLength(2);
  return digests;
}

export const rulesOf = (sim) => explain(sim).flatMap(({ rule }) => rule ?? []);
