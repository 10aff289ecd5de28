import { readFileSync } from 'node:fs';
import { resume } from 'morula/analysis';
import { readCheckpoint } from 'morula/analysis/node';
import { runModel } from 'morula/cli';
import { expect, it } from 'vitest';
import { CASES, modelOf, pathOf, valuesOf } from '../tools/old-checkpoints.js';

it.each(CASES)('opens the version-1 checkpoint of $name, and goes on', async ({ name, until }) => {
  const path = pathOf(`${name}.ckpt`);
  const model = await modelOf(name);
  const recorded = JSON.parse(readFileSync(pathOf(`${name}.json`), 'utf8'));
  expect(readFileSync(path).readUInt32LE(8)).toBe(1);
  expect(recorded.agents).toBeGreaterThan(1);
  const sim = resume(model, readCheckpoint(path), { threads: 1 });
  // A metric may be summed in another order by now.
  const metrics = Object.entries(recorded.metrics).map(([key, value]) => [key, expect.closeTo(value, 8)]);
  expect(valuesOf(sim)).toMatchObject({ ...recorded, metrics: Object.fromEntries(metrics) });
  sim.dispose();
  const later = await runModel(model, { resume: path, until: 1.5 * until, threads: 1 });
  expect(later.steps).toBeGreaterThan(recorded.steps);
});
