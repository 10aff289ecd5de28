import fc from 'fast-check';
import { component, data, f64, i32, not, ref, rule, total, vec } from 'morula';
import { continuous, open, periodic, Position } from 'morula/spaces';
import { move } from 'morula/systems';
import { describe, expect, test } from 'vitest';
import { idsOf, start } from '../../../test/support/models.js';
import { expectCounts, tally } from '../../../test/support/statistics.js';

const Cell = component('Cell', { mass: f64, next: ref(), heading: vec(2), notes: data([]) });
const Sick = component('Sick', { load: i32 });
const Weather = component('Weather', { rain: f64 });

/** Cells of these masses in a ring, under one rule whose inputs include the simulation. */
function ring(masses, order, body, terms = [Cell]) {
  return start((sim) => {
    const cells = sim.agents(Cell);
    const parts = { cells, sum: sim.add(total('sum')), weather: sim.state(Weather) };
    sim.schedule(rule('act', terms, { order }, body)({ sim, ...parts }));
    sim.populate(() => {
      cells.spawnMany(masses.length, { mass: masses });
      for (const cell of cells) cell.next = sim.agent((cell.id % masses.length) + 1);
    });
    return parts;
  });
}

const massesOf = (sim) => [...sim.parts.cells.values(Cell.mass)];

describe('sequential rules', () => {
  test('an agent sees what earlier ones did', () => {
    const sim = ring([1, 2, 3], 'birth', (me) => (me.next.mass += me.mass));
    sim.step();
    expect(massesOf(sim)).toEqual([7, 3, 6]);
  });

  test('birth order goes by id, whatever the slots', () => {
    const turns = [];
    const sim = ring([1, 2, 3], 'birth', (me) => turns.push(me.id));
    sim.agent(1).remove();
    sim.parts.cells.spawn();
    sim.step();
    expect(turns).toEqual([2, 3, 4]);
  });

  test('a key orders the turns, with ties in order of birth, and is taken before the first', () => {
    const turns = [];
    const sim = ring(
      [10, 2, -Infinity, 10, 2],
      (me) => me.mass,
      (me) => {
        turns.push(me.id);
        me.next.mass = -1;
      },
    );
    sim.step();
    expect(turns).toEqual([3, 2, 5, 1, 4]);
  });

  test('a key must be a number, and change nothing', () => {
    expect(() =>
      ring(
        [1, NaN],
        (me) => me.mass,
        () => {},
      ).step(),
    ).toThrow(/agent 2.*is NaN/);
    expect(() =>
      ring(
        [1],
        (me) => me.mass++,
        () => {},
      ).step(),
    ).toThrow('in the key that orders a rule');
  });

  test('random order gives all 24 orders of 4 agents equally often, whatever the order before', () => {
    const turns = [];
    ring([1, 2, 3, 4], 'random', (me, { step }) => (turns[step] = `${turns[step] ?? ''}${me.id}`)).run({
      steps: 30_000,
    });
    const orders = [...new Set(turns)];
    const codes = turns.map((text) => orders.indexOf(text));
    expectCounts(tally(codes, orders.length), Array(24).fill(1 / 24));
    const pairs = codes.flatMap((code, k) => (k % 2 ? [24 * codes[k - 1] + code] : []));
    expectCounts(tally(pairs, 576), Array(576).fill(1 / 576));
  });

  test.each(['birth', 'random'])(
    'in %s order the removed never act, survivors act once and newborns wait',
    (order) => {
      fc.assert(
        fc.property(fc.array(fc.nat(30), { minLength: 1, maxLength: 20 }), (victims) => {
          const acted = [];
          const spared = new Set(victims.map((_, k) => k + 1));
          const freed = new Set();
          const sim = ring(victims, order, (me, inputs) => {
            acted.push(me.id);
            const victim = inputs.sim.agent(me.mass);
            if (victim) {
              if (!acted.includes(victim.id)) spared.delete(victim.id);
              freed.add(victim.slot);
              victim.remove();
            }
            const newborn = inputs.cells.spawn();
            expect([inputs.cells.has(newborn), freed.has(newborn.slot)]).toEqual([true, false]);
          });
          sim.step();
          expect(acted.toSorted((a, b) => a - b)).toEqual([...spared]);
        }),
      );
    },
  );

  test('an agent that stops matching loses its turn, and one that comes to match waits', () => {
    const turns = [];
    const infect = (me, { sim }) => {
      turns.push(me.id);
      me.next.add(Sick);
      sim.agent(4).drop(Sick);
    };
    const sim = ring([1, 2, 3, 4], 'birth', infect, [Cell, not(Sick)]);
    sim.agent(4).add(Sick);
    sim.step();
    expect(turns).toEqual([1, 3]);
  });
});

describe('simultaneous rules', () => {
  test('an agent sees its own writes, and all others as they were', () => {
    const seen = [];
    const sim = ring([1, 2, 3], 'simultaneous', (me) => {
      me.mass = 10 * me.next.mass;
      me.mass += 1;
      me.heading = [me.id, me.next.heading[0]];
      me.notes.push(me.next.notes.length);
      seen.push([me.heading, [...me.notes], me.next.next.id]);
      me.next = me;
    });
    sim.step();
    expect(massesOf(sim)).toEqual([21, 31, 11]);
    expect(seen).toEqual([
      [[1, 0], [0], 3],
      [[2, 0], [0], 1],
      [[3, 0], [0], 2],
    ]);
    expect(sim.agent(3).toJSON()).toEqual({ id: 3, mass: 11, next: 3, heading: [3, 0], notes: [0] });
  });

  test('rule 90 on a ring matches the automaton', () => {
    fc.assert(
      fc.property(fc.array(fc.nat(1), { minLength: 3, maxLength: 30 }), (row) => {
        const sim = ring(
          row,
          'simultaneous',
          (me, inputs) => (me.mass = inputs.sim.agent(me.id - 1 || row.length).mass ^ me.next.mass),
        );
        let expected = row;
        for (let step = 0; step < 4; step++)
          expected = expected.map((_, k, old) => old.at(k - 1) ^ old[(k + 1) % old.length]);
        sim.run({ steps: 4 });
        expect(massesOf(sim)).toEqual(expected);
      }),
      { numRuns: 30 },
    );
  });

  test("births and deaths come at the end, in order of the parent's id", () => {
    const sim = ring([1, 2, 3, 4], 'simultaneous', (me, { cells }) => {
      expect([cells.size, me.next.exists]).toEqual([4, true]);
      me.mass *= 10;
      if (me.id === 1) me.clone();
      if (me.id === 1) me.remove();
      if (me.id === 2) me.divide([{ mass: 21 }, {}]);
      if (me.id === 3) cells.spawnMany(2, { mass: [31, 32] });
      if (me.id === 4) me.divide([{ mass: 41 }, { mass: 42 }], { keepId: false });
    });
    sim.step();
    expect(idsOf(sim.parts.cells)).toEqual([2, 3, 5, 6, 7, 8, 9, 10]);
    expect(massesOf(sim)).toEqual([21, 30, 10, 20, 31, 32, 41, 42]);
  });

  test('components change at the end, in the order of the calls', () => {
    const sim = ring([1, 2, 3], 'simultaneous', (me) => {
      if (me.id === 3) me.drop(Sick);
      me.add(Sick, { load: me.id });
      if (me.id === 2) me.drop(Sick);
      expect(me.has(Sick)).toBe(me.id === 3);
    });
    sim.agent(3).add(Sick);
    sim.step();
    expect([...sim.agents(Sick).values(Sick.load)]).toEqual([1, 3]);
  });

  test('values for a component that the agent has are writes like any other', () => {
    const sim = ring([1], 'simultaneous', (me) => (me.add(Cell, { mass: 5 }).mass += 1));
    sim.step();
    expect(massesOf(sim)).toEqual([6]);
  });

  test('a position given while joining a space obeys its borders', () => {
    const join = rule('join', [Cell], { order: 'simultaneous' }, (me) =>
      me.add(Sick).add(Position, { x: 13 }),
    );
    const sim = start((s) => {
      s.add(continuous(Sick, [periodic(0, 10)]));
      s.schedule(join());
    });
    const cell = sim.agents(Cell).spawn();
    sim.step();
    expect(cell.x).toBe(3);
  });

  test('a total reads as at the start, and is added up in order of id', () => {
    const seen = [];
    const sim = ring([1, 1e100, -1e100, 2], 'simultaneous', (me, { sum }) => {
      sum.add(me.mass);
      seen.push(sum.value);
    });
    sim.step();
    expect([seen, sim.parts.sum.value]).toEqual([[0, 0, 0, 0], 2]);
  });

  test.each([
    ['a write to another', (me) => (me.next.mass = 0)],
    ['a write to the vector of another', (me) => (me.next.heading = [1, 1])],
    ['removing another', (me) => me.next.remove()],
    ['dividing another', (me) => me.next.divide()],
    ['adding to another', (me) => me.next.add(Sick)],
    ['dropping from another', (me) => me.next.drop(Cell)],
    ['removeAll', (_, { cells }) => cells.removeAll()],
    ['setting a total', (_, { sum }) => (sum.value = 1)],
    ["a write to the model's state", (_, { weather }) => (weather.rain = 1)],
  ])('refuse %s', (_, body) => {
    expect(() => ring([1, 2], 'simultaneous', body).step()).toThrow(
      /agent 1 at step 0.*in a simultaneous rule/,
    );
  });

  test("refuse a change inside another's plain data, and any use of a newborn", () => {
    expect(() => ring([1, 2], 'simultaneous', (me) => me.next.notes.push(1)).step()).toThrow(
      'not extensible',
    );
    expect(() => ring([1], 'simultaneous', (me) => me.clone().mass).step()).toThrow(
      'born only when the rule ends',
    );
    expect(() => ring([1], 'simultaneous', (me) => me.divide()[1].id).step()).toThrow(
      'born only when the rule ends',
    );
  });

  test('one that fails has done nothing', () => {
    const sim = ring([1, 2], 'simultaneous', (me, { sum }) => {
      me.mass = 0;
      me.notes.push(1);
      me.clone();
      sum.add(1);
      if (me.id === 2) throw new Error('late');
    });
    expect(() => sim.step()).toThrow('late');
    expect([massesOf(sim), sim.agent(1).notes, sim.parts.sum.value]).toEqual([[1, 2], [], 0]);
  });
});

describe.each([
  ['on the heap', false, {}],
  ['in unshared memory', true, {}],
  ['in shared memory', true, { threads: 2, forceThreads: true }],
  ['on the way from unshared to shared memory', true, { threads: 2 }],
])('growth from one agent in mid-rule, %s,', (_, kernels, options) => {
  test.each(['birth', 'simultaneous'])('loses no write in %s order', (order) => {
    const double = rule('double', [Sick], { order }, (me, { step, sim, weather }) => {
      me.load += 1;
      me.clone({ load: me.load + 2 ** step - 1 });
      sim.agents().reserve(3 * 2 ** step);
      me.load -= weather.rain;
    });
    const sim = start((s) => {
      s.schedule(double({ sim: s, weather: s.state(Weather) }));
      if (kernels) s.schedule(move(s.add(continuous(Sick, [open]))));
      s.populate(() => s.agents(Sick).spawn({ load: (s.state(Weather).rain = 1) }));
    }, options);
    sim.run({ steps: 13 });
    // Each step doubles the agents and shifts the copies' loads by their number, so a load is its agent's id.
    expect([...sim.agents(Sick).values(Sick.load)]).toEqual(
      Array.from({ length: 2 ** 13 }, (__, k) => k + 1),
    );
    expect(sim.columns(Sick).load.buffer instanceof SharedArrayBuffer).toBe(options.threads === 2);
    sim.dispose();
  });
});
