import fc from 'fast-check';
import { after, before, every, InputError, model, param, simulate, stage, system } from 'morula';
import { describe, expect, test } from 'vitest';

/** A simulation of `plan(note)`, where `note(name)` is a system that logs its runs. */
function logged(plan, definition = {}, options = {}) {
  const log = [];
  const note = (name) => system(name, ({ step, time, dt }) => log.push({ name, step, time, dt }));
  const sim = simulate(model({ ...definition, setup: (s) => s.schedule(...plan(note)) }), {
    seed: 1,
    ...options,
  });
  return { sim, log, trace: () => log.map(({ name, step }) => name + step).join(' ') };
}

describe('intervals', () => {
  test('fire at multiples, or at the end of each, and hand over the whole interval', () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 9 }), fc.constantFrom('start', 'end'), (ticks, at) => {
        const { sim, log } = logged((note) => [every({ ticks, at }, note('a'))], { dt: 0.25 });
        sim.run({ steps: 3 * ticks });
        const steps = at === 'start' ? [0, ticks, 2 * ticks] : [ticks - 1, 2 * ticks - 1, 3 * ticks - 1];
        expect(log).toEqual(steps.map((step) => ({ name: 'a', step, time: step / 4, dt: ticks / 4 })));
      }),
      { numRuns: 40 },
    );
  });

  test('nest, in the listed order, and count ticks at every depth', () => {
    const { sim, log, trace } = logged((note) => [
      every(2, note('a'), every(4, note('b')), stage('s', note('c'))),
      note('d'),
    ]);
    sim.run({ steps: 5 });
    expect(trace()).toBe('a0 b0 c0 d0 d1 a2 c2 d2 d3 a4 b4 c4 d4');
    expect(log.slice(0, 4).map(({ dt }) => dt)).toEqual([2, 4, 2, 1]);
  });

  test.each([
    ['90 s', 15],
    ['6 min', 60],
    ['0.5 h', 300],
    ['1 day', 14_400],
    [{ time: 0.3 }, 3],
    ['6000 ms', 1],
  ])('%o is %d ticks of 0.1 min', (interval, ticks) => {
    const { sim, log } = logged((note) => [every(interval, note('a'))], { timeUnit: 'min', dt: '6 s' });
    sim.run({ steps: ticks + 1 });
    expect(log.map(({ step }) => step)).toEqual([0, ticks]);
  });

  test.each([
    0,
    -1,
    1.5,
    NaN,
    '90 s',
    '-1 min',
    '1 parsec',
    'often',
    { ticks: 1, time: 1 },
    { ticks: 1, at: 'mid' },
  ])('%o is refused with ticks of 1 min', (interval) => {
    expect(() => logged((note) => [every(interval, note('a'))], { timeUnit: 'min' })).toThrow(InputError);
  });

  test('one that cannot fire inside its group is refused, and so is a unit in a model without one', () => {
    expect(() => logged((note) => [every(2, every(3, note('a')))])).toThrow('does not fit');
    expect(() => logged((note) => [every(2, every({ ticks: 4, at: 'end' }, note('a')))])).toThrow(
      'does not fit',
    );
    expect(() => logged((note) => [every('1 s', note('a'))])).toThrow('names no timeUnit');
  });

  test('setInterval changes a stage or a system, unless the interval does not fit', () => {
    const { sim, log, trace } = logged((note) => [stage('slow', every(4, note('a'))), note('b')]);
    sim.step();
    expect(() => sim.setInterval('a', 2)).toThrow('does not fit');
    sim.setInterval('slow', 2);
    sim.setInterval('b', { ticks: 4, at: 'end' });
    sim.run({ steps: 4 });
    // a has covered the time up to 4 already, and b that up to 1.
    expect(trace()).toBe('a0 b0 b3 a4');
    expect(log.map(({ dt }) => dt)).toEqual([4, 1, 3, 2]);
  });

  test('no change of dt or of an interval loses time, or covers it twice', () => {
    const interval = fc.record({ ticks: fc.constantFrom(1, 2, 3, 6), at: fc.constantFrom('start', 'end') });
    const change = fc.tuple(fc.nat(7), fc.constantFrom(0.1, 0.5, 1), interval);
    fc.assert(
      fc.property(fc.array(change, { maxLength: 5 }), (changes) => {
        const { sim, log } = logged((note) => [note('a')]);
        for (const [steps, dt, next] of changes) {
          sim.run({ steps });
          sim.dt = dt;
          sim.setInterval('a', next);
          sim.restore(sim.snapshot());
        }
        sim.run({ steps: 120 - sim.steps });
        expect(log.every(({ dt }) => dt > 0)).toBe(true);
        expect(log.reduce((sum, { dt }) => sum + dt, 0)).toBeCloseTo(sim.time, 9);
      }),
    );
  });
});

describe('stages', () => {
  test('one can run alone, due or not, and leaves the clock', () => {
    const { sim, trace } = logged((note) => [stage('slow', every(5, note('a'), note('b'))), note('c')]);
    sim.step();
    sim.runStage('slow');
    sim.runStage('b');
    expect(() => sim.runStage('slwo')).toThrow("Did you mean 'slow'?");
    sim.step();
    expect(trace()).toBe('a0 b0 c0 a1 b1 b1 c1');
  });

  test("before and after insert into the target's own group", () => {
    const { sim, trace } = logged((note) => [
      stage('s', note('a')),
      every(2, note('b')),
      before('s', note('p')),
      after('a', note('q'), note('r')),
      before('b', note('x')),
      after('q', note('y')),
    ]);
    sim.run({ steps: 2 });
    expect(trace()).toBe('p0 a0 q0 y0 r0 x0 b0 p1 a1 q1 y1 r1');
  });

  test('a name is for one stage, and a system that repeats gets a stream of its own', () => {
    expect(() => logged(() => [stage('s'), stage('s')])).toThrow('is taken');
    const draws = [];
    const draw = system('draw', ({ random }) => draws.push(random.uniform()));
    logged(() => [draw, draw]).sim.step();
    expect(new Set(draws).size).toBe(2);
  });

  test('one model extends another', () => {
    const base = model({
      params: { gain: param.number(2) },
      setup(sim, { gain }) {
        const parts = { value: 1 };
        sim.schedule(
          stage(
            'growth',
            system('multiply', () => (parts.value *= gain)),
          ),
        );
        sim.measure({ value: () => parts.value });
        return parts;
      },
    });
    const extended = model({
      params: { ...base.params, loss: param.number(1) },
      setup(sim, params) {
        sim.schedule(system('first', () => (parts.value += 10)));
        const parts = base.setup(sim, params);
        sim.schedule(
          before(
            'growth',
            system('lose', () => (parts.value -= params.loss)),
          ),
          system('last', () => (parts.value += 0.5)),
        );
      },
    });
    const sim = simulate(extended, { params: { gain: 3 } });
    sim.step();
    expect(sim.metrics()).toEqual({ value: (1 + 10 - 1) * 3 + 0.5 });
  });
});

describe('the clock', () => {
  test('time is the start plus a product, never a running sum', () => {
    const { sim, log } = logged((note) => [note('a')], { timeUnit: 'min', dt: 0.1 }, { startTime: '1 h' });
    sim.run({ steps: 1000 });
    expect(log.filter(({ step, time }) => time !== 60 + step * 0.1)).toEqual([]);
    expect([sim.steps, sim.time]).toEqual([1000, 160]);
  });

  test('dt can follow from a parameter', () => {
    const definition = { params: { tick: param.number(1) }, dt: ({ tick }) => tick / 2 };
    expect(logged(() => [], definition, { params: { tick: 3 } }).sim.dt).toBe(1.5);
    expect(() => logged(() => [], definition, { params: { tick: 0 } })).toThrow('dt must be');
  });

  test('a new dt moves the start, and intervals in time keep their length', () => {
    const { sim, log } = logged((note) => [every('4 s', note('a')), every(4, note('b'))], { timeUnit: 's' });
    sim.run({ steps: 8 });
    log.length = 0;
    sim.dt = '500 ms';
    sim.run({ until: 16 });
    const runs = (wanted) => log.filter(({ name }) => name === wanted).map(({ time, dt }) => [time, dt]);
    expect(runs('a')).toEqual([
      [8, 4],
      [12, 4],
    ]);
    expect(runs('b')).toEqual([
      [8, 2],
      [10, 2],
      [12, 2],
      [14, 2],
    ]);
    expect([sim.steps, sim.time]).toEqual([24, 16]);
  });

  test('a dt that does not fit is refused, and changes nothing', () => {
    const { sim, trace } = logged((note) => [every({ time: 3 }, note('a')), every({ time: 2 }, note('b'))]);
    for (const dt of [1.5, 0, -1, NaN]) expect(() => (sim.dt = dt)).toThrow(InputError);
    sim.run({ steps: 4 });
    expect([sim.time, trace()]).toEqual([4, 'a0 b0 b2 a3']);
  });
});
