import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { component, f64, model, param, simulate, system } from 'morula';
import { collector, resume } from 'morula/analysis';
import { readCheckpoint, saveCheckpoint } from 'morula/analysis/node';
import { loadModel, runModel } from 'morula/cli';
import { describe, expect, it } from 'vitest';
import { scratch } from '../../../test/support/folders.js';
import { SMALL_MODELS } from '../../../test/support/small-models.js';

const tablesIn = (folder) =>
  Object.fromEntries(
    readdirSync(folder)
      .filter((name) => /\.(csv|jsonl)$/.test(name))
      .map((name) => [name, readFileSync(`${folder}/${name}`, 'utf8')]),
  );

it.each(SMALL_MODELS)(
  '$name, stopped and resumed on other threads, is as if unbroken',
  async ({ name, params, steps, until }) => {
    const at = scratch();
    const definition = await loadModel(name);
    const every = steps ? Math.ceil(steps / 5) : undefined;
    const first = { seed: 1, params, threads: 1, agentSeries: true, every, everyTime: until && until / 5 };
    const whole = await runModel(definition, { ...first, steps, until, out: at('whole') });
    const place = { out: at('parts'), checkpoint: at('state') };
    await runModel(definition, {
      ...first,
      ...place,
      steps: every && every + 1,
      until: until && 0.47 * until,
    });
    const resumed = await runModel(definition, { ...place, resume: at('state'), threads: 2, steps, until });
    expect(resumed).toMatchObject({
      digest: whole.digest,
      seed: 1,
      params: whole.params,
      stopReason: whole.stopReason,
    });
    expect(Object.keys(tablesIn(at('whole')))).toEqual(['agent-series.csv', 'agents.csv', 'metrics.csv']);
    expect(tablesIn(at('parts'))).toEqual(tablesIn(at('whole')));
  },
);

const Zebra = component('Zebra', { stripes: f64 });
const Moth = component('Moth', { wings: f64 });
const Ant = component('Ant', { load: f64 });

/** Its components are first named in `populate`, and the moths are gone from step 2 to step 7. */
const zoo = model({
  name: 'zoo',
  params: {
    size: param.int(1),
    feed: param.number(1, { live: true }),
    failAt: param.int(-1, { live: true }),
  },
  steps: 11,
  setup(sim, p) {
    const data = collector(sim, {
      every: 2,
      model: { note: () => (sim.steps === 0 || sim.steps > 8 ? 'open' : null) },
      agents: 'all',
      tables: { meals: ['amount'] },
    });
    sim.populate(() => [Zebra, Moth, Ant].forEach((kind) => sim.agents(kind).spawn()));
    sim.schedule(
      system('feed', ({ step, random }) => {
        if (step === p.failAt) throw new Error('No food.');
        if (step === 1) sim.agents(Moth).removeAll();
        if (step === 7) sim.agents(Moth).spawn({ wings: 4 });
        sim.agent(1).stripes += p.feed * random.uniform();
        if (step > 2) data.addRow('meals', { amount: sim.agent(1).stripes });
      }),
    );
    sim.measure({ stripes: () => sim.agent(1).stripes });
  },
});

function visit() {
  const at = scratch();
  const place = { out: at('out'), checkpoint: at('state'), threads: 1 };
  return {
    at,
    begin: (options) => runModel(zoo, { ...place, seed: 1, every: 3, ...options }),
    goOn: (options) => runModel(zoo, { ...place, resume: at('state'), ...options }),
    whole: async (options) => {
      await runModel(zoo, { seed: 1, every: 3, out: at('whole'), ...options });
      return tablesIn(at('whole'));
    },
  };
}

describe("a model's own tables", () => {
  it('have the last state, though it is off their interval', async () => {
    const tables = await visit().whole();
    expect(tables['model.csv']).toBe(
      'step,time,note\n0,0,open\n2,2,\n4,4,\n6,6,\n8,8,\n10,10,open\n11,11,open\n',
    );
    expect(Object.keys(tables)).toEqual([
      'agent-reports.csv',
      'agents.csv',
      'meals.csv',
      'metrics.csv',
      'model.csv',
    ]);
  });

  it.each(['csv', 'jsonl'])(
    'go on in %s with no row lost or doubled, wherever the run stops',
    async (format) => {
      const { at, begin, goOn, whole } = visit();
      await begin({ steps: 0, format, agentSeries: true });
      for (const steps of [2, 3, 6, 6, 11]) await goOn({ steps });
      expect(tablesIn(at('out'))).toEqual(await whole({ format, agentSeries: true }));
    },
  );

  it('keep their rows when the model fails, and are cut back to the checkpoint', async () => {
    const { at, begin, goOn, whole } = visit();
    await expect(begin({ checkpointEvery: 5, params: { failAt: 9 } })).rejects.toThrow('No food.');
    expect(tablesIn(at('out'))['meals.csv'].match(/^\d+/gm)).toEqual(['3', '4', '5', '6', '7', '8']);
    const { recipe } = await goOn({ params: { failAt: -1 } });
    expect(recipe.changes).toMatchObject([{ step: 5, params: { failAt: 9 } }]);
    expect(tablesIn(at('out'))).toEqual(await whole());
  });
});

describe('a resumed run refuses a folder that would have wrong rows', () => {
  it.each([
    ['it went on without a folder', ({ goOn }) => goOn({ steps: 6, out: undefined }), /already holds a run/],
    ['it went on in another', ({ goOn, at }) => goOn({ steps: 6, out: at('other') }), /already holds a run/],
    [
      'it went on in a script',
      ({ at }) => {
        const sim = resume(zoo, readCheckpoint(at('state')));
        sim.run({ steps: 4 });
        saveCheckpoint(sim, at('state'));
      },
      /already holds a run/,
    ],
    ['a table is gone', ({ at }) => rmSync(at('out/meals.csv')), /'meals.csv' .* no longer has the rows/],
    [
      'a table was saved with other line endings',
      ({ at }) =>
        writeFileSync(
          at('out/model.csv'),
          readFileSync(at('out/model.csv'), 'utf8').replaceAll('\n', '\r\n'),
        ),
      /'model.csv' .* no longer has the rows/,
    ],
  ])('if %s', async (_, meddle, message) => {
    const run = visit();
    await run.begin({ steps: 5 });
    await meddle(run);
    const before = tablesIn(run.at('out'));
    await expect(run.goOn()).rejects.toThrow(message);
    expect([tablesIn(run.at('out')), existsSync(run.at('out/run.json'))]).toEqual([before, true]);
    expect(await run.goOn({ overwrite: true })).toMatchObject({ steps: 11 });
  });
});

describe('checkpoints of runs', () => {
  it('hold all the metrics, for a folder that is named only later', async () => {
    const { at, begin, goOn, whole } = visit();
    await begin({ steps: 7, out: undefined });
    await goOn();
    expect(tablesIn(at('out'))['metrics.csv']).toBe((await whole())['metrics.csv']);
  });

  it('fork with a new seed, into files of their own', async () => {
    const { at, begin, goOn } = visit();
    await begin({ steps: 4 });
    const parent = readCheckpoint(at('state'));
    await expect(goOn({ seed: 2, out: at('fork') })).rejects.toThrow(/checkpoint of another run/);
    await expect(goOn({ seed: 2, checkpoint: at('forked') })).rejects.toThrow(/already holds a run/);
    const fork = await goOn({ seed: 2, out: at('fork'), checkpoint: at('forked') });
    expect(readCheckpoint(at('state'))).toEqual(parent);
    expect(readCheckpoint(at('forked')).run).not.toBe(parent.run);
    expect(fork).toMatchObject({ seed: 2, recipe: { changes: [{ step: 4, seed: 1 }] } });
    await goOn();
    const [ours, theirs] = ['out', 'fork'].map((name) => tablesIn(at(name))['metrics.csv'].split('\n'));
    expect(ours.map((line, k) => line === theirs[k])).toEqual([true, true, true, false, false, false, true]);
  });

  it("are not saved over another run's, and that is known before anything runs", async () => {
    const { at, begin } = visit();
    await begin({ out: undefined });
    const untouchable = { ...zoo, setup: () => expect.unreachable() };
    await expect(runModel(untouchable, { checkpoint: at('state'), out: at('out') })).rejects.toThrow(
      /--overwrite/,
    );
    await expect(runModel(untouchable, { checkpoint: at('state/below') })).rejects.toThrow(/Cannot write/);
    expect(readdirSync(at('.'))).toEqual(['state']);
    await begin({ seed: 5, overwrite: true });
    expect(readCheckpoint(at('state')).state.seed).toBe(5);
  });

  it.each([
    [{ params: { size: 2 } }, /only a live parameter/],
    [{ params: { fed: 2 } }, /fed/],
    [{ steps: 3 }, /already at step 4/],
    [{ format: 'jsonl' }, /are csv/],
  ])('refuse to go on with %j', async (options, message) => {
    const { begin, goOn } = visit();
    await begin({ steps: 4 });
    await expect(goOn(options)).rejects.toThrow(message);
  });

  it('are refused if their metrics are not whole', async () => {
    const { at, begin, goOn } = visit();
    await begin({ steps: 4 });
    const { state, notes } = readCheckpoint(at('state'));
    notes.morulaRun.metrics[0].length++;
    saveCheckpoint(simulate(zoo, { from: state }), at('state'), { notes, overwrite: true });
    await expect(goOn()).rejects.toThrow(/damaged/);
  });
});
