import fc from 'fast-check';
import { component, randomStream, rule } from 'morula';
import { continuous, open, periodic, Position, walled } from 'morula/spaces';
import { move } from 'morula/systems';
import { describe, expect, it } from 'vitest';
import { idsOf } from '../../../test/support/models.js';
import { range, withSpace } from './shapes.js';

const Bird = component('Bird');
const NAMES = ['x', 'y', 'z'];

const sides = fc.array(
  fc.record({
    make: fc.constantFrom(periodic, walled, () => open),
    min: fc.constantFrom(0, -7.5, 1000.25),
    length: fc.constantFrom(1, 2.75, 10, 31),
  }),
  { minLength: 1, maxLength: 3 },
);

/** Every other member and its distance from the center, in order of birth. */
function bruteForce(space, center) {
  const from = NAMES.map((name) => center[name] ?? 0);
  return Array.from(space.agents, (agent) => {
    let square = 0;
    space.axes.forEach(({ border, min, max }, k) => {
      const gap = Math.abs(agent[NAMES[k]] - from[k]) % (max - min + (border === 'periodic' ? 0 : Infinity));
      square += (border === 'periodic' ? Math.min(gap, max - min - gap) : gap) ** 2;
    });
    return { id: agent.id, distance: Math.sqrt(square) };
  }).filter(({ id }) => id !== center.id);
}

function expectExact(space, center, radius, count) {
  const all = bruteForce(space, center);
  const seen = [space.neighbors(center, radius), space.nearest(center, count)];
  const due = [
    all.filter(({ distance }) => distance <= radius),
    all.toSorted((a, b) => a.distance - b.distance).slice(0, count),
  ];
  expect(seen.map(idsOf).join(' | ')).toBe(due.map(idsOf).join(' | '));
}

/** Each changes a flock in one way. */
const CHANGES = {
  births: ({ space, place }) => space.agents.spawn(place()),
  'many births': ({ space, place, random }) => {
    space.agents.spawnMany(random.int(8), place());
  },
  'births and deaths': ({ pick, place, random }) =>
    random.chance(0.5) ? pick().clone(place()) : pick().remove(),
  'leaving and joining': ({ sim, random }) => {
    const agent = random.choice([...sim.agents()]);
    return agent.has(Bird) ? agent.drop(Bird) : agent.add(Bird);
  },
  assignment: ({ pick, place }) => Object.assign(pick(), place()),
  moveBy: ({ space, pick, step }) => space.moveBy(pick(), ...space.axes.map(step)),
  'a simultaneous rule': ({ sim }) => sim.runStage('together'),
  'a sequential rule': ({ sim }) => sim.runStage('in turn'),
  'a kernel': ({ sim, pick, step }) => {
    pick().fx = step();
    sim.runStage('move');
  },
  'raw columns': ({ sim, pick, place }) => (sim.columns(Position).x[pick().slot] = place().x),
  restores: ({ sim, pick, place, snapshot, random }) =>
    random.chance(0.3) ? sim.restore(snapshot) : Object.assign(pick(), place()),
};

function fly(box, layout, seed, changes) {
  const random = randomStream(seed);
  // Multiples of 1/256 keep the arithmetic exact, so ties and agents at exactly the radius are common and fair.
  const lattice = (length) => random.int(256 * length) / 256;
  const step = () => lattice(4) - 2;
  function place() {
    const stray = layout === 'strays' && random.chance(0.1);
    const coordinates = box.map(({ make, min, length }) => {
      if (stray && make(0, 1) === open) return random.choice([-1e5, 1e7]);
      return (
        min + (layout === 'even' ? lattice(length) : lattice(1 / 16) + random.choice([0, length - 1 / 16]))
      );
    });
    return Object.fromEntries(coordinates.map((value, k) => [NAMES[k], value]));
  }
  const extent = Math.max(...box.map(({ length }) => length));
  const radius = () =>
    random.choice([0, lattice(1 / 8), lattice(extent / 4), lattice(2 * extent), extent / 2, 2 * extent]);
  const shift = (me, { space }) => {
    if (!random.chance(0.1)) return;
    space.moveBy(me, step());
    expectExact(space, me, radius(), 2);
    if (random.chance(0.3)) me.clone();
    else if (random.chance(0.4)) me.remove();
  };
  const { sim, space } = withSpace(
    continuous(
      Bird,
      box.map(({ make, min, length }) => make(min, min + length)),
    ),
    (own, host) =>
      host.schedule(
        rule('together', [Bird], { order: 'simultaneous' }, shift)({ space: own }),
        rule('in turn', [Bird], { order: 'random' }, shift)({ space: own }),
        move(own),
      ),
  );
  for (let count = random.choice([1, 5, 40, 120]); count > 0; count--) space.agents.spawn(place());
  const pick = () => space.agents.at(random.int(space.agents.size));
  const flock = { sim, space, random, place, step, pick, snapshot: sim.snapshot() };
  for (let turn = 0; turn < 15; turn++) {
    const center = space.agents.size > 0 && random.chance(0.5) ? pick() : place();
    if (!center.id && random.chance(0.3)) center.x += random.choice([-3, 2]) * extent;
    expectExact(space, center, radius(), random.choice([0, 1, 3, 20, 500]));
    if (space.agents.size === 0) space.agents.spawn(place());
    for (let count = random.int(1, 3); count > 0 && space.agents.size > 0; count--)
      random.choice(changes)(flock);
  }
}

describe('searches in continuous space', () => {
  const layouts = fc.constantFrom('even', 'clumps', 'strays');

  it.each([
    ...Object.entries(CHANGES).map(([name, change]) => [name, [change], 15]),
    ['all of those', Object.values(CHANGES), 60],
  ])('equal brute force through %s', (_, changes, numRuns) => {
    void fc.assert(
      fc.property(sides, layouts, fc.nat(), (box, layout, seed) => {
        fly(box, layout, seed, changes);
      }),
      { numRuns },
    );
  });

  it('follow a flock that gathers in one place, agent by agent, and dies out', () => {
    const { space } = withSpace(continuous(Bird, [periodic(0, 64), open]));
    const birds = range(600).map((k) => space.agents.spawn({ x: (k * 37) % 64, y: k / 8 }));
    for (const bird of birds) {
      Object.assign(bird, { x: (bird.id % 5) / 16 - 0.125, y: -500 });
      if (bird.id % 10 === 0) expectExact(space, bird, 0.125, 4);
    }
    for (const bird of birds) {
      bird.remove();
      if (bird.id % 10 === 0) expectExact(space, { x: 0, y: -500 }, 0.0625, 4);
    }
    expect(space.nearest({ x: 0 }).size).toBe(0);
  });

  it.each([2, 3])(
    'stay exact in %i dimensions as a population passes 1,024, and far beyond',
    (dimensions) => {
      const random = randomStream(dimensions);
      const axes = [periodic(0, 16), walled(0, 16), periodic(0, 16)].slice(0, dimensions);
      const { space } = withSpace(continuous(Bird, axes));
      const place = () => Object.fromEntries(axes.map((_, k) => [NAMES[k], random.int(4096) / 256]));
      for (const size of [1000, 1022, 1023, 1024, 1025, 1060, 5000]) {
        while (space.agents.size < size) space.agents.spawn(place());
        for (const radius of [0.25, 1, 3, 20]) {
          expectExact(space, space.agents.at(-1), radius, 3);
          expectExact(space, place(), radius, 3);
        }
      }
    },
  );

  it('include an agent at exactly the distance that the space reports', () => {
    const random = randomStream(1);
    const { space } = withSpace(continuous(Bird, [periodic(-0.3, 0.8), walled(0, 1), open]));
    const birds = range(80).map(() =>
      space.agents.spawn({ x: random.uniform(), y: random.uniform(), z: random.normal() }),
    );
    const missed = birds.flatMap((a) =>
      birds.filter((b) => a !== b && !space.neighbors(a, space.distance(a, b)).has(b)),
    );
    expect(idsOf(missed)).toEqual([]);
  });

  it('find an agent that rounding wrapped onto the seam', () => {
    const { space } = withSpace(continuous(Bird, [periodic(0, 1)]));
    for (const x of [-1.4e-17, 1, 1e6, 0.5]) space.agents.spawn({ x });
    expect([0, 1].map((x) => idsOf(space.neighbors({ x }, 0)))).toEqual([
      [1, 2, 3],
      [1, 2, 3],
    ]);
  });

  it('measure the shortest way round, and refuse what is no place, radius or count', () => {
    const { space } = withSpace(continuous(Bird, [periodic(-5, 5), open]));
    const [from, to] = [
      { x: 4, y: 1 },
      { x: -3, y: -3 },
    ];
    expect(space.offset(from, to)).toEqual({ dx: 3, dy: -4, dz: 0, distance: 5 });
    expect(space.distance(from, to, 'manhattan')).toBe(7);
    expect(() => space.neighbors({ x: NaN }, 1)).toThrow('NaN');
    expect(() => space.nearest([1, 2])).toThrow('[1, 2]');
    for (const radius of [-1, NaN, undefined])
      expect(() => space.neighbors(from, radius)).toThrow(`${radius}`);
    expect(() => space.nearest(from, 1.5)).toThrow('1.5');
    expect(() => space.distance(from, to, 'taxi')).toThrow('taxi');
  });
});
