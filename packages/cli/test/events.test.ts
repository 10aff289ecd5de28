import { simulate } from 'morula';
import { loadModel } from 'morula/cli';
import { describe, expect, it } from 'vitest';
import { folderWith } from './command.js';

/** It rings `count` times, at each multiple of `interval`, and has no length of its own. */
const BELL = `
import { event, model, param, total } from 'morula';
export default model({
  params: { interval: param.number(0.1), count: param.int(1000), deadline: param.number(1e9) },
  ticks: false,
  timeUnit: 'min',
  setup(sim, { interval, count, deadline }) {
    const rings = sim.add(total('rings'));
    const ring = sim.add(event('ring', () => rings.add(1)));
    sim.populate(() => ring.every(interval, { count }));
    sim.measure({ rings: () => rings.value });
    sim.stopWhen(() => sim.time >= deadline);
  },
});`;

/** The report, and the rows of step, time and rings. */
async function ring(options) {
  const { morula, read } = folderWith({ 'bell.ts': BELL });
  const { stdout, stderr } = await morula(`run bell.ts --seed 1 --threads 1 --json --out out ${options}`);
  expect(stderr).toBe('');
  const lines = read('out/metrics.csv').trim().split('\n').slice(1);
  return { ...JSON.parse(stdout), rows: lines.map((line) => line.split(',').map(Number)) };
}

describe.concurrent('a model without ticks', () => {
  it.each([
    ['--steps 3', /--steps does not apply. Use --until/],
    ['--every 3', /--every does not apply. Use --every-time/],
  ])('refuses %s', async (option, message) => {
    const { status, stderr } = await folderWith().morula(`run queueing ${option}`);
    expect(status).toBe(2);
    expect(stderr).toMatch(message);
  });

  it('has rows at exact times, each after the events of its time, and one at the end', async () => {
    const { rows } = await ring('--every-time 0.1 --until 3.05');
    expect(rows).toEqual([...Array.from({ length: 31 }, (_, k) => [k, k / 10, k]), [30, 3.05, 30]]);
  });

  it('has one row for each mark, however many events lie between', async () => {
    const { rows } = await ring('--every-time 25.6 --until 128');
    expect(rows).toEqual([
      [0, 0, 0],
      [256, 25.6, 256],
      [512, 51.2, 512],
      [768, 76.8, 768],
      [1000, 102.4, 1000],
      [1000, 128, 1000],
    ]);
  });

  it.each([
    ['--set count=3', 'end', 6],
    ['--set deadline=3', 'condition', 4],
  ])('ends alike whether or not it is recorded: %s', async (option, stopReason, time) => {
    const [plain, recorded] = await Promise.all(
      ['', '--every-time 1.75'].map((more) => ring(`--set interval=2 ${option} ${more}`)),
    );
    expect(recorded).toMatchObject({ stopReason, time, digest: plain.digest });
    expect(recorded.rows.at(-1)).toEqual([time / 2, time, time / 2]);
  });
});

describe('queueing', () => {
  it.each([
    { servers: 2, arrivalRate: 1.8, serviceRate: 1, giveUpRate: 0.1 },
    { servers: 1, arrivalRate: 1, serviceRate: 2, giveUpRate: 0 },
    { servers: 3, arrivalRate: 4, serviceRate: 0.5, giveUpRate: 1 },
  ])('meets the stationary law of its birth-death chain: %o', async (params) => {
    const { servers, arrivalRate, serviceRate, giveUpRate } = params;
    const busyAt = (n) => Math.min(n, servers);
    const weights = [1];
    for (let n = 1; n < 200; n++)
      weights.push((weights[n - 1] * arrivalRate) / (busyAt(n) * serviceRate + (n - busyAt(n)) * giveUpRate));
    const expected = (read) =>
      weights.reduce((sum, weight, n) => sum + weight * read(n), 0) / weights.reduce((a, b) => a + b);
    const statistics = [
      (n) => busyAt(n),
      (n) => n - busyAt(n),
      ...[0, 1, 2, 3, 4, 5].map((k) => (n) => Number(n === k)),
    ];
    const laws = [...statistics.map(expected), giveUpRate * expected(statistics[1])];

    // Independent runs give the standard error, which the samples within one run would understate.
    const queueing = await loadModel('queueing');
    const [warmUp, length] = [100, 600];
    const runs = Array.from({ length: 40 }, (_, seed) => {
      const sim = simulate(queueing, { seed, params, threads: 1 });
      sim.run({ until: warmUp });
      const { lost } = sim.metrics();
      const sizes = Array.from({ length }, () => {
        sim.run({ until: sim.time + 1 });
        const { waiting, busyServers } = sim.metrics();
        if (busyServers !== busyAt(waiting + busyServers))
          throw new Error('A server idles while a customer waits.');
        return waiting + busyServers;
      });
      return [
        ...statistics.map((read) => sizes.reduce((sum, n) => sum + read(n), 0) / length),
        (sim.metrics().lost - lost) / length,
      ];
    });
    laws.forEach((law, k) => {
      const mean = runs.reduce((sum, run) => sum + run[k], 0) / runs.length;
      const variance = runs.reduce((sum, run) => sum + (run[k] - mean) ** 2, 0) / (runs.length - 1);
      expect(Math.abs(mean - law), `statistic ${k}`).toBeLessThanOrEqual(
        5 * Math.sqrt(variance / runs.length),
      );
    });
  });
});
