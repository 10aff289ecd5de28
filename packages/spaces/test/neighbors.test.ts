import fc from 'fast-check';
import { component, f64, model, randomStream, simulate } from 'morula';
import { continuous, neighborList, open, periodic, Position, walled } from 'morula/spaces';
import { anyChanges, anyWorld, applyChange } from 'morula/testing';
import { describe, expect, it } from 'vitest';

const Ball = component('Ball', { radius: f64 });
const NAMES = ['x', 'y', 'z'];

function start(axes, options = {}, compute = {}) {
  const definition = model({
    setup(sim) {
      const space = sim.add(continuous(Ball, axes));
      return { space, list: sim.add(neighborList(space, { radius: Ball.radius, ...options })) };
    },
  });
  const sim = simulate(definition, { threads: 1, ...compute });
  return { sim, axes, range: options.range ?? 1, balls: sim.parts.space.agents, ...sim.parts };
}

function listed({ sim, list }) {
  const pairs = [];
  list.forEachPair(({ slot, otherSlot }) =>
    pairs.push(`${sim.agentInSlot(slot).id}-${sim.agentInSlot(otherSlot).id}`),
  );
  return pairs;
}

function bruteForce({ balls, axes, range }) {
  const all = Array.from(balls, ({ id, x, y, z, radius }) => ({ id, at: [x, y, z], radius }));
  const pairs = [];
  for (const a of all) {
    for (const b of all) {
      let squared = 0;
      axes.forEach(({ border, min, max }, k) => {
        const gap = Math.abs(a.at[k] - b.at[k]);
        squared += (border === 'periodic' ? Math.min(gap, max - min - gap) : gap) ** 2;
      });
      if (a !== b && Math.sqrt(squared) < range * (a.radius + b.radius)) pairs.push(`${a.id}-${b.id}`);
    }
  }
  return pairs;
}

const expectExact = (world) => expect(listed(world).join(' ')).toBe(bruteForce(world).join(' '));

const sides = fc.array(
  fc.record({
    make: fc.constantFrom(periodic, walled, () => open),
    min: fc.constantFrom(0, -7.3, 1000.1),
    length: fc.constantFrom(1, 2.7, 10, 31),
  }),
  { minLength: 1, maxLength: 3 },
);
const axesOf = (box) => box.map(({ make, min, length }) => make(min, min + length));
const placeIn = (box, random) =>
  Object.fromEntries(box.map(({ min, length }, k) => [NAMES[k], min + length * random.uniform()]));
const skins = fc.constantFrom(undefined, 0, 0.05, 1, 40);

describe('neighbor lists equal brute force, in order of id', () => {
  it('in any box, for equal and unequal radii from 0 to twice its size', () => {
    const sizes = fc.constantFrom(0, 0.02, 0.1, 0.2, 0.24, 0.4, 0.7, 1.3, 4, 62);
    const counts = fc.integer({ min: 0, max: 90 });
    const ranges = fc.constantFrom(1, 0.5, 1.25);
    fc.assert(
      fc.property(
        sides,
        sizes,
        fc.boolean(),
        counts,
        ranges,
        skins,
        fc.nat(),
        (box, size, equal, count, range, skin, seed) => {
          const random = randomStream(seed);
          const world = start(axesOf(box), { range, skin, ...(equal && { radius: size }) });
          for (let k = 0; k < count; k++)
            world.balls.spawn({
              ...placeIn(box, random),
              radius: equal ? size : size * random.uniform() ** 3,
            });
          expectExact(world);
        },
      ),
      { numRuns: 400 },
    );
  });

  it('through births, deaths, growth and motion', () => {
    const changes = fc.array(fc.constantFrom('birth', 'death', 'swap', 'grow', 'drift', 'drift', 'jump'), {
      minLength: 10,
      maxLength: 20,
    });
    fc.assert(
      fc.property(sides, skins, changes, fc.nat(), (box, skin, actions, seed) => {
        const random = randomStream(seed);
        const world = start(axesOf(box), { skin, range: 1.25 });
        const { balls, space } = world;
        const birth = () => balls.spawn({ ...placeIn(box, random), radius: 0.6 * random.uniform() });
        const anyone = () => [...balls][random.int(balls.size)];
        for (let k = 0; k < 40; k++) birth();
        for (const action of actions) {
          if (action === 'death' || action === 'swap') anyone().remove();
          if (action === 'birth' || action === 'swap') birth();
          if (action === 'jump') Object.assign(anyone(), placeIn(box, random));
          for (const ball of balls) {
            if (action === 'grow') ball.radius *= 0.95 + 0.2 * random.uniform();
            if (action === 'drift') space.moveBy(ball, ...box.map(() => 0.15 * (random.uniform() - 0.5)));
          }
          expectExact(world);
        }
      }),
    );
  });

  it('for agents on walls, on seams and on one spot, as they come, go and jump', () => {
    // Generated places are short decimals, so with these radii no pair is at contact, where rounding would decide.
    const radius = fc.constantFrom(0, Math.PI / 50, Math.PI / 5, 2 * Math.PI);
    const options = { agents: [Ball], values: { radius }, maxAgents: 20 };
    const cases = sides.chain((box) => {
      const { sim } = start(axesOf(box));
      return fc.tuple(fc.constant(box), anyWorld(sim, options), anyChanges(sim, options));
    });
    fc.assert(
      fc.property(cases, skins, ([box, { agents }, changes], skin) => {
        const world = start(axesOf(box), { skin });
        for (const birth of agents) applyChange(world.sim, { birth });
        expectExact(world);
        for (const change of changes) if (applyChange(world.sim, change)) expectExact(world);
      }),
      { numRuns: 50 },
    );
  });

  it('in a cluster where each has hundreds of neighbors', () => {
    const random = randomStream(1);
    const world = start([open, open, open]);
    const near = () => random.uniform();
    world.balls.spawnMany(401, { x: near, y: near, z: near, radius: 0.5 });
    expect(listed(world).length).toBeGreaterThan(401 * 300);
    expectExact(world);
  });

  it('for a colony across the seam of a periodic box of any size', () => {
    fc.assert(
      fc.property(
        fc.constantFrom(50, 999.9, 1e6, 1e10),
        fc.integer({ min: 1, max: 3 }),
        fc.nat(),
        (length, dimensions, seed) => {
          const random = randomStream(seed);
          const names = NAMES.slice(0, dimensions);
          const world = start(names.map(() => periodic(-3, length)));
          const near = names.map((name) => [name, () => -9 + 12 * random.uniform()]);
          world.balls.spawnMany(100, { ...Object.fromEntries(near), radius: 0.2 * dimensions });
          expectExact(world);
        },
      ),
      { numRuns: 60 },
    );
  });

  it.each([1e6, -1e12, 1e300])('with a pair of strays at %d, within 1 MB', (far) => {
    const random = randomStream(2);
    const world = start([open, open, open], {}, { memoryLimitMB: 1 });
    const near = () => 8 * random.uniform();
    world.balls.spawnMany(300, { x: near, y: near, z: near, radius: 0.5 });
    world.balls.spawnMany(2, { x: far, y: -far, z: [0, 0.5], radius: 0.5 });
    expect(listed(world)).toContain('301-302');
    expectExact(world);
  });
});

describe('a neighbor list', () => {
  it('takes no more memory for a colony in a vast periodic box than in open space', () => {
    for (const axis of [open, periodic(-1e6, 1e6)]) {
      const { balls, list } = start([axis, axis], {}, { memoryLimitMB: 2 });
      balls.spawnMany(4900, { x: (n) => 5e5 + (n % 70), y: (n) => Math.floor(n / 70), radius: 0.55 });
      let pairs = 0;
      list.forEachPair(() => pairs++);
      expect(pairs).toBe(4 * 70 * 69);
    }
  });

  it('lasts while agents stay within half the skin, and no longer', () => {
    const world = start([open], { skin: 1 });
    const [a, b] = [0, 2.1].map((x) => world.balls.spawn({ x, radius: 0.5 }));
    expect(listed(world)).toEqual([]);
    [a.x, b.x] = [0.45, 1.65];
    expect([listed(world), world.list.builds]).toEqual([[], 1]);
    [a.x, b.x] = [0.6, 1.5];
    expect([listed(world), world.list.builds]).toEqual([['1-2', '2-1'], 2]);
  });

  it('gives the offset from the neighbor across a seam, the distance and the contact', () => {
    const { balls, list } = start([periodic(0, 10), open]);
    balls.spawnMany(2, { x: [0.25, 9.5], y: [1, 0], radius: [1, 0.5] });
    const pairs = [];
    list.forEachPair((pair) => pairs.push({ ...pair }));
    expect(pairs).toMatchObject([
      { dx: 0.75, dy: 1, distance: 1.25, contact: 1.5 },
      { dx: -0.75, dy: -1, distance: 1.25, contact: 1.5 },
    ]);
  });

  it('follows a restore to other positions', () => {
    const world = start([open]);
    world.balls.spawnMany(3, { x: [0, 0.5, 9], radius: 0.5 });
    const saved = world.sim.snapshot();
    world.sim.agent(2).x = 8.5;
    expect(listed(world)).toEqual(['2-3', '3-2']);
    world.sim.restore(saved);
    expect(listed(world)).toEqual(['1-2', '2-1']);
  });

  it.each([NaN, -1, Infinity])('names an agent whose radius becomes %d', (radius) => {
    const world = start([open]);
    world.balls.spawnMany(3, { x: [0, 1, 2], radius: 1 });
    world.list.update();
    world.sim.agent(3).radius = radius;
    expect(() => world.list.update()).toThrow(/radius of agent 3/);
  });

  it('names an agent whose raw position is not finite', () => {
    const { sim, balls, list } = start([open, open]);
    balls.spawnMany(3, { x: [0, 1, 2], radius: 1 });
    list.update();
    sim.columns(Position).y[sim.agent(2).slot] = NaN;
    expect(() => list.update()).toThrow(/agent 2 became y = NaN/);
  });
});
