import fc from 'fast-check';
import { component, data, enumOf, f64, simulate, system, total, u8 } from 'morula';
import { describe, expect, test } from 'vitest';
import { record, start } from '../../../test/support/models.js';
import { Animal, ecosystem, Sick, stateOf } from './ecosystem.js';

function ran(steps, options = {}) {
  const sim = simulate(ecosystem, { seed: 1, ...options });
  sim.run({ steps });
  return sim;
}

function expectAlike(sim, other) {
  expect(stateOf(sim)).toEqual(stateOf(other));
  expect(sim.digest()).toBe(other.digest());
}

describe('seeds', () => {
  test('interleaved simulations equal their solo runs, and differ by seed', () => {
    const sims = Array.from({ length: 30 }, (_, seed) => ran(0, { seed }));
    for (let step = 0; step < 8; step++) for (const sim of sims) sim.step();
    sims.forEach((sim, seed) => expectAlike(sim, ran(8, { seed })));
    expect(new Set(sims.map((sim) => sim.metrics().eaten)).size).toBe(30);
  });

  test('an unseeded run reports a seed that replays it', () => {
    const sim = ran(5, { seed: undefined });
    expectAlike(sim, ran(5, { seed: sim.seed }));
    expect(simulate(ecosystem).seed).not.toBe(sim.seed);
  });

  test.each([1.5, NaN, '', {}])('%o is no seed', (seed) => {
    expect(() => ran(0, { seed })).toThrow('A seed must be');
  });

  test('reseeding keeps the present and changes the future, as a fork with that seed does', () => {
    const sim = ran(5);
    const fork = sim.fork({ seed: 2 });
    sim.reseed(2);
    expect(stateOf(sim)).toEqual(stateOf(ran(5)));
    for (const each of [sim, fork]) each.step();
    expectAlike(sim, fork);
    const [ours, unchanged] = [sim, ran(6)].map(stateOf);
    expect(ours.season.warmth).not.toBe(unchanged.season.warmth);
    const headings = unchanged.agents.map(({ heading }) => heading[0]);
    expect(ours.agents.filter(({ heading }) => headings.includes(heading[0]))).toEqual([]);
  });

  test('reset undoes everything, on the same seed or another', () => {
    const options = { startTime: 3, params: { count: 7 } };
    const sim = ran(6, options);
    sim.dt = 0.5;
    sim.params.food = 1;
    sim.setInterval('care', 3);
    for (const seed of [undefined, 9]) {
      sim.reset(seed);
      sim.run({ steps: 6 });
      expectAlike(sim, ran(6, { ...options, seed: seed ?? 1 }));
    }
  });
});

describe('snapshots', () => {
  const ways = {
    'a fork': (sim) => sim.fork(),
    'a new simulation from a cloned snapshot': (sim) =>
      simulate(ecosystem, { from: structuredClone(sim.snapshot()) }),
    'a restore after going on': (sim) => {
      const snapshot = sim.snapshot();
      sim.run({ steps: 3 });
      sim.restore(snapshot);
      sim.run({ steps: 2 });
      sim.restore(snapshot);
      return sim;
    },
    'a restore over another run': (sim) => {
      const other = ran(9, { seed: 'other' });
      other.restore(sim.snapshot());
      return other;
    },
  };

  test.each(Object.keys(ways))('%s goes on like an unbroken run', (way) => {
    fc.assert(
      fc.property(fc.nat(), fc.nat(12), fc.boolean(), (seed, steps, steer) => {
        const [unbroken, broken] = [ran(steps, { seed }), ran(steps, { seed })];
        for (const sim of steer ? [unbroken, broken] : []) {
          sim.dt = 0.5;
          sim.params.food = 0.7;
          sim.setInterval('heal', '4 days');
        }
        const resumed = ways[way](broken);
        expectAlike(resumed, unbroken);
        for (const sim of [resumed, unbroken]) sim.run({ steps: 9 });
        expectAlike(resumed, unbroken);
      }),
      { numRuns: 20 },
    );
  });

  test('a snapshot and a fork share nothing with their source', () => {
    const sim = ran(0);
    const [snapshot, fork] = [sim.snapshot(), sim.fork()];
    const scribble = () => {
      for (const animal of sim.parts.animals) animal.diary.push(animal.energy++);
      sim.step();
    };
    scribble();
    sim.restore(snapshot);
    scribble();
    expect(snapshot).toEqual(ran(0).snapshot());
    expectAlike(fork, ran(0));
  });

  test('a restore ends old handles, and tells no hook or stream', () => {
    const sim = ran(0);
    const old = sim.agent(1);
    const [births, deaths] = [record(sim.births$), record(sim.deaths$)];
    sim.parts.animals.onRemove(({ id }) => deaths.push(id));
    sim.restore(sim.snapshot());
    expect([old.exists, sim.agent(1).exists, births, deaths]).toEqual([false, true, [], []]);
  });

  test('after extinction it still steps, measures, saves and resets', () => {
    const sim = ran(3);
    sim.parts.animals.removeAll();
    sim.step();
    expect(sim.metrics()).toMatchObject({ count: 0, energy: NaN });
    expectAlike(sim.fork(), sim);
    expect(sim.fork().parts.animals.spawn().id).toBe(sim.parts.animals.spawn().id);
    sim.reset();
    expectAlike(sim, ran(0));
  });

  const Small = component('Thing', { size: u8 });
  const Large = component('Thing', { size: f64 });
  const populated = (Thing) => (sim) => sim.populate(() => sim.agents(Thing).spawn());

  test.each([
    ['system', (sim) => sim.schedule(system('a', () => {})), () => {}],
    ['part', () => {}, (sim) => sim.add(total('a'))],
    ['state', (sim) => sim.state(Small), () => {}],
    ['type of field', populated(Small), populated(Large)],
    ['type of state', (sim) => sim.state(Small), (sim) => sim.state(Large)],
    [
      'order of labels',
      (sim) => sim.state(component('S', { a: enumOf('x', 'y') })),
      (sim) => sim.state(component('S', { a: enumOf('y', 'x') })),
    ],
  ])('one of a model with another %s is refused, and changes nothing', (_, ours, theirs) => {
    const sim = start(ours);
    const digest = sim.digest();
    expect(() => sim.restore(start(theirs).snapshot())).toThrow('of another model');
    expect(sim.digest()).toBe(digest);
  });

  test('one with other fixed parameters, or one that went through JSON, is refused', () => {
    const sim = ran(2);
    expect(() => sim.restore(ran(0, { params: { count: 3 } }).snapshot())).toThrow('count = 3');
    expect(() => sim.restore(JSON.parse(JSON.stringify(sim.snapshot())))).toThrow('JSON loses typed arrays');
    expect(() => sim.restore({})).toThrow('not a snapshot');
    expectAlike(sim, ran(2));
  });
});

describe('digests', () => {
  test('do not depend on slots or spare room', () => {
    const [plain, scrambled] = [ran(0), ran(10)];
    const slotsOf = (sim) => sim.parts.animals.slots();
    scrambled.parts.animals.reserve(500);
    // Slots are freed in the order of removal, so the same newborns land in different ones.
    scrambled.reset();
    for (const id of [2, 5, 9]) plain.agent(id).remove();
    for (const id of [9, 5, 2]) scrambled.agent(id).remove();
    for (const sim of [plain, scrambled]) sim.run({ steps: 20 });
    expect(slotsOf(plain)).not.toEqual(slotsOf(scrambled));
    expectAlike(plain, scrambled);
  });

  test('do not depend on observers', () => {
    const sim = ran(0);
    const records = [sim.steps$, sim.metrics$, sim.births$, sim.deaths$, sim.divisions$].map(record);
    sim.steps$.subscribe(({ step }) => {
      stateOf(sim);
      sim.agents(component(`Unused${step}`, { unused: f64 })).slots();
      sim.fork().step();
      if (step === 7) records.push([sim.world]);
    });
    sim.run({ steps: 15 });
    expect(records.map(({ length }) => length > 0)).toEqual(Array(6).fill(true));
    expectAlike(sim, ran(15));
  });

  test('change with every part of the state', () => {
    const changes = [
      () => {},
      (_, animal) => (animal.energy *= 1 + Number.EPSILON),
      (_, animal) => (animal.mood = 'wild'),
      (_, animal) => (animal.heading = [0, 1]),
      (_, animal) => (animal.heading = [1, 0]),
      (_, animal) => (animal.heading = [-0, 0]),
      (_, animal) => (animal.rival = animal),
      (_, animal) => animal.diary.push(1),
      (_, animal) => animal.diary.push('1'),
      (_, animal) => animal.add(Sick),
      (_, animal) => animal.add(component('Tag')),
      (_, animal) => animal.remove(),
      (_, animal) => animal.clone().remove(),
      (sim) => (sim.parts.season.warmth = 1),
      (sim) => sim.parts.eaten.add(1),
      (sim) => (sim.params.food = 1),
      (sim) => (sim.dt = 2),
      (sim) => sim.setInterval('care', 4),
      (sim) => sim.reseed(2),
      (sim) => sim.runStage('heal'),
    ];
    const digests = changes.map((change) => {
      const sim = ran(0);
      change(sim, sim.agent(1));
      return sim.digest();
    });
    expect(new Set(digests).size).toBe(changes.length);
  });

  test('tell apart plain data that differs only in shape', () => {
    const Note = component('Note', { note: data(null) });
    const notes = [
      null,
      'null',
      undefined,
      0,
      false,
      '',
      [],
      {},
      [[]],
      [[], []],
      [[[]]],
      ['a', 'b'],
      ['ab'],
      { 0: 1 },
      [1],
      Int8Array.of(1),
      Uint8Array.of(1),
    ];
    const digests = notes.map((note) => {
      const sim = start();
      sim.agents(Note).spawn({ note });
      return sim.digest();
    });
    expect(new Set(digests).size).toBe(notes.length);
  });

  test('treat all NaNs alike', () => {
    const digests = [0x7ff8000000000000n, 0xfff8000000000001n].map((bits) => {
      const sim = ran(0);
      const { buffer, byteOffset } = sim.columns(Animal).energy;
      new BigUint64Array(buffer, byteOffset)[sim.agent(1).slot] = bits;
      expect(sim.agent(1).energy).toBeNaN();
      return sim.digest();
    });
    expect(digests[0]).toBe(digests[1]);
  });
});
