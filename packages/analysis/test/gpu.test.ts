import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { simulate, StaleError } from 'morula';
import { agentRows, collector, encodeCheckpoint, history, Table, vtkDataSets } from 'morula/analysis';
import { historyFile, saveCheckpoint } from 'morula/analysis/node';
import { loadModel } from 'morula/cli';
import { Position } from 'morula/spaces';
import { drawPicture } from 'morula/view';
import { describe, expect, it, onTestFinished } from 'vitest';
import { backend } from '../../../test/support/gpu.js';

const PARAMS = {
  'soft-spheres': { side: 4 },
  diffusion: { nx: 5, ny: 4, nz: 3, diffusionCoefficient: 1000 },
};

async function start(name, on = backend) {
  const sim = simulate(await loadModel(name), {
    seed: 1,
    threads: 1,
    params: PARAMS[name],
    backend: on ?? undefined,
  });
  onTestFinished(() => sim.dispose());
  return sim;
}

const fieldOf = (sim) => sim.added.find((part) => part.column);
const nowhere = { write() {}, close() {} };
const near = (values) => Array.from(values, (value) => expect.closeTo(value, 3));

const COLLECTORS = [
  ['metrics', 'soft-spheres', () => ({ model: 'metrics' })],
  [
    'a function of the model',
    'soft-spheres',
    (sim) => ({ model: { x: () => sim.agents(Position).mean(Position.x) } }),
  ],
  ['a field of agents', 'soft-spheres', () => ({ agents: { x: Position.x } })],
  ['a function of agents', 'soft-spheres', () => ({ model: { one: () => 1 }, agents: { x: (me) => me.x } })],
  ['whole agents', 'soft-spheres', () => ({ agents: 'all' })],
  ['a medium', 'diffusion', (sim) => ({ fields: [fieldOf(sim)] })],
];

describe.skipIf(!backend)('a simulation on a GPU', () => {
  it.each(COLLECTORS)('gives a collector of %s the rows of the CPU', async (_, name, optionsFor) => {
    const [ours, theirs] = await Promise.all(
      [await start(name), await start(name, null)].map(async (sim) => {
        const data = collector(sim, { ...optionsFor(sim), every: 2 });
        await sim.runAsync({ steps: 4 });
        return data;
      }),
    );
    for (const table of ours.names)
      for (const column of ours.table(table).columns.filter(({ type }) => type !== 'text'))
        expect(Array.from(ours.table(table).numbers(column.name))).toEqual(
          near(theirs.table(table).numbers(column.name)),
        );
  });

  it.each(COLLECTORS)(
    'lets no collector of %s record old values, or half a record',
    async (_, name, optionsFor) => {
      const sim = await start(name);
      const data = collector(sim, optionsFor(sim));
      await sim.runAsync({ steps: 1 });
      expect(() => data.collect()).toThrow(StaleError);
      expect(data.names.map((table) => data.table(table).length)).toEqual(data.names.map(() => 0));
      await sim.download();
      data.collect();
      expect(data.table(data.names[0]).length).toBeGreaterThan(0);
    },
  );

  it('sends a collector only the fields that it names', async () => {
    const sim = await start('soft-spheres');
    collector(sim, { agents: { x: Position.x }, every: 2 });
    await sim.runAsync({ steps: 5 });
    expect(sim.backend.downloads.arrays).toBe(2);
  });

  it('calls a reporter function once for each row', async () => {
    const sim = await start('soft-spheres');
    let calls = 0;
    const data = collector(sim, {
      model: { calls: () => ++calls, x: () => sim.agents(Position).mean(Position.x) },
      every: 1,
    });
    await sim.runAsync({ steps: 2 });
    expect(Array.from(data.model.numbers('calls'))).toEqual([1, 2, 3]);
  });

  it('gives a history whole states', async () => {
    const sim = await start('soft-spheres');
    const past = history(sim, { every: 2 });
    await sim.runAsync({ steps: 2 });
    const digest = sim.digest();
    await sim.runAsync({ steps: 3 });
    sim.restore(past.load({ step: 2 }));
    expect(sim.digest()).toBe(digest);
  });

  it.each(Object.keys(PARAMS))('lets nothing save or draw old values of %s', async (name) => {
    const folder = mkdtempSync(join(tmpdir(), 'morula-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const sim = await start(name);
    const uses = [
      () => encodeCheckpoint(sim),
      () => saveCheckpoint(sim, join(folder, 'state')),
      () => history(sim).record(),
      () => history(sim, { to: historyFile(join(folder, 'past')) }).record(),
      () => vtkDataSets(sim).forEach((set) => set.write(nowhere)),
      () => drawPicture(sim, { width: 400, height: 300 }),
      ...(sim.agents().size > 0 ? [() => Table.from(agentRows(sim))] : []),
    ];
    await sim.runAsync({ steps: 1 });
    for (const use of uses) expect(use, String(use)).toThrow(StaleError);
    expect(readdirSync(folder)).toEqual([]);
    await sim.download();
    for (const use of uses) use();
  });
});
