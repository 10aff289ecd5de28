import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { factorial, sweep } from 'morula/analysis';
import { mergeShards, sweepInto, threadPool } from 'morula/analysis/node';
import { packModel } from 'morula/cli';
import { expect, onTestFinished, test } from 'vitest';
import { WALK } from '../../../test/support/sweep-models.js';
import { folderWith } from './command.js';

const { path, read } = folderWith({ 'walk.ts': WALK });
const at = (name) => join(path, name);
const { model, module, identity } = await packModel(at('walk.ts'));
const SWEEP = {
  identity,
  seed: 1,
  design: factorial({ size: [1, 2, 5] }),
  repeats: 7,
  every: 2,
  agents: true,
};
const into = (name, options) => sweepInto(at(name), model, { ...SWEEP, ...options });
const shard = (name, index, options) => into(name, { shard: { index, count: 3 }, ...options });
const tablesOf = (name) => ['results', 'summary', 'agents'].map((table) => read(`${name}/${table}.csv`));
await into('whole');
const WHOLE = tablesOf('whole');

test.each([1, 2])('the tables are the same on %i workers', async (workers) => {
  await into(`on-${workers}`, { executor: () => threadPool(module, { workers }) });
  expect(tablesOf(`on-${workers}`)).toEqual(WHOLE);
  expect(WHOLE[0].trimEnd().split('\n')).toHaveLength(1 + 21 * 4);
  expect(WHOLE[0]).toMatch(/^run,seed,size,step,time,meanX\r?\n/);
  expect(read(`on-${workers}/runs.csv`)).toMatch(/^run,seed,size,status,seconds,digest\r?\n/);
});

test('shards in several folders merge to the same, once none is missing or unfinished', async () => {
  const merge = () => mergeShards(['s1', 's2', 's3'].map(at), at('merged'));
  await shard('s1', 1);
  const stop = new AbortController();
  await shard('s3', 3, { signal: stop.signal, onProgress: (done) => done > 0 && stop.abort() });
  expect(merge).toThrow('shard 2/3 is missing, shard 3/3 lacks 6 of its runs');
  expect(existsSync(at('merged'))).toBe(false);
  await shard('s2', 2);
  await shard('s3', 3);
  merge();
  expect(tablesOf('merged')).toEqual(WHOLE);
  await shard('other', 2, { seed: 2 });
  expect(() => mergeShards([at('s1'), at('other')], at('merged'))).toThrow(/another seed/);
});

test.each([false, true])('shards in one folder merge to the same, with overwrite %s', async (overwrite) => {
  const name = `shared-${overwrite}`;
  for (const index of [3, 1]) await shard(name, index, { overwrite });
  expect(() => mergeShards([at(name)], at(name))).toThrow('whole: shard 2/3 is missing.');
  await shard(name, 2, { overwrite });
  mergeShards([at(name)], at(name));
  expect(tablesOf(name)).toEqual(WHOLE);
});

test('a journal that is cut off or damaged anywhere is finished, with each run once', async () => {
  const small = { design: undefined, repeats: 3, agents: false };
  await into('cut', small);
  const journal = at('cut/journal-1-of-1.bin');
  const [bytes, results] = [readFileSync(journal), read('cut/results.csv')];
  const kept = new Set();
  for (let length = 0; length <= bytes.length; length += length < 12 || length > bytes.length - 50 ? 1 : 37) {
    const zeros = Buffer.alloc(length % 2 === 0 ? 0 : bytes.length - length);
    writeFileSync(journal, Buffer.concat([bytes.subarray(0, length), zeros]));
    await into('cut', { ...small, onProgress: (_done, _all, earlier) => kept.add(earlier) });
    expect(read('cut/results.csv')).toBe(results);
  }
  expect([...kept]).toEqual(expect.arrayContaining([0, 1, 3]));
});

test('a sweep whose journal loses runs under it does not report success', async () => {
  const onProgress = (done) => done === 1 && writeFileSync(at('robbed/journal-1-of-1.bin'), '');
  await expect(into('robbed', { onProgress })).rejects.toThrow(/runs have gone/);
  await into('robbed');
  expect(tablesOf('robbed')).toEqual(WHOLE);
});

test.each([
  [{ seed: 2 }, 'seed'],
  [{ repeats: 8 }, 'repeats'],
  [{ every: 3 }, 'recording'],
  [{ params: { fault: 'none' } }, 'fixed parameters'],
  [{ design: factorial({ size: [1, 2, 6] }) }, 'design'],
  [{ identity: { ...identity, version: 'next' } }, 'version'],
])('a folder is refused to a sweep that differs: %j', async (options, cause) => {
  const before = read('whole/sweep.json');
  await expect(into('whole', options)).rejects.toThrow(new RegExp(`different sweep.*${cause}`));
  expect([read('whole/sweep.json'), ...tablesOf('whole')]).toEqual([before, ...WHOLE]);
});

async function onPool(options, poolOptions) {
  const executor = threadPool(module, { workers: 1, ...poolOptions });
  onTestFinished(() => executor.close());
  return sweep(model, { seed: 1, executor, ...options });
}

test('a run that throws, exits or runs out of memory fails with its cause, and the others go on', async () => {
  const design = factorial({ fault: ['', 'throws', '', 'exits', '', 'heap', 'arrays', 'litters', '', ''] });
  const { failures, runs } = await onPool({ design, memoryLimitMB: 32 }, { heapMB: 48 });
  expect([...failures.rows()]).toMatchObject([
    { run: 2, cause: expect.stringContaining('A walker fell.') },
    { run: 4, cause: expect.stringContaining('process.exit()') },
    { run: 6, cause: expect.stringContaining('out of memory') },
    { run: 7, cause: expect.stringContaining('32 MB') },
  ]);
  const calm = await sweep(model, { seed: 1, repeats: 10 });
  for (const row of [0, 2, 4, 8, 9]) expect(runs.row(row).digest).toBe(calm.runs.row(row).digest);
});

test('a run that hangs, even in the setup of the first case, fails at the timeout', async () => {
  const design = factorial({ fault: ['setup-hangs', 'throws', 'hangs'] });
  const executor = () => threadPool(module, { workers: 2 });
  const report = await into('hung', { design, repeats: 1, timeout: 1, executor });
  expect(report).toMatchObject({ done: 3, failed: 3 });
  expect(read('hung/failures.csv')).toMatch(/setup-hangs,.*timeout of 1 s[^]*,hangs,.*timeout of 1 s/);
  await into('after-hung');
  expect(tablesOf('after-hung')).toEqual(WHOLE);
});

test("runs share the variables of the model's module, unless they are isolated", async () => {
  const seen = async (isolate) => {
    const { results } = await onPool({ params: { fault: 'counts' }, repeats: 3, steps: 0 }, { isolate });
    return [...results.rows()].map(({ runsSeen }) => runsSeen);
  };
  expect(await seen(false)).toEqual([1, 2, 3]);
  expect(await seen(true)).toEqual([1, 1, 1]);
});

test("a model's version follows the files that it imports, and not where they lie", async () => {
  const versionWith = async (text) => {
    const folder = folderWith({ 'm.ts': `import './part.ts';${WALK}`, 'part.ts': text });
    return (await packModel(join(folder.path, 'm.ts'))).identity.version;
  };
  const first = await versionWith('export const a = 1;\n');
  expect(await versionWith('export const a = 1;\r\n')).toBe(first);
  expect(await versionWith('export const a = 2;\n')).not.toBe(first);
});
