import { component, event, f64, InputError, invariant, law, model, param, rule, siteRule, u8 } from 'morula';
import { grid, layer } from 'morula/spaces';
import { check } from 'morula/testing';
import { describe, expect, it } from 'vitest';
import { failureOf } from './support.js';

const Cell = component('Cell', { value: f64, age: f64 });
const QUICK = { runs: 6, steps: 5, seconds: Infinity, limits: { seconds: 20 } };

/** A model whose rule 'work', between two innocent ones, is what `declare(sim, params)` returns. */
const working = (declare, params = {}) =>
  model({
    params: { cells: param.int(200, { min: 0 }), ...params },
    setup(sim, p) {
      const age = (name) => rule(name, [Cell], (me) => me.age++)();
      sim.schedule(age('before'), rule('work', [Cell], declare(sim, p) ?? (() => {}))(), age('after'));
      sim.populate(() => sim.agents(Cell).spawnMany(p.cells));
    },
  });

const positive = (sim) => sim.assert(invariant.bounded(Cell.value, { min: 0 }));

function expectToReplay(subject, { failure }, options) {
  const { law: broken, system, step, agents } = failure;
  const replay = JSON.parse(JSON.stringify(failure.case));
  expect(failureOf(subject, { ...options, replay }).failure).toMatchObject({
    law: broken,
    system,
    step,
    agents,
  });
}

describe('a fault is pinned, shrunk to one agent and replayed', () => {
  it.each([
    [
      'that first shows at step 40',
      { system: 'work', step: 40, law: 'value is at least 0' },
      (sim) => (positive(sim), (me, { step }) => (me.value = step === 40 ? -1 : 0)),
    ],
    [
      'of an error',
      { system: 'work', step: 3, law: 'it runs without an error' },
      () =>
        (me, { step }) =>
          step === 3 && me.mate.value,
    ],
    [
      'of a Map that matters for one late step',
      { system: 'work', step: 40, law: 'a restored run equals an unbroken one' },
      () => {
        const marked = new Map();
        return (me, { step }) =>
          step === 39 ? marked.set(me.id, 1) : step === 40 && (me.value = marked.get(me.id) ?? 0);
      },
    ],
    [
      'of a clock that measures a span',
      { system: 'work', step: 0, problem: expect.stringMatching(/wall clock/) },
      () => {
        const begun = performance.now();
        return (me) => (me.value = Number(performance.now() - begun > 3_600_000));
      },
    ],
    [
      'of the clock of the process',
      { system: 'work', step: 0, problem: expect.stringMatching(/wall clock/) },
      () => (me) => (me.value = Math.floor(process.hrtime()[0] / 3600)),
    ],
    [
      'of a metric that changes what a rule reads',
      { system: 'work', step: 0, law: 'observers change nothing' },
      (sim) => {
        let looks = 0;
        sim.measure({ looks: () => looks++ });
        return (me) => (me.value = looks);
      },
    ],
    [
      'of a tally outside the state, which only a metric reads',
      { system: 'a metric', step: 1, law: 'a restored run equals an unbroken one' },
      (sim) => {
        let turns = 0;
        sim.measure({ turns: () => turns });
        return () => turns++;
      },
    ],
  ])('%s', (_, expected, declare) => {
    const error = failureOf(working(declare));
    expect(error.failure, error.message).toMatchObject({ ...expected, case: { params: { cells: 1 } } });
    expect(error.failure.population).toHaveLength(1);
    expectToReplay(working(declare), error);
  });
});

describe('other kinds of model', () => {
  it('Math.random is found in a metric', () => {
    const { failure } = failureOf(working((sim) => void sim.measure({ luck: () => Math.random() })));
    expect(failure).toMatchObject({
      system: 'a metric',
      step: 0,
      problem: expect.stringMatching(/Math\.random/),
    });
  });

  const queue = (isBuggy) =>
    model({
      ticks: false,
      setup(sim) {
        let served = 0;
        const leave = sim.add(event('leave', [Cell], (me) => (me.value = isBuggy ? ++served : 1)));
        const arrive = sim.add(
          event('arrive', ({ random }) => {
            leave.after(random.exponential(1), sim.agents(Cell).spawn());
            arrive.after(random.exponential(1));
          }),
        );
        sim.populate(() => arrive.now());
      },
    });

  it('an event is named, without ticks', () => {
    const error = failureOf(queue(true), { steps: 20 });
    expect(error.failure).toMatchObject({ system: 'leave', law: 'a restored run equals an unbroken one' });
    expectToReplay(queue(true), error);
    expect(check(queue(false), { ...QUICK, steps: 20 }).passed).toBe(6);
  });

  const spreading = (order) =>
    model({
      params: { size: param.int(100, { min: 1 }) },
      setup(sim, { size }) {
        const space = sim.add(grid(Cell, { size: [size, size], wrap: true }));
        const fire = sim.add(layer('fire', space, u8));
        const spread = siteRule('spread', { order }, (site) => {
          if (space.neighborhood(site).some((other) => fire.at(other) > 0)) fire.set(site, 1);
        });
        sim.schedule(spread({ space }));
        sim.populate(() => fire.set(0, 1));
        sim.assert(law.anyOrder(), law.translation(), law.reflection());
      },
    });

  it('a rule for sites is named, on the smallest grid', () => {
    const error = failureOf(spreading('random'), { steps: 3 });
    expect(error.failure).toMatchObject({ system: 'spread', case: { params: { size: 4 }, steps: 1 } });
    expectToReplay(spreading('random'), error);
    expect(check(spreading('simultaneous'), { ...QUICK, runs: 3, steps: 2 }).passed).toBe(3);
  });

  it('a clock that changes nothing and a cache of a pure function are let be', () => {
    const cache = new Map();
    const subject = working(() => (me, { step }) => {
      if (!cache.has(step)) cache.set(step, step ** 2);
      me.value = cache.get(step) + Number(Date.now() < 0);
    });
    expect(check(subject, QUICK).notes).toContain(
      "The wall clock is read in 'work', which changed nothing here.",
    );
  });
});

describe('options', () => {
  const rated = working((sim, { rate }) => (positive(sim), (me) => (me.value = 5 - rate)), {
    rate: param.number(1),
  });

  it('a fixed parameter is part of the case, and can be changed in a replay', () => {
    const error = failureOf(rated, { params: { rate: 7 } });
    expect(error.failure.case.params).toEqual({ cells: 1, rate: 7 });
    expectToReplay(rated, error);
    expect(check(rated, { ...QUICK, replay: error.failure.case, params: { rate: 5 } }).passed).toBe(1);
  });

  it('assert adds invariants, and system runs one alone', () => {
    const young = { ...QUICK, assert: () => [invariant.conserved(Cell.age)] };
    expect(failureOf(rated, young).failure.system).toBe('before');
    expect(failureOf(rated, { ...young, system: 'after' }).failure.system).toBe('after');
    expect(check(rated, { ...young, system: 'work' }).laws).toContain('age is conserved');
  });

  it('a system alone is not said to keep what holds after whole steps', () => {
    const assert = () => [invariant.conserved(Cell.age, { after: 'step' })];
    expect(check(rated, { ...QUICK, assert, system: 'after' }).laws).not.toContain('age is conserved');
  });

  const inverting = (sim) => {
    sim.schedule(rule('invert', [Cell], (me) => (me.age = 1 / me.value))());
    sim.assert(invariant.finite());
  };

  it('agents generates worlds, with values in their ranges', () => {
    const error = failureOf(inverting, { agents: [Cell] });
    expect(error.failure.population).toMatchObject([{ value: 0, age: 0 }]);
    expectToReplay(inverting, error);
    expect(check(inverting, { ...QUICK, agents: [Cell], values: { value: { min: 1 } } }).passed).toBe(6);
  });

  it('changes finds what only a birth brings about', () => {
    const setup = (sim) => {
      sim.schedule(rule('age', [Cell], (me, { step }) => (me.value = ++me.age - step - 1))());
      positive(sim);
    };
    const options = { agents: [Cell], values: { age: 0 } };
    expect(check(setup, { ...QUICK, ...options }).passed).toBe(6);
    const error = failureOf(setup, { ...options, changes: true });
    expect(error.message).toMatch(/Changes .*"birth"/);
    expectToReplay(setup, error);
  });

  it.each([
    [{ runs: 0 }, /number of runs/],
    [{ system: 'wrok' }, /wrok/],
    [{ params: { cells: -1 } }, /cells/],
    [{ changes: true }, /option agents/],
    [{ agents: [Cell], values: { vlaue: 1 } }, /vlaue/],
    [{ replay: { seed: 1 } }, /'steps' of a case/],
    [{ assert: () => [law.translation()] }, /Leave that law out/],
  ])('wrong option %# is refused', (options, message) => {
    expect(() => check(rated, { ...QUICK, ...options })).toThrow(InputError);
    expect(() => check(rated, { ...QUICK, ...options })).toThrow(message);
  });
});

describe('bad input', () => {
  it('a parameter with no range, a size and a lack of invariants are noted', () => {
    const { notes } = check(
      working(() => {}, { rate: param.number(2) }),
      QUICK,
    );
    expect(notes.join('\n')).toMatch(/'rate' has no range.*\n.*cells up to \d+.*\nNo invariant was watched/);
  });

  const refusing = (isRefused) =>
    working(
      (_, { share }) => {
        if (isRefused(share)) throw new Error('Not that share.');
      },
      { share: param.fraction(0.5) },
    );

  it('refused cases are counted', () => {
    const { passed, refused, notes } = check(
      refusing((share) => share !== 0.5),
      { ...QUICK, runs: 20, steps: 1 },
    );
    expect([passed + refused, Math.min(passed, refused) > 0]).toEqual([20, true]);
    expect(notes.join()).toContain(`${refused} of 20 cases were refused, the first thus: Not that share.`);
  });

  it('a check fails rather than pass on nothing', () => {
    expect(failureOf(refusing(() => true)).report).toMatchObject({ passed: 0, refused: 100 });
    const stopped = working((sim) => void sim.stopWhen(() => true));
    expect(failureOf(stopped, QUICK).message).toMatch(/No system or event ran/);
  });

  it.each([
    [
      'over steps',
      () => (me) => me.divide(),
      { agents: 100 },
      /after 'work' at step \d, and the limit is 100/,
    ],
    [
      'inside one system',
      (sim) => () => {
        for (;;) sim.agents(Cell).spawnMany(10_000);
      },
      { memoryMB: 4 },
      /MB/,
    ],
  ])('a model that explodes %s is cut off', (_, declare, limits, reason) => {
    const options = { runs: 1, steps: 9, params: { cells: 5 }, limits: { seconds: 20, ...limits } };
    const { report, failure, message } = failureOf(working(declare), options);
    expect([report.cutOff, failure]).toEqual([1, undefined]);
    expect(message).toMatch(reason);
  });

  it('a loop without end in a rule is named', () => {
    const stuck = working(() => (me, { step }) => {
      while (step === 2) me.value = 1;
    });
    const { failure } = failureOf(stuck, { params: { cells: 1 }, limits: { seconds: 0.3 } });
    expect(failure).toMatchObject({ law: 'every system ends', system: 'work', step: 2, case: { steps: 3 } });
  });

  it('so is one at the start that only smaller sizes bring about', () => {
    const stuck = working((_, p) => {
      while (p.cells < 200);
    });
    const { failure } = failureOf(stuck, { limits: { seconds: 0.1 } });
    expect(failure).toMatchObject({ law: 'every system ends', system: 'the starting state' });
    expect(failure.case.params.cells).toBeLessThan(200);
  });
});
