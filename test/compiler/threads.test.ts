import { availableParallelism } from 'node:os';
import { bool, component, enumOf, f64, i32, model, param, ref, rule, siteRule, total, vec } from 'morula';
import { engineOf } from '../support/internals.js';
import {
  continuous,
  discrete,
  field,
  grid,
  hexGrid,
  layer,
  network,
  periodic,
  Position,
  smallWorld,
  voronoi,
  walled,
} from 'morula/spaces';
import { Cell, die, diffuse, grow, removeDead, starve } from 'morula/systems';
import { describe, expect, it } from 'vitest';
import { record } from '../support/models.js';
import { begin, digestAfter, reportsOf, threadsAtWork, WAYS } from './support.js';
import { Witness } from './witness.js';

const TOGETHER = { order: 'simultaneous' };
const Mark = component('Mark');
const Bug = component('Bug', {
  mass: f64.default(1),
  seen: i32,
  awake: bool,
  mood: enumOf('calm', 'wild'),
  heading: vec(2),
  friend: ref(),
});

/** Holds every way to compute to the plain rules, step by step. Returns the simulation on three threads. */
function expectOneDigest(definition, steps, watch = () => {}) {
  const sims = WAYS.map((way) => begin(definition, way));
  watch(sims[3]);
  for (let step = 0; step < steps; step++) {
    const before = sims[0].digest();
    const [plain, ...others] = sims.map((sim) => digestAfter(1, sim));
    expect(plain).not.toBe(before);
    expect(others, `step ${step}`).toEqual([plain, plain, plain]);
  }
  expect(Object.entries(reportsOf(sims[3])).filter(([, { threaded }]) => !threaded)).toEqual([]);
  expect(threadsAtWork(sims[3])).toBe(3);
  return sims[3];
}

function bugs(schedule, count = 40) {
  return model({
    setup(sim) {
      sim.schedule(...[schedule(sim)].flat());
      sim.populate(({ random }) => sim.agents(Bug).spawnMany(count, { mass: () => random.uniform() }));
    },
  });
}

const live = rule('live', [Bug, Position], TOGETHER, (me, { pond, food, eaten, crowding, random }) => {
  let nearest = null;
  let push = 0;
  me.seen = 0;
  for (const other of pond.neighbors(me, 1.2)) {
    const { dx, distance } = pond.offset(me, other);
    push -= (dx * other.mass) / (1 + distance);
    if (nearest === null || other.mass > nearest.mass) nearest = other;
    food.add(other, 0.01 * random.uniform());
    me.seen++;
  }
  me.friend = nearest;
  me.heading = [push, random.normal()];
  me.mood = me.friend?.awake ? 'wild' : 'calm';
  me.awake = random.chance(0.5);
  me.mass += 0.3 * random.uniform() + 0.01 * food.at(me);
  eaten.add(me.mass / 7);
  pond.moveBy(me, 0.1 * me.heading[0], 0.3 * me.heading[1]);
  if (random.chance(Math.min(1, 0.03 + crowding * me.seen))) me.remove();
  else if (me.mass > 1.5) me.divide([{ mass: me.mass / 3 }, { mass: me.mass / 2 }]);
  else if (random.chance(0.05)) pond.agents.spawn({ x: me.x, y: random.uniform(0, 1) });
});

const pondLife = model({
  params: { founders: param.int(5), side: param.int(12) },
  setup(sim, { founders, side }) {
    const pond = sim.add(continuous(Bug, [periodic(0, side), walled(0, side)]));
    const food = sim.add(field('food', { shape: [side, side] }));
    sim.schedule(live({ pond, food, eaten: sim.add(total('eaten')), crowding: 0.008 }));
    sim.populate(({ random }) => {
      const anywhere = () => random.uniform(0, side);
      pond.agents.spawnMany(founders, { x: anywhere, y: anywhere });
    });
  },
});

describe('a simultaneous rule gives one digest plain, compiled and on threads', () => {
  it('with neighbors, moves, draws, deposits, births and deaths, while the memory grows', () => {
    let births, deaths;
    expectOneDigest(pondLife, 45, (sim) => {
      [births, deaths] = [record(sim.births$), record(sim.deaths$)];
    });
    expect(births.length).toBeGreaterThan(300);
    expect(deaths.length).toBeGreaterThan(100);
  });

  it('with every kind of draw', () => {
    const draw = rule('draw', [Bug], TOGETHER, (me, { random, items }) => {
      const [x, y, z] = random.direction(3);
      me.mass =
        x + y * z + random.gamma(0.5) + random.lognormal() + random.exponential(2) + random.normal(1, 2);
      me.seen = random.poisson(40) + random.binomial(99, 0.3) + random.int(2, 9) + (random.uint32() % 5);
      me.heading = [random.choice(items), random.choice(items, [1, 0, 3])];
    });
    expectOneDigest(
      bugs(() => draw({ items: [0.5, 1.5, 2.5] })),
      3,
    );
  });

  it.each([3, 30, 300])('with up to %d deposits in a turn, whose order decides the last bits', (most) => {
    const scatter = rule('scatter', [Bug], TOGETHER, (me, { soil, moss, sum, limit, random, math }) => {
      me.seen++;
      for (let k = random.int(limit + 1); k > 0; k--) {
        soil.add({ x: random.uniform(0, 3) }, math.exp(random.normal(0, 9)));
        moss.add(random.int(4), math.exp(random.normal(0, 9)));
        sum.add(random.normal());
      }
      me.mass += sum.value + moss.at(1);
    });
    const sim = expectOneDigest(
      bugs((each) =>
        scatter({
          soil: each.add(field('soil', { shape: [3] })),
          moss: each.add(layer('moss', each.add(grid([], { size: [4] })), f64)),
          sum: each.add(total('sum')),
          limit: most,
        }),
      ),
      8,
    );
    expect(sim.agents(Bug).mean(Bug.seen)).toBe(8);
  });

  it('where a turn writes, draws and deposits, and only then needs the main thread', () => {
    const scale = 3;
    const called = [];
    const late = rule('late', [Bug], TOGETHER, (me, { sum, captures, random, Marked }) => {
      me.mass += random.uniform();
      sum.add(me.mass);
      if (random.chance(0.3)) me.mass += captures(me, random);
      if (random.chance(0.2) && !me.has(Marked)) me.add(Marked);
      sum.add(me.mass * random.uniform());
    });
    const definition = bugs((sim) => {
      const calls = called[called.push([]) - 1];
      function captures(agent, random) {
        calls.push(agent.id);
        agent.seen++;
        return scale * agent.mass * random.uniform();
      }
      return late({ sum: sim.add(total('sum')), captures, Marked: Mark });
    });
    const sim = expectOneDigest(definition, 5);
    expect(called[0].length).toBeGreaterThan(20);
    expect(called).toEqual(WAYS.map(() => called[0]));
    expect(reportsOf(sim).late.onMainThread).toMatch(/captures|me/);
  });

  it('where an input changes its type from step to step, without taking more memory', () => {
    const gain = rule('gain', [Bug], TOGETHER, (me, { settings }) => {
      me.mass += settings.bonus ?? 1;
    });
    const settings = { bonus: undefined };
    const definition = bugs(() => gain({ settings }), 20_000);
    const sims = [WAYS[0], WAYS[2]].map((way) => begin(definition, { ...way, memoryLimitMB: 6 }));
    for (let step = 0; step < 60; step++) {
      settings.bonus = step % 2 ? step : undefined;
      const before = sims[1].chunksByThread[1];
      for (const sim of sims) sim.step();
      expect(sims[1].chunksByThread[1]).toBeGreaterThan(before);
    }
    expect(sims[1].digest()).toBe(sims[0].digest());
  });

  it('after a restore, in place or into a new simulation', () => {
    const expected = digestAfter(30, begin(pondLife, WAYS[0]));
    const sim = begin(pondLife, WAYS[3]);
    sim.run({ steps: 15 });
    const saved = sim.snapshot();
    sim.run({ steps: 25 });
    sim.restore(saved);
    const resumed = begin(pondLife, { ...WAYS[2], from: saved });
    expect([sim, resumed].map((each) => digestAfter(15, each))).toEqual([expected, expected]);
    sim.reset();
    expect(digestAfter(30, sim)).toBe(expected);
  });
});

const ring = { end: 30, adjacent: (site) => [(site + 1) % 30, (site + 29) % 30] };
const SPACES = {
  'a grid': () => grid(Bug, { size: [6, 5] }),
  'a grid of one agent a site': () => grid(Bug, { size: [6, 6], wrap: true, capacity: 1 }),
  'a grid whose capacity is a function': () =>
    grid(Bug, { size: [6, 6], capacity: (site) => 1 + (site % 2) }),
  'a box': () => grid(Bug, { size: [3, 3, 4], neighborhood: 'von-neumann' }),
  hexagons: () => hexGrid(Bug, { size: [6, 5], wrap: true }),
  'a network': () => network(Bug, { graph: smallWorld({ nodes: 30, degree: 4, rewiring: 0.3 }) }),
  'a mesh': () =>
    voronoi(Bug, {
      points: (random) => Array.from({ length: 30 }, () => [random.uniform(), random.uniform()]),
    }),
  'a ring': () => discrete(Bug, ring),
  'a ring with holes': () => discrete(Bug, { ...ring, has: (site) => site % 7 !== 3 }),
};

const look = rule('look', [Bug], TOGETHER, (me, { space, scent, witness, random }) => {
  let sum = 0;
  for (const other of space.neighbors(me, 2)) {
    for (const third of space.neighbors(other, 1, { center: true })) sum += third.mass / (1 + other.id);
  }
  for (const site of space.neighborhood(me)) sum += scent.at(site) * space.countAt(site);
  me.mass = (sum % 1) + random.uniform();
  scent.add(me, me.mass);
  if (witness) me.seen = witness.thread();
});
const fade = siteRule('fade', (site, { space, scent, random }) => {
  let sum = scent.at(site);
  for (const other of space.neighborhood(site, random.int(1, 4))) sum += scent.at(other);
  for (const bug of space.agentsAt(site)) sum += bug.mass;
  scent.set(site, sum / 40);
});

function habitat(kind, witness = null) {
  return model({
    setup(sim) {
      const space = sim.add(kind());
      const scent = sim.add(layer('scent', space, f64));
      sim.schedule(look({ space, scent, witness }), fade({ space, scent }));
      sim.populate(({ random }) => {
        for (const site of space.sites())
          if (random.chance(0.8)) space.spawn(site, { mass: random.uniform() });
      });
      return space;
    },
  });
}

const threadsSeen = (sim) => new Set(Array.from(sim.agents(Bug), ({ seen }) => seen)).size;

describe.each(Object.entries(SPACES))('on %s', (_, kind) => {
  it('agents and sites that read their neighbors give one digest', () => {
    expectOneDigest(habitat(kind), 4);
  });

  it('the turns that count are taken on every thread', () => {
    const sim = begin(habitat(kind, new Witness()), WAYS[3]);
    sim.step();
    expect(threadsSeen(sim)).toBe(3);
  });
});

describe('threads', () => {
  it('take the turns that count in a continuous space with a field', () => {
    const swim = rule('swim', [Bug, Position], TOGETHER, (me, { pond, food, witness, random }) => {
      for (const other of pond.neighbors(me, 2)) me.mass += pond.distance(me, other) * food.at(other);
      pond.moveBy(me, random.normal(), random.normal());
      me.x += 1;
      food.add(me, 1);
      me.seen = witness.thread();
    });
    const sim = begin(
      bugs((each) =>
        swim({
          pond: each.add(continuous(Bug, [periodic(0, 5), walled(0, 5)])),
          food: each.add(field('food', { shape: [5, 5] })),
          witness: new Witness(),
        }),
      ),
      WAYS[3],
    );
    sim.step();
    expect(threadsSeen(sim)).toBe(3);
  });

  it('follow a network whose edges and nodes change between steps', () => {
    const sims = WAYS.map((way) => begin(habitat(SPACES['a network']), way));
    for (let step = 0; step < 8; step++) {
      for (const { parts: space } of sims) {
        space.connect(step, space.addSite());
        space.connect(step, 29 - step);
        space.disconnect(step, step + 1);
        if (step % 3 === 2) space.removeSite(28 + step);
      }
      expect(new Set(sims.map((sim) => digestAfter(1, sim))).size).toBe(1);
    }
  });

  it('refuse a node that was removed since the last step', () => {
    const peek = rule('peek', [Bug], TOGETHER, (me, { space }) => {
      if (me.id === 40) me.seen = space.countAt(5);
    });
    let space;
    const sim = begin(
      bugs((each) => peek({ space: (space = each.add(network(Mark, { graph: { nodes: 9, edges: [] } }))) })),
      WAYS[3],
    );
    space.removeSite(2);
    sim.step();
    space.removeSite(5);
    expect(() => sim.step()).toThrow(/agent 40 .*5 is no site/);
  });

  it('follow agents that move on a grid', () => {
    const roam = rule('roam', [Bug], TOGETHER, (me, { space, random }) => {
      me.seen += space.neighbors(me).size;
      if (random.chance(0.5)) space.walk(me);
      me.mass += space.neighbors(me).size + space.siteOf(me);
    });
    const roaming = model({
      setup(sim) {
        const space = sim.add(grid(Bug, { size: [7, 7] }));
        sim.schedule(roam({ space }));
        sim.populate(() => space.sites().forEach((site) => space.spawn(site)));
      },
    });
    expectOneDigest(roaming, 5);
  });

  it('give that digest when they share out work as they please, for several simulations in turn', async () => {
    const params = { founders: 4000, side: 60 };
    const sims = [2, availableParallelism() + 2, 3].map((threads, seed) =>
      begin(pondLife, { threads: Math.min(threads, 12), seed, params }),
    );
    // Whether threads pay is measured, so it goes on until the workers have done a fair part.
    const helped = (sim) => sim.chunksByThread.slice(1).reduce((sum, chunks) => sum + chunks) >= 20;
    while (!sims.every(helped)) {
      for (const sim of sims) sim.step();
      if (sims[0].steps % 5 === 0) await sims[1].ready();
      expect(sims[0].steps).toBeLessThan(2000);
    }
    const alone = sims.map(({ steps }, seed) => digestAfter(steps, begin(pondLife, { seed, params })));
    expect(sims.map((sim) => sim.digest())).toEqual(alone);
  });

  it('keep rules and kernels of interleaved simulations apart, with more threads than cores', () => {
    const tissue = model({
      dt: 0.1,
      setup(sim) {
        const space = sim.add(continuous(Bug, [periodic(0, 6)]));
        const food = sim.add(field('food', { shape: [6], initial: (index) => index }));
        sim.schedule(diffuse(food, { coefficient: 1 }), sip({ food }));
        sim.populate(({ random }) => space.agents.spawnMany(30, { x: () => random.uniform(0, 6) }));
      },
    });
    const sip = rule('sip', [Bug, Position], TOGETHER, (me, { food }) => food.add(me, -0.01 * food.at(me)));
    const definitions = [tissue, pondLife, habitat(SPACES.hexagons), tissue];
    const threads = Math.min(availableParallelism() + 2, 12);
    const sims = definitions.map((each, seed) =>
      begin(each, { seed, threads: seed % 2 ? 2 : threads, forceThreads: true }),
    );
    for (let step = 0; step < 30; step++) for (const sim of sims) sim.step();
    const plain = definitions.map((each, seed) => digestAfter(30, begin(each, { seed, rules: 'plain' })));
    expect(sims.map((sim) => sim.digest())).toEqual(plain);
    expect(threadsAtWork(sims[0])).toBe(threads);
  });

  it('leave a rule on one thread if the budget has no room for their notes', () => {
    const tally = rule('tally', [Bug], TOGETHER, (me, { sum }) => sum.add(me.mass));
    const sim = begin(
      bugs((each) => tally({ sum: each.add(total('sum')) }), 1000),
      { ...WAYS[2], memoryLimitMB: 1 },
    );
    const { memory } = engineOf(sim);
    while (memory.hasRoom(20_000)) memory.allocate('ballast', Uint8Array, 10_000);
    const before = sim.digest();
    expect(digestAfter(1, sim)).not.toBe(before);
    expect(threadsAtWork(sim)).toBe(0);
  });
});

it('compiles and threads the rules of growth and death', () => {
  const tissue = model({
    setup(sim) {
      sim.add(continuous(Cell, [walled(0, 4)]));
      const food = sim.add(field('food', { shape: [4] }));
      sim.schedule(grow({ rate: 1 }), die({ rate: 1 }), starve(food, { below: 1 }), removeDead());
    },
  });
  const reports = Object.entries(reportsOf(begin(tissue)));
  expect(reports.map(([name, { compiled, threaded }]) => [name, compiled, threaded])).toEqual([
    ['grow', true, true],
    ['die', true, true],
    ['starve', true, true],
    ['remove dead', true, true],
  ]);
});
