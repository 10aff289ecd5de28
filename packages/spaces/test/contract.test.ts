import fc from 'fast-check';
import { InputError, rule } from 'morula';
import { describe, expect, it } from 'vitest';
import { idsOf, thrownBy } from '../../../test/support/models.js';
import { expectCounts } from '../../../test/support/statistics.js';
import { Ant, movesBetween, range, SHAPES, within, withSpace } from './shapes.js';

const CAPACITIES = [0, 1, 3, (site) => site % 3, undefined];
const ACTIONS = (
  'spawn spawn spawn spawnOff place moveTo moveTo swap takeOff clone divide split remove drop add ' +
  'moveToEmpty walk moveToRandom save restore'
).split(' ');
const index = fc.noBias(fc.nat(999));
const scripts = fc.array(fc.tuple(fc.noBias(fc.constantFrom(...ACTIONS)), index, index), {
  minLength: 40,
  maxLength: 60,
});

function expectUniform(draw, outcomes) {
  const sample = range(60 * outcomes.length).map(draw);
  const counts = outcomes.map((outcome) => sample.filter((drawn) => drawn === outcome).length);
  expect(counts.reduce((sum, count) => sum + count)).toBe(sample.length);
  expectCounts(
    counts,
    outcomes.map(() => 1 / outcomes.length),
  );
}

/** Plays a script on a space and on a plain model of it, and compares them after each action. */
function play({ make, sites, touch }, capacity, script) {
  const { sim, space } = withSpace(make({ capacity }));
  /** `placed` holds pairs of an id and a site, in order of arrival. */
  let plain = { living: [], members: [], placed: [] };
  let saved;
  const siteOf = (id) => plain.placed.find(([other]) => other === id)?.[1];
  const idsAt = (site) => plain.placed.filter(([, other]) => other === site).map(([id]) => id);
  const hasRoom = (site) =>
    idsAt(site).length < (typeof capacity === 'function' ? capacity(site) : (capacity ?? Infinity));
  const lift = (id) => (plain.placed = plain.placed.filter(([other]) => other !== id));
  const put = (id, site) => siteOf(id) === site || lift(id).push([id, site]);
  const leave = (id) => (plain.members = lift(id) && plain.members.filter((other) => other !== id));
  const die = (id) => (plain.living = leave(id) && plain.living.filter((other) => other !== id));
  function born({ id }, site, member = true) {
    plain.living.push(id);
    if (member) plain.members.push(id);
    if (site !== undefined) put(id, site);
  }
  function expectOnlyIf(allowed, act, follow) {
    if (allowed) return follow(act());
    const digest = sim.digest();
    expect(act).toThrow(InputError);
    expect(sim.digest()).toBe(digest);
  }

  for (const [action, first, second] of script) {
    const [id, otherId] = [first, second].map((k) => plain.living[k % plain.living.length]);
    const me = id && sim.agent(id);
    // Half of the moves aim at three sites, so that those fill up.
    const site = sites[(second >> 1) % (second % 2 ? 3 : sites.length)];
    const [home, member] = [siteOf(id), plain.members.includes(id)];
    const isOn = home !== undefined;
    const inherit = (child) => born(child, capacity === undefined ? home : undefined, member);
    const expectAmong = (choices) => (moved) => {
      expect(moved).toBe(choices.length > 0);
      if (!moved) return;
      expect(choices).toContain(space.siteOf(me));
      put(id, space.siteOf(me));
    };
    const some = [site, sites[first % sites.length]];
    const actions = {
      spawn: () =>
        expectOnlyIf(
          hasRoom(site),
          () => space.spawn(site),
          (agent) => born(agent, site),
        ),
      spawnOff: () => born(space.agents.spawn(), undefined),
      place: () =>
        expectOnlyIf(
          member && !isOn && hasRoom(site),
          () => space.place(me, site),
          () => put(id, site),
        ),
      moveTo: () =>
        expectOnlyIf(
          isOn && (home === site || hasRoom(site)),
          () => space.moveTo(me, site),
          () => put(id, site),
        ),
      takeOff: () =>
        expectOnlyIf(
          isOn,
          () => space.takeOff(me),
          () => lift(id),
        ),
      swap(there = siteOf(otherId)) {
        expectOnlyIf(
          isOn && there !== undefined,
          () => space.swap(me, sim.agent(otherId)),
          () => [put(otherId, home), put(id, there)],
        );
      },
      clone: () => inherit(me.clone()),
      divide: () => inherit(me.divide()[1]),
      split: () => [me.divide([{}, {}], { keepId: false }).map(inherit), die(id)],
      remove: () => [me.remove(), die(id)],
      drop: () => [me.drop(Ant), leave(id)],
      add: () => [me.add(Ant), member || plain.members.push(id)],
      moveToEmpty: () =>
        expectOnlyIf(
          member,
          () => space.moveToEmpty(me),
          expectAmong(sites.filter((to) => idsAt(to).length === 0 && hasRoom(to))),
        ),
      walk: () =>
        expectOnlyIf(
          isOn,
          () => space.walk(me),
          expectAmong(sites.filter((to) => isOn && touch(home, to) && hasRoom(to))),
        ),
      moveToRandom: () =>
        expectOnlyIf(
          member,
          () => space.moveToRandom(me, some),
          expectAmong(some.filter((to) => to === home || hasRoom(to))),
        ),
      save: () => (saved = { snapshot: sim.snapshot(), plain: structuredClone(plain), digest: sim.digest() }),
      restore() {
        if (!saved) return;
        sim.restore(saved.snapshot);
        plain = structuredClone(saved.plain);
        expect(sim.digest()).toBe(saved.digest);
      },
    };
    if (me || action.startsWith('spawn') || action === 'restore') actions[action]();

    const empties = sites.filter((each) => idsAt(each).length === 0);
    const seen = [
      sites.map((each) => [idsOf(space.agentsAt(each)), space.countAt(each), space.hasRoom(each)]),
      Array.from(sim.agents(), (agent) => [agent.id, space.has(agent) && space.siteOf(agent)]),
      space.selectSites({ empty: true }),
      space.emptyCount,
      idsOf(space.neighbors(site)),
    ];
    const due = [
      sites.map((each) => [idsAt(each), idsAt(each).length, hasRoom(each)]),
      plain.living.map((each) => [each, siteOf(each) ?? false]),
      empties,
      empties.length,
      sites.filter((each) => touch(site, each)).flatMap(idsAt),
    ];
    expect(JSON.stringify(seen), `after ${action}`).toBe(JSON.stringify(due));
  }
}

describe.each(SHAPES)('%s', (_, shape) => {
  const { make, sites, touch } = shape;
  const moves = movesBetween(sites, touch);

  it('has its sites and no others, and adjacency is mutual', () => {
    const { space } = withSpace(make({}));
    expect(space.sites()).toEqual(sites);
    expect(space.size).toBe(sites.length);
    const tried = [-1, 0.5, NaN, '1', null, ...range(space.end + 2)];
    expect(tried.filter((site) => space.isSite(site))).toEqual(sites);
    expect(
      sites.flatMap((a) => space.neighborhood(a).filter((b) => !space.neighborhood(b).includes(a))),
    ).toEqual([]);
  });

  it.each([1, undefined])('finds what brute force does at any radius, with capacity %s', (capacity) => {
    const { space } = withSpace(make({ capacity }));
    const agents = sites.map((site, k) => range(k % (capacity ? 2 : 3)).map(() => space.spawn(site)));
    const idsAt = (site) => idsOf(agents[sites.indexOf(site)]);
    for (const radius of [...range(10), 40, Infinity, 1]) {
      for (const center of [false, true]) {
        const near = sites.map((site) => within(sites, moves, site, radius, center));
        const seen = sites.map((site, k) => [
          space.neighborhood(site, radius, { center }),
          idsOf(space.neighbors(site, radius, { center })),
          agents[k].map((me) => idsOf(space.neighbors(me, radius, { center }))),
        ]);
        const due = near.map((list, k) => [
          list,
          list.flatMap(idsAt),
          agents[k].map((me) => list.flatMap(idsAt).filter((id) => id !== me.id)),
        ]);
        expect(JSON.stringify(seen), `radius ${radius}`).toBe(JSON.stringify(due));
      }
    }
  });

  it.each(CAPACITIES)('agrees with a plain model after any actions, with capacity %s', (capacity) => {
    fc.assert(
      fc.property(scripts, (script) => play(shape, capacity, script)),
      { numRuns: 4 },
    );
  });

  it('draws sites, empty sites and steps uniformly', () => {
    const { space } = withSpace(make({ capacity: (site) => (site === sites[0] ? 0 : 1) }));
    const home = sites.findLast((site) => within(sites, moves, site, 2).length > 3);
    const me = space.spawn(home);
    const blocker = space.spawn(within(sites, moves, home, 2).at(-1));
    const empties = sites.filter((site) => site !== home && site !== space.siteOf(blocker));
    const free = empties.filter((site) => site !== sites[0]);
    const landing = (move) => () => {
      move();
      const site = space.siteOf(me);
      space.moveTo(me, home);
      return site;
    };
    expectUniform(() => space.randomSite(), sites);
    expectUniform(() => space.randomEmptySite(), empties);
    expectUniform(
      landing(() => space.moveToEmpty(me)),
      free,
    );
    expectUniform(
      landing(() => space.moveToRandom(me, sites)),
      [...free, home],
    );
    expectUniform(
      landing(() => space.walk(me, 2)),
      free.filter((site) => moves[home][site] <= 2),
    );

    const open = withSpace(make({})).space;
    const step = (walker) => open.walk(walker, 2) && open.siteOf(walker);
    expectUniform(() => step(open.spawn(home)), within(sites, moves, home, 2));
  });

  it('answers when it is full, and changes nothing', () => {
    const { sim, space } = withSpace(make({ capacity: 1 }));
    const [me] = sites.map((site) => space.spawn(site));
    const digest = sim.digest();
    expect(space.randomEmptySite()).toBeNull();
    const others = sites.slice(1);
    const moved = [
      space.moveToEmpty(me),
      space.walk(me),
      space.moveToRandom(me, others),
      space.moveToNearest(me, others),
    ];
    expect(moved).toEqual([false, false, false, false]);
    expect(sim.digest()).toBe(digest);
  });

  it('names the agent or the value in a refusal, and changes nothing', () => {
    const { sim, space } = withSpace(make({ capacity: 1 }));
    const [me, other, dead] = sites.slice(0, 3).map((site) => space.spawn(site));
    dead.remove();
    const digest = sim.digest();
    expect(() => space.moveTo(me, sites[1])).toThrow(/Agent 1 .* agent 2 is there/);
    for (const site of [-1, 0.5, NaN, space.end, undefined]) {
      const calls = [
        () => space.moveTo(me, site),
        () => space.spawn(site),
        () => space.moveToRandom(me, [sites[2], site]),
        () => space.moveToNearest(me, [sites[2], site]),
        () => space.neighborhood(site),
        () => space.agentsAt([sites[0], site]),
        () => space.isEmpty(site),
      ];
      for (const call of calls) expect(call).toThrow(`${site} is no site`);
    }
    for (const radius of [-1, 1.5, NaN, '1']) expect(() => space.walk(me, radius)).toThrow(`${radius}`);
    expect(() => space.neighbors(me, 1, { centre: true })).toThrow("'center'");
    expect(() => space.spawn(sites[2], { load: 256 })).toThrow('256');
    expect(() => space.swap(other, dead)).toThrow('Agent 3 has been removed');
    expect(sim.digest()).toBe(digest);
  });

  it('goes on alike from a snapshot, in a fork and after a reset', () => {
    const live = rule('live', [Ant], { order: 'random' }, (me, { space, random }) => {
      me.load = space.neighbors(me).random()?.id % 256 || 0;
      if (random.chance(0.5)) space.moveToEmpty(me);
      else space.walk(me);
      if (space.hasRoom(space.siteOf(me)) && random.chance(0.3)) space.place(me.clone(), space.siteOf(me));
      if (space.agents.size > 6) me.remove();
    });
    const { sim } = withSpace(make({ capacity: 2 }), (space, own) => {
      own.schedule(live({ space }));
      own.populate(() => sites.slice(0, 5).forEach((site) => space.spawn(site)));
    });
    const digestAfter = (run, steps) => run.run({ steps }) && run.digest();
    const early = digestAfter(sim, 5);
    const [snapshot, fork] = [sim.snapshot(), sim.fork()];
    const late = digestAfter(sim, 10);
    expect(digestAfter(fork, 10)).toBe(late);
    sim.restore(snapshot);
    expect(digestAfter(sim, 10)).toBe(late);
    sim.reset();
    expect(digestAfter(sim, 5)).toBe(early);
  });

  it('shows a move in a simultaneous rule only to the mover, and applies moves and births at the end', () => {
    const seen = [];
    const shift = rule('shift', [Ant], { order: 'simultaneous' }, (me, { space }) => {
      const home = space.siteOf(me);
      me.clone({ load: 1 });
      space.moveTo(me, sites[me.id]);
      me.clone({ load: 2 });
      space.spawn(sites[5], { load: 3 });
      if (me.id === 2) me.remove();
      seen.push([space.siteOf(me), space.siteOf(space.agents.at(me.id % 3)), space.countAt(home)]);
    });
    const { sim, space } = withSpace(make({}), (own, host) => host.schedule(shift({ space: own })));
    for (const site of sites.slice(0, 3)) space.spawn(site);
    sim.step();
    expect(seen).toEqual([
      [sites[1], sites[1], 1],
      [sites[2], sites[2], 1],
      [sites[3], sites[0], 1],
    ]);
    const contents = sites
      .slice(0, 6)
      .map((site) => Array.from(space.agentsAt(site), ({ id, load }) => `${id}:${load}`).join(' '));
    expect(contents).toEqual(['4:1', '1:0 5:2 7:1', '8:2 10:1', '3:0 11:2', '', '6:3 9:3 12:3']);
  });

  it('refuses a move in a simultaneous rule if it has a capacity', () => {
    const stroll = rule('stroll', [Ant], { order: 'simultaneous' }, (me, { space }) => space.walk(me));
    const { sim, space } = withSpace(make({ capacity: 2 }), (own, host) =>
      host.schedule(stroll({ space: own })),
    );
    space.spawn(sites[0]);
    expect(thrownBy(() => sim.step()).message).toMatch(/with a capacity/);
  });
});
