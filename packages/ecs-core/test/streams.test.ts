import { component, f64, rule, simulate, system } from 'morula';
import { expect, test } from 'vitest';
import { idsOf, record, start } from '../../../test/support/models.js';
import { ecosystem } from './ecosystem.js';

const Cell = component('Cell', { mass: f64 });

test('steps and metrics come after each step, and metrics cost nothing without a subscriber', () => {
  let computed = 0;
  const sim = start((s) => s.measure({ calls: () => ++computed, late: () => s.time > 12 }), {
    startTime: 10,
  });
  const steps = record(sim.steps$);
  sim.step();
  const rows = [];
  const subscription = sim.metrics$.subscribe((row) => rows.push(row));
  sim.run({ steps: 2 });
  subscription.unsubscribe();
  sim.step();
  expect(steps).toEqual([1, 2, 3, 4].map((step) => ({ step, time: 10 + step })));
  expect(rows).toEqual([
    { step: 2, time: 12, metrics: { calls: 1, late: 0 } },
    { step: 3, time: 13, metrics: { calls: 2, late: 1 } },
  ]);
  expect(computed).toBe(2);
});

test('births name their parent, and a mother that gives way does not die', () => {
  const sim = start(undefined, { startTime: 5 });
  const [births, deaths, divisions] = [sim.births$, sim.deaths$, sim.divisions$].map(record);
  sim.agents(Cell).spawnMany(1);
  sim.agent(1).clone().divide()[1].divide(undefined, { keepId: false })[0].remove();
  expect(births).toEqual([null, 1, 2, 3, 3].map((parent, k) => ({ id: k + 1, parent, time: 5 })));
  expect(divisions).toEqual([
    { mother: 2, daughters: [2, 3], time: 5 },
    { mother: 3, daughters: [4, 5], time: 5 },
  ]);
  expect(deaths).toEqual([{ id: 4, time: 5 }]);
});

test('the events alone tell who is alive after each step', () => {
  const sim = simulate(ecosystem, { seed: 1 });
  const alive = new Set(idsOf(sim.agents()));
  sim.births$.subscribe(({ id }) => alive.add(id));
  sim.deaths$.subscribe(({ id }) => alive.delete(id));
  sim.divisions$.subscribe(({ mother, daughters }) => daughters.includes(mother) || alive.delete(mother));
  for (let step = 0; step < 30; step++) {
    sim.step();
    expect([...alive]).toEqual(idsOf(sim.agents()));
  }
  expect(Math.max(...alive)).toBeGreaterThan(2 * alive.size);
});

test("events from inside a step come at its end, with the tick's time, and not at all if it fails", () => {
  const fail = system('fail', ({ step }) => {
    if (step === 1) throw new Error('second step');
  });
  const sim = start((s) => s.schedule(rule('copy', [Cell], (me) => me.clone())(), fail));
  sim.agents(Cell).spawnMany(2);
  const seen = [];
  sim.births$.subscribe(({ id, time }) => seen.push([id, time, sim.steps, sim.agents().size]));
  expect(() => sim.run({ steps: 2 })).toThrow('second step');
  expect(seen).toEqual([
    [3, 0, 1, 4],
    [4, 0, 1, 4],
  ]);
});

test('between steps too, an observer of a death finds the agent gone', () => {
  const sim = start();
  const seen = [];
  sim.deaths$.subscribe(({ id }) => seen.push([sim.agent(id) === null, sim.agents().size]));
  sim.agents(Cell).spawn().remove();
  expect(seen).toEqual([[true, 0]]);
});

test('an observer that removes a newborn leaves no handle for the next agent in its slot', () => {
  const sim = start();
  const cells = sim.agents(Cell);
  sim.births$.subscribe(({ id }) => id % 2 === 1 && sim.agent(id).remove());
  const [first, second] = [cells.spawn(), cells.spawn({ mass: 2 })];
  const daughters = second.divide([{}, {}, {}]);
  expect([first, ...daughters].map(({ id, exists }) => [id, exists])).toEqual([
    [1, false],
    [2, true],
    [3, false],
    [4, true],
  ]);
  expect([...cells.values(({ mass }) => mass)]).toEqual([2, 2]);
});

test('every stream ends on dispose, which is no death', () => {
  const sim = start();
  sim.agents(Cell).spawn();
  const heard = [];
  for (const stream of [sim.steps$, sim.metrics$, sim.births$, sim.deaths$, sim.divisions$])
    stream.subscribe({ next: (event) => heard.push(event), complete: () => heard.push('end') });
  sim.dispose();
  expect(heard).toEqual(Array(5).fill('end'));
});
