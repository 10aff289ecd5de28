import { component, enumOf, f64, i32, InputError, not, ref, u8, vec } from 'morula';
import { continuous, periodic } from 'morula/spaces';
import { describe, expect, test } from 'vitest';
import { idsOf, start } from '../../../test/support/models.js';

const Cell = component('Cell', { mass: f64, age: u8, friend: ref() });
const Sick = component('Sick', { load: i32.default(5) });
const Clock = component('Clock', { ticks: i32.default(1) }, { inherited: false });

function withCells(count) {
  const sim = start();
  const cells = sim.agents(Cell);
  cells.spawnMany(count, { mass: (index) => index + 1 });
  return { sim, cells, all: [...cells] };
}

describe('spawning', () => {
  test('ids count from 1 and are never reused, and slot 0 stays empty', () => {
    const { sim, cells, all } = withCells(3);
    all[2].remove();
    all[0].remove();
    cells.spawnMany(2);
    expect(idsOf(cells)).toEqual([2, 4, 5]);
    expect([0, 1, 2, 5, 6].map((id) => sim.agent(id)?.id)).toEqual([undefined, undefined, 2, 5, undefined]);
    expect(sim.agentInSlot(0)).toBeNull();
  });

  test('spawnMany takes one value, a sequence or a function for each field', () => {
    const dots = start().agents(component('Dot', { a: f64, b: u8, c: f64, d: i32, e: vec(2), f: vec(2) }));
    dots.spawnMany(2, {
      a: 7,
      b: [1, 2],
      c: Float64Array.of(0.5, 1.5),
      d: (k) => -1 - k,
      e: [8, 9],
      f: [
        [1, 2],
        [3, 4],
      ],
    });
    expect([...dots].map((dot) => dot.toJSON())).toEqual([
      { id: 1, a: 7, b: 1, c: 0.5, d: -1, e: [8, 9], f: [1, 2] },
      { id: 2, a: 7, b: 2, c: 1.5, d: -2, e: [8, 9], f: [3, 4] },
    ]);
  });

  test('spawnMany calls its functions agent by agent, in the given order', () => {
    const { cells } = withCells(0);
    let calls = 0;
    cells.spawnMany(2, { age: () => calls++, mass: () => calls++ });
    expect([...cells].flatMap(({ age, mass }) => [age, mass])).toEqual([0, 1, 2, 3]);
  });

  test('a spawnMany that fails makes no agent and uses no id', () => {
    const { sim, cells } = withCells(2);
    const digest = sim.digest();
    expect(() => cells.spawnMany(300, { age: (k) => k })).toThrow('cannot hold 256');
    expect(() => cells.spawnMany(3, { age: [1, 2] })).toThrow('2 values for 3 agents');
    expect(() => cells.spawnMany(3, { age: () => cells.spawn().age })).toThrow(
      'gives spawnMany() its values',
    );
    for (const count of [-1, 1.5, NaN, '3']) expect(() => cells.spawnMany(count)).toThrow(InputError);
    expect(sim.digest()).toBe(digest);
    expect(cells.spawn().toJSON()).toEqual({ id: 3, mass: 0, age: 0, friend: null });
  });

  test('after reserve, that many births move no column', () => {
    const { sim, cells } = withCells(5);
    cells.reserve(1000);
    const { mass } = sim.columns(Cell);
    for (let k = 0; k < 1000; k++) cells.spawn();
    expect(sim.columns(Cell).mass === mass).toBe(true);
  });
});

describe('cloning and division', () => {
  const mother = () => withCells(1).all[0].add(Sick, { load: 9 }).add(Clock, { ticks: 50 });
  const rows = (agents) => agents.map(({ id, mass, load, ticks }) => [id, mass, load, ticks]);

  test('a clone copies all but the given values and what is not inherited', () => {
    const parent = mother();
    expect(rows([parent.clone({ mass: 4 }), parent])).toEqual([
      [2, 4, 9, 1],
      [1, 1, 9, 50],
    ]);
  });

  test('the mother lives on as the first daughter, whose values the others do not inherit', () => {
    const parent = mother();
    const daughters = parent.divide([{ mass: 0.25 }, { load: 2 }, {}]);
    expect(daughters[0]).toBe(parent);
    expect(rows(daughters)).toEqual([
      [1, 0.25, 9, 50],
      [2, 1, 2, 1],
      [3, 1, 9, 1],
    ]);
  });

  test('without keepId the mother gives way', () => {
    const parent = mother();
    expect(rows(parent.divide(undefined, { keepId: false }))).toEqual([
      [2, 1, 9, 1],
      [3, 1, 9, 1],
    ]);
    expect(parent.exists).toBe(false);
  });

  test('a bad division changes nothing', () => {
    const { cells, all } = withCells(1);
    for (const daughters of [[], 2, [{ mass: 5 }, { age: -1 }]])
      expect(() => all[0].divide(daughters)).toThrow(InputError);
    expect([...cells.values(Cell.mass)]).toEqual([1]);
  });
});

describe('handles and references', () => {
  test('an agent has one handle, which stays with it through growth and changes of components', () => {
    const { sim, cells } = withCells(5);
    let best;
    for (const cell of cells) if (cell.mass === 2) best = cell;
    cells.spawnMany(1000);
    best.add(Sick).mass = 8;
    expect(best).toBe(sim.agent(2));
    expect(best).toBe(sim.agentInSlot(best.slot));
    expect(cells.values(Cell.mass)[1]).toBe(8);
  });

  test("a removed agent's handle throws, also once its slot has a new agent", () => {
    const { cells, all } = withCells(1);
    const [dead] = all;
    const { slot } = dead;
    dead.remove();
    const heir = cells.spawn({ mass: 3 });
    const uses = [
      () => dead.mass,
      () => (dead.mass = 1),
      () => dead.friend,
      () => dead.slot,
      () => dead.has(Cell),
      () => dead.add(Sick),
      () => dead.drop(Cell),
      () => dead.remove(),
      () => dead.clone(),
      () => dead.divide(),
      () => (heir.friend = dead),
    ];
    for (const use of uses) expect(use).toThrow('Agent 1 has been removed');
    expect([dead.id, dead.exists, cells.has(dead), heir.slot, heir.mass]).toEqual([1, false, false, slot, 3]);
  });

  test('a field of a dropped component throws, and starts afresh when it is added again', () => {
    const cell = withCells(1).all[0].add(Sick, { load: 1 });
    expect(cell.add(Sick).load).toBe(1);
    cell.drop(Sick);
    cell.drop(Sick);
    expect(cell.has(Sick)).toBe(false);
    expect(() => cell.load).toThrow("Agent 1 (Cell) has no field 'load'");
    expect(() => (cell.load = 1)).toThrow("no field 'load'");
    expect(cell.add(Sick).load).toBe(5);
  });

  test('a reference reads null once its target is gone, whoever takes the slot', () => {
    const {
      cells,
      all: [a, b],
    } = withCells(2);
    a.friend = b;
    expect(a.clone().friend).toBe(b);
    b.remove();
    cells.spawn();
    expect(a.friend).toBeNull();
  });

  test('an agent of another simulation is refused', () => {
    expect(() => (withCells(1).all[0].friend = withCells(1).all[0])).toThrow('belongs to another simulation');
  });
});

describe('sets', () => {
  test('follow the components that agents have and lack, in order of birth', () => {
    const { sim, all } = withCells(4);
    const [sick, healthy] = [sim.agents(Cell, Sick), sim.agents(Cell, not(Sick))];
    all[3].add(Sick);
    all[1].add(Sick);
    sim.agents(Sick).spawn();
    expect([sick, healthy, sim.agents(not(Cell)), sim.agents()].map(idsOf)).toEqual([
      [2, 4],
      [1, 3],
      [5],
      [1, 2, 3, 4, 5],
    ]);
    sick.removeAll();
    expect([sick.size, idsOf(sim.agents())]).toEqual([0, [1, 3, 5]]);
    expect(() => sim.agents(Sick, not(Sick))).toThrow('both have and lack Sick');
  });

  test('100 agents that are removed during iteration all go', () => {
    const { cells } = withCells(100);
    for (const cell of cells) cell.remove();
    expect(cells.size).toBe(0);
  });

  test('iteration skips those that left, and newborns in their slots, and can nest', () => {
    const { cells, all } = withCells(4);
    const seen = [];
    for (const cell of cells) {
      if (cell.id === 1) {
        all[1].remove();
        cells.spawn();
        all[2].drop(Cell);
      }
      seen.push([cell.id, idsOf(cells)]);
    }
    expect(seen).toEqual([
      [1, [1, 4, 5]],
      [4, [1, 4, 5]],
    ]);
  });

  test('measure by field or by function, in a copy', () => {
    const { cells, all } = withCells(4);
    const masses = cells.values(Cell.mass);
    all[0].remove();
    cells.spawn({ mass: 11 });
    expect([...masses]).toEqual([1, 2, 3, 4]);
    expect([...cells.values(Cell.mass)]).toEqual([2, 3, 4, 11]);
    expect([
      cells.sum(Cell.mass),
      cells.mean(({ mass }) => 2 * mass),
      cells.sum(({ mass }) => mass > 3),
    ]).toEqual([20, 10, 2]);
  });

  test('a sum keeps small terms beside large ones', () => {
    const { cells } = withCells(0);
    expect([cells.sum(Cell.mass), cells.mean(Cell.mass)]).toEqual([0, NaN]);
    cells.spawnMany(4, { mass: [1, 1e100, 1, -1e100] });
    expect(cells.sum(Cell.mass)).toBe(2);
  });

  test('refuse a measure that gives no number for some member', () => {
    const { sim, cells } = withCells(2);
    const Phase = component('Phase', { phase: enumOf('a', 'b') });
    expect(() => cells.sum(Sick.load)).toThrow("have no 'load'");
    expect(() => cells.sum(() => undefined)).toThrow('gave undefined for agent 1');
    expect(() => sim.agents(Phase).sum(Phase.phase)).toThrow('not a number');
  });
});

describe('removal hooks', () => {
  test('run once for each way of leaving the set, while the agent can be read', () => {
    const { sim, all } = withCells(5);
    const healthy = sim.agents(Cell, not(Sick));
    const masses = [];
    healthy.onRemove(({ mass }) => masses.push(mass));
    all[0].add(Clock).remove();
    all[1].add(Sick).remove();
    all[2].drop(Cell);
    all[3].divide([{ mass: 9 }], { keepId: false });
    healthy.removeAll();
    expect(masses).toEqual([1, 2, 3, 4, 5, 9]);
  });

  test('can remove further agents in a ring', () => {
    const { cells, all } = withCells(3);
    all.forEach((cell, k) => (cell.friend = all[(k + 1) % 3]));
    const gone = [];
    cells.onRemove(({ id, friend }) => {
      gone.push(id);
      friend?.remove();
    });
    cells.removeAll();
    expect([gone, cells.size]).toEqual([[1, 2, 3], 0]);
  });

  test('one that takes itself off does not rob the next of its turn', () => {
    const { cells } = withCells(2);
    const calls = [];
    const stop = cells.onRemove(({ id }) => {
      calls.push(`once ${id}`);
      stop();
    });
    cells.onRemove(({ id }) => calls.push(`always ${id}`));
    cells.removeAll();
    expect(calls).toEqual(['once 1', 'always 1', 'always 2']);
  });

  test.each([
    ['removes an agent that drops a component', (cell) => cell.drop(Sick), (cell) => cell.remove()],
    ['drops a component of an agent that is removed', (cell) => cell.remove(), (cell) => cell.drop(Sick)],
  ])('one that %s runs once', (_, begin, react) => {
    const { sim, all } = withCells(1);
    const calls = [];
    sim.agents(Sick).onRemove((cell) => {
      calls.push('sick');
      react(cell);
    });
    sim.agents(Cell).onRemove(() => calls.push('cell'));
    begin(all[0].add(Sick));
    expect([calls, sim.agents().size]).toEqual([['sick', 'cell'], 0]);
  });

  test("a hook's write to a position outlasts the change of components", () => {
    const sim = start((s) => s.add(continuous(Cell, [periodic(0, 10)])));
    sim.agents(Sick).onRemove((cell) => (cell.x = 7));
    const cell = sim.agents(Cell, Sick).spawn({ x: 1 });
    cell.drop(Sick);
    expect(cell.x).toBe(7);
  });

  test('one that throws leaves the agent in place', () => {
    const { cells, all } = withCells(1);
    const stop = cells.onRemove(() => {
      throw new Error('not yet');
    });
    expect(() => all[0].remove()).toThrow('not yet');
    expect(cells.size).toBe(1);
    stop();
    all[0].remove();
    expect(cells.size).toBe(0);
  });
});
