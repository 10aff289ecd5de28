import { InputError, model, simulate } from 'morula';
import { assertAlike, assertMean, ensemble } from 'morula/testing';
import { expect, test } from 'vitest';
import { herd } from './herd.js';

test('an ensemble has the true mean, is like another, and unlike one with other parameters', () => {
  const first = ensemble(herd(), { repeats: 60, seed: 1 });
  const second = ensemble(herd(), { repeats: 60, seed: 2 });
  assertMean(first.mass, 18, { variance: 3 });
  assertAlike(first, second);
  expect(new Set([...first.mass, ...second.mass]).size).toBe(120);
  const fatter = ensemble(herd(), { repeats: 60, seed: 3, params: { gain: 1.3 } });
  expect(() => assertAlike(first, fatter)).toThrow(/samples of 'mass' differ/);
});

test('a run can be replayed from its seed, and ends where it is told', () => {
  const sim = simulate(herd(), { seed: '5/2' });
  sim.run({ steps: 4 });
  expect(ensemble(herd(), { repeats: 3, seed: 5, steps: 4 }).mass[2]).toBe(sim.metrics().mass);
  expect(ensemble(herd(), { repeats: 2, seed: 5, until: 6 }).ended).toEqual([6, 6]);
});

test('a run that fails is named by its seed', () => {
  const broken = herd({ meddle: () => JSON.parse('') });
  expect(() => ensemble(broken, { repeats: 2, seed: 5 })).toThrow(/seed '5\/0' failed: System 'meddle'/);
});

test.each([
  [herd(), { repeats: 0, seed: 1 }],
  [herd(), { repeats: 2 }],
  [herd(), { repeats: 2, seed: 1, params: { gian: 1 } }],
  [model({ setup() {} }), { repeats: 2, seed: 1, steps: 1 }],
])('wrong options, and a model without metrics, are refused: %#', (definition, options) => {
  expect(() => ensemble(definition, options)).toThrow(InputError);
});
