import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadModel, loadRepeat, runModel } from 'morula/cli';
import { describe, expect, it } from 'vitest';
import { AGING, folderWith } from './command.js';

const PETS = 'Age;ID\r\n1,5;7\r\n2,5;3\r\n';
const sha256 = (text) => createHash('sha256').update(text).digest('hex');

it('starts from files, notes them, and repeats the run', async () => {
  const { morula, read, path } = folderWith({
    'aging.ts': AGING,
    'pets.csv': PETS,
    'p.yaml': 'rate: 9\ncoat: blue',
  });
  const first = await morula(
    'run aging.ts --agents pets.csv --params p.yaml --set rate=2 --steps 4 --out out --json',
  );
  const report = JSON.parse(first.stdout);
  expect(report).toMatchObject({
    params: { rate: 2, coat: 'blue' },
    metrics: { meanAge: 6 },
    recipe: {
      source: { file: 'aging.ts', sha256: sha256(AGING) },
      agents: { file: 'pets.csv', sha256: sha256(PETS) },
    },
  });
  expect(read('out/agents.csv')).toBe('id,components,age\n3,Pet,6.5\n7,Pet,5.5\n');

  writeFileSync(join(path, 'other.json'), JSON.stringify({ ...report, seed: 'other' }));
  const [same, other, mixed, explained] = await Promise.all([
    morula('run aging.ts --repeat out/run.json'),
    morula('run aging.ts --repeat other.json --json'),
    morula('run aging.ts --repeat out/run.json --seed 1'),
    morula('explain aging.ts --params out/run.json --steps 0 --json'),
  ]);
  expect(same).toMatchObject({ status: 0, stdout: expect.stringContaining('The digest is the same') });
  expect([other.status, JSON.parse(other.stdout).seed, other.stderr]).toEqual([
    1,
    'other',
    expect.stringContaining('digest differs'),
  ]);
  expect(mixed).toMatchObject({ status: 2, stderr: expect.stringContaining('cannot be used with') });
  expect(JSON.parse(explained.stdout).params.coat.value).toBe('blue');
});

describe('a repeat', () => {
  async function repeatOf(report, name, agents) {
    const { path } = folderWith({ 'run.json': JSON.stringify(report), 'pets.csv': PETS });
    return loadRepeat(join(path, 'run.json'), await loadModel(name), name, agents && join(path, agents));
  }

  it.each([
    ['boltzmann', [{ steps: 3 }, { steps: 5 }, { steps: 9 }]],
    ['queueing', [{ until: 3 }, { until: 5 }, { until: 9 }]],
  ])('replays the forks of %s', async (name, stops) => {
    const [definition, { path }] = [await loadModel(name), folderWith()];
    let report;
    for (const [k, stop] of stops.entries()) {
      const resume = k > 0 ? join(path, `${k - 1}`) : undefined;
      report = await runModel(definition, {
        ...stop,
        threads: 1,
        seed: k,
        resume,
        checkpoint: join(path, `${k}`),
      });
    }
    const again = await (await repeatOf(report, name)).run({ threads: 1 });
    expect(report.recipe.changes).toHaveLength(2);
    expect([again.digest, again.recipe]).toEqual([report.digest, report.recipe]);
  });

  it('stops where an interrupted run did', async () => {
    const interrupt = new AbortController();
    interrupt.abort();
    const report = await runModel(await loadModel('boltzmann'), {
      threads: 1,
      steps: 9,
      signal: interrupt.signal,
    });
    const again = await (await repeatOf(report, 'boltzmann')).run({ threads: 1 });
    expect([report.stopReason, again.digest]).toEqual(['interrupted', report.digest]);
  });

  const REPORT = { model: 'queueing', seed: 1, params: {}, steps: 0, digest: '', recipe: {} };
  it.each([
    [{ model: 'life' }, undefined, /a run of 'life'/],
    [{ seed: undefined }, undefined, /'seed' is missing/],
    [{ recipe: { changes: [{}] } }, undefined, /'recipe' is missing or damaged/],
    [{ stopReason: 'interrupted' }, undefined, /between two events/],
    [{ recipe: { source: { file: 'mine.ts', sha256: 'a' } } }, undefined, /its model from mine.ts/],
    [{ recipe: { agents: { file: 'old/pets.csv', sha256: 'a' } } }, undefined, /SHA-256 differs/],
    [{ recipe: { agents: { file: 'gone.csv', sha256: 'a' } } }, undefined, /Say where it is with --agents/],
    [{}, 'pets.csv', /its agents from no file/],
  ])('is refused for %j', async (change, agents, message) => {
    await expect(repeatOf({ ...REPORT, ...change }, 'queueing', agents)).rejects.toThrow(message);
  });
});
