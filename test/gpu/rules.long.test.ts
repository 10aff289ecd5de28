import {
  bool,
  component,
  data,
  f64,
  i32,
  i53,
  model,
  rule,
  simulate,
  siteRule,
  total,
  u32,
  u8,
  vec,
} from 'morula';
import { placements } from 'morula/gpu';
import {
  continuous,
  field,
  grid,
  layer,
  neighborList,
  open,
  periodic,
  Position,
  walled,
} from 'morula/spaces';
import { equations, euler, globalEquations, heun, rk4, siteEquations, solve } from 'morula/systems';
import { describe, expect, it } from 'vitest';
import { functionFrom } from '../compiler/grammar-outcome.js';
import { backend } from '../support/gpu.js';
import { compare, failures } from './pages/compare.js';
import { FITTING, rough } from './pages/field-models.js';

const Probe = component('Probe', { a: f64, b: f64, n: i32, word: u32, k: u8, flag: bool, v: vec(2) });
const BORDERS = { x: 'periodic', yMin: { value: (time) => 2 + time }, yMax: { flux: 0.4, coefficient: 2 } };

/** Agents in a box with a field, and a simultaneous rule for them. */
function world(body, { count = 40, axes = [periodic(0, 7), walled(0, 5)], extra = [], inputs } = {}) {
  return model({
    dt: 0.5,
    setup(sim) {
      const space = sim.add(continuous([Probe, ...extra], axes));
      const air = sim.add(field('air', { shape: [7, 5], initial: rough, borders: BORDERS }));
      const parts = {
        space,
        air,
        sum: sim.add(total('sum')),
        near: sim.add(neighborList(space, { radius: 0.8 })),
        agents: space.agents,
      };
      sim.schedule(rule('own', [Probe, Position], { order: 'simultaneous' }, body)({ ...parts, ...inputs }));
      // These coordinates and their differences are exact in single precision.
      const place = (random, length) => () => random.int(1024 * length) / 1024;
      sim.populate(({ random }) =>
        space.agents.spawnMany(count, {
          x: place(random, 7),
          y: place(random, 5),
          a: () => Math.fround(random.uniform(0.01, 1)),
        }),
      );
      return parts;
    },
  });
}

const readAll = ({ parts: { agents, air, sum } }) => [
  ...['id', 'x', 'y', 'a', 'b', 'n', 'word', 'k', 'flag'].map((name) =>
    Array.from(agents, (agent) => +agent[name]),
  ),
  Array.from(agents).flatMap(({ v }) => v),
  Array.from(air.values),
  [sum.value],
];

async function expectAgreement(definition, tolerance, options) {
  const { backend: report, places, error, change } = await compare(definition, { read: readAll, ...options });
  expect(places.map(({ reason }) => reason).filter(Boolean)).toEqual([]);
  expect(report.onHost).toEqual([]);
  expect(change).toBeGreaterThan(0.01);
  expect(error).toBeLessThanOrEqual(tolerance);
}

describe.skipIf(!backend)('rules on WebGPU', () => {
  it.each(Object.keys(FITTING))('for sites: %s', (name) =>
    expectAgreement(FITTING[name], 5e-6, { read: undefined }),
  );

  const FORMULAS = [
    ...'exp expm1 sin cos atan sinh cosh tanh cbrt'.split(' ').map((name) => `math.${name}(20 * me.a - 10)`),
    ...'log log1p log2 log10 asin acos tan expm1'.split(' ').map((name) => `math.${name}(me.a)`),
    ...'floor ceil round trunc sign abs'.split(' ').map((name) => `Math.${name}(me.x - 3.5)`),
    'Math.atan2(me.y - 2, me.x - 3)',
    'Math.hypot(me.x, me.y, me.a)',
    'me.a ** me.y',
    'math.pow(-me.a, me.id % 5)',
    '(me.x - 3) % 0.75',
    'Math.sqrt(me.a) / me.id',
    'Math.sin(1e9 * time)',
  ];

  it('compute each function to within a few units of single precision', async () => {
    const Results = component('Results', Object.fromEntries(FORMULAS.map((_, k) => [`f${k}`, f64])));
    const body = functionFrom(
      `(me, { math, time }) => { ${FORMULAS.map((formula, k) => `me.f${k} = ${formula};`).join('')} }`,
    );
    const read = ({ parts }) => FORMULAS.map((_, k) => Array.from(parts.agents, (agent) => agent[`f${k}`]));
    await expectAgreement(world(body, { count: 150, extra: [Results] }), 2e-6, { read });
  });

  it("draw the CPU's whole numbers", () =>
    expectAgreement(
      world(
        (me, { random }) => {
          me.word = random.uint32();
          me.n = random.int(-5, 2_000_000_000) ^ random.int(2 ** 40);
          me.k = random.choice([3, 5, 8], [0.2, 0.5, me.a]);
          me.flag = random.chance(me.a) !== random.chance(0.3);
        },
        { count: 500 },
      ),
      0,
    ));

  it("draw the CPU's real numbers, but for rounding", () =>
    expectAgreement(
      world(
        (me, { random }) => {
          me.b = random.normal(1, 2) + random.uniform() + random.uniform(-3, me.y);
          me.v = [random.exponential(me.a + 1), random.gamma(0.3 + me.y, 2) + random.lognormal(0, 0.2)];
          me.a = random.direction(3)[2] ** 2 + random.direction(2)[0] ** 2;
        },
        { count: 500 },
      ),
      5e-6,
      { steps: 1 },
    ));

  it.each([
    ['few', 40, [periodic(0, 7), walled(0, 5)]],
    ['many', 400, [periodic(0, 7), periodic(0, 5)]],
    ['many, without walls', 250, [open, open, open]],
  ])('meet the same neighbors in the same order: %s', (_, count, axes) =>
    expectAgreement(
      world(
        (me, { space, near }) => {
          let [first, second] = [0, 0];
          for (const other of near.of(me)) first = (Math.imul(first, 31) + other.id) | 0;
          for (const other of space.neighbors(me, me.id % 20 === 0 ? 3.01 : 0.51))
            second = (Math.imul(second, 31) + other.id) >>> 0;
          [me.n, me.word] = [first, second];
        },
        { count, axes },
      ),
      0,
      { steps: 1 },
    ),
  );

  it('see their own writes, and all others as they were', () =>
    expectAgreement(
      world((me, { space }) => {
        space.moveBy(me, 1.25, -0.5);
        me.n += me.id;
        me.word = space.neighbors(me, 1.51).sum((other) => other.n) + me.n;
      }),
      0,
    ));

  it('read a field between its voxels, and add to it and to a total', () =>
    expectAgreement(
      world((me, { air, sum }) => {
        const { x, y } = air.interpolateGradient(me);
        me.v = [x, y + air.gradient(me).y];
        me.b = air.interpolate(me) - air.at(me);
        air.spread(me, me.a);
        if (me.id % 2 === 0) air.deposit(me, -0.1);
        sum.add(me.a);
      }),
      5e-6,
    ));

  it("give newborns the CPU's ids and values", () =>
    expectAgreement(
      world((me, { agents, random }) => {
        me.n++;
        if (random.chance(0.3)) me.clone({ x: me.x + 6, v: [me.id, 2] });
        if (random.chance(0.2)) agents.spawn({ y: 1, k: me.id % 256 });
        if (random.chance(0.2)) me.divide([{ k: 1 }, { k: 2 }, { flag: true }], { keepId: false });
        else if (random.chance(0.3)) me.remove();
      }),
      0,
      { steps: 8 },
    ));

  it.each([euler, heun, rk4])(
    'solve equations of agents, sites and the model together, by $name',
    (integrator) => {
      const Pool = component('Pool', { level: f64.default(2) });
      const follow = equations(
        'follow',
        [Probe, Position],
        { variables: [Position.x, Probe.a] },
        (me, { d }, { air, pool }) => {
          d.x = air.interpolateGradient(me).x + 1;
          d.a = pool.level - me.a;
        },
      );
      const spread = siteEquations('spread', { variables: ['air'] }, (site, { d }, { air, pool }) => {
        d.air = 0.1 * pool.level * air.laplacian(site);
      });
      const drain = globalEquations('drain', Pool, { variables: [Pool] }, (pool, { d }, { time }) => {
        d.level = Math.cos(time) - pool.level;
      });
      const definition = model({
        dt: 0.25,
        setup(sim) {
          const { agents } = sim.add(continuous(Probe, [periodic(0, 7), walled(0, 5)]));
          const parts = {
            air: sim.add(field('air', { shape: [7, 5], initial: rough, borders: BORDERS })),
            pool: sim.state(Pool),
          };
          sim.schedule(solve([follow(parts), spread(parts), drain({})], { integrator, maxStep: 0.1 }));
          sim.populate(({ random }) =>
            agents.spawnMany(30, { x: () => random.uniform(0, 7), y: () => random.uniform(0, 5) }),
          );
          return { ...parts, agents, sum: { value: 0 } };
        },
      });
      return expectAgreement(definition, 1e-5);
    },
  );

  it('take more turns than one row of a dispatch holds', async () => {
    const size = 2100;
    const definition = model({
      setup(sim) {
        const space = sim.add(grid([], { size: [size, size] }));
        const marks = sim.add(layer('marks', space, i32));
        sim.schedule(
          siteRule('mark', (site, inputs) => inputs.marks.set(site, inputs.marks.at(site) + site + 1))({
            space,
            marks,
          }),
        );
        return { marks };
      },
    });
    const sim = simulate(definition, { backend });
    await sim.runAsync({ steps: 1 });
    await sim.download();
    expect(size * size).toBeGreaterThan(65_535 * 64);
    expect(sim.backend.onDevice).toEqual(['mark']);
    expect(sim.parts.marks.values.findIndex((value, site) => value !== site + 1)).toBe(-1);
    sim.dispose();
  });

  it.each([
    ['a value that does not fit', (me, { step }) => (me.k = me.id === 7 ? 254 + step : 0), /'k' cannot hold/],
    [
      'a place outside a field',
      (me, { air }) => (me.a = air.at({ x: me.id === 7 ? -1 : 1, y: 1 })),
      /at\(\) is given/,
    ],
    ['a position beyond a wall', (me) => (me.y = me.id === 7 ? 6 : 1), /beyond the walls/],
    ['a bad chance', (me, { random }) => random.chance(me.id === 7 ? 1.5 : 1), /from 0 to 1/],
    ['a bad newborn', (me) => me.id === 7 && me.clone({ k: me.id - 8 }), /'k' of a newborn/],
    [
      'an error of its own',
      (me, { step }) => {
        if (me.id === 7 && step === 3) throw new Error(`Agent ${me.id} is unlucky`);
      },
      /Agent … is unlucky\./,
    ],
  ])('fail where the CPU does, for %s', async (_, body, message) => {
    const { cpu, gpu, onHost } = await failures(world(body));
    expect(onHost).toEqual([]);
    expect(gpu).toEqual({ name: 'RunError', place: cpu.place, message: expect.stringMatching(message) });
  });

  it.each([
    [
      'a whole number that single precision would round',
      (me) => (me.n = Math.min(Infinity, me.id * 20_000_001)),
      /would round it/,
    ],
    ['a product beyond 2^53', (me) => (me.n = ((me.id + 2 ** 31) * (me.id + 2 ** 30)) % 7), /beyond 2\^53/],
    ['undefined in a sum', (me) => (me.a = [1, 2][me.id] + 1), /undefined/],
  ])('stop, and give no other number than the CPU, at %s', async (_, body, message) => {
    const { cpu, gpu } = await failures(world(body));
    expect(cpu).toBeUndefined();
    expect(gpu.message).toMatch(message);
  });
});

describe('a rule that a GPU cannot run', () => {
  const outside = 2;
  it.each([
    ['captures a name', (me) => (me.a = outside), {}, /not compiled.*'outside'/],
    ['draws a count', (me, { random }) => (me.n = random.poisson(3)), {}, /random\.poisson\(\)/],
    [
      'changes its components',
      (me, { Tag }) => me.add(Tag),
      { inputs: { Tag: component('Tag') } },
      /only the CPU can make/,
    ],
    [
      'has a field of 53 bits',
      (me) => me.big++,
      { extra: [component('Big', { big: i53 })] },
      /'big' is of type i53/,
    ],
    [
      'bears plain data',
      (me) => me.id === 1 && me.clone(),
      { extra: [component('Bag', { bag: data([]) })] },
      /'bag' of plain data/,
    ],
    [
      'is given a tiny number',
      (me, { kT }) => (me.b = me.a * kT),
      { inputs: { kT: 4e-41 } },
      /4e-41.*other units/,
    ],
    [
      'is given a huge number',
      (me, { mass }) => (me.b = me.a * mass),
      { inputs: { mass: 2e41 } },
      /2e\+41.*other units/,
    ],
    ['builds a text', (me) => (me.flag = `${me.id}` === '1'), {}, /a text/],
    [
      'deposits in a loop',
      (me, { near, air }) => near.of(me).forEach((other) => air.add(other, 1)),
      {},
      /inside a loop/,
    ],
  ])('runs on the CPU if it %s', async (_, body, options, reason) => {
    const definition = world(body, options);
    const [cpu, sim] = [{}, { backend }].map((own) => simulate(definition, { seed: 1, ...own }));
    expect(placements(cpu)).toMatchObject([
      { name: 'own', on: 'cpu', reason: expect.stringMatching(reason) },
    ]);
    await Promise.all([cpu, sim].map((each) => each.runAsync({ steps: 2 })));
    expect(sim.digest()).toBe(cpu.digest());
  });
});
