import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { WALK } from '../../../test/support/sweep-models.js';
import { folderWith, PROGRAM } from './command.js';
import { gatedSweep, until } from './gated-sweep.js';

test('after kill -9 and then Ctrl-C, the same command finishes the sweep', async () => {
  const { start, morula, line, held, open, read, expected, forget } = await gatedSweep();
  const killed = start(line);
  await held();
  killed.child.kill('SIGKILL');
  await killed.ended;
  forget();
  const stopped = start(line);
  await held();
  stopped.child.kill('SIGINT');
  expect(await stopped.ended).toMatchObject({ status: 130, stdout: expect.stringContaining('same command') });
  const before = read('out/runs.csv').trimEnd().split('\n');
  open();
  expect((await morula(line)).status).toBe(0);
  expect(read('out/results.csv')).toBe(expected);
  // A run that was done again would have other seconds.
  expect(read('out/runs.csv').split('\n')).toEqual(expect.arrayContaining(before));
  expect(before.length).toBeGreaterThan(1);
});

test("a run whose worker's process is killed is done again", async () => {
  const { start, line, held, open, read, expected } = await gatedSweep();
  const sweep = start(`${line} --workers 1`);
  await held();
  process.kill(await until(() => Number(read('gate.reached'))), 'SIGKILL');
  open();
  expect((await sweep.ended).status).toBe(0);
  expect(read('out/results.csv')).toBe(expected);
});

test('one list that outgrows the heap fails only its own run', async () => {
  const { morula, read } = folderWith({ 'walk.ts': WALK });
  const { status } = await morula(
    'sweep walk.ts --vary fault=a,b,list,c,d,e,f --workers 1 --memory-limit 64 --out out',
  );
  expect(status).toBe(1);
  expect(
    read('out/runs.csv')
      .match(/ok|failed/g)
      .join(),
  ).toBe('ok,ok,failed,ok,ok,ok,ok');
  expect(read('out/failures.csv')).toContain('out of memory');
});

test('a failed run gives status 1, and what is varied wins over a file of parameters', async () => {
  const { morula, read } = folderWith({ 'walk.ts': WALK, 'p.json': '{ "fault": "throws", "size": 2 }' });
  const { status, stdout, stderr } = await morula(
    'sweep walk.ts --params p.json --vary fault=setup-exits,none --workers 1 --out out --json',
  );
  expect(stderr).toMatch(/1 of the runs failed.*process\.exit/);
  expect([status, JSON.parse(stdout)]).toMatchObject([1, { runs: 2, done: 2, failed: 1 }]);
  expect(read('out/runs.csv')).toMatch(/setup-exits,failed[^]*none,ok/);
  expect(JSON.parse(read('out/sweep.json')).params.size).toBe(2);
});

test.concurrent.for([
  ['--vary size=1:5:0 --out new', /Steps of 0/],
  ['--vary size=1:9999:1 --repeats 9999 --out new', /can have 10000000/],
  ['--vary sise=1,2 --out new', /no parameter 'sise'.*size/],
  ['--out old', /holds other results/],
  ['--queu=redis://:hush@127.0.0.1:1 --out new', /redis:\/\/\*\*\*@127/],
])('%s is refused before anything is written', async ([options, message]) => {
  const { morula, path } = folderWith({ 'walk.ts': WALK, 'old/results.csv': 'mine' });
  const { status, stderr } = await morula(`sweep walk.ts ${options}`);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(stderr).not.toMatch(/hush|\n\s+at /);
  expect(readdirSync(path, { recursive: true })).toHaveLength(3);
});

test.each(['list', 'run life --steps 1'])('morula %s loads none of the heavy libraries', async (line) => {
  const { launch, read } = folderWith({
    'hooks.mjs': `import { appendFileSync } from 'node:fs';
      export function load(url, context, next) { appendFileSync('loaded', url + '\\n'); return next(url, context); }`,
    'spy.mjs': `import { register } from 'node:module'; register('./hooks.mjs', import.meta.url);`,
  });
  const { status } = await launch(process.execPath, ['--import', './spy.mjs', PROGRAM, ...line.split(' ')])
    .ended;
  expect(status).toBe(0);
  expect(read('loaded')).toContain('node_modules/commander');
  expect(
    read('loaded').match(/node_modules\/(bullmq|ioredis|apache-arrow|hyparquet|yaml|smol-toml)/),
  ).toBeNull();
});
