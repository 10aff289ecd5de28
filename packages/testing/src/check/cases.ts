import { type Model, type ParamValue, simulate } from '@morula/ecs-core';
import fc, { type Arbitrary } from 'fast-check';
import { varied } from '../generators/params.js';
import { anyChanges, anyWorld, type WorldOptions } from '../generators/worlds.js';
import type { Case } from '../runs/outcomes.js';
import type { Settings } from './options.js';
import { footprintOf, sizesOf, SMALL } from './sizes.js';

const [MOST_TICKS, MOST_EVENTS, MOST_ALONE] = [60, 300, 6];
/** A model with no more agents and sites than these is also tried as it comes. */
const MODEST = [2000, 20_000];

export interface Cases {
  readonly arbitrary: Arbitrary<Case>;
  /** To try before any other. */
  readonly first: readonly Case[];
  readonly sizes: Readonly<Record<string, number>>;
}

export function casesOf(model: Model, settings: Settings): Cases {
  const { agents, changes, limits } = settings;
  const fixed = settings.params as Record<string, ParamValue>;
  const usual = agents
    ? MOST_ALONE * (changes ? 2 : 1)
    : model.ticks === false
      ? MOST_EVENTS
      : Math.min(MOST_TICKS, model.steps || Infinity);
  const steps = settings.steps ?? usual;
  const sizes = sizesOf(model, fixed, limits.memoryMB);
  const free = Object.fromEntries(Object.entries(model.params).filter(([name]) => !(name in fixed)));
  const changed = (params: Record<string, ParamValue>): Record<string, ParamValue> =>
    Object.fromEntries(
      Object.entries({ ...params, ...fixed }).filter(([name, value]) => value !== model.params[name].default),
    );
  const plain = fc.record(
    {
      params: varied(free, sizes).map(changed),
      steps: fc.integer({ min: 1, max: steps }),
      seed: fc.integer({ min: 1, max: 99_999 }),
    },
    { noNullPrototype: true },
  );
  if (!agents) {
    const first = [{ params: changed(sizes), steps, seed: 1 }];
    const full = Object.keys(sizes).length > 0 ? footprintOf(model, fixed, limits.memoryMB) : undefined;
    if (full?.every((count, k) => count <= MODEST[k])) {
      // The larger it is, the fewer steps it takes, so that it leaves time for the other cases.
      const times = Math.max(1, ...full.map((count, k) => count / SMALL[k]));
      first.push({ params: changed({}), steps: Math.ceil(steps / times), seed: 1 });
    }
    return { arbitrary: plain, first, sizes };
  }
  const options = settings as WorldOptions;
  // Bad options must be refused as such, and not taken for the model's refusal of a case.
  anyWorld(simulate(model, { params: { ...sizes, ...fixed }, seed: 1, threads: 1 }), options);
  const arbitrary = plain.chain((input): Arbitrary<Case> => {
    if (!footprintOf(model, input.params, limits.memoryMB)?.every(Number.isFinite)) return fc.constant(input);
    const sim = simulate(model, { params: input.params, seed: input.seed, threads: 1 });
    return fc
      .record({ world: anyWorld(sim, options), ...(changes && { changes: anyChanges(sim, options) }) })
      .map((more) => ({ ...input, ...more }));
  });
  return { arbitrary, first: [], sizes };
}
