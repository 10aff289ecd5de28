import {
  addComponent,
  addEntity,
  createEntityIndex,
  createRelation,
  createWorld,
  deleteWorld,
  entityExists,
  getAllEntities,
  hasComponent,
  Not,
  observe,
  onAdd,
  onRemove,
  query,
  removeComponent,
  removeEntity,
  resetWorld,
  withAutoRemoveSubject,
  withVersioning,
} from 'bitecs';
import fc from 'fast-check';
import { component, f64, rule, simulate, u8 } from 'morula';
import { expect, test } from 'vitest';
import { idsOf, record, start } from '../../../test/support/models.js';
import { Animal, ecosystem, Sick, stateOf } from './ecosystem.js';

const Cell = component('Cell', { mass: f64 });
const Marked = component('Marked', { data: u8.default(4) });
const sorted = (numbers) => Array.from(numbers).toSorted((a, b) => a - b);

test('a world first read in mid-run has the living agents, and follows them', () => {
  const sim = simulate(ecosystem, { seed: 1 });
  sim.run({ steps: 10 });
  for (let step = 0; step < 10; step++) {
    const animals = [...sim.parts.animals];
    const slotsOf = (agents) => sorted(agents.map(({ slot }) => slot));
    expect(sorted(getAllEntities(sim.world))).toEqual(slotsOf(animals));
    expect(sorted(query(sim.world, [Animal, Not(Sick)]))).toEqual(
      slotsOf(animals.filter((animal) => !animal.has(Sick))),
    );
    sim.step();
  }
});

test('a world first read in mid-rule hands out no slot that the rule has freed', () => {
  const turns = [];
  const act = rule('act', [Cell], (me) => {
    turns.push(me.id);
    if (me.id > 1) return;
    sim.agent(2).remove();
    query(sim.world, [Cell]);
    me.clone();
  });
  const sim = start((s) => s.schedule(act()));
  sim.agents(Cell).spawnMany(3);
  sim.step();
  expect([turns, getAllEntities(sim.world).length]).toEqual([[1, 3], 3]);
});

test('the digest is the same inside a world whose own entities come and go', () => {
  fc.assert(
    fc.property(
      fc.nat(),
      fc.array(fc.integer({ min: -20, max: 20 }), { minLength: 12, maxLength: 12 }),
      (seed, tides) => {
        const world = createWorld();
        const Rock = {};
        const rocks = [];
        const churn = (count) => {
          for (const rock of rocks.splice(0, -count)) removeEntity(world, rock);
          for (let k = 0; k < count; k++) rocks.push(addEntity(world, Rock));
        };
        churn(5);
        const [alone, hosted] = [simulate(ecosystem, { seed }), simulate(ecosystem, { seed, world })];
        hosted.parts.animals.onRemove(() => churn(1));
        tides.forEach((count, step) => {
          churn(count);
          if (step === 6) hosted.restore(hosted.snapshot());
          for (const sim of [alone, hosted]) sim.step();
        });
        expect(stateOf(hosted)).toEqual(stateOf(alone));
        expect(hosted.digest()).toBe(alone.digest());
        hosted.dispose();
        expect(sorted(getAllEntities(world))).toEqual(sorted(rocks));
      },
    ),
    { numRuns: 25 },
  );
});

test("bitECS's observers and relations work on agents and their columns", () => {
  const sim = start();
  const { world } = sim;
  const Likes = createRelation();
  const heard = [];
  observe(world, onAdd(Cell), (slot) => heard.push(sim.columns(Cell).mass[slot]));
  observe(world, onRemove(Cell), () => heard.push('gone'));
  sim.agents(Cell).spawnMany(2, { mass: [5, 6] });
  const [a, b] = sim.agents(Cell);
  addComponent(world, a.slot, Likes(b.slot));
  expect([...query(world, [Cell, Likes(b.slot)])]).toEqual([a.slot]);
  const { slot } = a;
  a.remove();
  expect(heard).toEqual([5, 6, 'gone']);
  expect([sim.agents(Cell).spawn().slot, hasComponent(world, slot, Likes(b.slot))]).toEqual([slot, false]);
});

test('changes made through bitECS reach the agents', () => {
  const sim = start();
  const { world } = sim;
  const marked = sim.agents(Marked);
  const cell = sim.agents(Cell).spawn({ mass: 3 });
  const deaths = record(sim.deaths$);
  const hooked = [];
  sim.agents(Cell).onRemove(({ mass }) => hooked.push(mass));
  addComponent(world, cell.slot, { component: Marked });
  expect([idsOf(marked), cell.data]).toEqual([[1], 4]);
  removeComponent(world, cell.slot, Marked);
  expect(marked.size).toBe(0);
  removeEntity(world, cell.slot);
  expect([cell.exists, hooked, idsOf(deaths), sim.agents().size]).toEqual([false, [3], [1], 0]);
});

test.each(['an agent', 'the host'])(
  'the slot of an entity removed in mid-rule can go to %s, and brings no turn',
  (heir) => {
    const world = createWorld();
    const turns = [];
    let entity;
    const act = rule('act', [Cell], (me) => {
      turns.push(me.id);
      if (me.id > 1) return;
      removeEntity(world, sim.agent(2).slot);
      entity = heir === 'the host' ? addEntity(world) : me.clone().slot;
    });
    const sim = start((s) => s.schedule(act()), { world });
    sim.agents(Cell).spawnMany(3);
    sim.step();
    expect([turns, entityExists(world, entity), getAllEntities(world).length]).toEqual([[1, 3], true, 3]);
  },
);

test('two simulations in one world keep to their own agents', () => {
  const world = createWorld();
  const sims = [1, 2].map((seed) => simulate(ecosystem, { seed, world }));
  for (let step = 0; step < 10; step++) for (const sim of sims) sim.step();
  for (const sim of sims) {
    const alone = simulate(ecosystem, { seed: sim.seed });
    alone.run({ steps: 10 });
    expect(sim.digest()).toBe(alone.digest());
    expect(sorted(query(world, [sim]))).toEqual(sorted(sim.agents().slots()));
    sim.dispose();
  }
});

test('a world with versioned ids, or none at all, is refused', () => {
  expect(() => start(undefined, { world: createWorld(createEntityIndex(withVersioning(8))) })).toThrow(
    'versioned',
  );
  expect(() => start(undefined, { world: {} })).toThrow('createWorld()');
});

test('a simulation leaves alone a world that was reset or deleted under it', () => {
  const worlds = [createWorld(), createWorld()];
  const sims = worlds.map((world) => start(undefined, { world }));
  for (const sim of sims) sim.agents(Cell).spawnMany(3);
  resetWorld(worlds[0]);
  deleteWorld(worlds[1]);
  const player = addEntity(worlds[0]);
  for (const sim of sims) {
    expect(() => sim.agents(Marked).spawn()).toThrow('reset or deleted');
    sim.dispose();
  }
  expect(getAllEntities(worlds[0])).toEqual([player]);
});

test("the simulation's tag is refused on an entity that is no agent", () => {
  const sim = start();
  expect(() => addEntity(sim.world, sim, Cell)).toThrow('spawn()');
  expect(query(sim.world, [sim])).toHaveLength(0);
});

test("children go with their parents, from an agent to a game's entity and back", () => {
  const world = createWorld();
  const sim = start(undefined, { world });
  const ChildOf = createRelation(withAutoRemoveSubject);
  const cell = sim.agents(Cell).spawn();
  const [player, label] = [addEntity(world), addEntity(world, ChildOf(cell.slot))];
  addComponent(world, cell.slot, ChildOf(player));
  removeEntity(world, player);
  expect([cell.exists, entityExists(world, label)]).toEqual([false, false]);
  const next = sim.agents(Cell).spawn();
  addEntity(world, ChildOf(next.slot));
  next.remove();
  expect(getAllEntities(world)).toEqual([]);
});
