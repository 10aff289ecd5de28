// The model in which generated rules on whole numbers run.
import {
  bool,
  component,
  enumOf,
  i16,
  i32,
  i8,
  model,
  param,
  ref,
  rule,
  siteRule,
  system,
  total,
  u32,
  u8,
} from 'morula';
import {
  continuous,
  grid,
  hexGrid,
  layer,
  neighborList,
  network,
  periodic,
  smallWorld,
  walled,
} from 'morula/spaces';

const Body = component('Body', {
  n: i32,
  k: u8,
  tiny: i8,
  wide: u32,
  flag: bool,
  mood: enumOf('calm', 'wild'),
  pal: ref(),
});
const Extra = component('Extra', { e: i16 });
const Other = component('Other', { worth: u8, rank: i8.default(-3) });
const State = component('State', {
  g: i32.default(-5),
  on: bool.default(true),
  season: enumOf('wild', 'wet'),
});

export const TOWNS = {
  moore: (capacity) => grid(Body, { size: [4, 4], capacity }),
  torus: (capacity) => grid(Body, { size: [4, 4], wrap: true, neighborhood: 'von-neumann', capacity }),
  hexagons: (capacity) => hexGrid(Body, { size: [4, 4], capacity }),
  network: (capacity) =>
    network(Body, { graph: smallWorld({ nodes: 16, degree: 4, rewiring: 0.3 }), capacity }),
};

function fold(h, x) {
  return (Math.imul(h, 31) + (x === undefined ? 1 : x === null ? 2 : x ^ (x / 65536))) | 0;
}

const NAMES = `town, sea, near, level, lit, soil, sum, state, params, everyone, others, rate, word, table, typed, pairs, config, worth,
  Extra, fold, random, math, step`;

/** The rule folds what it computes into `h`, and adds that to a total, so that any wrong value shows in the digest. */
export function ruleAround(body, forSites) {
  const start = forSites
    ? 'const me = town.neighbors(here, 2, { center: true }).minBy((other) => other.k); if (!me) return;'
    : 'const here = town.siteOf(me);';
  return `(${forSites ? 'here' : 'me'}, { ${NAMES} }) => {
${start}
let h = here + 1, births = 0, count = 0, seen = false, thing, chosen = me, best = null;
${body}
sum.add(fold(fold(fold(fold(fold(h, count), +seen), thing), chosen.id), best?.id));
}`;
}

export function worldWith(body, { town: shape, capacity, forSites }) {
  return model({
    params: { fixed: param.int(3_000_000_000), live: param.int(2, { live: true }) },
    setup(sim, params) {
      const town = sim.add(TOWNS[shape](capacity));
      const sea = sim.add(continuous(Body, [walled(0, 8), periodic(0, 8)]));
      const everyone = sim.agents(Body);
      const config = { inner: { gain: 2 }, names: ['calm', 'bb'], pair: [4, -5], other: { p: 70_000 } };
      const inputs = {
        town,
        sea,
        near: sim.add(neighborList(sea, { radius: 1.25 })),
        level: sim.add(layer('level', town, i32)),
        lit: sim.add(layer('lit', town, bool)),
        soil: sim.add(layer('soil', town, enumOf('dry', 'wet'))),
        sum: sim.add(total('sum')),
        state: sim.state(State),
        params,
        everyone,
        others: sim.agents(Other),
        rate: 12,
        word: 'wild',
        table: [3, 0, 6_000_000_000],
        typed: Int16Array.of(7, -8, 9),
        pairs: [
          [1, 2],
          [5, -1],
        ],
        config,
        worth: { calm: 1, wet: -40_000 },
        Extra,
        fold,
      };
      sim.schedule(
        forSites
          ? siteRule('generated', body)({ ...inputs, space: town })
          : rule('generated', [Body], { order: 'simultaneous' }, body)(inputs),
        system('between', () => {
          for (const agent of everyone) if (!town.has(agent) && !town.moveToEmpty(agent)) agent.remove();
          config.inner.gain *= 1000;
          params.live++;
        }),
      );
      sim.populate(({ random }) => {
        // A slot that is used again makes the orders of slots and of ids differ.
        const early = inputs.others.spawn();
        for (let k = 0; k < 9; k++) {
          if (k === 5) early.remove();
          const agent = everyone.spawn({
            n: random.uint32() | 0,
            wide: random.uint32(),
            tiny: random.int(-128, 128),
            k: random.int(6),
            flag: k % 3 === 0,
            x: random.int(9),
            y: random.int(8),
          });
          town.moveToEmpty(agent);
          if (capacity > 1 && k === 7) town.moveTo(agent, town.siteOf(everyone.at(0)));
          if (k % 2 === 0) agent.add(Extra, { e: k });
        }
        for (const agent of everyone) if (agent.id % 3 > 0) agent.pal = everyone.random();
      });
    },
  });
}
