import fc from 'fast-check';
import { RunError, simulate } from 'morula';
import { describe, expect, it } from 'vitest';
import { functionFrom } from '../compiler/grammar-outcome.js';
import { statementsFrom } from '../compiler/grammar-source.js';
import { backend } from '../support/gpu.js';
import * as grammar from './whole-grammar.js';
import { ruleAround, TOWNS, worldWith } from './whole-world.js';

/** GRAMMAR_SCALE multiplies the number of rules, for a longer search. */
const SCALE = Number(process.env.GRAMMAR_SCALE ?? 1);

const sometimes = (inTen) => fc.nat(9).map((draw) => draw >= 10 - inTen);

function cases(forSites) {
  const parts = fc.record({
    tape: fc.array(fc.nat(99_999), { minLength: 150, maxLength: 150 }),
    town: fc.constantFrom(...Object.keys(TOWNS)),
    capacity: fc.constantFrom(Infinity, 1, 2),
    life: sometimes(4),
    draws: sometimes(5),
    risk: sometimes(2),
  });
  return fc.noBias(parts).map(({ tape, town, capacity, ...chosen }) => {
    const needs = {
      ...chosen,
      nothing: true,
      grid: town !== 'network',
      writesSelf: !forSites,
      writesSite: forSites,
    };
    const allowed = new Set(Object.keys(needs).filter((need) => needs[need]));
    return {
      setting: { town, capacity, forSites },
      source: ruleAround(statementsFrom(tape, allowed, grammar, 3), forSites),
    };
  });
}

/** Of several turns that fail, a GPU may name any. */
async function outcomeOf(definition, options) {
  const sim = simulate(definition, { seed: 1, threads: 1, ...options });
  const digests = [];
  let failure;
  try {
    for (let step = 0; step < 3; step++) {
      await sim.runAsync({ steps: 1 });
      await sim.download();
      digests.push(sim.digest());
    }
  } catch (error) {
    if (!(error instanceof RunError)) throw error;
    failure = error;
  }
  const { onDevice } = sim.backend;
  sim.dispose();
  return { outcome: { digests, system: failure?.place.system }, message: failure?.message, onDevice };
}

describe.skipIf(!backend)(
  'a generated rule on whole numbers gives the same digests on a GPU',
  { timeout: 120_000 * SCALE },
  () => {
    it.each([
      ['agents', false, 14],
      ['sites', true, 6],
    ])('for %s', async (_, forSites, runs) => {
      const numRuns = Math.ceil(runs * SCALE);
      let onGpu = 0;
      const property = fc.asyncProperty(cases(forSites), async ({ setting, source }) => {
        const definition = worldWith(functionFrom(source), setting);
        const [plain, own] = [
          await outcomeOf(definition, { rules: 'plain' }),
          await outcomeOf(definition, { backend }),
        ];
        expect(own.outcome, own.message ?? plain.message).toEqual(plain.outcome);
        onGpu += own.onDevice.length;
      });
      await fc.assert(property, { numRuns, endOnFailure: true });
      expect(onGpu / numRuns).toBeGreaterThan(0.6);
    });
  },
);
