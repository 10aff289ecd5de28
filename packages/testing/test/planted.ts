// Models with a realistic bug each. `make(false)` gives the mended form.
import { component, f64, i32, invariant, law, model, param, ref, rule, system, u32 } from 'morula';
import { continuous, field, grid, noOverlap, open, periodic, Position } from 'morula/spaces';

const Trader = component('Trader', { wealth: u32.default(5) });
const Cell = component('Cell', { mass: f64.default(1), age: f64 });
const Bird = component('Bird', { vx: f64 });
const Dancer = component('Dancer', { partner: ref() });
const Counter = component('Counter', { count: i32 });
const Tally = component('Tally', { issued: i32 });

/** Innocent systems around the guilty one. */
const age = (name) => rule(name, [Cell], (me, { dt }) => (me.age += dt))();

const onRing = (systemsOf, assertionsOf, axis = periodic(0, 10)) =>
  model({
    params: { birds: param.int(50, { min: 0 }), vision: param.number(1, { min: 0, max: 3 }) },
    steps: 20,
    setup(sim, p) {
      const sky = sim.add(continuous([Bird, Cell], [axis]));
      sim.schedule(age('before'), ...systemsOf(sky, p), age('after'));
      sim.populate(({ random }) =>
        sky.agents.spawnMany(p.birds, { x: () => random.uniform(0, 10), vx: () => random.normal() }),
      );
      sim.assert(...assertionsOf(sky));
    },
  });

const counting = (makeSystem) =>
  model({
    setup(sim) {
      sim.schedule(age('before'), makeSystem(sim), age('after'));
      sim.populate(() => sim.agents(Counter, Cell).spawnMany(30));
    },
  });

let ticketsIssued = 0;

export const PLANTED = [
  {
    bug: 'wealth leaks in a trade, among a fixed crowd',
    system: 'trade',
    law: 'wealth is conserved',
    make: (buggy) =>
      model({
        steps: 50,
        setup(sim) {
          const market = sim.add(grid([Trader, Cell], { size: [12, 12] }));
          const trade = rule('trade', [Trader], { order: 'random' }, (me) => {
            const other = market.neighbors(me).random();
            if (!other) return;
            const half = me.wealth / 2;
            other.wealth += Math.floor(half);
            me.wealth = buggy ? Math.floor(half) : Math.ceil(half);
          });
          sim.schedule(rule('walk', [Trader], (me) => market.walk(me))(), trade(), age('age'));
          sim.populate(() => Array.from({ length: 100 }, () => market.spawn(market.randomSite())));
          sim.assert(invariant.conserved(Trader.wealth));
        },
      }),
  },
  {
    bug: 'division doubles the mass',
    system: 'divide',
    law: 'mass is conserved',
    make: (buggy) =>
      model({
        params: { founders: param.int(20, { min: 1 }), cycle: param.number(24, { min: 16 }) },
        setup(sim, p) {
          const divide = rule('divide', [Cell], (me) => {
            if (me.age >= p.cycle)
              me.divide([
                { mass: me.mass / 2, age: 0 },
                { mass: buggy ? me.mass : me.mass / 2, age: 0 },
              ]);
          });
          sim.schedule(age('age'), divide());
          sim.populate(() => sim.agents(Cell).spawnMany(p.founders));
          sim.assert(invariant.conserved(Cell.mass));
        },
      }),
  },
  {
    bug: 'a difference of positions misses the wrap',
    system: 'cohere',
    law: 'translation changes nothing',
    make: (buggy) =>
      onRing(
        (sky, p) => [
          rule('cohere', [Bird, Position], { order: 'simultaneous' }, (me) => {
            for (const other of sky.neighbors(me, p.vision))
              me.vx += 0.1 * (buggy ? other.x - me.x : sky.offset(me, other).dx);
          })(),
        ],
        () => [law.translation()],
      ),
  },
  {
    bug: 'an average sees neighbors that have already changed',
    system: 'align',
    law: 'the order of agents changes nothing',
    make: (buggy) =>
      onRing(
        (sky, p) => [
          rule('align', [Bird, Position], { order: buggy ? 'birth' : 'simultaneous' }, (me) => {
            const flock = sky.neighbors(me, p.vision);
            me.vx = (me.vx + flock.sum((other) => other.vx)) / (1 + flock.size);
          })(),
        ],
        () => [law.anyOrder()],
      ),
  },
  {
    bug: 'a mean divides by zero with no neighbors',
    system: 'match',
    law: 'every field is finite',
    make: (buggy) =>
      onRing(
        (sky, p) => [
          rule('match', [Bird, Position], (me) => {
            const flock = sky.neighbors(me, p.vision);
            if (buggy || flock.size > 0) me.vx = flock.sum((other) => other.vx) / flock.size;
          })(),
        ],
        () => [invariant.finite()],
      ),
  },
  {
    bug: 'rounding down makes a drift to one side',
    system: 'fly',
    law: 'reflection changes nothing',
    make: (buggy) =>
      onRing(
        (sky) => [
          rule('fly', [Bird, Position], (me) =>
            sky.moveBy(me, buggy ? Math.floor(me.vx) : Math.trunc(me.vx)),
          )(),
        ],
        () => [law.reflection({ flips: [Bird.vx] })],
        open,
      ),
  },
  {
    bug: 'a rate lacks its dt',
    system: 'drag',
    law: 'halving dt converges',
    make: (buggy) =>
      onRing(
        () => [rule('drag', [Bird], (me, { dt }) => (me.vx -= 0.1 * me.vx * (buggy ? 1 : dt)))()],
        () => [law.convergence([Bird.vx])],
      ),
  },
  {
    bug: 'bins of its own miss the next bin',
    system: 'crowd',
    law: 'another bin size changes nothing',
    make: (buggy) =>
      model({
        params: { bin: param.number(1, { min: 1, max: 3 }) },
        setup(sim, { bin }) {
          const { agents } = sim.add(continuous(Counter, [open]));
          const crowd = rule('crowd', [Counter, Position], (me) => {
            const isNear = (other) =>
              Math.abs(Math.floor(other.x / bin) - Math.floor(me.x / bin)) <= (buggy ? 0 : 1);
            me.count = agents.count((other) => isNear(other) && Math.abs(other.x - me.x) < 1);
          });
          sim.schedule(crowd());
          sim.populate(({ random }) => agents.spawnMany(12, { x: () => random.uniform(0, 8) }));
          sim.assert(law.anyBinSize({ param: 'bin' }));
        },
      }),
  },
  {
    bug: 'Math.random decides a rare event',
    system: 'mutate',
    law: 'the same seed replays',
    problem: /Math\.random/,
    make: (buggy) =>
      counting(() =>
        rule(
          'mutate',
          [Counter],
          (me, { random }) => (buggy ? Math.random() : random.uniform()) < 1e-6 && me.count++,
        )(),
      ),
  },
  {
    bug: 'the wall clock stands in for time',
    system: 'stamp',
    law: 'the same seed replays',
    problem: /wall clock is read in 'stamp'/,
    make: (buggy) =>
      counting(() =>
        rule(
          'stamp',
          [Counter],
          (me, { time }) => (me.count = Math.floor(buggy ? Date.now() / 3_600_000 : time)),
        )(),
      ),
  },
  {
    bug: 'a counter lies in the module',
    system: 'issue',
    law: 'the same seed replays',
    problem: /outside the simulation/,
    make: (buggy) =>
      counting((sim) => {
        const tally = sim.state(Tally);
        return rule('issue', [Counter], (me) => (me.count = buggy ? ticketsIssued++ : tally.issued++))();
      }),
  },
  {
    bug: "a counter lies in setup's closure",
    system: 'issue',
    law: 'a restored run equals an unbroken one',
    problem: /outside the simulation/,
    make: (buggy) =>
      counting((sim) => {
        const tally = buggy ? { issued: 0 } : sim.state(Tally);
        return rule('issue', [Counter], (me) => (me.count = tally.issued++))();
      }),
  },
  {
    bug: 'a death leaves a partner pointing at nobody',
    system: 'leave',
    law: 'partner is a valid reference',
    make: (buggy) =>
      model({
        setup(sim) {
          const dancers = sim.agents(Dancer);
          const pair = rule('pair', [Dancer], (me) => {
            const other = me.partner ? null : dancers.select((each) => each !== me && !each.partner).random();
            if (other) [me.partner, other.partner] = [other, me];
          });
          const leave = rule('leave', [Dancer], (me, { random }) => {
            if (!random.chance(0.05)) return;
            if (me.partner && !buggy) me.partner.partner = null;
            me.remove();
          });
          sim.schedule(pair(), leave());
          sim.populate(() => dancers.spawnMany(25));
          sim.assert(invariant.references(Dancer.partner, { mutual: true }));
        },
      }),
  },
  {
    bug: 'a step forgets to look whether the site is taken',
    system: 'hop',
    law: 'no two agents overlap',
    make: (buggy) =>
      model({
        params: { size: param.int(30, { min: 2 }), density: param.fraction(0.2) },
        setup(sim, { size, density }) {
          const town = sim.add(grid(Cell, { size: [size, size], wrap: true }));
          const hop = rule('hop', [Cell], (me, { random }) => {
            const site = random.choice(town.neighborhood(me));
            if (buggy || town.isEmpty(site)) town.moveTo(me, site);
          });
          sim.schedule(age('age'), hop());
          sim.populate(({ random }) =>
            town.sites().forEach((site) => random.chance(density) && town.spawn(site)),
          );
          sim.assert(noOverlap(town));
        },
      }),
  },
  {
    bug: 'cells that share a voxel take more than is there',
    system: 'eat',
    law: 'food is at least 0',
    make: (buggy) =>
      model({
        setup(sim) {
          const { agents } = sim.add(continuous(Cell, [periodic(0, 10)]));
          const food = sim.add(field('food', { shape: [10], initial: 1 }));
          const eat = rule('eat', [Cell, Position], { order: buggy ? 'simultaneous' : 'birth' }, (me) =>
            food.add(me, -0.6 * food.at(me)),
          );
          sim.schedule(
            system('regrow', () => food.fill(1)),
            eat(),
          );
          sim.populate(({ random }) => agents.spawnMany(20, { x: () => random.uniform(0, 10) }));
          sim.assert(invariant.bounded(food, { min: 0 }));
        },
      }),
  },
];
