import { component, f64, InputError, model, param, rule } from 'morula';
import { factorial, sweep, sweep$ } from 'morula/analysis';
import { loadModel, runModel } from 'morula/cli';
import { lastValueFrom, take, toArray } from 'rxjs';
import { expect, test } from 'vitest';
import { SMALL_MODELS } from '../../../test/support/small-models.js';

const Walker = component('Walker', { x: f64 });
const walk = rule('walk', [Walker], (me, { random }) => {
  me.x += random.uniform();
});
const walkers = (onRun = () => {}) =>
  model({
    params: { size: param.int(2) },
    steps: 7,
    dt: 0.5,
    setup(sim, { size }) {
      const all = sim.agents(Walker);
      sim.schedule(walk());
      sim.populate(() => {
        onRun();
        if (size < 0) throw new Error('No walkers.');
        all.spawnMany(size);
      });
      if (size === 3) sim.measure({ third: () => 3 });
      sim.measure({ meanX: () => all.mean(Walker.x), clock: () => sim.time });
      sim.measure({ 50: () => 50 });
    },
  });
const rowsOf = (table) => [...table.rows()];
const column = (table, name) => rowsOf(table).map((row) => row[name]);
const design = factorial({ size: [2, 3] });

test.each(SMALL_MODELS.filter(({ name }) => /wolf|chemostat|queueing|spheroid|size-c/.test(name)))(
  "a run's seed repeats it under runModel: $name",
  async ({ name, params, steps, until }) => {
    const subject = await loadModel(name);
    const every = steps ? 5 : { time: 0.7 };
    const { runs, results } = await sweep(subject, { seed: 1, repeats: 2, params, steps, until, every });
    expect(new Set(column(runs, 'digest')).size).toBe(2);
    for (const { run, seed, digest } of runs.rows()) {
      const alone = await runModel(subject, { seed: String(seed), params, steps, until, threads: 1 });
      expect(digest).toBe(alone.digest);
      const last = rowsOf(results).findLast((row) => row.run === run);
      expect(last).toEqual({ run, seed, step: alone.steps, time: alone.time, ...alone.metrics });
    }
  },
);

test.each([
  [{}, [0, 7]],
  [{ steps: 0 }, [0]],
  [{ steps: 4, every: 2 }, [0, 2, 4]],
  [{ every: 3 }, [0, 3, 6, 7]],
  [{ until: 2.5, steps: 9, every: { time: 1 } }, [0, 2, 4, 5]],
  [{ every: 2, stopWhen: [{ metric: 'clock', is: '>=', value: 1.5 }] }, [0, 2, 3]],
  [{ stopWhen: [{ metric: 'clock', is: '=', value: 0 }] }, [0]],
])('with %j it records the steps %j', async (plan, steps) => {
  expect(column((await sweep(walkers(), plan)).results, 'step')).toEqual(steps);
});

test('a stop condition is end enough for a model without a length', async () => {
  const endless = { ...walkers(), steps: undefined };
  await expect(sweep(endless)).rejects.toThrow(InputError);
  const { results } = await sweep(endless, { stopWhen: [{ metric: 'clock', is: '>', value: 5 }] });
  expect(column(results, 'step')).toEqual([0, 11]);
});

test('a model without ticks records at times, and refuses steps', async () => {
  const queueing = await loadModel('queueing');
  const { results } = await sweep(queueing, { until: 2.5, every: { time: 1 } });
  expect(column(results, 'time')).toEqual([0, 1, 2, 2.5]);
  await expect(sweep(queueing, { steps: 3 })).rejects.toThrow(/no ticks/);
  await expect(sweep(queueing, { every: 3 })).rejects.toThrow(/ticks/);
});

test('each metric keeps its column, also one that some cases lack or whose name is a number', async () => {
  const { results } = await sweep(walkers(), { design, steps: 0 });
  expect(rowsOf(results)).toMatchObject([
    { size: 2, meanX: 0, third: null, 50: 50 },
    { size: 3, meanX: 0, third: 3, 50: 50 },
  ]);
});

test('the final agents are those that the metrics saw', async () => {
  const { agents, summary } = await sweep(walkers(), { design, agents: true });
  expect(column(agents, 'run')).toEqual([1, 1, 2, 2, 2]);
  const x = column(agents, 'x');
  expect((x[2] + x[3] + x[4]) / 3).toBeCloseTo(summary.row(1)['meanX.mean'], 12);
});

test("the summary has each case's mean and Student's interval, and counts failures", async () => {
  const options = { design: factorial({ size: [2, -1, 3] }), repeats: 5, seed: 3 };
  const { results, summary, failures } = await sweep(walkers(), options);
  for (const row of [summary.row(0), summary.row(2)]) {
    const finals = rowsOf(results).filter(({ size, step }) => size === row.size && step === 7);
    const mean = finals.reduce((sum, { meanX }) => sum + meanX, 0) / 5;
    const margin =
      2.776445105 * Math.sqrt(finals.reduce((sum, { meanX }) => sum + (meanX - mean) ** 2, 0) / 20);
    expect(row).toMatchObject({ runs: 5, failed: 0, 'meanX.mean': expect.closeTo(mean, 12) });
    expect([row['meanX.low'], row['meanX.high']]).toEqual(
      [mean - margin, mean + margin].map((end) => expect.closeTo(end, 8)),
    );
  }
  expect(summary.row(1)).toMatchObject({ runs: 0, failed: 5, 'meanX.mean': null });
  expect(column(failures, 'run')).toEqual([6, 7, 8, 9, 10]);
  expect(failures.row(0).cause).toContain('No walkers.');
});

test('sweep$ gives the rows of sweep', async () => {
  const options = { design, repeats: 3, seed: 'a' };
  const runs = await lastValueFrom(sweep$(walkers(), options).pipe(toArray()));
  const { results } = await sweep(walkers(), options);
  const brief = ({ run, seed, size, meanX }) => [run, seed, size, meanX];
  expect(runs.flatMap((run) => rowsOf(run.results)).map(brief)).toEqual(rowsOf(results).map(brief));
});

test('sweep$ begins no run after its subscription has ended', async () => {
  let begun = 0;
  await lastValueFrom(
    sweep$(
      walkers(() => begun++),
      { repeats: 1000 },
    ).pipe(take(1)),
  );
  await sweep(walkers(), { repeats: 20 });
  expect(begun).toBe(1);
});

test('the jobs that an executor hands back are given out again, each until it is done', async () => {
  const done = [];
  let longest = 0;
  const executor = {
    width: 2,
    async perform(jobs) {
      longest = Math.max(longest, jobs.length);
      const { run } = jobs.at(-1);
      done.push(run);
      return [{ run, cause: null, seconds: 0, digest: '', metrics: [], rows: [0, 0] }];
    },
  };
  await sweep(walkers(), { repeats: 40, executor });
  expect(longest).toBeGreaterThan(1);
  expect(done.toSorted((a, b) => a - b)).toEqual(Array.from({ length: 40 }, (_, k) => k + 1));
});
