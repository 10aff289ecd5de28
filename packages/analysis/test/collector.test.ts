import {
  bool,
  component,
  data,
  enumOf,
  event,
  f64,
  model,
  not,
  ref,
  rule,
  simulate,
  system,
  u8,
  vec,
} from 'morula';
import { agentsWith, collector, history, tableFormat } from 'morula/analysis';
import { builtInModels, loadModel } from 'morula/cli';
import { field, grid, layer } from 'morula/spaces';
import { direct, lifeByEquations, population } from 'morula/systems';
import { describe, expect, it } from 'vitest';
import { record, start } from '../../../test/support/models.js';
import { SMALL_MODELS } from '../../../test/support/small-models.js';

const Pet = component('Pet', { age: f64 });
const FIELDS = { hungry: bool, mood: enumOf('calm', 'wild'), heading: vec(2), prey: ref(), notes: data([]) };
const Wolf = component('Wolf', FIELDS);
const listsOf = (table) => Array.from(table.rows(), Object.values);

/** Two pets, whose age is the time. */
function aging(more = () => {}) {
  const setup = (sim) => {
    sim.schedule(rule('age', [Pet], (me, { dt }) => void (me.age += dt))());
    sim.populate(() => sim.agents(Pet).spawnMany(2));
    return more(sim);
  };
  return simulate(model({ dt: 0.5, timeUnit: 'min', setup }), { seed: 1, threads: 1 });
}

describe('reporters', () => {
  it("give every type of field the same columns for an agent and for the model's state", () => {
    const Pack = component('Pack', FIELDS);
    const sim = start((own) => own.state(Pack));
    const values = { hungry: true, mood: 'wild', heading: [3, 4], prey: sim.agents(Pet).spawn(), notes: 'a' };
    Object.assign(sim.parts, values);
    sim.agents(Wolf).spawn(values);
    const fieldsOf = (owner) => Object.fromEntries(Object.keys(FIELDS).map((name) => [name, owner[name]]));
    const found = collector(sim, { model: fieldsOf(Pack), agents: fieldsOf(Wolf) });
    found.collect();
    const row = {
      step: 0,
      time: 0,
      hungry: true,
      mood: 'wild',
      'heading.0': 3,
      'heading.1': 4,
      prey: 1,
      notes: '"a"',
    };
    expect([found.model.row(0), found.agents.row(1)]).toEqual([row, { ...row, id: 2 }]);
    expect(listsOf(found.agents)[0]).toEqual([0, 0, 1, null, null, null, null, null, null]);
  });

  it('record copies, with agents as their ids', () => {
    const sim = aging();
    const live = { array: Float64Array.of(1), deep: [{ best: sim.agent(2) }], tally: new Map([['a', 1]]) };
    const found = collector(sim, {
      model: { live: () => live, pets: () => sim.agents(Pet), one: () => sim.agent(1) },
    });
    found.collect();
    live.array[0] = live.deep[0].best = 9;
    expect(listsOf(found.model)).toEqual([
      [0, 0, '{"array":[1],"deep":[{"best":2}],"tally":[["a",1]]}', '[1,2]', 1],
    ]);
  });

  it('follow the members of each type', () => {
    const sim = aging();
    const found = collector(sim, {
      every: 1,
      types: {
        tame: agentsWith([Pet, not(Wolf)], { twice: (me) => 2 * me.age }),
        wild: agentsWith([Wolf], { age: Pet.age }),
      },
    });
    expect(found.table('wild').columns.map(({ name }) => name)).toEqual(['step', 'time', 'id', 'age']);
    sim.agent(1).add(Wolf);
    sim.step();
    expect(listsOf(found.table('tame'))).toEqual([
      [0, 0, 1, 0],
      [0, 0, 2, 0],
      [1, 0.5, 2, 1],
    ]);
    expect(listsOf(found.table('wild'))).toEqual([[1, 0.5, 1, 0.5]]);
  });

  it('give a row for each site of a layer or a field', () => {
    const sim = start((own) => {
      const meadow = own.add(grid(Pet, { size: [3, 2] }));
      return [
        own.add(layer('soil', meadow, enumOf('dry', 'wet'))),
        own.add(layer('grass', meadow, u8)),
        own.add(field('scent', { shape: [2, 2], voxelSize: 2 })),
      ];
    });
    const [soil, grass, scent] = sim.parts;
    soil.set(4, 'wet');
    grass.array.set(2, 1, 7);
    scent.array.set(0, 1, 0.25);
    const found = collector(sim, { fields: sim.parts, every: 1 });
    for (const { values } of sim.parts) values.fill(0);
    const marked = (name) => [...found.table(name).rows()].filter(({ value }) => value && value !== 'dry');
    expect(found.names.map((name) => found.table(name).length)).toEqual([6, 6, 4]);
    expect(found.names.flatMap(marked).map(Object.values)).toEqual([
      [0, 0, 4, 1, 1, 'wet'],
      [0, 0, 5, 2, 1, 7],
      [0, 0, 2, 0, 1, 0.25],
    ]);
  });

  it('cover more agents than a batch holds, with gaps in one batch only', () => {
    const sim = start();
    const count = 70_000;
    sim.agents(Pet).spawnMany(count);
    sim.agent(3).remove();
    sim.agents(Wolf).spawn();
    const label = (me) => (me.id === 5 ? null : `n${me.id}`);
    const { agents } = collector(sim, { every: 1, agents: { age: Pet.age, label } });
    sim.step();
    const ids = Array.from({ length: count + 1 }, (_, k) => k + 1).filter((id) => id !== 3);
    const twice = (cellOf) => JSON.stringify([...ids, ...ids].map(cellOf));
    expect(['id', 'age', 'label'].map((name) => JSON.stringify(agents.column(name)))).toEqual([
      twice((id) => id),
      twice((id) => (id > count ? null : 0)),
      twice((id) => label({ id })),
    ]);
  });

  it('that fail lose no earlier row, and leave no part of one', () => {
    const sim = aging();
    const risky = (me) => (sim.steps === 1 && me.id === 2 ? undefined : me.age);
    const found = collector(sim, { every: 1, agents: { age: Pet.age, risky } });
    expect(() => sim.step()).toThrow(/'risky' failed for agent 2 at step 1: It gave undefined/);
    sim.step();
    expect(listsOf(found.agents)).toEqual([
      [0, 0, 1, 0, 0],
      [0, 0, 2, 0, 0],
      [2, 1, 1, 1, 1],
      [2, 1, 2, 1, 1],
    ]);
  });

  it.each([
    [() => ({ model: { time: () => 1 } }), /'time' is empty or taken/],
    [() => ({ agents: { id: Pet.age } }), /'id' is empty or taken/],
    [() => ({ model: { age: Pet.age } }), /Pet is no state of the model/],
    [() => ({ model: { late: async () => 1 } }), /no Promise/],
    [() => ({ agents: { age: 'age' } }), /must be a field, a function/],
    [() => ({ agents: { age: (me) => me.age++ } }), /in a reporter/],
    [(sim) => ({ model: { luck: () => sim.random.uniform() } }), /in a reporter/],
    [() => ({ model: 'metrics', tables: { model: [] } }), /already has a table 'model'/],
    [() => ({ tables: { log: 'note' } }), /a list of names/],
    [() => ({ every: { time: 0.7 } }), /not a whole number of ticks/],
  ])('are refused where they would record nonsense: %#', (optionsOf, message) => {
    expect(() => aging((sim) => collector(sim, { every: 1, ...optionsOf(sim) }))).toThrow(message);
    const sim = aging();
    expect(() => collector(sim, { every: 1, ...optionsOf(sim) })).toThrow(message);
    expect(sim.run({ steps: 2 })).toBe('end');
  });

  it("of 'all' refuse a field that has no column, rather than drop it", () => {
    const sim = aging();
    const found = collector(sim, { every: 1, agents: 'all' });
    sim.agent(1).has(Wolf);
    found.collect();
    sim.agents(Wolf).spawn();
    expect(() => sim.step()).toThrow(/'hungry' first appeared in mid-run/);
    expect(listsOf(found.agents)).toEqual([1, 2, 1, 2].map((id) => [0, 0, id, 'Pet', 0]));
  });
});

describe('free tables', () => {
  it('refuse a missing or wrong value whole, or leave the cell empty', () => {
    const sim = aging();
    const found = collector(sim, { tables: { log: { count: 'integer', note: 'text' } } });
    found.addRow('log', { count: 1 }, { missing: 'empty' });
    expect(() => found.addRow('log', { count: 2 })).toThrow(/has no 'note'/);
    expect(() => found.addRow('log', { count: 2.5, note: '' })).toThrow(/whole numbers/);
    expect(() => found.addRow('log', { count: 2, not: '' })).toThrow(/'note'/);
    sim.step();
    found.addRow('log', { count: null, note: 'b' });
    expect(listsOf(found.table('log'))).toEqual([
      [0, 0, 1, null],
      [1, 0.5, null, 'b'],
    ]);
  });

  it('take no rows from a simultaneous rule', () => {
    const note = rule('note', [Pet], { order: 'simultaneous' }, (_, { log }) => log());
    const sim = aging((own) => {
      const found = collector(own, { tables: { log: [] } });
      own.schedule(note({ log: () => found.addRow('log', {}) }));
    });
    expect(() => sim.step()).toThrow(/simultaneous rule/);
  });
});

describe('the moments of rows', () => {
  const agesOf = (sim) => ({ age: () => sim.agents(Pet).mean(Pet.age) });

  it.each([[3], [{ time: 1.5 }], ['90 s']])('are the multiples of %j, and with finish() the end', (every) => {
    for (const [steps, expected] of [
      [6, [0, 3, 6]],
      [7, [0, 3, 6, 7]],
    ]) {
      const sim = aging((own) => collector(own, { every, model: agesOf(own) }));
      sim.run({ steps });
      sim.parts.finish();
      sim.run({ steps: 3 });
      expect(listsOf(sim.parts.model)).toEqual(expected.map((step) => [step, step / 2, step / 2]));
    }
  });

  it('are true on demand: in a system, in an event between ticks, and twice in a step', () => {
    const sim = aging((own) => {
      const found = collector(own, { model: agesOf(own) });
      const look = own.add(event('look', () => found.collect()));
      own.schedule(system('collect', () => found.collect()));
      own.populate(() => look.at(0.7));
      return found;
    });
    sim.run({ steps: 2 });
    expect(listsOf(sim.parts.model)).toEqual([
      [0, 0, 0.5],
      [1, 0.5, 1],
      [1, 0.7, 1],
    ]);
  });

  it('are exact without ticks, after the events of their time, however the run is cut up', () => {
    const setup = (sim) => {
      const ring = sim.add(event('ring', () => {}));
      sim.populate(() => [0.1, 0.1 + 0.2, 0.3, 0.95].forEach((time) => ring.at(time)));
      return collector(sim, { every: { time: 0.3 }, model: {} });
    };
    const sim = simulate(model({ ticks: false, setup }));
    for (const stop of [{ steps: 2 }, { until: 0.3 }, { until: 0.3 }, { until: 0.7 }, { until: 1.2 }])
      sim.run(stop);
    expect(listsOf(sim.parts.model)).toEqual([
      [0, 0],
      [3, 0.3],
      [3, 0.6],
      [3, 0.9],
      [4, 1.2],
    ]);
    expect(() => collector(sim, { every: 2 })).toThrow(/no ticks/);
  });

  it('show values that change between events as they are at that time', () => {
    function run(collects) {
      const life = lifeByEquations(Pet, { variables: [Pet.age] }, (me, { d, trigger }) => {
        d.age = 1;
        trigger.end = me.age - 1;
      });
      const setup = (sim) => {
        const found = collector(sim, { agents: { age: Pet.age } });
        const offspring = () => (collects && found.collect(), [{ age: 0 }, { age: 0 }]);
        const { cells } = sim.add(population(Pet, { life, offspring, control: direct() }));
        sim.populate(() => [0.75, 0.1].forEach((age) => cells.spawn({ age })));
        return found;
      };
      const sim = simulate(model({ ticks: false, setup }), { seed: 1 });
      sim.run({ until: 3 });
      return sim;
    }
    const sim = run(true);
    const second = [...sim.parts.agents.rows()].filter(({ id }) => id === 2);
    expect(second.some(({ time }) => time > 0)).toBe(true);
    for (const { time, age } of second.filter((row) => row.time < 0.8))
      expect(age).toBeCloseTo(0.1 + time, 6);
    expect(sim.digest()).toBe(run(false).digest());
  });

  it('go on after a restore or a reset, and start anew in a fork', () => {
    const sim = aging((own) => collector(own, { every: 2, model: agesOf(own) }));
    sim.step();
    const saved = sim.snapshot();
    sim.step();
    const fork = sim.fork();
    fork.run({ steps: 2 });
    sim.restore(saved);
    sim.step();
    sim.reset();
    const rowsAt = (...steps) => steps.map((step) => [step, step / 2, step / 2]);
    expect([sim, fork].map(({ parts }) => listsOf(parts.model))).toEqual([rowsAt(0, 2, 2, 0), rowsAt(2, 4)]);
  });

  it('are not doubled for a collector that populate makes', () => {
    let found;
    aging((own) => own.populate(() => (found = collector(own, { every: 1, model: {} }))));
    expect(found.model.length).toBe(1);
  });
});

it('streams rows to subscribers and to a destination, and ends both on dispose', async () => {
  const csv = await tableFormat('csv');
  const sim = aging();
  const found = collector(sim, { every: 1, agents: { age: Pet.age }, tables: { log: ['note'] } });
  const files = {};
  const seen = record(found.agents.rows$);
  found.agents.rows$.subscribe({ complete: () => seen.push('end') });
  found.writeTo({
    open: (name, columns) =>
      csv.open({ write: (text) => (files[name] = (files[name] ?? '') + text) }, columns),
  });
  sim.step();
  sim.dispose();
  expect(seen).toEqual([...[1, 2].map((id) => ({ step: 1, time: 0.5, id, age: 0.5 })), 'end']);
  expect(files).toEqual({
    agents: 'step,time,id,age\n0,0,1,0\n0,0,2,0\n1,0.5,1,0.5\n1,0.5,2,0.5\n',
    log: 'step,time,note\n',
  });
  expect(found.agents.length).toBe(0);
});

describe('collecting and keeping a history', () => {
  it('are tried on every built-in model', () => {
    expect(SMALL_MODELS.map(({ name }) => name).toSorted()).toEqual(builtInModels());
  });

  it.each(SMALL_MODELS)('leave the digest of $name as it is', async ({ name, params, steps, until }) => {
    const definition = await loadModel(name);
    const [plain, watched] = [0, 1].map(() => simulate(definition, { seed: 1, params, threads: 1 }));
    const every = steps ? 3 : { time: 0.37 };
    const fields = watched.added.filter((part) => part?.column && part.values);
    const found = collector(watched, { every, model: 'metrics', agents: 'all', fields });
    const past = history(watched, { every, keep: 2 });
    for (const sim of [plain, watched]) sim.run({ steps, until });
    expect(found.model.length).toBe(1 + Math.floor(steps ? steps / 3 : until / 0.37));
    expect(watched.digest()).toBe(plain.digest());
    watched.restore(past.load(0));
    watched.run(steps ? { steps: steps - watched.steps } : { until });
    expect(watched.digest()).toBe(plain.digest());
    for (const sim of [plain, watched]) sim.dispose();
  });
});
