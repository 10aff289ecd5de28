import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { agentSet, bool, component, data, enumOf, f64, InputError, not, ref, rule, system, u8 } from 'morula';
import { assertCounts } from 'morula/testing';
import { describe, expect, test } from 'vitest';
import { idsOf, start } from '../../../test/support/models.js';
import { expectCounts, tally } from '../../../test/support/statistics.js';

const Animal = component('Animal', {
  age: u8,
  mass: f64,
  awake: bool,
  coat: enumOf('white', 'black'),
  mate: ref(),
  notes: data({}),
});
const Sheep = component('Sheep', { wool: f64.default(7) });

/** Agents 1, 2, … of these ages, of which those with even ids are sheep. */
function herd(ages) {
  const sim = start((own) => own.add(agentSet('pen')));
  const animals = sim.agents(Animal);
  const all = ages.map((age) =>
    animals.spawn({ age, mass: age / 2, awake: age > 1, coat: age % 2 ? 'black' : 'white' }),
  );
  for (const agent of all) if (agent.id % 2 === 0) agent.add(Sheep);
  return { sim, animals, all, pen: sim.parts };
}

const someAges = fc.array(fc.nat(4), { maxLength: 14 });
const isSheep = ({ id }) => id % 2 === 0;

describe.each([
  ['a query', (animals) => animals],
  ['a set', (animals) => animals.slice()],
])('%s', (_, view) => {
  /** Checks a property of the collection and of an array of its members, after some have died. */
  function expectForAll(extra, check) {
    fc.assert(
      fc.property(someAges, fc.array(fc.nat(20)), extra, (ages, deaths, more) => {
        const { animals, all } = herd(ages);
        const set = view(animals);
        for (const k of new Set(deaths)) all[k]?.remove();
        check(
          set,
          all.filter(({ exists }) => exists),
          more,
          all,
        );
      }),
    );
  }
  const expectMembers = (set, array) => expect([set.size, idsOf(set)]).toEqual([array.length, idsOf(array)]);

  test('is indexed and sliced as an array is', () => {
    const index = fc.integer({ min: -16, max: 16 });
    expectForAll(fc.tuple(index, index), (set, array, [from, to], all) => {
      expectMembers(set, array);
      expect(set.at(from)).toBe(array.at(from) ?? null);
      expectMembers(set.slice(from, to), array.slice(from, to));
      expect(all.map((agent) => set.has(agent))).toEqual(all.map((agent) => array.includes(agent)));
    });
  });

  test('selects by test, type, count and fraction', () => {
    expectForAll(fc.tuple(fc.nat(6), fc.nat(10)), (set, array, [atMost, tenths]) => {
      const where = ({ age }) => age > 0;
      const share = Math.floor((tenths * array.length) / 10);
      expectMembers(set.select(where), array.filter(where));
      expectMembers(set.select(Sheep), array.filter(isSheep));
      expectMembers(
        set.select(not(Sheep)),
        array.filter((agent) => !isSheep(agent)),
      );
      expectMembers(set.select({ atMost }), array.slice(0, atMost));
      expectMembers(
        set.select({ having: [Animal, Sheep], where, atMost, atMostFraction: tenths / 10 }),
        array.filter(isSheep).filter(where).slice(0, Math.min(atMost, share)),
      );
      expectMembers(set, array);
    });
  });

  test('sorts stably in both directions', () => {
    expectForAll(fc.constant(0), (set, array) => {
      const inOrder = (field, values) =>
        values.flatMap((value) => array.filter((agent) => agent[field] === value));
      expectMembers(set.toSorted(Animal.age), inOrder('age', [0, 1, 2, 3, 4]));
      expectMembers(
        set.toSorted(({ age }) => age, 'descending'),
        inOrder('age', [4, 3, 2, 1, 0]),
      );
      expectMembers(set.toSorted(Animal.coat), inOrder('coat', ['black', 'white']));
      expectMembers(set, array);
    });
  });

  test('combines with any agents, the dead and the repeated among them', () => {
    expectForAll(fc.array(fc.nat(13)), (set, array, picks, all) => {
      const others = picks.flatMap((k) => all[k] ?? []);
      const [left, right] = [array.slice(0, 4), [...new Set(others)].filter(({ exists }) => exists)];
      expectMembers(set.slice(0, 4).union(others), [
        ...left,
        ...right.filter((agent) => !left.includes(agent)),
      ]);
      expectMembers(set.union(others), array);
      expectMembers(
        set.intersection(others),
        array.filter((agent) => right.includes(agent)),
      );
      expectMembers(
        set.difference(others),
        array.filter((agent) => !right.includes(agent)),
      );
      expect(set.isDisjointFrom(others)).toBe(right.length === 0);
    });
  });

  test('reads and aggregates', () => {
    expectForAll(fc.constant(0), (set, array) => {
      const ages = array.map(({ age }) => age);
      const sum = ages.reduce((a, b) => a + b, 0);
      const awake = ages.filter((age) => age > 1).length;
      expect(set.map(({ age }) => age)).toEqual(ages);
      expect(set.get(Animal.age)).toEqual(ages);
      expect(set.get([Animal.age, Sheep.wool], { missing: null })).toEqual(
        array.map((agent) => [agent.age, isSheep(agent) ? 7 : null]),
      );
      for (const measure of [Animal.age, ({ mass }) => 2 * mass]) {
        expect(set.aggregate(measure, (values) => [...values])).toEqual(ages);
        expect([set.sum(measure), set.mean(measure), set.min(measure), set.max(measure)]).toEqual([
          sum,
          sum / ages.length,
          Math.min(...ages),
          Math.max(...ages),
        ]);
        expect(set.minBy(measure)).toBe(array[ages.indexOf(Math.min(...ages))] ?? null);
        expect(set.maxBy(measure)).toBe(array[ages.indexOf(Math.max(...ages))] ?? null);
      }
      expect([set.count(Animal.awake), set.count(({ age }) => age > 1), set.sum(Animal.awake)]).toEqual([
        awake,
        awake,
        awake,
      ]);
    });
  });

  test('groups in order of first appearance', () => {
    expectForAll(fc.constant(0), (set, array) => {
      const expected = (keyOf, read) =>
        [...new Set(array.map(keyOf))].map((key) => [
          key,
          read(array.filter((agent) => keyOf(agent) === key)),
        ]);
      expect(Array.from(set.groupBy(Animal.age).map(idsOf))).toEqual(expected(({ age }) => age, idsOf));
      expect([...set.groupBy(isSheep).count()]).toEqual(expected(isSheep, ({ length }) => length));
      expect([...set.groupBy(Animal.coat).aggregate(Animal.age, (ages) => ages.join())]).toEqual(
        expected(
          ({ coat }) => coat,
          (group) => group.map(({ age }) => age).join(),
        ),
      );
      expect(Array.from(set.byType().map(idsOf))).toEqual(
        expected((agent) => (isSheep(agent) ? 'Animal Sheep' : 'Animal'), idsOf),
      );
    });
  });

  test('sets a field for all or for none', () => {
    const set = view(herd([1, 2, 3]).animals);
    expect(() => set.set(Animal.age, ({ age }) => 100 * age)).toThrow(/300/);
    expect(() => set.slice(1).set(Sheep.wool, 1)).toThrow(/Agent 3 .* no 'wool'/);
    expect(set.get([Animal.age, Sheep.wool], { missing: 0 })).toEqual([
      [1, 0],
      [2, 7],
      [3, 0],
    ]);
    set.set(Animal.age, ({ age }) => set.sum(Animal.age) - age);
    set.set(Animal.coat, 'white');
    set.set(Animal.mate, (me) =>
      set
        .difference([me, set.at(2)])
        .union([set.at(1)])
        .slice(0, 1)
        .random(),
    );
    expect(set.map(({ age, coat, mate }) => [age, coat, mate.id])).toEqual([
      [5, 'white', 2],
      [4, 'white', 1],
      [3, 'white', 1],
    ]);
  });

  test('leaves out of a result those that its function removes, also if that looks at the set', () => {
    for (const take of [
      (set, cull) => set.select(cull),
      (set, cull) => set.select({ where: cull }),
      (set, cull) => set.groupBy(cull).get(true),
    ]) {
      const { animals, all } = herd([0, 0, 0, 0]);
      const set = view(animals);
      const result = take(set, ({ id }) => {
        if (id === 2) for (const k of [0, 2]) all[k].remove();
        return set.size > 0;
      });
      expectMembers(result, [all[1], all[3]]);
    }
  });

  test('gives no turn to the dead, nor to a newborn in their slot', () => {
    const { animals, all } = herd([0, 0, 0]);
    const turns = [];
    view(animals).forEach(({ id }) => {
      turns.push(id);
      if (id === 1) all[1].remove();
      animals.spawn();
    });
    expect(turns).toEqual([1, 3]);
  });

  test('shuffles into all 24 orders, and draws each member, equally often', () => {
    const set = view(herd([0, 0, 0, 0]).animals);
    const counts = new Map();
    for (let k = 0; k < 12_000; k++) {
      const order = idsOf(set.toShuffled()).join();
      counts.set(order, (counts.get(order) ?? 0) + 1);
    }
    expectCounts([...counts.values()], Array(24).fill(1 / 24));
    assertCounts(
      tally(
        Array.from({ length: 4000 }, () => set.random().id - 1),
        4,
      ),
      Array(4).fill(1 / 4),
    );
    expect(idsOf(set)).toEqual([1, 2, 3, 4]);
    expect(set.slice(4).random()).toBeNull();
  });

  test.each([
    [(set) => set.get(Sheep.wool), /Agent 1 .* no 'wool'/],
    [(set) => set.get('age'), /Expected a field/],
    [(set) => set.at(0.5), /index .* 0.5/],
    [(set) => set.select({ atmost: 1 }), /atMost/],
    [(set) => set.select({ atMost: 0.5 }), /whole number/],
    [(set) => set.select({ atMostFraction: 2 }), /from 0 to 1/],
    [(set) => set.toSorted(({ id }) => (id === 2 ? NaN : id)), /agent 2 is NaN/],
    [(set) => set.toSorted(Animal.age, 'down'), /'down'/],
    [(set) => set.maxBy(() => NaN), /agent 1 is NaN/],
    [(set) => set.sum(() => {}), /undefined for agent 1/],
    [(set) => set.groupBy(({ age }) => [age]), /cannot name a group/],
    [(set) => set.groupBy(Animal.notes), /cannot name a group/],
    [(set) => set.difference(undefined), /Expected a set/],
    [(set) => set.union(herd([0]).animals), /another simulation/],
  ])('refuses bad input: %#', (call, message) => {
    const set = view(herd([1, 2]).animals);
    expect(() => call(set)).toThrow(message);
    expect(() => call(set)).toThrow(InputError);
  });
});

describe('a set of your own', () => {
  const names =
    'add add add discard discard remove bounce pop kill spawn size has sort keep shuffle clear'.split(' ');
  const change = fc.tuple(fc.constantFrom(...names), fc.nat(40));
  /** A change, or a visit with the changes to make in each turn. */
  const action = fc.oneof(
    change,
    fc.array(fc.array(change, { maxLength: 4 }), { maxLength: 8 }).map((turns) => ['visit', turns]),
  );

  test('follows an array through any changes, also in the middle of a visit', () => {
    fc.assert(
      fc.property(someAges, fc.array(action, { maxLength: 40, size: 'max' }), (ages, actions) => {
        const { animals, all, pen } = herd([0, ...ages]);
        for (const agent of all) pen.add(agent);
        let array = [...all];
        const drop = (agent) => (array = array.filter((other) => other !== agent));
        const apply = ([name, argument]) =>
          acts[name](name === 'visit' ? argument : all[argument % all.length]);
        const acts = {
          add(agent) {
            if (!agent.exists) return expect(() => pen.add(agent)).toThrow(/has been removed/);
            pen.add(agent);
            if (!array.includes(agent)) array.push(agent);
          },
          discard(agent) {
            expect(pen.discard(agent)).toBe(array.includes(agent));
            drop(agent);
          },
          remove(agent) {
            if (array.includes(agent)) pen.remove(agent);
            else expect(() => pen.remove(agent)).toThrow(`Agent ${agent.id} is not in this set`);
            drop(agent);
          },
          bounce(agent) {
            acts.discard(agent);
            acts.add(agent);
          },
          pop: () => expect(pen.pop()).toBe(array.pop() ?? null),
          kill(agent) {
            if (agent.exists) agent.remove();
            drop(agent);
          },
          spawn: () => acts.add(all[all.push(animals.spawn()) - 1]),
          size: () => expect(pen.size).toBe(array.length),
          has: (agent) => expect(pen.has(agent)).toBe(array.includes(agent)),
          sort() {
            pen.sort(Animal.age, 'descending');
            array.sort((a, b) => b.age - a.age);
          },
          keep({ id }) {
            pen.keep(({ age }) => age !== id % 5);
            array = array.filter(({ age }) => age !== id % 5);
          },
          shuffle() {
            const before = array;
            array = [...pen.shuffle()];
            expect(idsOf(array).toSorted((a, b) => a - b)).toEqual(idsOf(before).toSorted((a, b) => a - b));
          },
          clear() {
            pen.clear();
            array = [];
          },
          visit(turns) {
            const due = [...array];
            const next = () => {
              while (due.length > 0 && !array.includes(due[0])) due.shift();
              return due.shift();
            };
            let turn = 0;
            for (const agent of pen) {
              expect(agent.id).toBe(next()?.id);
              turns[turn++]?.forEach(apply);
            }
            expect(next()).toBeUndefined();
          },
        };
        actions.forEach(apply);
        expect(idsOf(pen)).toEqual(idsOf(array));
      }),
      { numRuns: 300 },
    );
  });

  test('lets the test of a selection take members out', () => {
    const set = herd([0, 0, 0, 0]).animals.slice();
    expect(idsOf(set.select(() => set.pop() !== null))).toEqual([1, 2]);
  });

  test('takes 29 of 100 for the fraction 0.29', () => {
    expect(herd(Array(100).fill(0)).animals.slice().keep({ atMostFraction: 0.29 }).size).toBe(29);
  });

  test('lets go of the dead, though nobody looks at it', async () => {
    setFlagsFromString('--expose-gc');
    const { animals, pen } = herd([]);
    const dead = Array.from({ length: 1000 }, () => {
      const agent = animals.spawn();
      pen.add(agent);
      agent.remove();
      return new WeakRef(agent);
    });
    await setImmediate();
    runInNewContext('gc')();
    expect(dead.filter((agent) => agent.deref()).length).toBeLessThan(50);
    expect(pen.size).toBe(0);
  });
});

describe('a saved set', () => {
  test('comes back in its order, and is part of the digest', () => {
    const { sim, all, pen } = herd([0, 0, 0, 0]);
    for (const k of [3, 0, 2, 1]) pen.add(all[k]);
    all[0].remove();
    const [snapshot, digest] = [sim.snapshot(), sim.digest()];
    expect(idsOf(sim.fork().parts)).toEqual([4, 3, 2]);
    pen.sort(({ id }) => id);
    expect(sim.digest()).not.toBe(digest);
    sim.restore(snapshot);
    expect([idsOf(pen), sim.digest()]).toEqual([[4, 3, 2], digest]);
    expect(pen.at(0)).toBe(sim.agent(4));
    sim.reset();
    expect(pen.size).toBe(0);
  });

  test('cannot be changed by a metric or a simultaneous rule', () => {
    const sim = start((own) => {
      const pen = own.add(agentSet('pen'));
      own.populate(() => own.agents(Animal).spawn());
      own.measure({ popped: () => pen.pop() === null });
      own.schedule(rule('join', [Animal], { order: 'simultaneous' }, (me) => pen.add(me))());
    });
    expect(() => sim.metrics()).toThrow(/Cannot change one of the model's sets/);
    expect(() => sim.step()).toThrow(/Cannot change one of the model's sets in a simultaneous rule/);
  });

  test.each([
    (sim) => sim.agents(Animal).select(({ awake }) => awake),
    (sim) => sim.agents().byType(),
    (sim) => sim.add(agentSet('pen')).slice(),
  ])('is the only set that setup can make, as any other would stay empty: %#', (setup) => {
    expect(() => start(setup)).toThrow(/Cannot take a set of agents in setup/);
  });
});

test('a system activates by type, each type in its turn', () => {
  const turns = [];
  const sim = start((own) => {
    own.populate(() => [0, 1, 0, 1].forEach((k) => own.agents(k ? Sheep : Animal).spawn()));
    own.schedule(
      system('by type', () =>
        own
          .agents()
          .byType()
          .forEach((group) => group.forEach(({ id }) => turns.push(id))),
      ),
    );
  });
  sim.step();
  expect(turns).toEqual([1, 3, 2, 4]);
});
