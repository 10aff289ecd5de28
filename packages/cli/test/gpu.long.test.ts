import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { readCheckpoint } from 'morula/analysis/node';
import { explainModel, loadModel, loadRepeat, runModel } from 'morula/cli';
import { gpu } from 'morula/gpu';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { backend } from '../../../test/support/gpu.js';
import { AGING, folderWith, PROGRAM } from './command.js';

/** With a system that only the CPU can run. */
const WATCHED = `
import { model, system } from 'morula';
import spheres from ${JSON.stringify(join(PROGRAM, '../../examples/soft-spheres.ts'))};
export default model({
  ...spheres,
  name: 'watched',
  setup(sim, params) {
    spheres.setup(sim, params);
    sim.schedule(system('look', () => {}));
  },
});`;

const SMALL = { seed: 1, threads: 1, params: { side: 5 } };
const SPHERES = 'soft-spheres --seed 1 --threads 1 --set side=5';
const spheres = await loadModel('soft-spheres');

function table() {
  const folder = folderWith({ 'aging.ts': AGING, 'watched.ts': WATCHED });
  const start = (line, settings = ['MORULA_SOFTWARE_GPU=1'], nodeFlags = []) =>
    folder.launch('env', [...settings, process.execPath, ...nodeFlags, PROGRAM, ...line.split(' ')]);
  return {
    ...folder,
    at: (name) => join(folder.path, name),
    start,
    morula: (...args) => start(...args).ended,
  };
}

const numbersIn = (csv) =>
  csv
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').map(Number));

describe.skipIf(!backend)('morula run on a GPU', () => {
  it('reports the adapter and the systems, and writes what the CPU writes', async () => {
    const { morula, read, at } = table();
    const { status, stdout, stderr } = await morula(
      `run ${SPHERES} --backend gpu --steps 7 --every 3 --out gpu --vtk --agent-series`,
    );
    const options = { ...SMALL, steps: 7, every: 3, vtk: true, agentSeries: true };
    expect(await runModel(spheres, { ...options, out: at('cpu') })).not.toHaveProperty('gpu');
    expect([status, stderr]).toEqual([0, '']);
    const report = JSON.parse(read('gpu/run.json'));
    expect(report).toMatchObject({
      backend: 'gpu',
      gpu: { api: 'webgpu', software: expect.any(Boolean), onDevice: ['push', 'move'], onHost: [] },
    });
    expect(stdout).toContain(report.gpu.adapter);
    expect(read('gpu/report.html')).toContain('--backend gpu');
    expect(readdirSync(at('gpu'), { recursive: true })).toEqual(readdirSync(at('cpu'), { recursive: true }));
    for (const name of ['metrics.csv', 'agents.csv', 'agent-series.csv']) {
      const close = (value) => (Number.isNaN(value) ? NaN : expect.closeTo(value, 3));
      expect(numbersIn(read(`gpu/${name}`))).toEqual(
        numbersIn(read(`cpu/${name}`)).map((row) => row.map(close)),
      );
    }
  });

  it.each([{ format: 'jsonl' }, { format: 'arrow' }, { format: 'parquet' }, { vtk: true }])(
    'records with %o, which changes no result',
    async (options) => {
      const common = { ...SMALL, backend, steps: 6 };
      const recorded = await runModel(spheres, { ...common, ...options, every: 2, out: table().at('out') });
      expect(recorded.digest).toBe((await runModel(spheres, common)).digest);
    },
  );

  it('brings back nothing between records, and for one only what the metrics read', async () => {
    const { at } = table();
    const fetched = async (name, options) =>
      (await runModel(spheres, { ...SMALL, backend, out: at(name), ...options })).gpu.downloads.arrays;
    const all = await fetched('short', { steps: 2 });
    expect(await fetched('long', { steps: 12 })).toBe(all);
    const forMetrics = (await fetched('recorded', { steps: 12, every: 6 })) - all;
    expect(forMetrics).toBeGreaterThan(0);
    expect(forMetrics).toBeLessThan(all);
  });

  it('resumes on the GPU as if unbroken', async () => {
    const { at, read } = table();
    const common = { ...SMALL, backend, every: 2 };
    await runModel(spheres, {
      ...common,
      steps: 5,
      out: at('out'),
      checkpoint: at('state'),
      checkpointEvery: 2,
    });
    const resumed = await runModel(spheres, { backend, steps: 9, out: at('out'), resume: at('state') });
    const whole = await runModel(spheres, { ...common, steps: 9, out: at('whole') });
    expect([resumed.digest, resumed.recipe.changes]).toEqual([whole.digest, undefined]);
    expect(read('out/metrics.csv')).toBe(read('whole/metrics.csv'));
  });

  it.each([
    ['cpu', 'gpu'],
    ['gpu', 'cpu'],
  ])('goes on from the %s on the %s, and can repeat that', async (first, second) => {
    vi.stubEnv('MORULA_SOFTWARE_GPU', '1');
    onTestFinished(() => vi.unstubAllEnvs());
    const { at } = table();
    await runModel(spheres, { ...SMALL, backend: first, steps: 3, checkpoint: at('state') });
    const resumed = await runModel(spheres, {
      backend: second,
      steps: 6,
      resume: at('state'),
      out: at('out'),
    });
    const whole = await runModel(spheres, { ...SMALL, steps: 6 });
    for (const [name, value] of Object.entries(whole.metrics))
      expect(resumed.metrics[name]).toBeCloseTo(value, 3);
    expect(resumed.recipe.changes.map((change) => [change.step, change.backend ?? 'cpu'])).toEqual([
      [3, first],
    ]);
    const repeat = await loadRepeat(at('out/run.json'), spheres, 'soft-spheres');
    expect(await repeat.run({})).toMatchObject({ backend: second, digest: resumed.digest });
    expect((await repeat.run({ backend: 'cpu' })).digest).toBe(whole.digest);
  });

  it('saves on SIGTERM, and exits', async () => {
    const { start, at } = table();
    const { child, ended } = start(
      `run ${SPHERES} --backend gpu --steps 1e9 --checkpoint state --checkpoint-every 7 --json`,
    );
    await vi.waitUntil(
      () => existsSync(at('state')) && readCheckpoint(at('state')).state.clock.steps > 0,
      30_000,
    );
    child.kill('SIGTERM');
    const { status, stdout } = await ended;
    const { stopReason, steps, digest } = JSON.parse(stdout);
    expect([status, stopReason]).toEqual([143, 'interrupted']);
    expect((await runModel(spheres, { resume: at('state'), steps })).digest).toBe(digest);
  });

  it('warns if nothing ran there', async () => {
    const { status, stdout, stderr } = await table().morula('run aging.ts --backend gpu --json');
    expect([status, stderr]).toEqual([
      0,
      expect.stringMatching(/No system ran on the GPU.*explain aging.ts/),
    ]);
    expect(JSON.parse(stdout)).toMatchObject({
      metrics: { meanAge: 5 },
      gpu: { onDevice: [], onHost: ['age'] },
    });
  });

  it('gives the digest of the CPU for a model without ticks, and tells its progress', async () => {
    const [queueing, onProgress] = [await loadModel('queueing'), vi.fn<() => void>()];
    const common = { seed: 1, until: 300, everyTime: 50 };
    const { digest, time } = await runModel(queueing, {
      ...common,
      backend,
      onProgress,
      out: table().at('out'),
    });
    expect(await runModel(queueing, common)).toMatchObject({ digest, time });
    expect(onProgress).toHaveBeenCalled();
  });

  it('ends an endless model at its condition', async () => {
    const aging = await loadModel(table().at('aging.ts'));
    const report = await runModel({ ...aging, steps: undefined }, { backend, params: { limit: 8 } });
    expect([report.stopReason, report.steps]).toEqual(['condition', 16]);
  });

  it('refuses a model beyond the limit before it clears the folder', async () => {
    const { at, read } = table();
    const earlier = await runModel(spheres, { ...SMALL, steps: 1, out: at('out') });
    const small = await gpu({ software: true, memoryLimitMB: 1 });
    await expect(
      runModel(spheres, { params: { side: 30 }, backend: small, out: at('out'), overwrite: true }),
    ).rejects.toMatchObject({ name: 'LimitError', message: expect.stringMatching(/limit is 1 MB/) });
    expect(JSON.parse(read('out/run.json')).digest).toBe(earlier.digest);
  });

  it('fails when the device is lost, and the last checkpoint opens on either back end', async () => {
    const { at } = table();
    // Dawn aborts the process if its instance is collected.
    const dawn = (globalThis.dawnOfThisTest = (await import('webgpu')).create([]));
    const device = await (await dawn.requestAdapter()).requestDevice();
    const doomed = {
      ...spheres,
      setup(sim, params) {
        sim.steps$.subscribe(({ step }) => step === 5 && device.destroy());
        return spheres.setup(sim, params);
      },
    };
    const options = { ...SMALL, steps: 8, checkpoint: at('state'), checkpointEvery: 2 };
    await expect(runModel(doomed, { ...options, backend: await gpu({ device }) })).rejects.toThrow(
      /GPU was lost/,
    );
    expect(readCheckpoint(at('state')).state.clock.steps).toBe(4);
    for (const each of ['cpu', backend])
      expect((await runModel(spheres, { resume: at('state'), steps: 8, backend: each })).steps).toBe(8);
  });

  it('uses a software adapter only if that is allowed', async () => {
    const { software } = (await runModel(spheres, { ...SMALL, backend, steps: 0 })).gpu;
    const { status, stderr } = await table().morula(`run ${SPHERES} --backend gpu --steps 1`, [
      'MORULA_SOFTWARE_GPU=',
    ]);
    expect([status, /MORULA_SOFTWARE_GPU=1/.test(stderr)]).toEqual(software ? [2, true] : [0, false]);
  });

  it('is timed by explain, which names the adapter', async () => {
    const { gpu: plan, schedule } = await explainModel(spheres, { ...SMALL, backend, steps: 3 });
    expect(plan).toMatchObject({ api: 'webgpu', adapter: expect.any(String) });
    expect(schedule.map(({ runs }) => runs)).toEqual([3, 3]);
  });
});

describe.concurrent('without the package webgpu', () => {
  /** Node's flags under which an import of these names finds nothing. */
  function hiding(pattern) {
    const url = (code) => `data:text/javascript,${encodeURIComponent(code)}`;
    const hook = `export const resolve = (name, context, next) => next(${pattern}.test(name) ? 'no-such-package' : name, context);`;
    return ['--import', url(`(await import('node:module')).register(${JSON.stringify(url(hook))});`)];
  }

  it('--backend gpu says what to install', async () => {
    expect(await table().morula(`run ${SPHERES} --backend gpu`, [], hiding(/^webgpu$/))).toEqual({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(/^morula: .*npm install webgpu/),
    });
  });

  it('a run on the CPU imports nothing of the GPU', async () => {
    expect((await table().morula(`run ${SPHERES} --steps 1`, [], hiding(/gpu$/))).status).toBe(0);
  });

  it('explain shows where each system would run, why, and what is copied', async () => {
    const { stdout } = await table().morula(
      'explain watched.ts --set side=5 --steps 0',
      [],
      hiding(/^webgpu$/),
    );
    expect(stdout).toMatch(
      /On a GPU.*\n +push +gpu +copies nothing\n +move +gpu .*\n +look +cpu +fetches .*x, y, z/,
    );
    expect(stdout).toMatch(/'look' stays on the CPU, because it has no form for a GPU/);
  });

  it.each([
    [`run ${SPHERES} --backend cuda`, /--backend.*cpu, gpu/],
    ['sweep aging.ts --vary rate=1,2 --backend gpu', /unknown option '--backend'/],
  ])('refuses: %s', async (line, message) => {
    expect(await table().morula(line)).toEqual({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  });
});
