import { execFile } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { model, param, rule, simulate } from 'morula';
import { continuous, field, periodic, walled } from 'morula/spaces';
import {
  adamsBashforth,
  Cell,
  die,
  diffuse,
  divide,
  Division,
  exchange,
  grow,
  move,
  push,
  removeDead,
  repulsionAdhesion,
} from 'morula/systems';
import { describe, expect, it, onTestFinished } from 'vitest';

const ripen = rule('ripen', [Cell, Division], { order: 'simultaneous' }, (me, { random }) => {
  me.divisionPending = random.chance(0.1);
});

const colony = model({
  params: { founders: param.int(60), side: param.int(12) },
  dt: 0.05,
  setup(sim, { founders, side }) {
    const space = sim.add(continuous(Cell, [periodic(0, side), walled(0, side), walled(0, side)]));
    const food = sim.add(field('food', { shape: [side, side, side], initial: 1 }));
    sim.schedule(
      diffuse(food, { coefficient: 2, border: 1 }),
      exchange(food, space, { uptake: 1 }),
      grow({ rate: 2, target: 1 }),
      die({ rate: 1 }),
      removeDead(),
      ripen(),
      divide(space),
      push(space, repulsionAdhesion({ repulsion: 5, adhesion: 0.4 })),
      move(space, { integrator: adamsBashforth }),
    );
    sim.populate(({ random }) => {
      const anywhere = () => side * random.uniform();
      space.agents.spawnMany(founders, { x: anywhere, y: anywhere, z: anywhere });
      space.agents.spawnMany(3, { x: 1, y: 1, z: 1 });
    });
  },
});

function start(options) {
  const sim = simulate(colony, { seed: 7, ...options });
  onTestFinished(() => sim.dispose());
  return sim;
}

function digestAfter(steps, sim) {
  sim.run({ steps });
  return sim.digest();
}

const working = (sim) => sim.chunksByThread.filter((chunks) => chunks > 0).length;

describe('threads', () => {
  it.each([2, 3])('give the digest of one thread at each step on %d, with births and deaths', (threads) => {
    const [alone, split] = [start({ threads: 1 }), start({ threads, forceThreads: true })];
    const seen = { births: 0, deaths: 0 };
    split.births$.subscribe(() => seen.births++);
    split.deaths$.subscribe(() => seen.deaths++);
    for (let step = 0; step < 50; step++) expect(digestAfter(1, split)).toBe(digestAfter(1, alone));
    expect(Math.min(seen.births, seen.deaths)).toBeGreaterThan(100);
    expect(working(split)).toBe(threads);
  });

  it('give that digest when they share out work as they please', async () => {
    const params = { founders: 3000, side: 40 };
    const shared = start({ threads: 3, params });
    await shared.ready();
    expect(digestAfter(10, shared)).toBe(digestAfter(10, start({ threads: 1, params })));
  });

  it('finish when there are more of them than cores', () => {
    const threads = Math.min(availableParallelism() + 3, 256);
    const crowd = start({ threads, forceThreads: true, params: { founders: 2 * threads + 60 } });
    const alone = start({ threads: 1, params: crowd.params });
    expect(digestAfter(10, crowd)).toBe(digestAfter(10, alone));
    expect(working(crowd)).toBe(threads);
  });

  it('keep interleaved simulations apart', () => {
    const split = [2, 3, 2].map((threads, seed) => start({ threads, forceThreads: true, seed }));
    for (let step = 0; step < 15; step++) for (const sim of split) sim.step();
    const alone = [0, 1, 2].map((seed) => digestAfter(15, start({ threads: 1, seed })));
    expect(split.map((sim) => sim.digest())).toEqual(alone);
    expect(new Set(alone).size).toBe(3);
  });

  it('leave nothing in a memory that the next simulation takes over', () => {
    const expected = digestAfter(3, start({ threads: 1 }));
    for (let run = 0; run < 20; run++) {
      const sim = start({ threads: 2, forceThreads: true });
      expect(digestAfter(3, sim)).toBe(expected);
      sim.dispose();
    }
  });

  it("report a fault in a worker's share as one thread does", () => {
    for (const options of [{ threads: 1 }, { threads: 3, forceThreads: true }]) {
      const sim = start(options);
      sim.agent(63).fx = NaN;
      expect(() => sim.runStage('move')).toThrow(/System 'move' failed.*agent 63 became x = NaN/);
    }
  });
});

describe.concurrent('a worker that dies', () => {
  /** In a process of its own, so that a hang ends in a failure and no other test loses its workers. */
  async function stepAfter(kill) {
    const program = `
      import { simulate } from 'morula';
      import { loadModel } from 'morula/cli';
      const diffusion = await loadModel('diffusion');
      const workers = [];
      process.on('worker', (worker) => workers.push(worker));
      const options = { seed: 1, params: { nx: 9, ny: 9, nz: 9 } };
      const [alone, sim] = [1, 2].map((threads) => simulate(diffusion, { ...options, threads, forceThreads: true }));
      await sim.ready();
      sim.step();
      const saved = sim.snapshot();
      ${kill};
      let message;
      try {
        sim.run({ steps: 1e9 });
      } catch (error) {
        message = error.message;
      }
      sim.restore(saved);
      sim.step();
      alone.run({ steps: 2 });
      console.log(JSON.stringify({ message, recovered: sim.digest() === alone.digest() }));`;
    const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', program], {
      cwd: fileURLToPath(new URL('..', import.meta.url)),
      timeout: 50_000,
    });
    return JSON.parse(stdout);
  }

  it.each([
    ['between steps', 'await workers[0].terminate()'],
    ['while the main thread waits for it', 'void workers[0].terminate()'],
  ])('%s gives an error, after which a snapshot goes on', async (_, kill) => {
    expect(await stepAfter(kill)).toEqual({
      message: expect.stringMatching(/Worker thread 1 died/),
      recovered: true,
    });
  });
});
