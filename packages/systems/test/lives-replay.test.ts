import { event, system } from 'morula';
import { direct, forward, lax, lifeByCode, lifeByEquations, rk4, strict, thinning } from 'morula/systems';
import { describe, expect, it } from 'vitest';
import { Bug, colony, KINDS } from './lives-support.js';

const kinds = Object.keys(KINDS);
const CONTROLS = {
  direct: direct(),
  forward: forward(24),
  thinning: thinning(0.4),
  lax: lax(40, { adaptEvery: 0.5 }),
};
const stateOf = (sim) => [...sim.parts.cells].map(({ x, y, n }) => [x, y, n]);

function digestAt(until, sim) {
  sim.run({ until });
  return sim.digest();
}

/** x is the age, until someone writes to it. */
const clock = {
  life: lifeByEquations(Bug, { variables: [Bug.x] }, (me, { d, trigger }) => {
    d.x = 1;
    trigger.end = me.x - 10;
  }),
};

describe('fields are of the present time', () => {
  it('in metrics, events and stop conditions, and after a run', () => {
    const errors = [];
    const { sim, parts: look } = colony(clock, {
      founders: 3,
      declare(own, { cells }) {
        const note = () => errors.push(Math.abs(cells.mean(Bug.x) - own.time));
        const peek = own.add(event('peek', () => void note()));
        own.populate(() => peek.every(0.7));
        own.measure({ note });
        own.stopWhen(() => note() < 0);
        return note;
      },
    });
    sim.metrics$.subscribe(() => {});
    sim.run({ until: 3 });
    look();
    sim.run({ until: () => look() > 0 && sim.time > 6 });
    expect(errors.length).toBeGreaterThan(30);
    expect(Math.max(...errors)).toBeLessThan(1e-12);
  });

  it('in the systems of a model with ticks', () => {
    const seen = [];
    const declare = (sim, { cells }) => sim.schedule(system('peek', () => void seen.push(cells.sum(Bug.x))));
    colony(clock, { ticks: true, declare }).sim.run({ steps: 4 });
    expect(seen.map((x) => +x.toFixed(9))).toEqual([0, 1, 2, 3]);
  });

  it('for the cell of a hook', () => {
    const errors = [];
    const onCull = ({ x }, { age }) => errors.push(Math.abs(x - age));
    colony({ ...clock, control: thinning(1), onCull }, { founders: 20 }).sim.run({ until: 5 });
    expect(errors.length).toBeGreaterThan(15);
    expect(Math.max(...errors)).toBeLessThan(1e-12);
  });
});

describe('a write to a cell', () => {
  it('between steps takes effect, also in a snapshot', () => {
    const { sim } = colony({ ...clock, offspring: 0 });
    sim.run({ until: 2 });
    sim.agent(1).x = 7;
    for (const each of [sim.fork(), sim]) {
      each.run({ until: 6 });
      expect(each.parts.ends[0].time).toBeCloseTo(5, 9);
    }
  });

  it('in an event takes effect', () => {
    const { sim, ends } = colony(
      { ...clock, offspring: 0 },
      {
        declare(own) {
          const halve = own.add(event('halve', () => void (own.agent(1).x /= 2)));
          own.populate(() => halve.at(8));
        },
      },
    );
    sim.run({ until: 14.5 });
    expect(ends.map(({ time }) => +time.toFixed(9))).toEqual([14]);
  });

  it('that its life cannot follow is an error, and is not lost in silence', () => {
    const { sim } = colony({ ...clock, inherit: { x: 'split' } });
    sim.births$.subscribe(({ id }) => (sim.agent(id).y = 1));
    expect(() => sim.run({ until: 16 })).toThrow(/'y' of cell \d was set/);
  });
});

describe.each(kinds)('a run of lives by %s', (kind) => {
  const start = (control, options) => colony({ ...KINDS[kind], control }, { founders: 24, ...options }).sim;
  const offspring = (_, { random }) => (random.chance(0.2) ? 0 : 2);

  it.each([
    ['lax', CONTROLS.lax],
    ['strict', strict(24)],
  ])('under %s is not altered by looking, stopping or restoring', (_, control) => {
    const [plain, watched] = [0, 1].map(
      () => colony({ ...KINDS[kind], offspring, control }, { founders: 24 }).sim,
    );
    const digest = digestAt(3, plain);
    watched.steps$.subscribe(() => {});
    for (const until of [0, 0.3, 1, 1.234]) watched.run({ until });
    const snapshot = watched.snapshot();
    const forks = [watched.fork(), watched.fork({ threads: 2, forceThreads: true })];
    expect(digestAt(3, watched)).toBe(digest);
    watched.restore(snapshot);
    for (const sim of [watched, ...forks]) expect(digestAt(3, sim)).toBe(digest);
    for (const sim of forks) sim.dispose();
  });

  it('is not altered by saving', () => {
    const [plain, saved] = [start(CONTROLS.lax), start(CONTROLS.lax)];
    saved.parts.flask.saveAt(0.5, 1.1, 2);
    for (const sim of [plain, saved]) sim.run({ until: 3 });
    expect(stateOf(saved)).toEqual(stateOf(plain));
  });

  it('differs in a fork with another seed', () => {
    const sim = start(direct());
    sim.run({ until: 0.2 });
    const fork = sim.fork({ seed: 2 });
    expect(stateOf(fork)).toEqual(stateOf(sim));
    const until = kind === 'sde' || kind === 'reactions' ? 0.4 : 3;
    const twin = fork.fork();
    for (const each of [sim, fork, twin]) each.run({ until });
    expect(stateOf(fork)).not.toEqual(stateOf(sim));
    expect(twin.digest()).toBe(fork.digest());
  });

  it.each(Object.keys(CONTROLS))('under %s has one digest on 1, 2 and 3 threads', (name) => {
    const digest = digestAt(3, start(CONTROLS[name]));
    for (const threads of [2, 3]) {
      const sim = start(CONTROLS[name], { threads, forceThreads: true });
      expect(digestAt(3, sim)).toBe(digest);
      expect(sim.chunksByThread.filter((chunks) => chunks > 0)).toHaveLength(threads);
    }
  });
});

describe('threads', () => {
  const split = { founders: 40, threads: 2, forceThreads: true };

  it('spare the main thread the lives that the others have worked out', () => {
    // Each thread has a `Math` of its own.
    const life = lifeByCode(Bug, {}, (_, { random }) => {
      Math.lives = (Math.lives ?? 0) + 1;
      return { after: random.uniform(0.8, 1.2), ends: true };
    });
    const { sim, flask } = colony({ life, control: forward(40) }, split);
    sim.run({ until: 50 });
    const { lives } = Math;
    delete Math.lives;
    expect(lives).toBeLessThan(0.65 * flask.simulated);
  });

  const length = 0.7;
  it.each([
    ['captures', lifeByCode(Bug, {}, (_, { random }) => ({ after: length + random.uniform(), ends: true }))],
    [
      'has a function',
      lifeByCode(Bug, { inputs: { f: () => 1 } }, (_, { f }) => ({ after: f(), ends: true })),
    ],
    [
      'has an integrator of its own',
      lifeByEquations(Bug, { integrator: { ...rk4 }, maxStep: 0.1 }, (_, { trigger }, { age }) => {
        trigger.end = age - 1;
      }),
    ],
  ])('are not used by a life that %s', (_, life) => {
    const { sim } = colony({ life }, split);
    expect(digestAt(3, sim)).toBe(digestAt(3, colony({ life }, { founders: 40 }).sim));
    expect(sim.chunksByThread[1]).toBe(0);
  });

  it('do not bring an error forward', () => {
    const life = lifeByCode(Bug, {}, (_, { time }) => {
      if (time >= 3) throw new Error('too late');
      return { after: 1, ends: true };
    });
    const { sim } = colony({ life }, split);
    sim.run({ until: 2.9 });
    expect(sim.chunksByThread[1]).toBeGreaterThan(0);
    expect(() => sim.run({ until: 4 })).toThrow(/too late/);
  });
});
