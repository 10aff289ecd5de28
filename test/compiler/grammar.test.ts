import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { functionFrom, outcomeOf } from './grammar-outcome.js';
import type { Need } from './grammar-productions.js';
import { ruleAround, statementsFrom } from './grammar-source.js';
import { SEAS, type Setting, TOWNS, worldWith } from './grammar-world.js';

/** GRAMMAR_SCALE multiplies the number of rules, for a longer search. */
const SCALE = Number(process.env.GRAMMAR_SCALE ?? 1);

const sometimes = (inTen: number) => fc.nat(9).map((draw) => draw >= 10 - inTen);

function cases(forSites: boolean, orders: readonly Setting['order'][]) {
  const parts = fc.record({
    tape: fc.array(fc.nat(99_999), { minLength: 500, maxLength: 500 }),
    town: fc.constantFrom(...(Object.keys(TOWNS) as Setting['town'][])),
    sea: fc.constantFrom(...(Object.keys(SEAS) as Setting['sea'][])),
    capacity: fc.constantFrom(Infinity, 1, 2),
    order: fc.constantFrom(...orders),
    listener: fc.constantFrom('nobody', 'hook', 'stream', 'bitecs'),
    bags: sometimes(4),
    handles: sometimes(3),
    life: sometimes(4),
    draws: sometimes(6),
    risk: sometimes(2),
  });
  return fc.noBias(parts).map(({ tape, handles, life, draws, risk, ...rest }) => {
    const setting: Setting = { ...rest, forSites };
    const writesAll = setting.order !== 'simultaneous';
    const needs: Record<Need, boolean> = {
      nothing: true,
      handles,
      life,
      draws,
      risk,
      bags: setting.bags,
      grid: ['moore', 'torus', 'hexagons'].includes(setting.town),
      writesAll,
      writesSelf: writesAll || !forSites,
      writesSite: writesAll || forSites,
    };
    const allowed = new Set((Object.keys(needs) as Need[]).filter((need) => needs[need]));
    return { setting, source: ruleAround(statementsFrom(tape, allowed), forSites) };
  });
}

function expectAgreement(forSites: boolean, orders: readonly Setting['order'][], runs: number, options = {}) {
  const numRuns = Math.ceil(runs * SCALE);
  const tally = { finished: 0, changed: 0, onWorkers: 0 };
  fc.assert(
    fc.property(cases(forSites, orders), ({ setting, source }) => {
      const definition = worldWith(functionFrom(source), setting);
      const plain = outcomeOf(definition, { rules: 'plain' });
      const compiled = outcomeOf(definition, options);
      expect(plain.report.compiled).toBe(false);
      expect(compiled.report.whyPlain).toBeUndefined();
      expect(compiled.report.compiled).toBe(true);
      expect(compiled.outcome).toEqual(plain.outcome);
      if (compiled.chunks.length > 1 && compiled.chunks.every((count) => count > 0)) tally.onWorkers++;
      if (plain.outcome.error) return;
      tally.finished++;
      // The clock is in the digest, so a change shows only against a rule without the generated statements.
      const idle = outcomeOf(
        worldWith(functionFrom(ruleAround('', forSites)), setting),
        { rules: 'plain' },
        1,
      );
      if (idle.outcome.digests[1] !== plain.outcome.digests[1]) tally.changed++;
    }),
    { numRuns },
  );
  expect(tally.changed / numRuns).toBeGreaterThan(0.6);
  expect(tally.finished / numRuns).toBeLessThan(0.98);
  return tally.onWorkers / numRuns;
}

describe(
  'a generated rule gives the same digests and errors compiled as plain',
  { timeout: 120_000 * Math.max(1, SCALE) },
  () => {
    it('for agents in sequence', () => {
      expectAgreement(false, ['birth', 'random', 'key'], 240);
    });

    it('for agents simultaneously', () => {
      expectAgreement(false, ['simultaneous'], 120);
    });

    it('for sites', () => {
      expectAgreement(true, ['simultaneous', 'index', 'random'], 100);
    });

    it.each([
      ['agents', false],
      ['sites', true],
    ])('for %s on three threads', (_, forSites) => {
      const onWorkers = expectAgreement(forSites, ['simultaneous'], 40, { threads: 3, forceThreads: true });
      expect(onWorkers).toBeGreaterThan(0.4);
    });
  },
);
