import { after, component, every, explain, f64, model, rule, simulate, stage, system, u8 } from 'morula';
import { describe, expect, it, onTestFinished } from 'vitest';

const Paced = component('Paced', { interval: f64.default(1) });
const Clocked = component('Clocked', { covered: f64, turns: u8, luck: f64 });

const count = (order = 'simultaneous') =>
  rule('count', [Clocked], { order }, (me, { dt, random }) => {
    me.covered += dt;
    me.turns++;
    me.luck += dt * random.uniform();
  })();

function paced(items, intervals, { dt = 1, ...options } = {}) {
  const definition = model({
    dt,
    timeUnit: 'h',
    setup(sim) {
      sim.schedule(...items);
      sim.populate(() => sim.agents(Paced, Clocked).spawnMany(intervals.length, { interval: intervals }));
    },
  });
  const sim = simulate(definition, { threads: 1, ...(!options.from && { seed: 1 }), ...options });
  onTestFinished(() => sim.dispose());
  return sim;
}

const valuesOf = (sim, field) => [...sim.agents(Clocked).values(field)];

describe('an interval for each agent', () => {
  describe.each(['plain', 'compiled'])('in %s rules', (rules) => {
    it.each(['simultaneous', 'birth', 'random'])('gives turns at its ends, in %s order', (order) => {
      const sim = paced([every(Paced.interval, count(order))], [0, 0.5, 1.5, 2, 6], { dt: 0.5, rules });
      sim.agents(Clocked).spawn();
      sim.run({ until: 5 });
      expect(valuesOf(sim, Clocked.turns)).toEqual([10, 10, 3, 2, 0, 10]);
      expect(valuesOf(sim, Clocked.covered)).toEqual([5, 5, 4.5, 4, 0, 5]);
    });
  });

  it.each([
    ['ms', 1_080_000, 16],
    ['min', 18, 16],
    ['day', 0.1, 2],
    ['week', 1 / 168, 5],
  ])('can be in %s', (unit, interval, turns) => {
    const sim = paced([every({ time: Paced.interval, unit }, count())], [interval], { dt: '6 min' });
    sim.run({ until: 5 });
    expect(sim.agent(1).turns).toBe(turns);
  });

  it('covers all time once when it changes, or dt does', () => {
    const sim = paced([every(Paced.interval, count())], [4, 4]);
    sim.run({ steps: 3 });
    [sim.agent(1).interval, sim.agent(2).interval] = [1, 6];
    sim.step();
    expect(valuesOf(sim, Clocked.covered)).toEqual([4, 0]);
    sim.dt = 0.5;
    sim.run({ until: 6 });
    expect(valuesOf(sim, Clocked.covered)).toEqual([6, 6]);
  });

  it.each([
    ['start', 4, 1],
    ['end', 4, 1],
    ['start', 1, 4],
    ['end', 2, 4],
  ])(
    'covers all time once when an interval around it, at its %s, goes from %d to %d',
    (at, first, second) => {
      const sim = paced([stage('outer', every({ ticks: first, at }, every(Paced.interval, count())))], [0]);
      sim.run({ steps: 6 });
      sim.setInterval('outer', { ticks: second, at });
      sim.run({ until: 16 });
      expect(sim.agent(1).covered).toBe(16);
    },
  );

  it('leaves a copy as far on as its parent, wherever that is made', () => {
    const copy = (at) =>
      system('copy', ({ step }) => {
        if (step === at) sim.agent(1).clone();
      });
    const copyInTurn = rule('copy in turn', [Clocked], (me, { step }) => {
      if (step === 2 && me.id === 1) me.clone();
    });
    const sim = paced([copy(1), every(Paced.interval, copyInTurn(), count()), copy(3)], [3]);
    sim.run({ steps: 6 });
    expect(valuesOf(sim, Clocked.covered)).toEqual([6, 6, 6, 6]);
  });

  it('makes a spawned agent wait for all of it, also in a used slot', () => {
    const sim = paced([every(Paced.interval, count())], [3]);
    sim.run({ steps: 2 });
    sim.agent(1).remove();
    const late = sim.agents(Paced, Clocked).spawn({ interval: 3 });
    expect([1, 2, 3].map(() => (sim.step(), late.covered))).toEqual([0, 0, 3]);
  });

  it('is handed whole to a system that is run alone', () => {
    const sim = paced([every(Paced.interval, count())], [0, 3]);
    sim.runStage('count');
    expect(valuesOf(sim, Clocked.covered)).toEqual([1, 3]);
  });

  it('gives one digest: plain, compiled, on threads and after a restore', () => {
    const turnover = rule('turnover', [Paced], { order: 'simultaneous' }, (me, { dt, random }) => {
      if (random.chance(0.06 * dt)) me.clone();
      if (random.chance(0.04 * dt)) me.remove();
      else if (random.chance(0.3)) me.interval = random.int(6);
    });
    const items = [every(Paced.interval, turnover(), count(), count('random'))];
    const start = (options) =>
      paced(
        items,
        Array.from({ length: 300 }, (_, k) => k % 5),
        options,
      );
    const finish = (sim) => (sim.run({ until: 20 }), sim.digest());
    const [compiled, threaded] = [start(), start({ threads: 2, forceThreads: true })];
    compiled.run({ steps: 7 });
    const saved = structuredClone(compiled.snapshot());
    const resumed = simulate(compiled.model, { from: saved, threads: 1 });
    const digest = finish(start({ rules: 'plain' }));
    expect([compiled, threaded, resumed].map(finish)).toEqual([digest, digest, digest]);
    compiled.restore(saved);
    expect(finish(compiled)).toBe(digest);
    expect(explain(compiled).flatMap((line) => line.rule?.compiled ?? [])).toEqual([true, true, true]);
    expect(threaded.chunksByThread.filter((chunks) => chunks > 0)).toHaveLength(2);
  });

  it.each([1.5, -1, NaN, Infinity])('of %d is refused by name', (interval) => {
    const sim = paced([every(Paced.interval, count())], [1, interval]);
    expect(() => sim.step()).toThrow(`interval of agent 2 is ${interval}`);
  });

  it.each([
    [
      () => [
        every(
          Paced.interval,
          system('all', () => {}),
        ),
      ],
      /'all' does not act agent by agent/,
    ],
    [
      () => [
        every(Paced.interval, count()),
        after(
          'count',
          system('all', () => {}),
        ),
      ],
      /'all' does not act/,
    ],
    [() => [every(Paced.interval, every(2, count()))], /no other interval/],
    [() => [every(Paced.interval, every(Clocked.luck, count()))], /no other interval/],
    [() => [every({ time: Paced.interval, unit: 'month' }, count())], /unit of an interval/],
    [() => [every({ time: Paced.interval, at: 'start' }, count())], /'at'/],
    [() => [every(Clocked.turns, count())], /f64/],
  ])('refuses a schedule that it cannot follow (%#)', (items, message) => {
    expect(() => paced(items(), [1])).toThrow(message);
  });
});
