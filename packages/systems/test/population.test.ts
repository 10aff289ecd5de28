import { bool, component, enumOf, f64, InputError, rule, RunError, u32 } from 'morula';
import { direct, lax, population, strict } from 'morula/systems';
import { assertCounts, assertDistribution } from 'morula/testing';
import { describe, expect, it } from 'vitest';
import { record, thrownBy } from '../../../test/support/models.js';
import { expectMoments, tally } from '../../../test/support/statistics.js';
import { folderWith } from '../../cli/test/command.js';
import { dying, grow, grownTo, Microbe } from './population-support.js';

const Yeast = component('Yeast', { mass: f64, plasmids: u32, mating: enumOf('a', 'alpha'), scarred: bool });

describe('snapshots', () => {
  it('are taken at the start, and before a life that ends exactly then', () => {
    const flask = grownTo(3.5, { founders: 3, life: 1, saveAt: [2.5, 1, 2] });
    expect(flask.snapshots).toEqual([
      { time: 0, tracked: 3, simulated: 3, logFactor: 0 },
      { time: 1, tracked: 3, simulated: 3, logFactor: 0 },
      { time: 2, tracked: 6, simulated: 9, logFactor: 0 },
      { time: 2.5, tracked: 12, simulated: 21, logFactor: 0 },
    ]);
  });

  it.each([undefined, 0.1])('come before a life that ends then but for rounding, with dt %s', (dt) => {
    const flask = grownTo(0.9, { life: 0.1, dt, saveAt: [0.3, 0.1 * 7] });
    expect([flask.size(0.3), flask.size(0.7), flask.size(0.9)]).toEqual([4, 64, 256]);
  });

  it('are looked up by time: the last of several, the present, or an error', () => {
    const { sim, flask } = grow({ life: 9, saveAt: [1] });
    sim.run({ until: 1 });
    flask.cells.spawn();
    expect(flask.size(1)).toBe(1);
    flask.saveAt(1);
    sim.run({ until: 2 });
    expect([flask.size(1), flask.size(2)]).toEqual([2, 2]);
    expect(() => flask.snapshot(1.5)).toThrow('There is no snapshot at time 1.5. Ask for one with saveAt');
    expect(() => flask.growthRate(1, 3)).toThrow('no snapshot at time 3');
    expect(() => flask.saveAt(1.5)).toThrow('saveAt cannot take a snapshot at 1.5: the time is already 2');
  });

  it('give the estimates between any two, as a run is continued', () => {
    const { sim, flask } = grow({ life: 1, control: strict(1), saveAt: [0.5, 10.5] });
    sim.run({ until: 20 });
    sim.run({ until: 2000.5 });
    expect(flask.size(10.5)).toBeCloseTo(1024, 9);
    expect(flask.size()).toBe(Infinity);
    expect(flask.logSize()).toBeCloseTo(2000 * Math.LN2, 8);
    for (const rate of [flask.growthRate(0.5, 10.5), flask.growthRate(10.5, 2000.5), flask.growthRate(0.5)])
      expect(rate).toBeCloseTo(Math.LN2, 11);
    expect([flask.growthRate(10.5, 0.5), flask.growthRate(0.5, 0.5)]).toEqual([NaN, NaN]);
  });
});

describe('offspring', () => {
  it.each([1, 3, 7])('may number %d', (offspring) => {
    const flask = grownTo(3.5, { life: 1, offspring });
    expect(flask.tracked).toBe(offspring ** 3);
    expect(flask.simulated).toBe(1 + offspring + offspring ** 2 + offspring ** 3);
    for (const cell of flask.cells)
      expect(cell.toJSON()).toMatchObject({ birthTime: 3, divisions: 3, stage: 'alive' });
  });

  /** The daughters of each of these many mothers, in order of id. */
  function broods(options, mothers = 1) {
    const founder = { mass: 6, plasmids: 10, mating: 'alpha', scarred: true };
    const { sim } = grow({
      cell: Yeast,
      founders: Array.from({ length: mothers }, () => founder),
      life: 1,
      ...options,
    });
    const divisions = record(sim.divisions$);
    sim.run({ until: 1.5 });
    return divisions.map(({ daughters }) => daughters.map((id) => sim.agent(id)));
  }
  const valuesOf = (brood, field) => brood.map((daughter) => daughter[field]);

  it('inherit copies by default, and equal or given shares', () => {
    for (const daughter of broods({})[0])
      expect(daughter.toJSON()).toMatchObject({ mass: 6, plasmids: 10, mating: 'alpha', scarred: true });
    expect(valuesOf(broods({ offspring: 3, inherit: { mass: 'split' } })[0], 'mass')).toEqual([2, 2, 2]);
    expect(valuesOf(broods({ inherit: { mass: { split: [0.75, 0.25] } } })[0], 'mass')).toEqual([4.5, 1.5]);
  });

  it.each([
    ['binomial', [0.5, 0.5]],
    [{ binomial: [0.2, 0, 0.5, 0.3] }, [0.2, 0, 0.5, 0.3]],
  ])('share a count by %o', (plasmids, chances) => {
    const counts = broods({ offspring: chances.length, inherit: { plasmids } }, 2000).map((brood) =>
      valuesOf(brood, 'plasmids'),
    );
    expect(new Set(counts.map((parts) => parts.reduce((sum, part) => sum + part)))).toEqual(new Set([10]));
    chances.forEach((p, k) => {
      const variance = 10 * p * (1 - p);
      expectMoments(
        counts.map((parts) => parts[k]),
        10 * p,
        variance,
        0,
      );
    });
  });

  it('give all to one at random', () => {
    const masses = broods({ offspring: 3, inherit: { mass: 'one' } }, 900).map((brood) =>
      valuesOf(brood, 'mass'),
    );
    expect(new Set(masses.map(String))).toEqual(new Set(['6,0,0', '0,6,0', '0,0,6']));
    assertCounts(
      tally(
        masses.map((parts) => parts.indexOf(6)),
        3,
      ),
      [1 / 3, 1 / 3, 1 / 3],
    );
  });

  it('draw afresh, each for herself', () => {
    const all = broods({ inherit: { mass: (_, { random }) => random.uniform() } }, 1000);
    assertDistribution(
      all.map(([a, b]) => Math.max(a.mass, b.mass)),
      (x) => x * x,
    );
  });

  it('take given values first, which a draw sees along with the shares', () => {
    const [brood] = broods({
      offspring: ({ mass }, { age }) => [{ mass: mass + age }, {}, { plasmids: 99, mating: 'a' }],
      inherit: { mass: 'split', plasmids: ({ mass }) => 2 * mass },
    });
    expect(brood.map(({ mass, plasmids, mating }) => [mass, plasmids, mating])).toEqual([
      [7, 14, 'alpha'],
      [2, 4, 'alpha'],
      [2, 99, 'a'],
    ]);
  });
});

describe('the life cycle', () => {
  it('goes from newborn through alive to divided, dead or killed', () => {
    const seen = new Set();
    const { sim, flask } = grow({
      founders: 10,
      offspring: dying(0.2),
      control: strict(10),
      onEnd: ({ stage, birthTime }, { daughters, age, time }) =>
        seen.add(`${stage} ${daughters} ${age === time - birthTime}`),
      onCull: ({ stage }) => seen.add(stage),
    });
    expect(flask.cells.at(0).toJSON()).toMatchObject({ stage: 'newborn', birthTime: 0, divisions: 0 });
    sim.run({ until: 9 });
    expect(seen).toEqual(new Set(['divided 2 true', 'dead 0 true', 'killed']));
    expect(new Set(Array.from(flask.cells, ({ stage }) => stage))).toEqual(new Set(['alive']));
  });

  it('starts at the age that a founder is given, or when it is spawned', () => {
    const times = [];
    const { sim, flask } = grow({
      founders: [{ birthTime: -1.5 }, {}],
      life: 2,
      offspring: 0,
      onEnd: (_, { time }) => times.push(time),
    });
    sim.run({ until: 1.25 });
    flask.cells.spawn();
    sim.run();
    expect(times).toEqual([0.5, 2, 3.25]);
  });

  it('lets a hook spawn, and remove the mother or another', () => {
    const { sim, flask } = grow({
      cell: Yeast,
      founders: [{ mass: 1 }, { mass: 2 }, { mass: 9 }],
      life: ({ mass }) => mass,
      onEnd(me) {
        if (me.mass === 2) sim.agent(3).remove();
        if (me.mass !== 1) return;
        me.remove();
        flask.cells.spawn({ mass: 1.25 });
      },
    });
    sim.run({ until: 2.5 });
    expect(Array.from(flask.cells, ({ mass, birthTime }) => `${mass} at ${birthTime}`).toSorted()).toEqual([
      '1.25 at 2.25',
      '1.25 at 2.25',
      '2 at 2',
      '2 at 2',
    ]);
  });

  it.each([undefined, 5])(
    'starts at once for a cell that a hook puts in another population, with dt %s',
    (dt) => {
      const times = [];
      let spores;
      grownTo(5, {
        dt,
        founders: [{}, { birthTime: -0.5 }],
        life: 1,
        offspring: 1,
        onEnd: (_, { time }) => time === 1 && spores.cells.spawn(),
        setup(sim) {
          spores = sim.add(
            population(Yeast, { life: 0.25, offspring: 1, onEnd: (_, { time }) => times.push(time) }),
          );
        },
      });
      expect(times.slice(0, 2)).toEqual([1.25, 1.5]);
    },
  );

  it('starts at once for a cell that an observer spawns', () => {
    const { sim, flask } = grow({ life: 1, offspring: 0 });
    sim.deaths$.subscribe(() => flask.cells.spawn());
    expect([sim.run({ until: 3.5 }), flask.simulated]).toEqual(['end', 4]);
  });

  it('counts a cell that the user removes as a death', () => {
    const { sim, flask } = grow({ founders: 4, life: 9, control: strict(4) });
    sim.run({ until: 1 });
    flask.cells.at(0).remove();
    sim.run({ until: 2 });
    expect(flask.tracked).toBe(4);
    expect(flask.size()).toBeCloseTo(3, 12);
  });

  it('goes on between the ticks of rules that change and remove cells', () => {
    const dose = rule('dose', [Yeast], (me) => {
      if (++me.plasmids > 2 && me.mating === 'a') me.remove();
    });
    const founders = [{ mating: 'a' }, { mating: 'alpha' }];
    const flask = grownTo(3, {
      cell: Yeast,
      founders,
      dt: 1,
      life: 0.8,
      setup: (sim) => sim.schedule(dose()),
    });
    expect(Array.from(flask.cells, ({ mating, plasmids }) => mating + plasmids)).toEqual(
      Array.from({ length: 8 }, () => 'alpha3'),
    );
  });
});

describe('bad input', () => {
  it('extinction is a status with its time', () => {
    const { sim, flask } = grow({
      founders: 3,
      life: 1.25,
      offspring: 0,
      saveAt: [1, 5],
      control: lax(9, { adaptEvery: 1 }),
    });
    expect(flask.extinctAt).toBeNull();
    expect([sim.run({ until: 9 }), sim.time, flask.extinctAt]).toEqual(['extinct', 1.25, 1.25]);
    expect([flask.size(), flask.logSize(), flask.growthRate(0, 1)]).toEqual([0, -Infinity, 0]);
    expect([flask.growthRate(5), flask.growthRate(1, 5), flask.growthRate(1, 1.25)]).toEqual([
      -Infinity,
      -Infinity,
      -Infinity,
    ]);
    expect(() => flask.snapshot(5)).toThrow('died out at 1.25');
  });

  it('the command reports extinction, and the cap with advice', async () => {
    const { morula } = folderWith({
      'full.ts': `import { component, model } from 'morula';
        import { population } from 'morula/systems';
        export default model({ ticks: false, duration: 99, setup(sim) {
          const { cells } = sim.add(population(component('Microbe'), { life: 1, maxCells: 100 }));
          sim.populate(() => cells.spawn());
        } });`,
    });
    const lost = await morula('run chemostat --set lifetime=fixed --set deathProbability=1 --json');
    expect(lost.status).toBe(0);
    expect(JSON.parse(lost.stdout)).toMatchObject({ stopReason: 'extinct', time: 1 });
    const { stdout, stderr } = await morula('run full.ts');
    expect(stdout + stderr).toContain('more than 100 cells. Follow it with strict() or lax()');
  });

  it.each(['life', 'offspring', 'onEnd', 'onCull'])(
    'an error in %s stops the run, and is no death',
    (hook) => {
      const { sim } = grow({
        control: strict(1),
        [hook]() {
          throw new Error('my slip');
        },
      });
      const deaths = record(sim.deaths$);
      const error = thrownBy(() => sim.run({ until: 9 }));
      expect(error).toBeInstanceOf(RunError);
      expect(error.message).toMatch(/population of Microbe[^]*agent \d[^]*my slip/);
      expect(deaths).toEqual([]);
      expect(() => sim.run({ until: 9 })).toThrow('An error left the simulation');
    },
  );

  it('a cell cannot be divided by hand', () => {
    const { flask } = grow({ control: direct() });
    expect(() => flask.cells.at(0).divide()).toThrow(InputError);
    expect(flask.tracked).toBe(1);
  });

  it.each([
    [{ life: -1 }, 'the lifetime must be a finite number above 0'],
    [{ life: undefined }, 'the lifetime'],
    [{ life: () => -1 }, 'A lifetime must be a finite number above 0, but is -1'],
    [{ life: () => NaN }, 'A lifetime must be'],
    [{ life: 1, founders: [{ birthTime: -2 }] }, 'older than its lifetime allows'],
    [{ founders: [{ birthTime: 2 }] }, 'A birthTime cannot be 2'],
    [{ offspring: 1.5 }, 'The number of daughters'],
    [{ offspring: () => {} }, 'The number of daughters'],
    [{ cell: Microbe, offspring: () => [{ mass: 1 }] }, "no field 'mass'"],
    [{ offspring: () => [{ mass: NaN }] }, 'mass of a cell cannot be NaN'],
    [{ inherit: { mas: 'split' } }, "no option 'mas'"],
    [{ inherit: { mass: 'halve' } }, "'mass' is inherited by"],
    [{ inherit: { plasmids: 'split' } }, "cannot be inherited by 'split'"],
    [{ inherit: { mass: { split: [0.5, 0.6] } } }, 'must sum to 1'],
    [{ inherit: { mass: { split: [1.5, -0.5] } } }, "A fraction of 'mass'"],
    [{ offspring: 3, inherit: { mass: { split: [0.5, 0.5] } } }, '2 fractions, and this cell 3 daughters'],
    [{ founders: [{ mass: 0.5 }], inherit: { mass: 'binomial' } }, 'only a count'],
    [{ saveAt: 5 }, 'saveAt is a list'],
    [{ maxCells: 0 }, 'maxCells'],
  ])('refuses %o', (options, message) => {
    expect(() => grownTo(5, { cell: Yeast, ...options })).toThrow(message);
  });
});
