import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { component, f64, model, rule, simulate } from 'morula';
import { history, resume } from 'morula/analysis';
import { historyFile, readCheckpoint, saveCheckpoint } from 'morula/analysis/node';
import { describe, expect, it } from 'vitest';
import { scratch } from '../../../test/support/folders.js';

const Walker = component('Walker', { x: f64 });
const walk = model({
  dt: 0.1,
  setup(sim) {
    sim.schedule(rule('walk', [Walker], (me, { random }) => void (me.x += random.uniform()))());
    sim.populate(() => sim.agents(Walker).spawnMany(2));
  },
});
const begin = (seed = 1) => simulate(walk, { seed, threads: 1 });
const digestOf = (from) => simulate(walk, { from }).digest();
const stepsOf = ({ moments }) => moments.map(({ step }) => step);

function digestAt(steps) {
  const sim = begin();
  sim.run({ steps });
  return sim.digest();
}

describe('a history', () => {
  it('in memory keeps the latest states, as copies, by place, step or time', () => {
    const sim = begin();
    const past = history(sim, { every: 3, keep: 3 });
    sim.run({ steps: 10 });
    past.load(0).agents.kinds[0].fields.x.fill(0);
    expect(stepsOf(past)).toEqual([3, 6, 9]);
    expect([{ time: 0.3 }, { step: 6 }, -1].map((which) => digestOf(past.load(which)))).toEqual(
      [3, 6, 9].map(digestAt),
    );
    expect(() => past.load({ step: 0 })).toThrow(/no state at step 0. It has 3, from step 3 to 9/);
    past.close();
    sim.run({ steps: 3 });
    past.record();
    expect(stepsOf(past)).toEqual([6, 9, 13]);
  });

  it('in a file is read later, and only its own run adds to it', () => {
    const at = scratch();
    const path = at('new/past');
    const sim = begin();
    history(sim, { every: 2, to: historyFile(path) });
    sim.run({ steps: 3 });
    saveCheckpoint(sim, at('state'));
    const resumed = resume(walk, readCheckpoint(at('state')));
    history(resumed, { every: 2, to: historyFile(path) });
    resumed.run({ steps: 2 });
    expect(() => history(begin(), { every: 2, to: historyFile(path) })).toThrow(/another run/);
    expect([0, 1, -1].map((k) => digestOf(historyFile(path).load(k)))).toEqual([0, 2, 4].map(digestAt));
    expect(() => readCheckpoint(path)).toThrow(/historyFile/);
    expect(() => historyFile(at('state'))).toThrow(/a checkpoint, not a history/);
    history(begin(2), { every: 2, to: historyFile(path, { overwrite: true }) });
    expect(stepsOf(historyFile(path))).toEqual([0]);
  });

  it('that a crash has cut off anywhere keeps its whole states, and takes more', () => {
    const path = scratch()('past');
    const sim = begin();
    const past = history(sim, { to: historyFile(path) });
    const ends = [0, 1].map(() => (past.record(), sim.step(), statSync(path).size));
    const bytes = readFileSync(path);
    // Each length in and near the heads, and a sample of the rest.
    const isTried = (length) =>
      length % 29 === 0 || [0, ...ends].some((end) => length >= end - 2 && length < end + 180);
    for (let length = 0; length <= bytes.length; length++) {
      if (!isTried(length)) continue;
      writeFileSync(path, bytes.subarray(0, length));
      const whole = [0, 1].filter((step) => ends[step] <= length);
      expect(stepsOf(historyFile(path))).toEqual(whole);
      if (length % 29 !== 0) continue;
      history(sim, { to: historyFile(path) }).record();
      expect(stepsOf(historyFile(path))).toEqual([...whole, 2]);
      expect(digestOf(historyFile(path).load(-1))).toBe(sim.digest());
    }
  });

  it('refuses an altered state, and loads the others', () => {
    const path = scratch()('past');
    const sim = begin();
    history(sim, { every: 1, to: historyFile(path) });
    sim.step();
    const bytes = readFileSync(path);
    bytes[bytes.length - 9] ^= 1;
    writeFileSync(path, bytes);
    expect(() => historyFile(path).load(1)).toThrow(/State 1 .* altered/);
    expect(digestOf(historyFile(path).load(0))).toBe(digestAt(0));
  });
});
