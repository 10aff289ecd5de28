import fc from 'fast-check';
import { bool, component, embed, event, f64, model, replay, rule, simulate, system, vec } from 'morula';
import { describe, expect, test } from 'vitest';
import { record, start } from '../../../test/support/models.js';
import { ecosystem } from './ecosystem.js';

const Dot = component('Dot', { x: f64, heading: vec(2), lit: bool });
const Tail = component('Tail', { length: f64 });
const drift = rule('drift', [Dot], (me) => void (me.x += 10));
const drifting = (options) => start((sim) => sim.schedule(drift()), options);

const arrivals = model({
  ticks: false,
  timeUnit: 's',
  setup(sim) {
    const dots = sim.agents(Dot);
    const visit = sim.add(
      event('visit', ({ time, random }) => dots.spawn({ x: time + random.uniform(0, 1) })),
    );
    const arrive = sim.add(
      event('arrive', ({ random }) => {
        visit.now();
        arrive.after(random.exponential(10));
      }),
    );
    sim.populate(() => arrive.now());
    return { visit };
  },
});

const frames = fc.array(
  fc.record({
    seconds: fc.oneof(fc.double({ min: 0, max: 0.4, noNaN: true }), fc.constantFrom(0, 1 / 60, 16.7)),
    paused: fc.constantFrom(false, false, false, true),
    inputs: fc.array(fc.integer({ min: 1, max: 3 }), { maxLength: 2 }),
  }),
  { maxLength: 15 },
);

const feed = (sim) => (energy) => sim.parts.animals.spawn({ energy: energy * sim.random.uniform(0, 1) });
const visit = (sim) => (delay) => sim.parts.visit.after((delay - 1) / 10);

describe.each([
  { name: 'ticks', definition: ecosystem, pace: { stepsPerSecond: 8 }, handler: feed },
  { name: 'events by count', definition: arrivals, pace: { stepsPerSecond: 8 }, handler: visit },
  { name: 'events by time', definition: arrivals, pace: { timePerSecond: '2 s' }, handler: visit },
])('with $name', ({ name, definition, pace, handler }) => {
  function expectReplay(played, sends) {
    const [sim, plain] = [1, 1].map((seed) => simulate(definition, { seed, threads: 1 }));
    const loop = embed(sim, { ...pace, onInput: handler(sim) });
    loop.columns();
    let steps = 0;
    for (const { seconds, paused, inputs } of played) {
      loop.paused = paused;
      if (sends) for (const input of inputs) loop.send(input);
      steps += loop.advance(seconds);
      expect(loop.fraction >= 0 && loop.fraction <= 1).toBe(true);
    }
    replay(plain, JSON.parse(JSON.stringify(loop.log)), handler(plain));
    plain.run({ steps: steps - plain.steps });
    if (name === 'events by time' && plain.time < sim.time) plain.run({ until: sim.time });
    expect(sim.digest()).toBe(plain.digest());
  }

  test('any frame times give the digest of a plain run', () => {
    fc.assert(
      fc.property(frames, (played) => expectReplay(played, false)),
      { numRuns: 30 },
    );
  });

  test('a run with inputs replays from its log', () => {
    fc.assert(
      fc.property(frames, (played) => expectReplay(played, true)),
      { numRuns: 30 },
    );
  });
});

describe('the pace', () => {
  test('keeps what is left of a frame, and loses no step to rounding', () => {
    const loop = embed(drifting(), { stepsPerSecond: 1 });
    expect(Array.from({ length: 10 }, () => loop.advance(0.1)).join('')).toBe('0000000001');
    loop.advance(0.25);
    expect(loop.fraction).toBeCloseTo(0.25);
  });

  test('in model time follows dt', () => {
    const sim = simulate(model({ timeUnit: 'min', dt: 6, setup() {} }));
    const loop = embed(sim, { timePerSecond: '2 h' });
    expect(loop.advance(0.25)).toBe(5);
    sim.dt = 3;
    expect([loop.advance(0.25), sim.time]).toEqual([10, 60]);
  });

  test('drops and reports what is beyond the cap, but not a pause', () => {
    const loop = embed(drifting(), { stepsPerSecond: 60, maxCatchUp: 0.5 });
    expect([loop.advance(16.5), loop.lostSeconds, loop.advance(0)]).toEqual([30, 16, 0]);
    loop.paused = true;
    expect(loop.advance(5)).toBe(0);
    loop.paused = false;
    expect([loop.advance(0.1), loop.lostSeconds]).toEqual([6, 16]);
  });

  test('stops at a condition, and goes on without a rush once an input lifts it', () => {
    const sim = start((s) => s.stopWhen(() => s.steps >= 3 && s.agents().size === 0));
    const loop = embed(sim, { stepsPerSecond: 40, until: 6, onInput: () => sim.agents(Dot).spawn() });
    expect([loop.advance(0.25), loop.stopped, loop.fraction]).toEqual([3, 'condition', 1]);
    loop.send(null);
    expect([loop.advance(0), loop.stopped]).toEqual([1, undefined]);
    expect([loop.advance(0.25), loop.stopped, sim.time]).toEqual([2, 'end', 6]);
  });

  test('without ticks moves the clock between events, up to the end', () => {
    const sim = simulate(arrivals, { seed: 1 });
    const loop = embed(sim, { timePerSecond: 4, until: 1.5 });
    loop.advance(0.25);
    expect([sim.time, loop.stopped]).toEqual([1, undefined]);
    loop.advance(0.25);
    expect([sim.time, loop.stopped]).toEqual([1.5, 'end']);
  });

  test('an observer can pause or dispose in mid-frame', () => {
    const sim = drifting();
    const loop = embed(sim, { stepsPerSecond: 40 });
    loop.columns(Dot);
    sim.steps$.subscribe(({ step }) => (step === 2 ? (loop.paused = true) : step === 4 && sim.dispose()));
    expect(loop.advance(0.25)).toBe(2);
    loop.paused = false;
    expect(loop.advance(0.25)).toBe(2);
    expect(() => loop.advance(0)).toThrow('disposed');
  });
});

describe('inputs', () => {
  test('are copied, wait for the end of a step, and start a new log after a reset', () => {
    const sim = start((s) => s.schedule(system('call', ({ step }) => step === 1 && loop.send({ n: 2 }))));
    const seen = [];
    const loop = embed(sim, { stepsPerSecond: 12, onInput: ({ n }) => seen.push([sim.steps, n]) });
    const input = { n: 1 };
    loop.send(input);
    input.n = 9;
    loop.advance(0.25);
    expect(seen).toEqual([
      [0, 1],
      [2, 2],
    ]);
    expect(loop.log[1]).toEqual({ step: 2, time: 2, input: { n: 2 } });
    sim.reset();
    expect(loop.log).toEqual([]);
  });

  test('one that resets the simulation leaves those after it in the new log', () => {
    const sim = drifting();
    const loop = embed(sim, { stepsPerSecond: 4, onInput: (name) => name === 'restart' && sim.reset() });
    loop.advance(0.25);
    for (const name of ['left', 'restart', 'right']) loop.send(name);
    loop.advance(0.25);
    expect([sim.steps, loop.log]).toEqual([1, [{ step: 0, time: 0, input: 'right' }]]);
  });

  test('one that is refused leaves the others and the simulation usable', () => {
    const sim = drifting();
    const loop = embed(sim, { stepsPerSecond: 4, onInput: (lit) => sim.agents(Dot).spawn({ lit }) });
    for (const lit of ['yes', true]) loop.send(lit);
    expect(() => loop.advance(0.25)).toThrow("'lit'");
    expect([loop.advance(0.25), loop.log.length]).toEqual([1, 1]);
  });
});

describe('columns', () => {
  test("are the simulation's own, with notice when they grow or are restored", () => {
    const sim = drifting();
    const loop = embed(sim, { stepsPerSecond: 4 });
    sim.agents(Dot).spawnMany(3);
    const dots = loop.columns(Dot);
    const notices = record(dots.arrays$);
    const expectNotices = (count) => {
      loop.advance(0.25);
      expect(notices).toHaveLength(count);
      expect(notices.at(-1).x).toBe(sim.columns(Dot).x);
      expect(dots.slots.slice(0, dots.size)).toEqual(sim.agents(Dot).slots());
    };
    sim.agent(2).remove();
    expectNotices(1);
    sim.agents(Dot).spawnMany(1000);
    expectNotices(2);
    expect(dots.arrays.id[dots.slots[1]]).toBe(3);
    sim.restore(sim.snapshot());
    expectNotices(3);
    sim.reset();
    expectNotices(4);
    let ended = false;
    dots.arrays$.subscribe({ complete: () => (ended = true) });
    sim.dispose();
    expect(ended).toBe(true);
  });

  test('come with notice when they move into WebAssembly memory, and when that grows', () => {
    let memory;
    const sim = start((s) => s.add({ attach: (engine) => (memory = engine.memory) }));
    sim.agents(Dot).spawn({ x: 7 });
    const loop = embed(sim, { stepsPerSecond: 4 });
    const notices = record(loop.columns(Dot).arrays$);
    for (const move of [() => memory.makeLinear(), () => memory.allocate('a field', Float64Array, 1e6)]) {
      move();
      loop.advance(0);
      expect(notices.at(-1).x.buffer).toBe(memory.linear.memory.buffer);
    }
    expect([notices.length, notices[2].x[1]]).toEqual([3, 7]);
  });

  test('of one simulation are not touched by another', () => {
    const sims = [drifting(), drifting()];
    const loops = sims.map((sim) => embed(sim, { stepsPerSecond: 4 }));
    const { slot } = sims[0].agents(Dot).spawn();
    const notices = record(loops[0].columns(Dot).arrays$);
    sims[1].agents(Dot).spawnMany(5000);
    for (const loop of loops) loop.advance(0.25);
    sims[1].dispose();
    loops[0].advance(0.25);
    expect(notices.map(({ x }) => x[slot])).toEqual([20]);
  });
});

describe('interpolation', () => {
  function setUp(act, field, options) {
    const sim = start((s) =>
      s.schedule(
        drift(),
        system('act', () => act(s.agent(1), s)),
      ),
    );
    const { slot } = sim.agents(Dot).spawn({ x: 100 });
    const loop = embed(sim, { stepsPerSecond: 1, maxCatchUp: 10 });
    const blended = loop.interpolate(field, options);
    return { sim, loop, at: (part) => blended.at(slot, part) };
  }

  test('blends the last two steps, and nothing across a restore', () => {
    const { sim, loop, at } = setUp(() => {}, Dot.x);
    loop.advance(0.5);
    expect(at()).toBe(100);
    const early = sim.snapshot();
    loop.advance(2.75);
    expect(at()).toBe(122.5);
    sim.restore(early);
    expect(at()).toBe(100);
  });

  test('draws no streak when a slot gets a new agent, or an agent a new component', () => {
    const reborn = setUp(
      (me, sim) => (sim.steps === 0 ? me.remove() : sim.agents(Dot).spawn({ x: -5 })),
      Dot.x,
    );
    const grown = setUp((me) => me.add(Tail, { length: 8 }), Tail.length);
    reborn.loop.advance(2.5);
    grown.loop.advance(1.5);
    expect([reborn.at(), grown.at()]).toEqual([-5, 8]);
  });

  test('goes the short way round, also for a part of a vector', () => {
    const { loop, at } = setUp((me) => (me.heading = [10, 350]), Dot.heading, { period: 360 });
    loop.advance(1.5);
    expect([at(0), at(1)]).toEqual([5, 355]);
  });
});

test('bad input is refused with its cause', () => {
  const sim = drifting();
  const loop = embed(sim, { stepsPerSecond: 60, onInput: () => loop.advance(0) });
  for (const seconds of [NaN, -0.01, Infinity, undefined, '1'])
    expect(() => loop.advance(seconds)).toThrow('elapsed time in seconds');
  expect(() => embed(ecosystem, {})).toThrow('simulate()');
  expect(() => embed(sim, {})).toThrow('one pace');
  expect(() => embed(sim, { stepsPerSecond: 1, timePerSecond: 1 })).toThrow('one pace');
  expect(() => embed(sim, { stepsPerSecond: 0 })).toThrow('above 0');
  expect(() => embed(sim, { stepPerSecond: 1 })).toThrow('stepsPerSecond');
  expect(() => embed(sim, { stepsPerSecond: 1 }).send(1)).toThrow('onInput');
  expect(() => loop.send(new Map())).toThrow('plain data');
  expect(() => loop.interpolate(Dot.lit)).toThrow('field of numbers');
  loop.send(1);
  expect(() => loop.advance(0)).toThrow('already running');
  sim.step();
  expect(() => replay(sim, [{ step: 0, time: 0, input: 1 }], () => {})).toThrow('the replay is at step 1');
  expect(() => replay(sim, [null], () => {})).toThrow('step of input 0');
  const onDevice = drifting({ backend: { name: 'gpu', attach: () => ({}) } });
  expect(() => embed(onDevice, { stepsPerSecond: 1 })).toThrow('runAsync');
});
