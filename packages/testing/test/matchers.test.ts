import { component, f64, InputError, invariant, rule } from 'morula';
import { CheckError, matchers, recordGolden } from 'morula/testing';
import { expect, test } from 'vitest';
import { herd } from './herd.js';

expect.extend(matchers);

const sample = Array.from({ length: 100 }, (_, k) => k / 100);
const golden = recordGolden(herd(), { seed: 1 });

test.each([
  ['toHaveMean', sample, 0.5, 0.9, /standard errors below/],
  ['toHaveDistribution', sample, (x) => Math.max(0, x), (x) => x ** 4, /where the distribution has/],
  ['toFitChances', [100, 100], [0.5, 0.5], [0.2, 0.8], /do not fit/],
  ['toBeDistributedLike', sample, sample.toReversed(), sample.map((x) => x + 1), /samples differ/],
  ['toMatchGolden', herd(), golden, recordGolden(herd({ stop: 3 }), { seed: 1 }), /goes on after/],
])('%s works both ways, and bad input fails both ways', (name, subject, right, wrong, message) => {
  // oxlint-disable-next-line vitest/valid-expect -- the matcher is chosen by name
  const [is, isNot] = [expect(subject), expect(subject).not];
  is[name](right);
  isNot[name](wrong);
  expect(() => is[name](wrong)).toThrow(message);
  expect(() => isNot[name](right)).toThrow(/not to .* no difference was found/);
  expect(() => is[name](undefined)).toThrow(InputError);
  expect(() => isNot[name](undefined)).toThrow(InputError);
});

test('toPassChecks works both ways, and a check of nothing fails both ways', () => {
  const Tank = component('Tank', { level: f64 });
  const leak = rule('leak', [Tank], (me, { loss }) => void (me.level -= loss));
  const tanks = (loss) => (sim) => {
    if (loss !== undefined) sim.schedule(leak({ loss }));
    sim.populate(() => sim.agents(Tank).spawnMany(2));
    sim.assert(invariant.conserved(Tank.level));
  };
  const options = { seed: 1, runs: 2 };
  expect(tanks(0)).toPassChecks(options);
  expect(tanks(1)).not.toPassChecks(options);
  expect(() => expect(tanks(1)).toPassChecks(options)).toThrow(/'leak' breaks/);
  expect(() => expect(tanks()).toPassChecks(options)).toThrow(CheckError);
  expect(() => expect(tanks()).not.toPassChecks(options)).toThrow(CheckError);
});

test('options reach the assertion', () => {
  expect(sample).toHaveMean(0.6);
  expect(sample).not.toHaveMean(0.6, { falseAlarms: 0.01 });
});
