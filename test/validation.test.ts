import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it } from 'vitest';

const read = (name) =>
  JSON.parse(readFileSync(new URL(`../validation/reference/${name}.json`, import.meta.url), 'utf8'));

/** Whether each case of a file passes. The file's name tells nothing of its kind. */
function validate(file) {
  const folder = mkdtempSync(join(tmpdir(), 'morula-'));
  writeFileSync(join(folder, 'other.json'), JSON.stringify(file));
  const options = { cwd: new URL('..', import.meta.url), encoding: 'utf8' };
  const { stdout, status } = spawnSync(process.execPath, ['dist/validation/main.js', folder], options);
  rmSync(folder, { recursive: true });
  return { status, passed: stdout.match(/^(ok|MISS)/gm).map((word) => word === 'ok') };
}

/** Copies of a case, each without one of its keys at any depth of objects, or of the first item of a list. */
function withoutEachKey(value) {
  if (Array.isArray(value)) return withoutEachKey(value[0]).map((first) => value.with(0, first));
  if (typeof value !== 'object') return [];
  return Object.keys(value).flatMap((key) =>
    [undefined, ...withoutEachKey(value[key])].map((part) => ({ ...value, [key]: part })),
  );
}

it('fails a case of an agent model that lacks any key, or whose mean is off', () => {
  const file = read('agent-models');
  const { id: _, ...full } = file.cases.find(({ model }) => model === 'boltzmann');
  const good = { ...full, stats: full.stats.slice(0, 1) };
  const [row] = good.stats;
  const bad = [
    ...withoutEachKey(good),
    { ...good, stats: [{ ...row, gini: { ...row.gini, mean: row.gini.mean + row.gini.sd } }] },
  ];
  expect(validate({ ...file, cases: [good, ...bad] })).toEqual({
    status: 1,
    passed: [true, ...bad.map(() => false)],
  });
});

it('fails a case of a space that lacks any key, and a file that lacks a kind of space', () => {
  const file = read('spaces');
  const { name: _, ...network } = file.networks[0];
  const good = {
    grids: file.grids.at(-1),
    continuous: file.continuous[0],
    networks: network,
    voronoi: file.voronoi[1],
  };
  const lists = Object.entries(good).map(([kind, reference]) => [
    kind,
    [reference, ...withoutEachKey(reference)],
  ]);
  const passed = lists.flatMap(([_kind, list]) => list.map((_case, k) => k === 0));
  expect(validate(Object.fromEntries(lists))).toEqual({ status: 1, passed });
  expect(validate(file).status).toBe(0);
  expect(validate({ ...file, voronoi: undefined }).status).toBe(1);
});
