import {
  after,
  component,
  enumOf,
  every,
  f64,
  LimitError,
  model,
  param,
  rule,
  RunError,
  simulate,
  system,
} from 'morula';
import { describe, expect, test } from 'vitest';
import { start, thrownBy } from '../../../test/support/models.js';

const Cell = component('Cell', { energy: f64, phase: enumOf('resting', 'cycling') });

function withCells(item, options) {
  return start((sim) => {
    sim.schedule(item);
    sim.populate(() => sim.agents(Cell).spawnMany(3));
  }, options);
}

describe('a failure in a step', () => {
  const failing = (order) =>
    rule('feed', [Cell], { order }, (me, { step }) => {
      if (me.id === 2 && step === 4) me.energy = 'full';
    })();

  test.each(['birth', 'random', 'simultaneous'])(
    "in %s order names the rule, agent and step, and points into the user's file",
    (order) => {
      const error = thrownBy(() => withCells(failing(order), { startTime: 10 }).run({ steps: 9 }));
      expect(error).toBeInstanceOf(RunError);
      expect(error.message).toMatch(
        "Rule 'feed' failed for agent 2 at step 4 (time 14): Field 'energy' cannot hold 'full'",
      );
      expect(error.place).toEqual({ system: 'feed', agent: 2, step: 4, time: 14 });
      expect(error.cause.stack).toContain('errors.test.ts');
    },
  );

  test('of a system names it and no agent', () => {
    const sim = withCells(system('count', ({ random }) => random.chance(2)));
    expect(() => sim.step()).toThrow("System 'count' failed at step 0 (time 0): A chance must be");
  });

  test('leaves a state that cannot go on or be saved, until a restore or a reset', () => {
    const sim = withCells(failing('simultaneous'));
    const [snapshot, digest] = [sim.snapshot(), sim.digest()];
    for (const recover of [() => sim.restore(snapshot), () => sim.reset()]) {
      expect(() => sim.run({ steps: 9 })).toThrow(RunError);
      for (const method of ['step', 'snapshot', 'digest', 'fork'])
        expect(() => sim[method]()).toThrow('part-way through a step');
      recover();
      expect(sim.digest()).toBe(digest);
    }
  });
});

describe('a misspelled name gets a suggestion', () => {
  const inRule = (body) => () => withCells(rule('act', [Cell], body)({ rate: 1 })).step();
  const sized = model({ params: { density: param.number(1, { live: true }) }, setup() {} });

  test.each([
    ['reading a field', 'energy', inRule((me) => me.enrgy)],
    ['writing a field', 'energy', inRule((me) => (me.Energy = 1))],
    ['spawning', 'energy', () => start().agents(Cell).spawn({ enregy: 1 })],
    ['spawning many', 'energy', () => start().agents(Cell).spawnMany(0, { enregy: 1 })],
    ['a label', 'cycling', inRule((me) => (me.phase = 'cyling'))],
    ['an input', 'rate', inRule((_, { rat }) => rat)],
    ['giving a parameter', 'density', () => simulate(sized, { params: { densty: 1 } })],
    ['reading a parameter', 'density', () => simulate(sized).params.densty],
    ['setting a parameter', 'density', () => (simulate(sized).params.densty = 1)],
    ["a simulation's option", 'seed', () => simulate(sized, { sed: 1 })],
    ["a model's option", 'steps', () => model({ step: 1, setup() {} })],
    ['an order', 'random', () => rule('act', [Cell], { order: 'randon' }, () => {})],
    ['a unit', 'min', () => withCells(every('1 mins'))],
    [
      'a system',
      'grow',
      () =>
        start((sim) =>
          sim.schedule(
            system('grow', () => {}),
            after('gorw'),
          ),
        ),
    ],
  ])('in %s', (_, meant, call) => {
    expect(call).toThrow(`Did you mean '${meant}'?`);
  });

  test('or the whole list, if none is near', () => {
    expect(inRule((me) => me.altitude)).toThrow('Choose from: energy, phase.');
  });
});

test.each([
  [
    'a rule that was not given its inputs',
    'when you call it',
    () => withCells(rule('act', [Cell], () => {})),
  ],
  ['an input that hides dt', "handed 'dt'", () => rule('act', [Cell], () => {})({ dt: 1 })],
  ['an async rule', 'async', () => rule('act', [Cell], async () => {})],
  ['an async system', 'async', () => withCells(system('wait', async () => {})).step()],
  ['an async setup', 'async', () => start(async () => {})],
  ['an async populate', 'async', () => start((sim) => sim.populate(async () => {}))],
  ['a metric called time', 'is taken', () => start((sim) => sim.measure({ time: () => 1 }))],
  ['a field in place of a component', 'Expected a component', () => start().agents(Cell.energy)],
  ['a plain function as a model', 'takes a model', () => simulate(() => {})],
  ['no threads', 'number of threads', () => start(undefined, { threads: 0 })],
])('%s is refused', (_, message, call) => {
  expect(call).toThrow(message);
});

describe('limits', () => {
  test.each([
    ['spawnMany', 1e12, {}, 'at most 100000000 agents'],
    ['reserve', 1e8, {}, 'at most 100000000 agents'],
    ['spawnMany', 5e7, { memoryLimitMB: 1000 }, 'its limit is 1000 MB'],
    ['reserve', 5e7, { memoryLimitMB: 1000 }, 'its limit is 1000 MB'],
  ])('%s(%d) is refused before any column grows', (method, count, options, message) => {
    const sim = withCells(every(1), options);
    const { energy } = sim.columns(Cell);
    const error = thrownBy(() => sim.agents(Cell)[method](count));
    expect(error).toBeInstanceOf(LimitError);
    expect(error.message).toContain(message);
    expect(sim.columns(Cell).energy === energy).toBe(true);
    expect(sim.agents(Cell).spawn().id).toBe(4);
  });

  test('a simultaneous rule cannot queue more births than fit', () => {
    const flood = rule('flood', [Cell], { order: 'simultaneous' }, () =>
      sim.agents(Cell).spawnMany(1e12, { energy: () => expect.unreachable('a value was asked for') }),
    );
    const sim = withCells(flood());
    expect(thrownBy(() => sim.step()).cause).toBeInstanceOf(LimitError);
  });

  test('a population that explodes stops at the budget, having used most of it', () => {
    const sim = withCells(rule('split', [Cell], (me) => me.divide())(), { memoryLimitMB: 1 });
    expect(() => sim.run({ steps: 30 })).toThrow(/Rule 'split'.*memoryLimitMB/);
    // An agent takes 9 bytes of fields, and at most 24 more.
    expect(sim.agents().size).toBeGreaterThan(2 ** 20 / 33 / 2);
    expect(sim.agents().size).toBeLessThan(2 ** 20 / 9);
  });

  test('a limit in populate stays a LimitError', () => {
    expect(() => start((sim) => sim.populate(() => sim.agents(Cell).spawnMany(1e9)))).toThrow(LimitError);
  });
});
