import { event, InputError, model, simulate } from 'morula';
import { assertGolden, MismatchError, recordGolden } from 'morula/testing';
import { expect, test } from 'vitest';
import { herd } from './herd.js';

const saved = (definition, options) => JSON.parse(JSON.stringify(recordGolden(definition, options)));
const golden = saved(herd(), { seed: 1, params: { gain: 2 } });

test('a record matches after JSON, is small, and is renewed from its own options', () => {
  assertGolden(herd(), golden);
  expect(JSON.stringify(golden).length).toBeLessThan(2000);
  expect(recordGolden(herd(), golden.options)).toEqual(golden);
});

test.each([
  ['field Animal.age', ({ animals }) => ([...animals][1].age = Number.MIN_VALUE)],
  ['state Weather.rain', ({ weather }) => (weather.rain = 1)],
  ['part [^,]*eaten[^,]*', ({ eaten }) => eaten.add(1)],
  ['system meddle', ({ random }) => random.uniform()],
  ['population, field Animal.mass, field Animal.age', ({ animals }) => animals.spawn()],
  [
    'population, field Animal.mass \\(gone\\), field Animal.age \\(gone\\)',
    ({ animals }) => Array.from(animals).forEach((animal) => animal.remove()),
  ],
])('the first step that differs is named, with %s alone', (pieces, meddle) => {
  const compare = () => assertGolden(herd({ meddle }), golden);
  expect(compare).toThrow(MismatchError);
  expect(compare).toThrow(new RegExp(`at step 8, in ${pieces}\\. They agree at step 7\\. .*recordGolden`));
});

test('a difference is reported before a later crash', () => {
  const broken = herd({ meddle: () => JSON.parse('') });
  const other = { ...golden, options: { seed: 1 } };
  expect(() => assertGolden(broken, other)).toThrow(
    'at step 0, in parameter gain. That is the starting state.',
  );
});

test.each([
  [{ every: 5 }, [0, 5, 10, 12]],
  [{ every: 5, steps: 10 }, [0, 5, 10]],
  [{ every: 5, until: 14.5 }, [0, 5, 10, 14]],
  [{ steps: 0 }, [0]],
])('with %o, the start and the end are recorded', (options, steps) => {
  const record = saved(herd(), { seed: 1, ...options });
  expect(record.steps).toEqual(steps);
  assertGolden(herd(), record);
});

test.each([1, 5])('a run that ends sooner or later differs, recorded every %i steps', (every) => {
  const record = saved(herd({ stop: 9 }), { seed: 1, every });
  expect(() => assertGolden(herd({ stop: 6 }), record)).toThrow(
    'ends at step 6, and its golden record at step 9',
  );
  expect(() => assertGolden(herd(), record)).toThrow('goes on after step 9');
});

test('a model without ticks is recorded up to its last event', () => {
  const arrivals = (rate) =>
    model({
      ticks: false,
      duration: 20,
      setup(sim) {
        const arrive = sim.add(event('arrive', ({ random }) => arrive.after(random.exponential(rate))));
        sim.populate(() => arrive.now());
      },
    });
  const record = saved(arrivals(1), { seed: 1, every: 4 });
  const sim = simulate(arrivals(1), { seed: 1 });
  sim.run();
  expect(record.steps.at(-1)).toBe(sim.steps);
  assertGolden(arrivals(1), record);
  expect(() => assertGolden(arrivals(1.01), record)).toThrow(/at step 4, in clock/);
});

test.each([
  [() => assertGolden(herd(), undefined), /what recordGolden\(\) gives/],
  [() => assertGolden(herd(), JSON.stringify(golden)), /JSON.parse/],
  [() => assertGolden(herd(), { ...golden, format: 2 }), /format 2/],
  [() => assertGolden(herd(), { ...golden, digests: {} }), /damaged/],
  [() => assertGolden(herd(), { ...golden, steps: [] }), /damaged/],
  [() => recordGolden(herd(), {}), /A seed must be/],
  [() => recordGolden(herd(), { seed: 1, every: 0 }), /every must be/],
  [() => recordGolden(herd(), { seed: 1, until: () => true }), /cannot hold a condition/],
  [() => recordGolden(model({ setup() {} }), { seed: 1 }), /no length/],
])('bad input is refused: %#', (call, message) => {
  expect(call).toThrow(InputError);
  expect(call).toThrow(message);
});
