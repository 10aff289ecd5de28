import fc from 'fast-check';
import { component, f64, model, randomStream, simulate, system } from 'morula';
import { continuous, neighborList, open, periodic, walled } from 'morula/spaces';
import { Force, harmonic, push } from 'morula/systems';
import { describe, expect, it } from 'vitest';
import { AXES } from './support/media.js';
import { start } from './support/models.js';

const Ball = component('Ball', { radius: f64.default(0.5) });
const SEARCHES = ['auto', 'all-pairs', 'cell-list', 'verlet-time', 'verlet-displacement', 'verlet-cells'];

function world(axes, options) {
  const sim = start((setup) => {
    const space = setup.add(continuous(Ball, axes));
    setup.schedule(push(space, harmonic({ stiffness: 1 }), { radius: Ball.radius, ...options }));
    return { space, near: setup.add(neighborList(space, { radius: Ball.radius, ...options })) };
  });
  return { sim, balls: sim.parts.space.agents, ...sim.parts };
}

function pairsOf({ sim, near }) {
  const pairs = [];
  near.forEachPair(({ slot, otherSlot }) =>
    pairs.push(`${sim.agentInSlot(slot).id}-${sim.agentInSlot(otherSlot).id}`),
  );
  return pairs.join(' ');
}

/** The pairs, and the harmonic force on each ball. */
function bruteForce(balls, axes) {
  const all = Array.from(balls, ({ id, x, y, z, radius }) => ({ id, at: [x, y, z], radius }));
  const pairs = [];
  const forces = all.flatMap((a) => {
    const force = [0, 0, 0];
    for (const b of all) {
      const offset = axes.map(({ border, min, max }, k) => {
        const gap = a.at[k] - b.at[k];
        return border === 'periodic' ? gap - (max - min) * Math.round(gap / (max - min)) : gap;
      });
      const distance = Math.hypot(...offset);
      if (a === b || distance >= a.radius + b.radius) continue;
      pairs.push(`${a.id}-${b.id}`);
      offset.forEach((part, k) => (force[k] += ((a.radius + b.radius - distance) * part) / distance));
    }
    return force;
  });
  return { pairs: pairs.join(' '), forces };
}

it('all six searches equal brute force, through moves, growth, births and deaths', () => {
  const sides = fc.array(
    fc.record({
      make: fc.constantFrom(periodic, walled, () => open),
      length: fc.constantFrom(1, 2.7, 6, 17),
    }),
    { minLength: 1, maxLength: 3 },
  );
  const changes = fc.array(
    fc.constantFrom('birth', 'death', 'swap', 'grow', 'drift', 'drift', 'jump', 'rest'),
    {
      minLength: 6,
      maxLength: 10,
    },
  );
  fc.assert(
    fc.property(sides, changes, fc.constantFrom(undefined, 0, 0.3), fc.nat(), (box, actions, skin, seed) => {
      const axes = box.map(({ make, length }) => make(-2, length - 2));
      const digests = SEARCHES.map((search) => {
        const random = randomStream(seed);
        const timed = search === 'verlet-time' && { renewEvery: 3, onStale() {} };
        const own = world(axes, { search, ...timed, ...(search.startsWith('verlet') && { skin }) });
        const { sim, balls, near, space } = own;
        const place = () =>
          Object.fromEntries(box.map(({ length }, k) => [AXES[k], length * random.uniform() - 2]));
        const birth = () => balls.spawn({ ...place(), radius: 0.7 * random.uniform() });
        const anyone = () => [...balls][random.int(balls.size)];
        // Toward the middle at a wall, where balls would otherwise come to share a spot.
        const drift = (ball, k) =>
          0.2 *
          (axes[k].border === 'walled'
            ? Math.sign(box[k].length / 2 - 2 - ball[AXES[k]]) * random.uniform()
            : random.uniform(-1, 1));
        for (let k = 0; k < 25; k++) birth();
        for (const action of actions) {
          if (action === 'death' || action === 'swap') anyone().remove();
          if (action === 'birth' || action === 'swap') birth();
          if (action === 'jump') Object.assign(anyone(), place());
          for (const ball of balls) {
            if (action === 'grow') ball.radius *= random.uniform(0.9, 1.3);
            if (action === 'drift') space.moveBy(ball, ...box.map((_, k) => drift(ball, k)));
          }
          for (const part of Object.values(sim.columns(Force))) part.fill(0);
          sim.step();
          const { pairs, forces } = bruteForce(balls, axes);
          expect(pairsOf(own)).toBe(pairs);
          expect([...balls].flatMap((me) => near.of(me).map(({ id }) => `${me.id}-${id}`)).join(' ')).toBe(
            pairs,
          );
          const pushed = [...balls].flatMap(({ fx, fy, fz }) => [fx, fy, fz]);
          expect(Math.max(...pushed.map((part, k) => Math.abs(part - forces[k])))).toBeLessThan(1e-10);
        }
        return sim.digest();
      });
      expect(new Set(digests).size).toBe(1);
    }),
    { numRuns: 40 },
  );
});

describe('renewal by time', () => {
  /** Two balls that start out of the lists' reach, and close in at this speed each. */
  function approach(speed, steps) {
    const reports = [];
    const own = world([open], {
      search: 'verlet-time',
      skin: 1,
      renewEvery: 4,
      onStale: (time) => reports.push(time),
    });
    const [a, b] = [0, 2.1].map((x) => own.balls.spawn({ x }));
    const seen = Array.from({ length: steps }, () => {
      const pairs = pairsOf(own);
      own.sim.step();
      a.x += speed;
      b.x -= speed;
      return pairs !== '';
    });
    return { reports: [...new Set(reports)], builds: own.near.builds, firstContact: seen.indexOf(true) };
  }

  it('is silent while nobody goes half the skin between renewals', () => {
    expect(approach(0.16, 9)).toEqual({ reports: [], builds: 3, firstContact: 4 });
  });

  it('reports when somebody does, and misses no pair', () => {
    expect(approach(0.19, 5)).toEqual({ reports: [3], builds: 2, firstContact: 3 });
  });

  it('renews for a birth or a death without a report', () => {
    const reports = [];
    const own = world([open], {
      search: 'verlet-time',
      renewEvery: 9,
      onStale: (time) => reports.push(time),
    });
    own.balls.spawn();
    expect(pairsOf(own)).toBe('');
    const second = own.balls.spawn({ x: 0.5 });
    expect(pairsOf(own)).toBe('1-2 2-1');
    second.remove();
    expect([pairsOf(own), reports]).toEqual(['', []]);
  });
});

describe('a neighbor list', () => {
  it('is not rebuilt under a visit of its pairs', () => {
    const { sim, balls, near } = world([open], { search: 'cell-list' });
    balls.spawnMany(4, { x: [0, 0.6, 1.2, 5] });
    const sizes = [];
    near.forEachPair(({ slot }) => sizes.push(near.of(sim.agentInSlot(slot)).size));
    expect([sizes, near.builds]).toEqual([[1, 2, 2, 1], 1]);
  });

  it('takes up a skin again once a crowd has calmed down', () => {
    const random = randomStream(1);
    const { balls, near, space } = world([periodic(0, 10), periodic(0, 10)], {});
    balls.spawnMany(400, { x: () => random.uniform(0, 10), y: () => random.uniform(0, 10) });
    function buildsIn(updates, stride) {
      const before = near.builds;
      for (let k = 0; k < updates; k++) {
        for (const ball of balls) space.moveBy(ball, stride * random.uniform(-1, 1));
        near.update();
      }
      return near.builds - before;
    }
    expect(buildsIn(10, 1)).toBe(10);
    buildsIn(60, 0.001);
    expect(buildsIn(20, 0.001)).toBe(0);
  });

  it('refuses to be read where agents act one after another', () => {
    const definition = model({
      setup(sim) {
        const space = sim.add(continuous(Ball, [open]));
        const near = sim.add(neighborList(space, { radius: 1 }));
        sim.schedule(system('look', () => void near.of(space.agents.spawn())));
      },
    });
    expect(() => simulate(definition, { seed: 1 }).step()).toThrow(/would be out of date/);
  });

  it.each([
    [{ search: 'octree' }, /search for neighbors/],
    [{ search: 'verlet-time' }, /needs the option renewEvery/],
    [{ renewEvery: 1 }, /no other search takes/],
    [{ search: 'cell-list', skin: 1 }, /has no skin/],
    [{ search: 'verlet-time', renewEvery: 0 }, /renewEvery/],
  ])('refuses %j', (options, message) => {
    expect(() => world([open], options)).toThrow(message);
  });
});
