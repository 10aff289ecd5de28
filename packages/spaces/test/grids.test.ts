import { component, not, rule } from 'morula';
import { discrete, grid, hexGrid } from 'morula/spaces';
import { assertCounts } from 'morula/testing';
import { describe, expect, it } from 'vitest';
import { idsOf } from '../../../test/support/models.js';
import { tally } from '../../../test/support/statistics.js';
import { Ant, hexDistance, range, withSpace } from './shapes.js';

describe('a grid', () => {
  it('numbers its sites along x first, and wraps each axis as told', () => {
    const { space } = withSpace(grid(Ant, { size: [4, 3, 2], wrap: [true, false, true] }));
    expect(space.shape).toEqual([4, 3, 2]);
    expect([space.site(1, 2, 1), space.site(-7, 2, 5)]).toEqual([21, 21]);
    expect(space.coordinates(21)).toEqual({ x: 1, y: 2, z: 1 });
    expect([-1, 0, 2, 3, 0.5].map((y) => space.contains(9, y, -9))).toEqual([
      false,
      true,
      true,
      false,
      false,
    ]);
    expect(space.distance(space.site(0, 0, 0), space.site(3, 2, 1))).toBeCloseTo(Math.sqrt(6), 14);
    const me = space.spawn(0);
    space.moveBy(me, -1, 2);
    expect(space.coordinates(me)).toEqual({ x: 3, y: 2, z: 0 });
  });

  it('refuses coordinates that are off it, or missing', () => {
    const { sim, space } = withSpace(grid(Ant, { size: [4, 3] }));
    const me = space.spawn(space.site(3, 1));
    const digest = sim.digest();
    expect(() => space.site(4, 0)).toThrow('(4, 0) is off the grid of 4 × 3');
    expect(() => space.site(1, 1, 1)).toThrow('(1, 1, 1) is off');
    expect(() => space.site(1)).toThrow('(1, undefined)');
    expect(() => space.contains([1, 1])).toThrow('one number for each of x, y');
    expect(() => space.moveTo(me, [1, 1])).toThrow('site(x, y)');
    expect(() => space.moveBy(me, 1, 0)).toThrow('Agent 1 cannot move by (1, 0) from (3, 1)');
    expect(() => space.moveBy(me, null, 1)).toThrow('(null, 1)');
    expect(sim.digest()).toBe(digest);
  });

  it.each([
    [{ size: 40 }, '40'],
    [{ size: [4, 0] }, 'is 0'],
    [{ size: [4, 2.5] }, '2.5'],
    [{ size: [2, 2, 2, 2] }, '1 to 3'],
    [{ size: [1e5, 1e5] }, '10000000000'],
    [{ size: [4, 4], wrap: [true] }, '[true]'],
    [{ size: [4, 4], torus: true }, 'torus'],
    [{ size: [4, 4], neighborhood: 'vonNeumann' }, 'von-neumann'],
    [{ size: [4, 4], capacity: -1 }, '-1'],
    [{ size: [4, 4], capacity: null }, 'null'],
  ])('refuses the options %j', (options, message) => {
    expect(() => withSpace(grid(Ant, options))).toThrow(message);
  });

  it('refuses a snapshot of another shape, and a change to its own', () => {
    const [wide, tall] = [
      [4, 3],
      [3, 4],
    ].map((size) => withSpace(grid(Ant, { size })));
    expect(() => tall.sim.restore(wide.sim.snapshot())).toThrow('its grid has 4 × 3 square sites');
    expect(() => wide.space.shape.reverse()).toThrow(TypeError);
    const [short, long] = [2, 3].map((end) => withSpace(discrete(Ant, { end, adjacent: () => [] })));
    expect(() => short.sim.restore(long.sim.snapshot())).toThrow('has 3 sites');
  });

  it('lists the agents of several sites once each', () => {
    const { space } = withSpace(grid(Ant, { size: [4] }));
    const [first] = [2, 0, 2, 1].map((site) => space.spawn(site));
    expect(idsOf(space.agentsAt([2, 3, 0, first]))).toEqual([1, 3, 2]);
  });

  it('moves to the nearest site that has room, and draws among ties', () => {
    const { space } = withSpace(grid(Ant, { size: [5, 5], wrap: true, capacity: 1 }));
    const me = space.spawn(0);
    space.spawn(1);
    const ties = [space.site(1, 1), space.site(4, 1), space.site(4, 4)];
    const picks = range(300).map(() => {
      space.moveTo(me, 0);
      space.moveToNearest(me, [1, 2, ...ties, 12]);
      return ties.indexOf(space.siteOf(me));
    });
    assertCounts(tally(picks, 3), [1 / 3, 1 / 3, 1 / 3]);
  });

  it('finds the one free site in a million, again and again', () => {
    const { space } = withSpace(grid(Ant, { size: [1000, 1000], capacity: 1 }));
    let free = 654_321;
    for (let site = 0; site < 1e6; site++) if (site !== free) space.spawn(site);
    let found = 0;
    // A search through the sites for each of these would never end.
    for (let id = 0; id < 100_000; id++) {
      const me = space.agents.at(id);
      const from = space.siteOf(me);
      if (space.moveToEmpty(me) && space.siteOf(me) === free) found++;
      free = from;
    }
    expect(found).toBe(100_000);
    space.spawn(free);
    expect(space.randomEmptySite()).toBeNull();
  });

  it('holds only its members, and lets an agent be on two grids', () => {
    const Flying = component('Flying');
    const { space, air } = withSpace(grid([Ant, not(Flying)], { size: [3] }), (_, sim) => ({
      air: sim.add(grid(Ant, { size: [5] })),
    }));
    const me = space.spawn(2);
    air.place(me, 4);
    me.add(Flying);
    expect([space.has(me), space.emptyCount, air.siteOf(me)]).toEqual([false, 3, 4]);
    expect(() => space.place(me, 0)).toThrow('agent 1 is none');
  });

  it('lets nobody move another in a simultaneous rule, nor move at all in a metric', () => {
    const shove = rule('shove', [Ant], { order: 'simultaneous' }, (me, { space }) =>
      space.moveTo(space.agents.at(-1), 0),
    );
    const { sim, space } = withSpace(grid(Ant, { size: [3] }), (own, host) => {
      host.schedule(shove({ space: own }));
      host.measure({ moved: () => own.walk(own.agents.at(0)) });
    });
    for (const site of [1, 2]) space.spawn(site);
    expect(() => sim.metrics()).toThrow('Cannot move agent 1');
    expect(() => sim.step()).toThrow('Cannot move agent 2');
  });

  it('gives a walker in a simultaneous rule the same steps, whoever else is there', () => {
    const stroll = rule(
      'stroll',
      [Ant],
      { order: 'simultaneous' },
      (me, { space }) => space.walk(me) && space.walk(me),
    );
    const [alone, amongOthers] = [1, 9].map((count) => {
      const { sim, space } = withSpace(grid(Ant, { size: [99, 99] }), (own, host) =>
        host.schedule(stroll({ space: own })),
      );
      const [me] = range(count).map(() => space.spawn(space.site(50, 50)));
      return range(10).map(() => sim.step() ?? space.siteOf(me));
    });
    expect(amongOthers).toEqual(alone);
    expect(new Set(alone).size).toBeGreaterThan(3);
  });
});

describe('a hex grid', () => {
  it.each([[[false, false]], [[true, false]], [[true, true]]])(
    'measures between centers, wrapping %j',
    (wrap) => {
      const { space } = withSpace(hexGrid(Ant, { size: [6, 5], wrap }));
      const errors = range(30).flatMap((a) =>
        range(30).map((b) => Math.abs(space.distance(a, b) - hexDistance([6, 5], wrap, a, b))),
      );
      expect(Math.max(...errors)).toBeLessThan(1e-14);
    },
  );

  it('refuses a torus that cannot tile, and a third axis', () => {
    expect(() => hexGrid(Ant, { size: [5, 4], wrap: true })).toThrow('odd width, such as 5');
    expect(() => hexGrid(Ant, { size: [4, 4, 4] })).toThrow('two axes');
  });
});

describe('an own topology', () => {
  const line = { end: 6, adjacent: (site) => [site - 1, site + 1], has: (site) => [1, 1, 1, 0, 1, 1][site] };

  it('measures in moves, or between its centers if it has any', () => {
    const { space } = withSpace(discrete(Ant, line));
    expect([space.distance(0, 2), space.distance(0, 4)]).toEqual([2, Infinity]);
    const me = space.spawn(0);
    expect([space.moveToNearest(me, [4]), space.moveToNearest(me, [4, 2, 1]), space.siteOf(me)]).toEqual([
      false,
      true,
      1,
    ]);
    const center = (site) => ({ x: 3 * site, y: 4 * site });
    expect(withSpace(discrete(Ant, { ...line, center })).space.distance(0, 4)).toBe(20);
  });

  it('leaves out the holes that its within() lists', () => {
    const within = (site, radius) => range(2 * radius + 1).map((k) => site - radius + k);
    expect(withSpace(discrete(Ant, { ...line, within })).space.neighborhood(2)).toEqual([1]);
  });

  it('is refused where it leads off its sites, even in a search without end', () => {
    const { space } = withSpace(discrete(Ant, { end: 6, adjacent: (site) => [site + 1] }));
    expect(() => space.neighborhood(0, Infinity)).toThrow('puts 6 near site 5');
    expect(() => space.distance(3, 0)).toThrow('puts 6 near site 5');
    expect(() => discrete(Ant, { end: 6 })).toThrow('adjacent');
  });
});
