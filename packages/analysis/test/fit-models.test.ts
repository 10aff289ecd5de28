import { model, param, system } from 'morula';
import {
  cmaEs,
  distanceFrom,
  finalMetric,
  gridSearch,
  minimize,
  morris,
  sobolIndices,
  sweep,
} from 'morula/analysis';
import { loadModel } from 'morula/cli';
import { describe, expect, it } from 'vitest';

/** Its `level` is start + rate × dose × time. */
const line = model({
  params: { start: param.number(0), rate: param.number(1), dose: param.number(1), limit: param.number(1e9) },
  dt: 0.1,
  steps: 10,
  setup(sim, { start, rate, dose, limit }) {
    const level = () => start + rate * dose * sim.time;
    sim.schedule(
      system('check', () => {
        if (rate < 0) throw new Error('It runs backward.');
      }),
    );
    sim.measure({ level, clock: () => sim.time });
    sim.stopWhen(() => level() >= limit);
  },
});

const scoreOf = async (data, options = {}) =>
  (await minimize(distanceFrom(line, data, options), { ranges: { rate: [2] }, method: gridSearch() })).score;
const UNIT = { min: 0, max: 1 };

describe('the distance from data', () => {
  it('is the mean square of the misses, each over its scale', async () => {
    expect(
      await scoreOf([
        { time: 3, level: 9 },
        { time: 1, level: 1 },
      ]),
    ).toBeCloseTo((9 / 16 + 1 / 16) / 2, 12);
    expect(await scoreOf([{ step: 10, level: 5, 'level.sd': 0.5 }])).toBeCloseTo(36, 12);
    expect(await scoreOf([{ level: 4 }])).toBeCloseTo(1 / 4, 12);
    expect(await scoreOf([{ level: 4 }], { until: 2 })).toBeCloseTo(0, 12);
  });

  it('takes the last state of a run that has stopped', async () => {
    expect(
      await scoreOf(
        [
          { time: 2, clock: 0.5 },
          { time: 4, clock: 0.5 },
        ],
        { params: { limit: 0.99 } },
      ),
    ).toBeCloseTo(0, 12);
  });

  it.each([
    [/'levle' is no metric.*level/, [{ time: 1, levle: 1 }], {}],
    [/no values to fit/, [{ time: 1, level: NaN }], {}],
    [/0\.25/, [{ time: 0.25, level: 1 }], {}],
    [/time in row 1/, [{ time: -1, level: 1 }], {}],
    [/level\.sd in row 1/, [{ time: 1, level: 1, 'level.sd': 0 }], {}],
    [/says how long/, [{ time: 1, level: 1 }], { steps: 3 }],
    [/'dose' is both set and a column/, [{ dose: 1, level: 1 }], { params: { dose: 2 } }],
    [/'rate' is both given and varied/, [{ rate: 1, level: 1 }], {}],
  ])('is refused with %s', async (message, data, options) => {
    await expect(scoreOf(data, options)).rejects.toThrow(message);
  });
});

describe('a fit', () => {
  it('recovers the parameters from data with conditions and gaps, past runs that fail', async () => {
    const data = [3, 1].flatMap((dose) =>
      [2.3, 0.7, 1.1].map((time) => ({ time, dose, level: time === 1.1 ? null : 4 + 0.6 * dose * time })),
    );
    const ranges = { start: { min: 0, max: 10 }, rate: { min: -1, max: 2 } };
    const fit = await minimize(distanceFrom(line, data), {
      ranges,
      seed: 1,
      method: cmaEs({ generations: 60 }),
    });
    expect(fit.best.start).toBeCloseTo(4, 3);
    expect(fit.best.rate).toBeCloseTo(0.6, 3);
    expect(fit.firstFailure).toMatch(/runs backward/);
    expect(fit.failures).toBe(2 * fit.unscored);
  });

  it('recovers those of a random model without ticks, from the means of the same seeds', async () => {
    const queueing = await loadModel('queueing');
    const options = {
      params: { arrivalRate: 3, servers: 3 },
      repeats: 2,
      until: 30,
      every: { time: 10 },
      seed: 5,
    };
    const { results } = await sweep(queueing, options);
    const [metric] = results.columns.slice(4).map(({ name }) => name);
    const data = [10, 20, 30].map((time) => {
      const [a, b] = [...results.rows()].filter((row) => row.time === time).map((row) => Number(row[metric]));
      return { time, [metric]: (a + b) / 2 };
    });
    const ranges = { arrivalRate: [1, 2, 3, 4], servers: { min: 1, max: 4 } };
    const fit = await minimize(distanceFrom(queueing, data, { repeats: 2 }), {
      ranges,
      method: gridSearch(),
      seed: 5,
    });
    expect(fit.best).toEqual(options.params);
    expect(fit.score).toBeCloseTo(0, 20);
  });
});

describe("Morris's screening", () => {
  it.each([2, 4, 10])('is exact for a linear function, at %i levels', async (levels) => {
    const { table, evaluations } = await morris(
      ({ a, b, n, k, g }) => 3 * a - 2 * b + 5 * n + k + Math.log10(g),
      {
        ranges: {
          a: UNIT,
          b: { min: 10, max: 14 },
          c: UNIT,
          n: { min: 1, max: 3, integer: true },
          k: [0, 7],
          g: { min: 1, max: 100, log: true },
        },
        levels,
        seed: 1,
      },
    );
    [3, -8, 0, 10, 7, 2].forEach((effect, k) => {
      expect(table.row(k).mean).toBeCloseTo(effect, 10);
      expect(table.row(k).meanSize).toBeCloseTo(Math.abs(effect), 10);
      expect(table.row(k).sd).toBeCloseTo(0, 10);
    });
    expect(evaluations).toBe(20 * 7);
  });

  it("shows an interaction in a model's final metric", async () => {
    const { table } = await morris(finalMetric(line, 'level'), {
      ranges: { start: UNIT, rate: UNIT, dose: UNIT },
      seed: 1,
    });
    expect(table.row(0).mean).toBeCloseTo(1, 10);
    expect([...table.numbers('sd')].map((sd) => sd > 0.1)).toEqual([false, true, true]);
  });
});

describe('Sobol indices', () => {
  it.each([1, 2, 3, 4, 5])("match those of Ishigami's function, with seed %i", async (seed) => {
    const range = { min: -Math.PI, max: Math.PI };
    const { table } = await sobolIndices(
      ({ x, y, z }) => 1e6 + Math.sin(x) + 7 * Math.sin(y) ** 2 + 0.1 * z ** 4 * Math.sin(x),
      {
        ranges: { x: range, y: range, z: range },
        samples: 4096,
        seed,
      },
    );
    const [x, y, xz] = [(1 + (0.1 * Math.PI ** 4) / 5) ** 2 / 2, 49 / 8, (0.08 * Math.PI ** 8) / 225];
    for (const [name, parts] of Object.entries({ first: [x, y, 0], total: [x + xz, y, xz] })) {
      parts.forEach((part, k) => {
        const [exact, row] = [part / (x + y + xz), table.row(k) as Record<string, number>];
        expect(Math.abs(row[name] - exact)).toBeLessThan(0.02);
        expect(row[`${name}.low`]).toBeLessThan(exact);
        expect(row[`${name}.high`]).toBeGreaterThan(exact);
        expect(row[`${name}.high`] - row[`${name}.low`]).toBeLessThan(0.12);
      });
    }
  });

  it('are refused where they would mislead', async () => {
    const options = { ranges: { rate: { min: -1, max: 1 } }, samples: 8, seed: 1 };
    await expect(sobolIndices(() => 1, options)).rejects.toThrow(/no variance/);
    await expect(sobolIndices(({ rate }) => Math.sqrt(rate), options)).rejects.toThrow(/is NaN/);
    await expect(sobolIndices(finalMetric(line, 'level'), options)).rejects.toThrow(
      /A run failed.*backward/s,
    );
    await expect(
      sobolIndices(({ rate }) => rate, { ...options, signal: AbortSignal.abort() }),
    ).rejects.toThrow(/interrupted/);
  });
});
