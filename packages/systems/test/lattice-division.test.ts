import fc from 'fast-check';
import { component, simulate } from 'morula';
import { Cell, crawl, divide } from 'morula/systems';
import { describe, expect, it } from 'vitest';
import { exactChances, expectChances, lattice } from './domains.js';

const dividing = (size, options) => lattice(size, (domain) => [divide(domain)], options);
const occupantsOf = (domain) => domain.sites().map((site) => domain.agentsAt(site).at(0)?.id ?? 0);

function fill(domain, holes, values) {
  for (const site of domain.sites()) if (!holes.includes(site)) domain.spawn(site, values);
}

/** The sites after `start` on the line to `end`, by Bresenham's running error. */
function line(domain, start, end) {
  const [at, to] = [start, end].map((site) => Object.values(domain.coordinates(site)));
  const offset = to.map((value, axis) => value - at[axis]);
  const steps = Math.max(...offset.map(Math.abs));
  const errors = [0, 0, 0];
  return Array.from({ length: steps }, () => {
    offset.forEach((part, axis) => {
      errors[axis] += 2 * Math.abs(part);
      if (errors[axis] <= steps) return;
      at[axis] += Math.sign(part);
      errors[axis] -= 2 * steps;
    });
    return domain.site(...at);
  });
}

function nearestHoles(domain, occupants, site, limit) {
  const holes = domain.sites().filter((other) => occupants[other] === 0);
  const least = Math.min(limit, ...holes.map((hole) => domain.distance(site, hole)));
  return holes.filter((hole) => domain.distance(site, hole) < least + 1e-9);
}

function pushAlong(occupants, path, daughter) {
  const row = [daughter, ...path.map((site) => occupants[site])];
  path.forEach((site, k) => (occupants[site] = row[k]));
}

describe('a division', () => {
  it('toward (2, 1) goes by (1, 0)', () => {
    const { sim, domain } = dividing([3, 2]);
    fill(domain, [5], { displacementLimit: 3 });
    sim.agent(1).divisionPending = true;
    sim.step();
    expect(occupantsOf(domain)).toEqual([1, 6, 3, 4, 5, 2]);
  });

  it.each([[[25, 25]], [[9, 9, 9]]])(
    "in the middle of %j sites pushes along Bresenham's line to any hole",
    (size) => {
      const { sim, domain } = dividing(size);
      fill(domain, [], { displacementLimit: Infinity });
      const middle = (domain.size - 1) / 2;
      for (const hole of domain.sites().filter((site) => site !== middle)) {
        domain.agentsAt(hole).at(0).remove();
        const expected = occupantsOf(domain);
        pushAlong(expected, line(domain, middle, hole), domain.size + sim.steps + 1);
        domain.agentsAt(middle).at(0).divisionPending = true;
        sim.step();
        expect(occupantsOf(domain).join()).toBe(expected.join());
      }
    },
  );

  it.each([
    [1, [1, 0, 0], true],
    [0.9, [1, 0, 0], false],
    [1, [1, 1, 0], false],
    [Math.SQRT2, [1, 1, 0], true],
    [1.5, [1, 1, 1], false],
    [Math.sqrt(3), [1, 1, 1], true],
    [2, [0, 0, 2], true],
    [2, [2, 1, 0], false],
  ])('with the limit %d and a hole at %j: %s', (displacementLimit, hole, divides) => {
    const { sim, domain } = dividing([3, 3, 3]);
    fill(domain, [domain.site(...hole)], { displacementLimit });
    sim.agent(1).divisionPending = true;
    sim.step();
    expect([domain.emptyCount === 0, sim.agent(1).divisionPending]).toEqual([divides, !divides]);
  });

  it.each([
    [[11, 11], 25, 12],
    [[7, 7, 7], 9, 30],
  ])('on %j sites takes each hole at the squared distance %d as often', (size, square, count) => {
    const { sim, domain } = dividing(size);
    const middle = (domain.size - 1) / 2;
    const beyond = (site) => Math.round(domain.distance(site, middle) ** 2) - square;
    fill(
      domain,
      domain.sites().filter((site) => beyond(site) >= 0),
      { displacementLimit: 8 },
    );
    const nearest = domain.sites().filter((site) => beyond(site) === 0);
    expect(nearest).toHaveLength(count);
    const outcomes = Array.from({ length: 3000 }, () => {
      domain.agentsAt(middle).at(0).divisionPending = true;
      sim.step();
      const taken = nearest.find((site) => !domain.isEmpty(site));
      domain.agentsAt(taken).at(0).remove();
      return taken;
    });
    expectChances(outcomes, new Map(nearest.map((site) => [site, 1 / count])));
  });

  it('pushes dead cells, and goes round agents that are no cells', () => {
    const { sim, domain } = dividing([7], { members: [component('Thing')] });
    for (const site of [1, 2, 3, 4]) domain.spawn(site);
    for (const id of [2, 3, 4]) sim.agent(id).add(Cell, { dead: id === 3 });
    Object.assign(sim.agent(2), { divisionPending: true, displacementLimit: 3 });
    sim.step();
    expect(occupantsOf(domain)).toEqual([0, 1, 2, 5, 3, 4, 0]);
  });
});

it.each([
  [[4, 3], [3, 10, 11], { 1: 3, 3: 1, 6: 1 }],
  [[4, 3], [3, 7, 10], { 1: 4, 2: 1, 5: 3, 6: 1 }],
])(
  'divisions on %j sites with the holes %j go as if all took turns, also those that a push frees',
  (size, holes, limits) => {
    const { sim, domain, cells } = dividing(size);
    const start = domain.sites().map((site) => (holes.includes(site) ? 0 : site + 1));
    const chances = exactChances((pick) => {
      const occupants = [...start];
      for (let left = Object.keys(limits).map(Number); left.length > 0;) {
        const mother = pick(left);
        left = left.filter((other) => other !== mother);
        const site = occupants.indexOf(mother);
        const nearest = nearestHoles(domain, occupants, site, limits[mother]);
        if (nearest.length > 0) pushAlong(occupants, line(domain, site, pick(nearest)), mother);
      }
      return occupants.join();
    });
    const outcomes = Array.from({ length: 8000 }, () => {
      for (const cell of cells.select(() => true)) cell.remove();
      // The volume serves as a name that a daughter inherits.
      for (const volume of start.filter(Boolean))
        domain.spawn(volume - 1, {
          volume,
          divisionPending: volume in limits,
          displacementLimit: limits[volume] ?? 0,
        });
      sim.step();
      return domain
        .sites()
        .map((site) => domain.agentsAt(site).at(0)?.volume ?? 0)
        .join();
    });
    expectChances(outcomes, chances);
  },
);

describe.each([2, 3])('in %d dimensions', (dimensions) => {
  const limit = fc.constantFrom(0, 1, 1.5, 2, 2.5, 4, Infinity);
  const colonies = fc.record({
    size: fc.array(fc.integer({ min: 1, max: dimensions === 2 ? 14 : 6 }), {
      minLength: dimensions,
      maxLength: dimensions,
    }),
    seed: fc.nat(),
    limits: fc.array(limit, { minLength: 1, maxLength: 3 }),
    motility: fc.constantFrom(0, 0.3, 2),
    turns: fc.array(
      fc.record({
        act: fc.constantFrom('remove', 'remove', 'clear', 'move', 'save', 'restore', 'flag'),
        at: fc.nat(),
        to: fc.nat(),
      }),
      { minLength: 8, maxLength: 20 },
    ),
  });

  /** Disturbs a nearly full lattice between steps. */
  function play({ size, seed, limits, motility, turns }, step) {
    const setting = lattice(size, (sites) => [crawl(sites), divide(sites)], { seed });
    const { sim, domain, cells } = setting;
    for (const site of domain.sites())
      domain.spawn(site, {
        motility,
        affinity: site % 3,
        displacementLimit: limits[site % limits.length],
        divisionPending: true,
      });
    let saved = sim.snapshot();
    for (const { act, at, to } of turns) {
      const [cell] = domain.agentsAt(at % domain.size);
      if (act === 'remove' || act === 'move')
        domain
          .agentsAt(to % domain.size)
          .at(0)
          ?.remove();
      if (act === 'move' && cell?.exists) domain.moveTo(cell, to % domain.size);
      if (act === 'clear' && cell) for (const other of domain.neighbors(cell, 1 + (to % 5))) other.remove();
      if (act === 'flag') for (const other of cells) other.divisionPending = true;
      if (act === 'save') saved = structuredClone(sim.snapshot());
      if (act === 'restore') sim.restore(saved);
      step(setting);
    }
  }

  const check = (step) =>
    fc.assert(
      fc.property(colonies, (colony) => play(colony, step)),
      { seed: 5, numRuns: 60 },
    );

  it('each cell keeps a site to itself, and pushing loses none', () => {
    check(({ sim, domain, cells }) => {
      const before = Array.from(cells, ({ id }) => id);
      sim.step();
      const after = Array.from(cells, ({ id }) => id);
      expect(after.slice(0, before.length)).toEqual(before);
      expect(after.length - before.length).toBe(cells.count((cell) => cell.divisionCompleted) / 2);
      expect(new Set(Array.from(cells, (cell) => domain.siteOf(cell))).size).toBe(after.length);
      expect(
        occupantsOf(domain)
          .filter(Boolean)
          .toSorted((a, b) => a - b),
      ).toEqual(after);
      expect(domain.emptyCount).toBe(domain.size - after.length);
    });
  });

  it('a cell with room in reach divides', () => {
    check(({ sim, domain, cells }) => {
      sim.runStage('crawl');
      const before = new Map(Array.from(cells, (cell) => [cell, domain.siteOf(cell)]));
      sim.runStage('divide');
      const occupants = occupantsOf(domain);
      // One that was pushed after its turn may have come near a hole.
      const waiting = [...cells].filter(
        (cell) => cell.divisionPending && before.get(cell) === domain.siteOf(cell),
      );
      const missed = waiting.filter(
        (cell) => nearestHoles(domain, occupants, domain.siteOf(cell), cell.displacementLimit).length > 0,
      );
      expect(missed.map(({ id }) => id)).toEqual([]);
    });
  });

  it('a step goes as in a new simulation, which remembers no search for room', () => {
    check(({ sim, definition }) => {
      const fresh = simulate(definition, { from: sim.snapshot(), threads: 1 });
      fresh.step();
      sim.step();
      expect(sim.digest()).toBe(fresh.digest());
    });
  });
});
