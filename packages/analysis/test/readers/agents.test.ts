import { tableFromJSON, tableToIPC } from 'apache-arrow';
import { createWorld, query } from 'bitecs';
import { parquetWriteBuffer } from 'hyparquet-writer';
import {
  agentSet,
  bool,
  component,
  data,
  enumOf,
  event,
  f32,
  f64,
  InputError,
  model,
  ref,
  simulate,
  u8,
  vec,
} from 'morula';
import { agentRows, agentsFrom, readTable, Table, tableFormat, writeTable } from 'morula/analysis';
import { builtInModels, loadModel } from 'morula/cli';
import { continuous, grid, network, periodic, voronoi, walled } from 'morula/spaces';
import { describe, expect, it, onTestFinished } from 'vitest';

const Pet = component('Pet', {
  age: u8.default(4),
  mass: f32,
  tame: bool,
  coat: enumOf('red', 'none', '-spotted'),
  heading: vec(2),
  friend: ref(),
  memory: data(['born']),
});
const Flea = component('Flea', { hunger: f64 });
const Walker = component('Walker');

const pets = model({
  setup(sim) {
    const yard = sim.add(grid(Pet, { size: [3, 2], capacity: 1, wrap: true }));
    sim.agents(Flea);
    sim.populate(() => yard.spawn(0));
  },
});

function start(definition, options = {}) {
  const sim = simulate(definition, { seed: 1, threads: 1, ...options });
  onTestFinished(() => sim.dispose());
  return sim;
}

const startFrom = async (definition, content, options = {}, name = 'a.csv') =>
  start(definition, { ...options, agents: agentsFrom(await readTable(content, name)) });
const rowsOf = (sim) => [...Table.from(agentRows(sim)).rows()];
/** A column that nobody has is there only once its component has been met. */
const valuesOf = (sim) =>
  rowsOf(sim).map((row) => Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null)));

/** Returns the last simulation that it has started. */
async function expectRoundTrip(sim, options = {}) {
  let again;
  for (const name of ['csv', 'jsonl', 'arrow', 'parquet']) {
    const parts = [];
    writeTable(agentRows(sim), await tableFormat(name), { write: (part) => parts.push(Buffer.from(part)) });
    again = await startFrom(sim.model, Buffer.concat(parts), options, `agents.${name}`);
    expect(valuesOf(again), name).toEqual(valuesOf(sim));
  }
  return again;
}

describe('agents from a table', () => {
  it('keep their ids in any order, and take defaults', async () => {
    const sim = await startFrom(pets, 'ID,X,Y,Age,friend,coat\n9,2,1,7,3,None\n,0,0,NA,9,\n3,1,0,,,red\n');
    const seen = Array.from(sim.agents(Pet), ({ id, age, friend, coat, memory }) => [
      id,
      age,
      friend?.id,
      coat,
      memory,
    ]);
    expect(seen).toEqual([
      [3, 4, undefined, 'red', ['born']],
      [9, 7, 3, 'none', ['born']],
      [10, 4, 9, 'red', ['born']],
    ]);
    expect(Array.from(sim.agents(Pet), (pet) => sim.added[0].siteOf(pet))).toEqual([1, 5, 0]);
    expect(sim.agents(Flea).spawn().id).toBe(11);
  });

  it('come back with every type of field, on a place or on none', async () => {
    const sim = start(pets);
    const flea = sim.agents(Flea).spawn({ hunger: NaN });
    sim.agents(Flea).spawn({ hunger: -Infinity });
    sim.agent(1).remove();
    for (const memory of [{ a: ['=1,"2"\n', null] }, 'NA', '12', -5, null, ''])
      sim.agents(Pet).spawn({
        age: 255,
        mass: 0.1,
        tame: true,
        coat: '-spotted',
        heading: [-0, 1.234],
        friend: flea,
        memory,
      });
    sim.added[0].place(sim.agent(5), 4);
    const again = await expectRoundTrip(sim);
    expect(again.agent(4).friend).toBe(again.agent(2));
    expect(again.agent(6).memory).toBe('12');
  });

  it('come back on networks, meshes and several spaces at once', async () => {
    const sim = start(
      model({
        setup(own) {
          own.add(continuous(Walker, [walled(0, 9), periodic(0, 9)]));
          const spaces = [
            own.add(grid(Walker, { size: [2, 2, 2] })),
            own.add(
              network(Walker, {
                graph: [
                  ['NA', 7],
                  [7, '007'],
                ],
              }),
            ),
            own.add(network(Walker, { graph: { nodes: [30, 20, 10], edges: [] } })),
            own.add(
              voronoi(Walker, {
                points: [
                  [0, 0],
                  [1, 0],
                  [0, 1],
                ],
              }),
            ),
          ];
          own.populate(() => {
            for (let k = 0; k < 3; k++) {
              const walker = own.agents(Walker).spawn({ x: k / 3 });
              for (const space of spaces) space.place(walker, space.end - 1 - k);
            }
          });
        },
      }),
    );
    expect(valuesOf(sim)[0]).toMatchObject({ 'z #2': 1, node: '007', 'node #2': 10, site: 2 });
    await expectRoundTrip(sim);
  });

  it('come from Arrow, Parquet, lists in JSON and a Table', async () => {
    const rows = [{ x: 1, y: 1, age: 9, coat: 'none' }];
    const parquet = parquetWriteBuffer({
      columnData: Object.entries(rows[0]).map(([name, value]) => ({ name, data: [value] })),
    });
    for (const content of [tableToIPC(tableFromJSON(rows)), parquet])
      expect(rowsOf(await startFrom(pets, content))).toMatchObject(rows);
    expect(rowsOf(start(pets, { agents: agentsFrom(Table.from(rows)) }))).toMatchObject(rows);
    const sim = await startFrom(pets, '[{"x": 0, "y": 0, "heading": [1, 2], "memory": {"a": 1}}]');
    expect([sim.agent(1).heading, sim.agent(1).memory]).toEqual([[1, 2], { a: 1 }]);
  });

  it('are there again after a reset, and in a bitECS world', async () => {
    const world = createWorld();
    const sim = await startFrom(pets, 'id,x,y\n5,0,0\n6,1,0', { world });
    expect(query(world, [Pet]).length).toBe(2);
    const digest = sim.digest();
    sim.agent(5).remove();
    sim.reset();
    expect(sim.digest()).toBe(digest);
  });

  it.each([
    ['x,y,age\n0,0,300', /line 2, column 3 \(age\): .*cannot hold 300/],
    ['x,y,age\n0,0,1.5', /line 2, column 3 \(age\): .*cannot hold 1.5/],
    ['x,y,mass\n0,0,1e39', /line 2, column 3 .*f32/],
    ['x,y,tame\n0,0,2', /line 2, column 3 .*true or false/],
    ['x,y,coat\n0,0,rad', /line 2, column 3 .*'red'/],
    ['x,y,memory\n0,0,[1', /line 2, column 3 .*valid JSON/],
    ['x,y,heading.0\n0,0,1', /line 2, column 3 .*'heading.1'/],
    ['x,y,heading.0,heading.1\n0,0,1,', /line 2, column 4 .*empty/],
    ['x,y,heading\n0,0,[1]', /line 2, column 3 .*2 numbers/],
    ['x,y,aeg\n0,0,1', /line 1, column 3: 'aeg' is unknown. Did you mean 'age'/],
    ['x,y,age,AGE\n0,0,1,2', /line 1, column 4: 'age' is there already/],
    ['x,y,hunger\n0,0,1', /line 2, column 3 .*no field 'hunger'/],
    ['id,x,y\n2,0,0\n1,1,0\n2,2,0', /line 4, column 1 .*the id 2 too/],
    ['id,x,y\n0,0,0', /line 2, column 1 .*from 1/],
    ['x,y,friend\n0,0,2', /line 2, column 3 .*No agent .* id 2/],
    ['x,y\n1,1\n1,1', /line 3, column 1 .*no room at \(1, 1\): agent 1/],
    ['x,y\n3,1', /line 2, column 1 .*off the grid/],
    ['x,y\n0.5,1', /line 2, column 1 .*off the grid/],
    ['x,y\n1,', /line 2, column 2 .*empty/],
    ['age\n1', /places on the grid. Add the columns 'x' and 'y'/],
    ['components,x,y\nFlea,0,0', /line 2, column 2 .*grid is for agents with Pet/],
    ['components,x,y\nPat,0,0', /line 2, column 1 .*Did you mean 'Pet'/],
  ])('are refused by place: %j', async (text, message) => {
    const error = await startFrom(pets, text).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(/^a.csv/);
    expect(error.message).toMatch(message);
  });

  it('must lie inside a continuous space', async () => {
    const box = model({
      setup: (sim) => {
        const { agents } = sim.add(continuous(Walker, [walled(1, 9), periodic(0, 9)]));
        sim.populate(() => agents.spawn({ x: 1 }));
      },
    });
    await expect(startFrom(box, 'x,y\n10,1')).rejects.toThrow(/line 2, column 1 .*beyond the walls/);
    await expect(startFrom(box, 'x,y\n1,10')).rejects.toThrow(/line 2, column 2 .*would wrap to 1/);
    await expect(startFrom(box, 'y\n1')).rejects.toThrow(/needs a value for 'x'/);
  });

  it('need all their components where a model has several kinds', async () => {
    const meadow = await loadModel('wolf-sheep');
    await expect(startFrom(meadow, 'x,y\n0,0')).rejects.toThrow(
      /needs a column 'components'.*'Animal Sheep'/,
    );
    await expect(startFrom(meadow, 'components\nSheep')).rejects.toThrow(/line 2.*only a part/);
    await expect(startFrom(await loadModel('life'), 'id\n1')).rejects.toThrow(/this model has none/);
  });
});

describe('what populate does', () => {
  const Farm = component('Farm', { hay: f64, boss: ref() });
  const farm = (populate) =>
    model({
      setup(sim) {
        const fleas = sim.agents(Flea);
        const bite = sim.add(event('bite', [Flea], (me) => me.hunger++));
        const begin = sim.add(event('begin', () => [...fleas].forEach((flea) => bite.after(0.5, flea))));
        const parts = { bite, begin, state: sim.state(Farm), chosen: sim.add(agentSet('chosen')), born: [] };
        sim.births$.subscribe(({ id }) => parts.born.push(id));
        sim.populate(() => populate(parts, fleas.spawn()));
        return parts;
      },
    });

  it('stays, where it is not about agents', async () => {
    const sim = await startFrom(
      farm(({ state, begin }) => ((state.hay = 3), begin.now())),
      'id,hunger\n7,10\n8,20',
    );
    sim.step();
    expect([sim.parts.state.hay, sim.parts.born, ...sim.agents(Flea).values(Flea.hunger)]).toEqual([
      3,
      [7, 8],
      11,
      21,
    ]);
  });

  it('does not pass from a removed agent to the one that takes its id', async () => {
    const sim = await startFrom(
      farm(({ state, bite }, flea) => (bite.now((state.boss = flea)), flea.remove())),
      'hunger\n10',
    );
    sim.step();
    expect([sim.parts.state.boss, sim.agent(1).hunger]).toEqual([null, 10]);
  });

  it.each([
    [({ bite }, flea) => bite.now(flea), /schedules the event 'bite'/],
    [({ chosen }, flea) => chosen.add(flea), /in a set/],
    [({ state }, flea) => (state.boss = flea), /Farm.boss/],
  ])('is refused where it would be lost (%#)', async (populate, message) => {
    await expect(startFrom(farm(populate), 'hunger\n1')).rejects.toThrow(message);
  });
});

describe('the agents of a built-in model come back, and go on', () => {
  const SMALL = {
    aggregation: { particles: 60, side: 8 },
    boltzmann: { agents: 40 },
    chemotaxis: { side: 12, swimmers: 12, voxels: 8 },
    diffusion: { nx: 5, ny: 5, nz: 5 },
    'drug-response': { size: 16, vesselSpacing: 8 },
    mechanics: { ballRadius: 3 },
    patterning: { columns: 6 },
    'soft-spheres': { side: 6 },
  };

  it.each(builtInModels())('%s', async (name) => {
    const params = SMALL[name];
    const sim = start(await loadModel(name), { params });
    sim.run({ steps: 30 });
    const again = await expectRoundTrip(sim, { params });
    again.run({ steps: 2 });
    expect(again.steps).toBeGreaterThan(0);
  });
});
