import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { randomStream } from 'morula';
import { readCheckpoint } from 'morula/analysis/node';
import { loadModel, runModel } from 'morula/cli';
import { describe, expect, it, vi } from 'vitest';
import { folderWith, PROGRAM } from './command.js';

/** It never ends by itself, logs each throw, and with `growth` its state gains that many agents a throw. */
const dice = (ticks) => `
import { component, event, f64, model, param } from 'morula';
import { collector } from 'morula/analysis';
const Die = component('Die', { sum: f64 });
export default model({
  params: { growth: param.int(0) },
  ticks: ${ticks},
  setup(sim, { growth }) {
    const all = sim.agents(Die);
    const data = collector(sim, { tables: { throws: ['sum'] } });
    const toss = sim.add(event('toss', () => {
      data.addRow('throws', { sum: (all.at(0).sum += sim.random.uniform()) });
      all.spawnMany(growth);
      toss.after(sim.random.uniform());
    }));
    sim.populate(() => { all.spawnMany(3); toss.after(0.5); });
    sim.measure({ mean: () => all.mean(Die.sum) });
  },
});`;

const RUN = 'run dice.ts --threads 1 --out out --checkpoint state';
const FIRST = '--seed 1 --every-time 3 --agent-series';

function table(ticks = true) {
  const folder = folderWith({ 'dice.ts': dice(ticks) });
  const at = (name) => join(folder.path, name);
  const savedTime = () => {
    const { startTime, steps, dt } = readCheckpoint(at('state')).state.clock;
    return startTime + steps * dt;
  };

  /** Resumes for a while, and compares the outcome with that of an unbroken run. */
  async function expectWhole() {
    const definition = await loadModel(at('dice.ts'));
    const common = { until: Math.ceil(savedTime()) + 20, threads: 1 };
    const resumed = await runModel(definition, { ...common, resume: at('state'), out: at('out') });
    const whole = await runModel(definition, {
      ...common,
      seed: 1,
      everyTime: 3,
      agentSeries: true,
      out: at('whole'),
    });
    expect(resumed.digest).toBe(whole.digest);
    for (const name of ['metrics.csv', 'throws.csv', 'agent-series.csv', 'agents.csv'])
      expect(folder.read(`out/${name}`) === folder.read(`whole/${name}`), name).toBe(true);
  }
  return { ...folder, at, savedTime, expectWhole };
}

describe.concurrent('a run goes on as if unbroken', () => {
  it.each([true, false])('after kill -9 at random moments, with ticks: %s', async (ticks) => {
    const { start, savedTime, expectWhole } = table(ticks);
    const random = randomStream(String(ticks));
    let reached = 0;
    for (const how of [FIRST, '--resume state', '--resume state']) {
      const { child, ended } = start(`${RUN} --until 1e7 --checkpoint-every-time 50 ${how}`);
      await vi.waitFor(() => expect(savedTime()).toBeGreaterThan(reached), 30_000);
      await setTimeout(random.uniform(0, 60));
      child.kill('SIGKILL');
      expect(await ended).toMatchObject({ status: null, stderr: '' });
      reached = savedTime();
    }
    await expectWhole();
  });

  it.each([
    ['SIGINT', 130, true],
    ['SIGTERM', 143, false],
  ])('after %s, which saves first', async (signal, status, ticks) => {
    const { start, read, savedTime, expectWhole } = table(ticks);
    const { child, ended } = start(`${RUN} --until 1e7 ${FIRST}`);
    await vi.waitFor(() => expect(read('out/throws.csv')).not.toBe(''), 30_000);
    child.kill(signal);
    expect(await ended).toMatchObject({
      status,
      stdout: expect.stringContaining('Saved the state in state'),
    });
    expect(savedTime()).toBe(JSON.parse(read('out/run.json')).time);
    await expectWhole();
  });

  it.skipIf(process.platform === 'win32')(
    'after a full disk, which leaves the last checkpoint whole',
    async () => {
      const { launch, at, path, savedTime } = table();
      const line =
        'run dice.ts --seed 1 --threads 1 --set growth=50 --steps 999 --checkpoint state --checkpoint-every 2';
      const limited = [
        '-c',
        'ulimit -f 64 && exec "$@"',
        'sh',
        process.execPath,
        PROGRAM,
        ...line.split(' '),
      ];
      const { status, stderr } = await launch('sh', limited).ended;
      expect(stderr).toMatch(/^morula: Cannot write .*EFBIG.* The last checkpoint, 'state', is whole.\n$/);
      expect([status, readdirSync(path)]).toEqual([2, ['dice.ts', 'state']]);
      expect(savedTime()).toBeGreaterThan(2);
      const definition = await loadModel(at('dice.ts'));
      const resumed = await runModel(definition, { resume: at('state'), steps: 80, threads: 1 });
      const whole = await runModel(definition, { seed: 1, params: { growth: 50 }, steps: 80, threads: 1 });
      expect(resumed.digest).toBe(whole.digest);
    },
  );
});

it('refuses a damaged checkpoint with status 2 and one line', async () => {
  const { at, morula } = table();
  await runModel(await loadModel(at('dice.ts')), { steps: 3, checkpoint: at('state') });
  writeFileSync(at('state'), readFileSync(at('state')).subarray(0, -1));
  expect(await morula(`${RUN} --resume state`)).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(/^morula: 'state' is cut off: .*\n$/),
  });
});
