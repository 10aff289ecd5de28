import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { simulate } from 'morula';
import { builtInModels, loadModel, runModel } from 'morula/cli';
import { describe, expect, it, vi } from 'vitest';
import { AGING, folderWith, PROGRAM } from './command.js';

const aging = () => folderWith({ 'aging.ts': AGING });
const rowsOf = (text) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));

describe('morula list', () => {
  it('gives a line for each built-in model, or JSON with their parameters', async () => {
    const { morula } = folderWith();
    const [plain, json] = await Promise.all([morula('list'), morula('list --json')]);
    expect([plain.status, json.status]).toEqual([0, 0]);
    const entries = JSON.parse(json.stdout);
    expect(entries.map(({ name }) => name)).toEqual(builtInModels());
    expect(
      plain.stdout
        .trimEnd()
        .split('\n')
        .map((line) => line.split(/ {2,}/)),
    ).toEqual(entries.map(({ name, description }) => [name, description]));
    expect(entries.find(({ name }) => name === 'spheroid').params.voxelSize).toMatchObject({
      default: 20,
      unit: 'µm',
    });
  });
});

describe.concurrent('morula run', () => {
  it('writes the report, metrics, agents and picture of the run that the library gives', async () => {
    const { morula, read, path } = folderWith();
    const { status, stdout, stderr } = await morula(
      'run spheroid --seed 0 --steps 25 --every 10 --threads 2 --set gridSize=9 --set ballRadius=2 --out a/b --json',
    );
    expect([status, stderr]).toEqual([0, '']);
    const sim = simulate(await loadModel('spheroid'), {
      seed: 0,
      threads: 1,
      params: { gridSize: 9, ballRadius: 2 },
    });
    const expected = [0, 10, 10, 5].map((steps) => {
      sim.run({ steps });
      return [sim.steps, sim.time, ...Object.values(sim.metrics())];
    });

    expect(read('a/b/run.json')).toBe(stdout);
    expect(JSON.parse(stdout)).toEqual({
      model: 'spheroid',
      version: expect.stringMatching(/^\d+\.\d+\.\d+/),
      seed: 0,
      params: { ...sim.params },
      threads: 2,
      backend: 'cpu',
      steps: 25,
      time: 0.25,
      stopReason: 'end',
      agents: sim.agents().size,
      metrics: sim.metrics(),
      digest: sim.digest(),
      seconds: { setup: expect.any(Number), stepping: expect.any(Number) },
      peakMemoryMB: expect.any(Number),
      recipe: expect.objectContaining({ steps: 25, every: 10 }),
    });
    const [header, ...rows] = rowsOf(read('a/b/metrics.csv'));
    expect(header).toEqual(['step', 'time', ...Object.keys(sim.metrics())]);
    expect(rows.map((row) => row.map(Number))).toEqual(expected);
    const [columns, ...agents] = rowsOf(read('a/b/agents.csv'));
    expect(columns.slice(0, 5)).toEqual(['id', 'components', 'x', 'y', 'z']);
    expect(agents.map(([id, , x, y, z]) => [id, x, y, z].map(Number))).toEqual(
      Array.from(sim.parts.tissue.agents, ({ id, x, y, z }) => [id, x, y, z]),
    );
    expect(decode(readFileSync(join(path, 'a/b/final.png')))).toMatchObject({ width: 960, height: 800 });
  });

  it.each([
    ['', [0, 10], 'end'],
    ['--steps 0', [0], 'end'],
    ['--steps 12 --every 4', [0, 4, 8, 12], 'end'],
    ['--until 3.2 --every-time 2', [0, 4, 6], 'end'],
    ['--until 120s --steps 9', [0, 4], 'end'],
    ['--set limit=2.5 --every 2', [0, 2, 4, 5], 'condition'],
  ])('with "%s" records the steps %j', async (options, steps, stopReason) => {
    const { morula, read } = aging();
    const { stdout } = await morula(`run aging.ts ${options} --out out --json`);
    expect(JSON.parse(stdout)).toMatchObject({ model: 'aging', steps: steps.at(-1), stopReason });
    expect(read('out/metrics.csv')).toBe(
      `step,time,meanAge,perRate\n${steps.map((n) => `${n},${n / 2},${n / 2},1\n`).join('')}`,
    );
  });

  it("reads each type of parameter, and keeps a model's logging out of the JSON", async () => {
    const { stdout, stderr } = await aging().morula(
      'run aging.ts --seed wolf --set rate=0 --set chatty=true --set coat=blue --set label=a=1 --json',
    );
    expect(JSON.parse(stdout)).toMatchObject({
      seed: 'wolf',
      params: { rate: 0, chatty: true, coat: 'blue', label: 'a=1' },
      metrics: { perRate: 'Infinity' },
    });
    expect(stderr).toBe('hello\n');
  });

  it('draws a seed and reports it, so that another process repeats the run', async () => {
    const { morula, path } = folderWith();
    const command = 'run spheroid --steps 2 --set gridSize=9 --set ballRadius=2 --set birthRate=0.1';
    const [first, second] = await Promise.all([morula(command), morula(command)]);
    const [[, seed, digest], [, otherSeed]] = [first, second].map(({ stdout }) =>
      /Seed (\d+), digest (\w+)/.exec(stdout),
    );
    expect(otherSeed).not.toBe(seed);
    expect(JSON.parse((await morula(`${command} --seed ${seed} --json`)).stdout).digest).toBe(digest);
    expect(readdirSync(path)).toEqual([]);
  });

  it('replaces a run only with --overwrite and a good call, and keeps other files', async () => {
    const { morula, read } = folderWith({
      'aging.ts': AGING,
      'out/run.json': 'old',
      'out/notes.txt': 'mine',
    });
    const refusals = await Promise.all([
      morula('run aging.ts --out out'),
      morula('run aging.ts --out out --overwrite --every-time 0.7'),
    ]);
    expect(refusals).toMatchObject([
      { status: 2, stderr: expect.stringContaining('--overwrite') },
      { status: 2 },
    ]);
    expect(read('out/run.json')).toBe('old');
    expect((await morula('run aging.ts --out out --overwrite')).status).toBe(0);
    expect([JSON.parse(read('out/run.json')).steps, read('out/notes.txt')]).toEqual([10, 'mine']);
  });

  it.each([
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ])('keeps what was recorded after %s', async (signal, status) => {
    const { start, read, path } = aging();
    const { child, ended } = start('run aging.ts --steps 1e12 --every 100 --out out');
    await vi.waitFor(() => expect(rowsOf(read('out/metrics.csv')).length).toBeGreaterThan(3), 30_000);
    child.kill(signal);
    expect(await ended).toMatchObject({ status, stdout: expect.stringContaining('was interrupted') });
    const { steps, stopReason } = JSON.parse(read('out/run.json'));
    expect(stopReason).toBe('interrupted');
    const recorded = rowsOf(read('out/metrics.csv'))
      .slice(1)
      .map(([step]) => Number(step));
    expect(recorded).toEqual([...Array.from({ length: Math.ceil(steps / 100) }, (_, k) => 100 * k), steps]);
    expect(read('out/agents.csv')).toBe(`id,components,age\n1,Pet,${steps / 2}\n2,Pet,${steps / 2}\n`);
    expect(existsSync(join(path, 'out/final.png'))).toBe(true);
  });

  it('ends quietly when nobody reads its output', async () => {
    const { child, ended } = aging().start('run aging.ts');
    child.stdout.destroy();
    expect(await ended).toMatchObject({ status: 0, stderr: '' });
  });

  it('shows progress only where standard error is a terminal, and clears it', async () => {
    const { launch, morula } = folderWith({
      'aging.ts': AGING,
      'terminal.cjs': 'process.stderr.isTTY = true;',
    });
    const [terminal, pipe] = await Promise.all([
      launch(process.execPath, ['--require', './terminal.cjs', PROGRAM, 'run', 'aging.ts', '--json']).ended,
      morula('run aging.ts'),
    ]);
    expect(terminal.stderr).toContain('0%  step 0  2 agents');
    expect(terminal.stderr.endsWith('\r\u001B[K')).toBe(true);
    expect(JSON.parse(terminal.stdout).steps).toBe(10);
    expect(pipe).toMatchObject({
      status: 0,
      stderr: '',
      stdout: expect.stringContaining('aging ran 10 steps, to time 5 min'),
    });
  });
});

describe('runModel', () => {
  it('stops at a signal that has already been given', async () => {
    const options = { params: { nx: 2, ny: 2, nz: 2 }, signal: AbortSignal.abort() };
    expect(await runModel(await loadModel('diffusion'), options)).toMatchObject({
      steps: 0,
      stopReason: 'interrupted',
    });
  });
});
