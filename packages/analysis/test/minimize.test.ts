import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beeColony, cmaEs, genetic, gridSearch, minimize, particleSwarm } from 'morula/analysis';
import { fitLog, threadPool } from 'morula/analysis/node';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';

const folder = mkdtempSync(join(tmpdir(), 'morula-minimize-'));
afterAll(() => rmSync(folder, { recursive: true }));

const square = (min, max) => ({ x: { min, max }, y: { min, max } });
const ranges = square(-5, 5);
const sphere = ({ x, y }) => (x - 1) ** 2 + (y + 2) ** 2;
const ripple = (x) => x * x + 10 - 10 * Math.cos(2 * Math.PI * x);
const rowsOf = (fit) => [...fit.rows.rows()];
const inGeneration = (fit, number) => rowsOf(fit).filter(({ generation }) => generation === number);

// No minimum lies in the middle, where CMA-ES sets out.
const PROBLEMS = [
  { name: 'a sphere', score: sphere, ranges, at: [1, -2] },
  {
    name: "Rosenbrock's valley",
    score: ({ x, y }) => 100 * (y - x * x) ** 2 + (1 - x) ** 2,
    ranges: square(-2, 2),
    at: [1, 1],
  },
  {
    name: "Rastrigin's function",
    score: ({ x, y }) => ripple(x) + ripple(y),
    ranges: square(-3.3, 6.9),
    at: [0, 0],
  },
  { name: 'a slope to a bound', score: ({ x, y }) => (x - 7) ** 2 + (y - 1) ** 2, ranges, at: [5, 1] },
];
const SEARCHES = Object.entries({ cmaEs, particleSwarm, beeColony, genetic });
const SMALL = { population: 7, generations: 5 };
const ALL = [
  ...SEARCHES.map(([name, make]) => [name, make(SMALL)] as const),
  ['gridSearch', gridSearch({ points: 17 })] as const,
];

describe.each(SEARCHES)('%s', (_, make) => {
  // CMA-ES begins with small generations, so it takes more to come to some 20,000 evaluations.
  const generations = make === cmaEs ? 400 : 200;

  it.each(PROBLEMS)(
    'finds the minimum of $name, with each of five seeds',
    async ({ score, ranges: box, at }) => {
      for (let seed = 1; seed <= 5; seed++) {
        const { best } = await minimize(score, { ranges: box, seed, method: make({ generations }) });
        expect(Math.hypot(best.x - at[0], best.y - at[1]), `seed ${seed}`).toBeLessThan(0.01);
      }
    },
  );

  it('follows its seed, and keeps an odd population', async () => {
    const [a, b, c] = await Promise.all(
      [1, 1, 2].map((seed) => minimize(sphere, { ranges, seed, method: make(SMALL) })),
    );
    expect(rowsOf(a)).toEqual(rowsOf(b));
    expect(rowsOf(a)).not.toEqual(rowsOf(c));
    expect([1, 2, 3, 4, 5, 6].map((number) => inGeneration(a, number).length)).toEqual([7, 7, 7, 7, 7, 0]);
  });
});

describe.each(ALL)('%s', (name, method) => {
  it('starts from the given points, hands on arguments, and overlaps the calls of a generation', async () => {
    let [active, most] = [0, 0];
    async function score({ x, y }, goal: { x: number }) {
      most = Math.max(most, ++active);
      await Promise.resolve();
      active--;
      return Math.abs(x - goal.x) + Math.abs(y - 0.7);
    }
    const fit = await minimize(score, {
      ranges,
      method,
      seed: 1,
      start: [{ x: 0.1, y: 0.7 }],
      args: { x: 0.1 },
    });
    expect(fit).toMatchObject({ best: { x: 0.1, y: 0.7 }, score: 0 });
    expect(most).toBe(name === 'gridSearch' ? 257 : 7);
  });

  it('ranks NaN last', async () => {
    const fit = await minimize((point) => (point.x < 0 ? NaN : sphere(point)), { ranges, method, seed: 1 });
    const scores = [...fit.rows.numbers('score')];
    const known = scores.filter((score) => !Number.isNaN(score));
    expect(fit.unscored).toBeGreaterThan(0);
    expect([fit.score, fit.unscored]).toEqual([Math.min(...known), scores.length - known.length]);
  });

  it('resumes from a log that was cut off anywhere, and repeats nothing', async () => {
    const path = join(folder, `${name}.csv`);
    let calls = 0;
    const score = (point) => (calls++, point.x < -3 ? NaN : sphere(point));
    const whole = await minimize(score, { ranges, method, seed: 3, log: fitLog(path) });
    const text = readFileSync(path, 'utf8');
    const cuts = Array.from({ length: 24 }, (__, k) => Math.floor((k * text.length) / 23));
    for (const cut of [5, 25, 26, 27, text.length - 1, ...cuts]) {
      writeFileSync(path, text.slice(0, cut));
      calls = 0;
      const again = await minimize(score, { ranges, method, seed: 3, log: fitLog(path) });
      expect([again.best, again.unscored]).toEqual([whole.best, whole.unscored]);
      expect(readFileSync(path, 'utf8')).toBe(text);
      expect(calls).toBe(whole.rows.length - Math.max(0, text.slice(0, cut).split('\n').length - 2));
    }
  });
});

describe('a search', () => {
  it.each(SEARCHES)('by %s leaves a region of NaN', async (_, make) => {
    const { score } = await minimize((point) => (point.x < 0.5 ? NaN : sphere(point)), {
      ranges,
      method: make(),
      seed: 1,
    });
    expect(score).toBeLessThan(1e-4);
  });

  it('gives the same rows on a pool, where both threads work', async () => {
    const file = join(folder, 'score.mjs');
    writeFileSync(
      file,
      `import { threadId } from 'node:worker_threads';
      export default ({ x, y }, { tell }) => (tell ? process.pid + threadId / 1024 : (x - 1) ** 2 + (y + 2) ** 2);`,
    );
    const pool = threadPool(file, { workers: 2 });
    onTestFinished(() => pool.close());
    const options = { ranges, seed: 1, method: beeColony(SMALL) };
    expect(rowsOf(await minimize(pool, { ...options, args: {} }))).toEqual(
      rowsOf(await minimize(sphere, options)),
    );
    const { rows } = await minimize(pool, { ...options, args: { tell: true } });
    expect(new Set(rows.numbers('score')).size).toBe(2);
  });

  it.each([gridSearch({ points: 11 }), genetic()])('by $name takes lists', async (method) => {
    const { best } = await minimize(
      ({ coat, size, n }) => +(coat !== 'blue') + Math.abs(size - 30) + Math.abs(n - 4),
      {
        ranges: { coat: ['red', 'blue', 'gray'], size: [1, 30, 900], n: { min: 0, max: 10, integer: true } },
        method,
        seed: 1,
      },
    );
    expect(best).toEqual({ coat: 'blue', size: 30, n: 4 });
  });

  it('by grid tries each combination once', async () => {
    const fit = await minimize(sphere, { ranges, method: gridSearch({ points: 21 }) });
    expect(new Set(rowsOf(fit).map(({ x, y }) => `${x} ${y}`)).size).toBe(441);
    expect([fit.rows.length, fit.best]).toEqual([441, { x: 1, y: -2 }]);
  });

  it("lets a timer's signal in, also with a function that never waits", async () => {
    const method = cmaEs({ generations: 20_000 });
    const stop = new AbortController();
    setTimeout(() => stop.abort());
    expect(await minimize(sphere, { ranges, method, signal: stop.signal })).toMatchObject({
      interrupted: true,
    });
  });

  it.each([
    [/takes ranges, and 'x' has a list/, sphere, { ranges: { x: [1, 2] } }],
    [/starting value of 'x'/, sphere, { start: [{ x: 9, y: 0 }] }],
    [/must give a number/, () => '1', {}],
    [/No point got a score/, () => NaN, {}],
    [/column of the results/, sphere, { ranges: { score: ranges.x } }],
  ])('is refused with %s', async (message, score, options) => {
    await expect(minimize(score as never, { ranges, ...options })).rejects.toThrow(message);
  });
});

describe('the textbook methods', () => {
  it('a particle is pulled to its own best place', async () => {
    // Only the first generation scores well, so each particle's best place stays its first.
    let calls = 0;
    const method = particleSwarm({ population: 5, generations: 200, swarmPull: 0, inertia: 0.5 });
    const fit = await minimize(() => +(calls++ >= 5), { ranges, method, seed: 1 });
    const away = (number) =>
      inGeneration(fit, number).map(({ x }, k) => Math.abs(x - inGeneration(fit, 1)[k].x));
    expect(Math.min(...away(2))).toBeGreaterThan(1e-3);
    expect(Math.max(...away(200))).toBeLessThan(1e-6);
  });

  it('a stalled bee restarts, even at a worse place', async () => {
    // Bees that all start at one place can try no other, until one of them has moved.
    const start = Array.from({ length: 6 }, () => ({ x: 1, y: -2 }));
    const method = beeColony({ population: 6, generations: 4, patience: 1 });
    const fit = await minimize(sphere, { ranges, method, start, seed: 1 });
    const moved = (number) =>
      inGeneration(fit, number)
        .slice(1)
        .filter(({ score }) => score > 1e-20).length;
    expect([moved(2), moved(3), moved(4)]).toEqual([0, 5, 5]);
  });

  it('the choice of parents counts', async () => {
    async function childrensMean(parents) {
      const method = genetic({ population: 2001, generations: 2, mutation: 0, blend: 0, parents });
      const fit = await minimize(({ x }) => x, { ranges: { x: { min: 0, max: 1 } }, method, seed: 1 });
      return inGeneration(fit, 2).reduce((sum, { x }) => sum + x, 0) / 2001;
    }
    expect(await childrensMean('random')).toBeCloseTo(1 / 2, 1);
    expect(await childrensMean('weighted')).toBeCloseTo(1 / 3, 1);
  });
});

describe('a log', () => {
  const method = particleSwarm(SMALL);

  it.each([7, -7, 'trial', '=a, "b"'])(
    'is written as the search goes, and knows its seed %s',
    async (seed) => {
      const path = join(folder, 'seeds.csv');
      const lines: number[] = [];
      const onProgress = () => lines.push(readFileSync(path, 'utf8').split('\n').length - 2);
      const first = await minimize(sphere, {
        ranges,
        method,
        seed,
        onProgress,
        log: fitLog(path, { overwrite: true }),
      });
      expect(lines).toEqual([7, 14, 21, 28, 35]);
      expect(await minimize(() => NaN, { ranges, method, log: fitLog(path) })).toMatchObject({
        seed,
        best: first.best,
      });
    },
  );

  it('of another search is refused, and stays as it is', async () => {
    const path = join(folder, 'other.csv');
    await minimize(sphere, { ranges, method, seed: 1, log: fitLog(path) });
    const text = readFileSync(path, 'utf8');
    for (const change of [
      { seed: 2 },
      { ranges: square(-4, 4) },
      { method: beeColony(SMALL) },
      { ranges: { z: ranges.x } },
    ])
      await expect(
        minimize(sphere as never, { ranges, method, seed: 1, log: fitLog(path), ...change }),
      ).rejects.toThrow(/different search/);
    expect(readFileSync(path, 'utf8')).toBe(text);
    writeFileSync(path, text.replace(/[^,]*\n$/, '\n'));
    await expect(minimize(sphere, { ranges, method, log: fitLog(path) })).rejects.toThrow(/no search wrote/);
    writeFileSync(path, 'my,notes\n');
    expect(() => fitLog(path)).toThrow(/different search/);
  });
});
