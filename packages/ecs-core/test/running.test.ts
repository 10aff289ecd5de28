import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import {
  component,
  data,
  f64,
  InputError,
  model,
  param,
  ref,
  rule,
  simulate,
  system,
  total,
  u8,
} from 'morula';
import { describe, expect, test } from 'vitest';
import { start } from '../../../test/support/models.js';

const Cell = component('Cell', { mass: f64, notes: data([]) });
const Town = component('Town', { tax: u8.default(2), mayor: ref(), history: data([]) });
const idle = (definition, options) => simulate(model({ setup() {}, ...definition }), options);

describe('run', () => {
  test('takes a count from now, a time, or whichever comes first', () => {
    const sim = idle({ timeUnit: 'min', dt: 2 });
    const stepsAfter = (options) => [sim.run(options), sim.steps];
    expect(stepsAfter({ steps: 0 })).toEqual(['end', 0]);
    expect(stepsAfter({ steps: 3 })).toEqual(['end', 3]);
    expect(stepsAfter({ until: 11 })).toEqual(['end', 5]);
    expect(stepsAfter({ steps: 2, until: '1 h' })).toEqual(['end', 7]);
    expect(stepsAfter({ steps: 99, until: '1 h' })).toEqual(['end', 30]);
  });

  test('rounding never costs or adds a tick on the way to a decimal time', () => {
    fc.assert(
      fc.property(
        fc.integer({ min: 1, max: 999 }),
        fc.nat(1e6),
        fc.integer({ min: -1e9, max: 1e9 }),
        (tick, count, first) => {
          const sim = idle({ dt: tick / 1000 }, { startTime: first / 1000 });
          const stepsUntil = (thousandths) => sim.stepsLeft({ until: thousandths / 1000 });
          expect([stepsUntil(first + count * tick), stepsUntil(first + (count + 1) * tick - 0.5)]).toEqual([
            count,
            count,
          ]);
        },
      ),
      { numRuns: 500 },
    );
  });

  test("goes to the model's own length, counted from its start", () => {
    for (const definition of [{ steps: 6 }, { timeUnit: 'min', dt: 10, duration: '1 h' }]) {
      const sim = idle(definition, { startTime: 100 });
      sim.step();
      sim.run();
      sim.run();
      expect(sim.steps).toBe(6);
    }
  });

  test('stops at the first step at which a condition holds, even the last', () => {
    const sim = start((s) => s.stopWhen(() => s.steps >= 5));
    expect([sim.run({ until: () => sim.steps === 2 }), sim.steps]).toEqual(['condition', 2]);
    expect([sim.run({ steps: 3 }), sim.steps]).toEqual(['condition', 5]);
    expect([sim.run(), sim.steps]).toEqual(['condition', 5]);
  });

  test.each([undefined, 10, { steps: -1 }, { steps: 1.5 }, { until: -1 }, { until: NaN }, { step: 1 }])(
    'refuses %o',
    (options) => {
      expect(() => idle().run(options)).toThrow(InputError);
    },
  );

  test('a condition must give true or false, and change nothing', () => {
    const sim = idle();
    for (const until of [() => {}, async () => false])
      expect(() => sim.run({ steps: 3, until })).toThrow('true or false');
    expect(() => sim.run({ until: () => sim.agents(Cell).spawn().exists })).toThrow('in a stop condition');
    expect(sim.steps).toBe(0);
  });
});

describe('parameters', () => {
  const params = {
    rate: param.number(1, { above: 0, max: 5, live: true }),
    size: param.int(3, { min: 1 }),
    share: param.fraction(0.5),
    wraps: param.boolean(true),
    label: param.text('a'),
    shape: param.choice('ball', ['ball', 'sheet']),
  };

  test('take the given value or the default', () => {
    const sim = idle({ params }, { params: { rate: 5, share: 0, wraps: false, size: undefined } });
    expect({ ...sim.params }).toEqual({
      rate: 5,
      size: 3,
      share: 0,
      wraps: false,
      label: 'a',
      shape: 'ball',
    });
  });

  test.each([
    ['rate', 0],
    ['rate', 5.1],
    ['rate', NaN],
    ['rate', '1'],
    ['size', 1.5],
    ['size', 0],
    ['share', 1.1],
    ['wraps', 1],
    ['label', 1],
    ['shape', 'cube'],
  ])('%s cannot be %o', (name, value) => {
    expect(() => idle({ params }, { params: { [name]: value } })).toThrow(`Parameter '${name}'`);
  });

  test('a bad default, or a bare value, is refused with the model', () => {
    expect(() => model({ params: { a: param.fraction(2) }, setup() {} })).toThrow('from 0 to 1');
    expect(() => model({ params: { a: 2 }, setup() {} })).toThrow('must be declared');
  });

  test('rules follow a live one, which is checked, saved and reset', () => {
    const grow = rule('grow', [Cell], (me, inputs) => (me.mass += inputs.params.rate));
    const sim = idle({
      params,
      setup(s, live) {
        s.schedule(grow({ params: live }));
        s.populate(() => s.agents(Cell).spawn());
      },
    });
    sim.step();
    sim.params.rate = 4;
    expect(() => (sim.params.rate = 6)).toThrow('at most 5');
    expect(() => (sim.params.size = 4)).toThrow('is fixed');
    const copy = sim.fork();
    sim.reset();
    copy.step();
    expect([copy.agent(1).mass, sim.params.rate]).toEqual([5, 1]);
  });

  test('setup cannot freeze a live one by reading it', () => {
    expect(() => idle({ params, setup: (_, { rate }) => rate })).toThrow('is live');
  });
});

describe("the model's own state", () => {
  test('is typed, read live by rules and no agent', () => {
    const pay = rule('pay', [Cell], (me, { town }) => town.history.push((me.mass -= town.tax++)));
    const sim = start((s) => s.schedule(pay({ town: s.state(Town) })));
    const town = sim.state(Town);
    sim.agents(Cell).spawnMany(2);
    town.mayor = sim.agent(2);
    sim.step();
    expect(() => (town.tax = 256)).toThrow(InputError);
    expect(sim.fork().state(Town).toJSON()).toEqual({ tax: 4, mayor: 2, history: [-2, -3] });
    sim.agents().removeAll();
    expect([town.mayor, town.tax]).toEqual([null, 4]);
  });

  test('a total takes finite amounts', () => {
    const { parts: eaten } = start((sim) => sim.add(total('eaten')));
    eaten.value = 2;
    eaten.add(0.5);
    expect(() => eaten.add(NaN)).toThrow("total 'eaten'");
    expect(eaten.value).toBe(2.5);
  });
});

describe('phases', () => {
  test.each([
    ['spawn', (sim) => sim.agents(Cell).spawn()],
    ['spawn many', (sim) => sim.agents(Cell).spawnMany(1)],
    ['write state', (sim) => (sim.state(Town).tax = 1)],
    ['add to a total', (sim) => sim.add(total('a')).add(1)],
    ['step', (sim) => sim.step()],
  ])('setup cannot %s', (_, setup) => {
    expect(() => start(setup)).toThrow('only declares');
  });

  test('only setup can declare', () => {
    const sim = start();
    const calls = [
      () => sim.schedule(),
      () => sim.add(total('a')),
      () => sim.populate(() => {}),
      () => sim.measure({}),
      () => sim.stopWhen(() => true),
      () => sim.state(Town),
    ];
    for (const call of calls) expect(call).toThrow("Only a model's setup");
  });

  test.each(['step', 'snapshot', 'digest', 'reset', 'fork', 'dispose'])(
    'a system cannot call %s()',
    (method) => {
      expect(() => start((sim) => sim.schedule(system('meddle', () => sim[method]()))).step()).toThrow(
        'between steps',
      );
    },
  );

  test.each([
    ['write', (sim) => sim.agent(1).mass++],
    ['change plain data', (sim) => sim.agent(1).notes.push(1)],
    ['remove', (sim) => sim.agent(1).remove()],
    ['clone', (sim) => sim.agent(1).clone().id],
    ['write state', (sim) => sim.state(Town).tax++],
    ['step', (sim) => sim.step()],
    ['give text', () => 'many'],
  ])('a metric cannot %s', (_, measure) => {
    const sim = start((s) => {
      s.state(Town);
      s.measure({ nosy: () => measure(s) });
    });
    sim.agents(Cell).spawn();
    const digest = sim.digest();
    expect(() => sim.metrics()).toThrow("Metric 'nosy' failed at step 0");
    expect(sim.digest()).toBe(digest);
  });

  test('after dispose, nothing of it can be used', () => {
    const sim = start((s) => s.state(Town));
    const cell = sim.agents(Cell).spawn();
    sim.dispose();
    sim.dispose();
    const uses = [
      () => sim.step(),
      () => sim.digest(),
      () => sim.metrics(),
      () => sim.reset(),
      () => sim.world,
      () => sim.agents(Cell).spawn(),
      () => sim.parts.tax,
      () => (sim.parts.tax = 1),
    ];
    for (const use of uses) expect(use).toThrow('disposed');
    expect(cell.exists).toBe(false);
  });

  test('dropped simulations are collected', async () => {
    setFlagsFromString('--expose-gc');
    const collect = runInNewContext('gc');
    const split = rule('split', [Cell], { order: 'simultaneous' }, (me) => me.divide());
    const dropped = Array.from({ length: 1000 }, () => {
      const sim = start((s) => s.schedule(split()));
      sim.agents(Cell).spawn();
      sim.births$.subscribe(() => sim.time);
      sim.run({ steps: 2 });
      return new WeakRef(sim);
    });
    // A weak reference holds its target until the present job ends.
    await new Promise((resolve) => setImmediate(resolve));
    collect();
    // The engine's caches of optimized code may hold a few.
    expect(dropped.filter((weak) => weak.deref()).length).toBeLessThan(10);
  });
});
