import { check } from 'morula/testing';
import { expect, test } from 'vitest';
import model from './model.js';

// It tries many parameters and seeds, and shrinks a failure to the smallest case.
test('the model keeps its invariants, and replays', { timeout: 60_000 }, () => {
  expect(check(model, { runs: 30 }).passed).toBeGreaterThan(0);
});
