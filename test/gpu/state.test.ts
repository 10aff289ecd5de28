import { spawnSync } from 'node:child_process';
import {
  component,
  event,
  every,
  f64,
  i32,
  LimitError,
  model,
  param,
  rule,
  simulate,
  siteRule,
  StaleError,
  system,
} from 'morula';
import { gpu, gpuKernel, placements, summarize } from 'morula/gpu';
import { field } from 'morula/spaces';
import { diffuse } from 'morula/systems';
import { describe, expect, it } from 'vitest';
import { backend } from '../support/gpu.js';

const Counter = component('Counter', { count: i32, noted: i32, weight: f64.default(0.25) });
const count = rule('count', [Counter], { order: 'simultaneous' }, (me, { p }) => {
  me.count += p.fast ? p.pace * me.id : 1;
  me.weight *= 2;
});
const note = rule('note', [Counter], (me) => (me.noted = me.count));

const counting = (more = () => []) =>
  model({
    params: {
      pace: param.number(1, { live: true }),
      fast: param.boolean(true, { live: true }),
      size: param.int(4),
    },
    setup(sim, p) {
      const agents = sim.agents(Counter);
      const dye = sim.add(field('dye', { shape: [p.size, p.size], initial: (site) => site }));
      sim.schedule(count({ p }), ...more({ agents, dye }, sim));
      sim.populate(() => agents.spawnMany(3));
      sim.measure({ counted: () => agents.sum(Counter.count) });
      return { agents, dye };
    },
  });
const spreading = counting(({ dye }) => [diffuse(dye, { coefficient: 0.1 })]);
const countsOf = (sim, name = 'count') => sim.read(() => sim.parts.agents.map((agent) => agent[name]));

describe.skipIf(!backend)('the state of a simulation on a GPU', () => {
  it('cannot be read or written while it is out of date', async () => {
    const sim = simulate(spreading, { backend });
    const { agents, dye } = sim.parts;
    const first = agents.at(0);
    await sim.runAsync({ steps: 2 });
    const uses = [
      () => first.count,
      () => (first.count = 1),
      () => first.clone(),
      () => agents.sum(Counter.count),
      () => sim.columns(Counter).count,
      () => dye.at(0),
      () => dye.values,
      () => dye.mean(),
      () => sim.metrics(),
      () => sim.digest(),
      () => sim.snapshot(),
      () => sim.fork(),
    ];
    for (const use of uses) expect(use, String(use)).toThrow(StaleError);
    expect([agents.size, first.noted]).toEqual([3, 0]);
    await sim.download();
    expect(agents.map((agent) => agent.count)).toEqual([2, 4, 6]);
  });

  it('comes back only as far as it is read', async () => {
    const sim = simulate(spreading, { backend });
    const metrics = [];
    sim.metrics$.subscribe((now) => metrics.push(now.metrics.counted));
    await sim.runAsync({ steps: 3 });
    expect(metrics).toEqual([6, 12, 18]);
    expect(sim.backend.downloads.arrays).toBe(3);
    expect(await sim.read(() => sim.parts.dye.values)).toHaveLength(16);
    expect(sim.backend.downloads.arrays).toBe(4);
  });

  it('is summarized where it is', async () => {
    const sim = simulate(spreading, { backend, params: { size: 70 } });
    await sim.runAsync({ steps: 2 });
    const [dye, counts] = [await summarize(sim, sim.parts.dye), await summarize(sim, Counter.count)];
    expect(sim.backend.downloads.arrays).toBe(0);
    expect(counts).toEqual({ count: 3, sum: 12, min: 2, max: 6 });
    await sim.download();
    expect(dye).toMatchObject({ count: 4900, min: sim.parts.dye.min(), max: sim.parts.dye.max() });
    expect(dye.sum / ((4899 * 4900) / 2)).toBeCloseTo(1, 6);
    expect(await summarize(sim, Counter.count)).toEqual(counts);
  });

  it.each([2_000_001, 100_000_001])(
    'is summarized exactly in whole numbers, at a pace of %d',
    async (pace) => {
      const sim = simulate(counting(), { backend, params: { pace } });
      sim.parts.agents.spawnMany(2);
      await sim.runAsync({ steps: 1 });
      expect(await summarize(sim, Counter.count)).toEqual({
        count: 5,
        sum: 15 * pace,
        min: pace,
        max: 5 * pace,
      });
    },
  );

  it.each(['simultaneous', 'random', 'kernel'])(
    'is fetched for a border or an input that reads it: %s',
    async (use) => {
      const spread = (order) =>
        siteRule('spread', { order }, (site, { heat }) => heat.add(site, heat.laplacian(site) / 4));
      const definition = counting(({ agents }, sim) => {
        const level = () => agents.sum(Counter.count);
        const heat = sim.add(field('heat', { shape: [4], borders: { x: { value: level } } }));
        sim.measure({ heat: () => heat.sum() });
        const add = function (old, more) {
          return old[this.thread.x] + more;
        };
        return [
          use === 'kernel'
            ? gpuKernel('add', { inputs: [heat, level], output: heat }, add)
            : spread(use)({ space: heat.medium, heat }),
        ];
      });
      const [cpu, sim] = [{}, { backend }].map((options) => simulate(definition, { seed: 1, ...options }));
      for (const each of [cpu, sim]) await each.runAsync({ steps: 3 });
      expect(await sim.read(() => sim.metrics())).toEqual(cpu.metrics());
    },
  );

  it('follows what the host changes between steps', async () => {
    const sim = simulate(spreading, { backend });
    await sim.runAsync({ steps: 1 });
    sim.params.pace = 100_000_001;
    await sim.runAsync({ steps: 1 });
    await sim.download();
    sim.parts.agents.at(0).count = -5;
    sim.parts.agents.at(1).remove();
    sim.parts.agents.spawnMany(200, { count: 7 });
    sim.params.fast = false;
    await sim.runAsync({ steps: 1 });
    expect(await countsOf(sim)).toEqual([-4, 300_000_007, ...Array.from({ length: 200 }, () => 8)]);
  });

  it('is fetched for a system on the CPU, as placements() says', async () => {
    const sim = simulate(
      counting(({ dye }) => [diffuse(dye, { coefficient: 0.1 }), every(2, note())]),
      { backend },
    );
    expect(placements(sim)).toMatchObject([
      { on: 'gpu' },
      { on: 'gpu' },
      { name: 'note', on: 'cpu', fetches: ['count'], sends: [] },
    ]);
    await sim.runAsync({ steps: 4 });
    expect(sim.backend).toMatchObject({
      onDevice: ['count', 'diffuse dye'],
      onHost: ['note'],
      downloads: { arrays: 2 },
    });
    expect(await countsOf(sim, 'noted')).toEqual([3, 6, 9]);
  });

  it('is all fetched for events, and for systems that can do anything', async () => {
    const definition = counting(({ agents }, sim) => {
      const double = sim.add(event('double', () => agents.forEach((agent) => (agent.count *= 2))));
      sim.populate(() => double.at(1.5));
      return [system('halve', () => (agents.at(0).weight /= 4))];
    });
    const [cpu, sim] = [{}, { backend }].map((options) => simulate(definition, { seed: 1, ...options }));
    cpu.run({ steps: 4 });
    await sim.runAsync({ steps: 4 });
    await sim.download();
    expect(await countsOf(sim)).toEqual([6, 12, 18]);
    expect(sim.digest()).toBe(cpu.digest());
  });

  it('is stepped only by calls that wait, which take turns', async () => {
    const sim = simulate(spreading, { backend });
    expect(() => sim.step()).toThrow(/await sim\.runAsync/);
    expect(() => sim.run({ steps: 1 })).toThrow(/await sim\.runAsync/);
    const [, early, , late] = await Promise.all([
      sim.runAsync({ steps: 1 }),
      countsOf(sim),
      sim.runAsync({ steps: 2 }),
      countsOf(sim),
    ]);
    expect([early, late]).toEqual([
      [1, 2, 3],
      [3, 6, 9],
    ]);
  });

  it('is restored after a step has failed', async () => {
    const sim = simulate(spreading, { backend });
    const start = sim.snapshot();
    sim.params.pace = 0.5;
    await expect(sim.runAsync({ steps: 3 })).rejects.toThrow(/'count' failed for agent \d at step 0/);
    sim.restore(start);
    await sim.runAsync({ steps: 1 });
    expect(await countsOf(sim)).toEqual([1, 2, 3]);
  });

  it('is refused beyond the limit of the device, before anything has changed', async () => {
    const sim = simulate(spreading, {
      backend: await gpu({ software: true, memoryLimitMB: 1 }),
      params: { size: 600 },
    });
    const digest = sim.digest();
    const error = await sim.runAsync({ steps: 1 }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(LimitError);
    expect(error.message).toMatch(/2 MB on the GPU, whose limit is 1 MB/);
    expect(sim.digest()).toBe(digest);
  });

  it('is lost with its device, and goes on from a snapshot on either back end', async () => {
    const { create } = await import('webgpu');
    // Dawn aborts the process if an instance is collected.
    globalThis.ownDawn = create([]);
    const device = await (await globalThis.ownDawn.requestAdapter()).requestDevice();
    const sim = simulate(spreading, { backend: await gpu({ device }) });
    await sim.runAsync({ steps: 1 });
    await sim.download();
    const from = sim.snapshot();
    await sim.runAsync({ steps: 1 });
    device.destroy();
    await expect(sim.runAsync({ steps: 1 })).rejects.toThrow(/GPU was lost.*checkpoint/);
    await expect(sim.download()).rejects.toThrow(/part-way/);
    for (const options of [{}, { backend }]) {
      const next = simulate(spreading, { from, ...options });
      await next.runAsync({ steps: 2 });
      expect(await countsOf(next)).toEqual([3, 6, 9]);
    }
  });
});

describe('gpu()', () => {
  it.each([
    [{ softwar: true }, /software/],
    [{ api: 'cuda' }, /webgpu/],
    [{ device: {} }, /GPUDevice/],
    [{ memoryLimitMB: 0 }, /at least 1/],
  ])('refuses %j', (options, message) => expect(gpu(options)).rejects.toThrow(message));

  it('says what to install where the package webgpu is missing', () => {
    const hide = `export const resolve = (name, context, next) => next(name === 'webgpu' ? 'no-such-package' : name, context);`;
    const script = `(await import('node:module')).register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(hide)}`)});
      await (await import('morula/gpu')).gpu().catch(({ message }) => console.log(message));`;
    const { stdout } = spawnSync(process.execPath, ['--input-type=module', '-e', script], {
      encoding: 'utf8',
    });
    expect(stdout).toMatch(/webgpu, which is not installed\. Run npm install webgpu@/);
  });
});
