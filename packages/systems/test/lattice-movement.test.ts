import { component, every, f64 } from 'morula';
import { grid, hexGrid } from 'morula/spaces';
import { Cell, crawl, divide } from 'morula/systems';
import { describe, expect, it } from 'vitest';
import { exactChances, expectChances, expectMean, flask, lattice } from './domains.js';

const crawling = (size, options) => lattice(size, (domain) => [crawl(domain)], options);

/** Squared displacements of a lone cell over runs of some ticks, each from the middle. */
function displacements({ sim, domain }, values, ticks) {
  const middle = domain.site(...domain.shape.map((length) => length >> 1));
  const cell = domain.spawn(middle, values);
  return Array.from({ length: 3000 }, () => {
    domain.moveTo(cell, middle);
    sim.run({ steps: ticks });
    return domain.distance(cell, middle) ** 2;
  });
}

describe('a lone cell', () => {
  it.each([
    [[41, 41], 0.5],
    [[41, 41, 41], 0.25],
    [[61, 61], 2.5],
  ])('on %j sites with %d tries a tick has the mean squared displacement p n', (size, tries) => {
    const setting = crawling(size, { spacing: 10, dt: 0.5 });
    const side = setting.domain.distance(0, 1);
    expectMean(displacements(setting, { motility: 20 * tries, affinity: 3 }, 8), 8 * tries * side * side);
  });

  it('moves as far with an interval of its own, and only at its turns', () => {
    const Paced = component('Paced', { interval: f64.default(4) });
    const setting = lattice([41, 41], (domain) => [every(Paced.interval, crawl(domain))], {
      members: [Cell, Paced],
    });
    expectMean(displacements(setting, { motility: 0.6 }, 8), 4.8);
    const before = setting.domain.siteOf(setting.sim.agent(1));
    setting.sim.agent(1).motility = 5;
    for (let tick = 0; tick < 3; tick++) {
      setting.sim.step();
      expect(setting.domain.siteOf(setting.sim.agent(1))).toBe(before);
    }
  });
});

describe('two cells', () => {
  it.each([
    [[5, 5], [0, 0], 40, 260],
    [[5, 5], [1, 1], 40, 260],
    [[5, 5], [1, 4], 40, 260],
    [[3, 3, 3], [2, 2], 54, 297],
  ])(
    'on %j sites with affinities %j touch as often as Boltzmann says',
    (size, affinities, touching, apart) => {
      const { sim, domain, systems } = crawling(size);
      affinities.forEach((affinity, site) => domain.spawn(site, { motility: 1, affinity }));
      sim.run({ steps: 200 });
      const blocks = Array.from({ length: 40 }, () => {
        let contacts = 0;
        for (let tick = 0; tick < 2000; tick++) contacts += (sim.step(), systems[0].contacts());
        return contacts / 2000;
      });
      const weight = touching * Math.exp(Math.sqrt(affinities[0] * affinities[1]));
      expectMean(blocks, weight / (weight + apart));
    },
  );
});

describe('a tick in a crowd', () => {
  it.each([
    [[5], [0, 1, 2, 3]],
    [
      [3, 2],
      [0, 1, 3, 4],
    ],
    [
      [2, 2, 2],
      [0, 1, 2, 4],
    ],
  ])('on %j sites has the outcomes of turns in a random order, also for enclosed cells', (size, start) => {
    const { sim, domain } = crawling(size);
    const moves = size.flatMap((_, axis) => [-1, 1].map((by) => [0, 1, 2].map((k) => (k === axis ? by : 0))));
    const targets = domain.sites().map((site) => {
      const { x, y, z } = domain.coordinates(site);
      const ends = moves.map(([dx, dy, dz]) => [x + dx, y + dy, z + dz]);
      return ends.map((end) => (domain.contains(...end) ? domain.site(...end) : site));
    });
    const chances = exactChances((pick) => {
      const sites = [...start];
      for (let left = [...sites.keys()]; left.length > 0;) {
        const cell = pick(left);
        left = left.filter((other) => other !== cell);
        const target = pick(targets[sites[cell]]);
        if (!sites.includes(target)) sites[cell] = target;
      }
      return sites.join();
    });
    const outcomes = Array.from({ length: 60_000 }, () => {
      const cells = start.map((site) => domain.spawn(site, { motility: 1 }));
      sim.step();
      const outcome = cells.map((cell) => domain.siteOf(cell)).join();
      for (const cell of cells) cell.remove();
      return outcome;
    });
    expectChances(outcomes, chances);
  });

  it('leaves dead cells and other agents in place, even in the slots of enclosed cells', () => {
    const Thing = component('Thing');
    const { sim, domain, cells } = crawling([4, 4], { members: [Thing] });
    const add = (site, values) => {
      const cell = domain.spawn(site);
      cell.add(Cell);
      return Object.assign(cell, { motility: 1, affinity: 1 }, values);
    };
    for (const site of domain.sites()) add(site);
    sim.step();
    for (const cell of cells.select(() => true)) cell.remove();
    const fixed = [domain.spawn(5), domain.spawn(6), add(9, { dead: true, motility: 1e9 })];
    for (const site of [1, 2, 4, 7]) add(site);
    sim.run({ steps: 50 });
    expect(fixed.map((agent) => domain.siteOf(agent))).toEqual([5, 6, 9]);
  });
});

it.each([[[4, 3]], [[3, 2, 4]]])('the energies on %j sites equal sums over all pairs', (size) => {
  const { domain, systems, cells } = crawling(size);
  const [movement] = systems;
  for (const site of domain.sites())
    if (site % 5 !== 1) domain.spawn(site, { affinity: site + 1, dead: site === 4 });
  const energy = (a, b, site = a) =>
    a !== b && domain.distance(site, b) === 1 && !a.dead && !b.dead ? -Math.sqrt(a.affinity * b.affinity) : 0;
  const all = [...cells];
  const sumAt = (a, site) => all.reduce((sum, b) => sum + energy(a, b, site), 0);
  for (const a of all) {
    for (const b of all) expect(movement.pairEnergy(a, b)).toBeCloseTo(energy(a, b), 12);
    expect(movement.energyOf(a)).toBeCloseTo(sumAt(a), 12);
    expect(movement.energyOf(a, 6)).toBeCloseTo(sumAt(a, 6), 12);
  }
  expect(movement.energy()).toBeCloseTo(all.reduce((sum, a) => sum + sumAt(a), 0) / 2, 10);
  expect(2 * movement.contacts()).toBe(
    all.flatMap((a) => all.filter((b) => domain.distance(a, b) === 1)).length,
  );
});

describe('bad input', () => {
  it.each([
    [{ motility: -1 }, /motility of agent 1 is -1/],
    [{ motility: NaN }, /motility of agent 1 is NaN/],
    [{ motility: 1, affinity: -2 }, /affinity of agent 1 is -2/],
    [{ motility: 1e6 }, /step of at most 0\.01,/],
    [{ divisionPending: true, displacementLimit: -1 }, /displacementLimit of agent 1 is -1/],
  ])('a cell with %j is refused by name', (values, message) => {
    const { sim, domain } = lattice([3, 3], (sites) => [crawl(sites), divide(sites)]);
    domain.spawn(4, values);
    expect(() => sim.step()).toThrow(message);
  });

  it('a cell off the grid or on a taken site is refused, and none is made', () => {
    const { domain, cells } = crawling([3, 3]);
    domain.spawn(4);
    expect(() => domain.spawn(domain.site(3, 0))).toThrow(/\(3, 0\) is off the grid/);
    expect(() => domain.spawn(9)).toThrow(/9 is no site/);
    expect(() => domain.spawn(4)).toThrow(/site 4.*agent 1 is there/);
    expect(cells.size).toBe(1);
  });

  it.each([
    ['shared sites', grid(Cell, { size: [4, 4] })],
    ['a torus', grid(Cell, { size: [4, 4], capacity: 1, wrap: [false, true] })],
    ['hexagons', hexGrid(Cell, { size: [4, 4], capacity: 1 })],
  ])('a grid with %s is no lattice', (_, part) => {
    for (const system of [crawl, divide])
      expect(() => flask((__, sim) => [system(sim.add(part))])).toThrow(/needs a lattice/);
  });
});
