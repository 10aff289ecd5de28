// The model in which generated rules run: one of everything that a rule can touch.
import { observe, onAdd, onRemove } from 'bitecs';
import {
  bool,
  component,
  data,
  enumOf,
  f32,
  f64,
  i16,
  i32,
  i53,
  i8,
  model,
  not,
  param,
  randomStream,
  ref,
  rule,
  siteRule,
  system,
  total,
  u32,
  u8,
  vec,
} from 'morula';
import {
  continuous,
  discrete,
  field,
  grid,
  hexGrid,
  layer,
  network,
  open,
  periodic,
  smallWorld,
  voronoi,
  walled,
} from 'morula/spaces';

const Body = component('Body', {
  a: f64,
  b: f32,
  n: i32,
  k: u8,
  big: i53,
  tiny: i8,
  wide: u32,
  flag: bool,
  mood: enumOf('calm', 'wild', 'number'),
  v: vec(2),
  pal: ref(),
});
const Bag = component('Bag', { bag: data({ n: 0, list: [1] }) });
const Extra = component('Extra', { e: f64 });
const Rival = component('Rival', { e: i16 });
const Tag = component('Tag', {});
const State = component('State', { g: f64.default(1.5), on: bool.default(true), hooked: f64 });

const SITES = 16;
const ring = { end: SITES, adjacent: (site: number) => [(site + 1) % SITES, (site + SITES - 1) % SITES] };
const points = Array.from({ length: SITES }, (_, k) => [(k * 7.3) % 10, (k * k * 1.7 + k) % 10] as const);

export const TOWNS = {
  moore: (capacity: number) => grid(Body, { size: [4, 4], capacity }),
  torus: (capacity: number) =>
    grid(Body, { size: [4, 4], wrap: true, neighborhood: 'von-neumann', capacity }),
  hexagons: (capacity: number) => hexGrid(Body, { size: [4, 4], capacity }),
  network: (capacity: number) =>
    network(Body, { graph: smallWorld({ nodes: SITES, degree: 4, rewiring: 0.3 }), capacity }),
  mesh: (capacity: number) => voronoi(Body, { points, capacity }),
  ring: (capacity: number) => discrete(Body, ring, { capacity }),
};

export const SEAS = {
  line: [periodic(0, 8)],
  box: [walled(0, 8), periodic(0, 8)],
  cube: [periodic(0, 8), open, walled(0, 8)],
};

export interface Setting {
  readonly town: keyof typeof TOWNS;
  readonly sea: keyof typeof SEAS;
  readonly capacity: number;
  readonly order: 'birth' | 'random' | 'key' | 'simultaneous' | 'index';
  readonly forSites: boolean;
  /** What else hears of births and deaths, and changes agents then. */
  readonly listener: 'nobody' | 'hook' | 'stream' | 'bitecs';
  /** Whether agents have plain data, without which a clone takes a shorter way. */
  readonly bags: boolean;
}

/** Tells apart types, -0 and NaN, and the last bits of a number. */
function fold(h: number, x: unknown): number {
  let code = x === undefined ? 1 : x === null ? 2 : x === true ? 3 : 4;
  if (typeof x === 'number') {
    code =
      x === 0
        ? 1 / x < 0
          ? 5
          : 6
        : x > 1e308
          ? 7
          : x < -1e308
            ? 8
            : 9 + ((x | 0) ^ (x * 65536) ^ (x * 2e15));
  } else if (typeof x === 'string')
    code = 10 + 64 * x.length + (x < 'a' ? 1 : 0) + (x < 'n' ? 2 : 0) + 4 * (+x | 0);
  return (Math.imul(h, 31) + code) | 0;
}

/** These capture nothing, so the compiler writes them out. */
const PURE = {
  fold,
  weight: ({ k, a }) => (a > 0 ? k + 0.1 : k),
  blend(x: number, y = x * 2) {
    if (x > y) return x - y;
    for (let k = 0; k < 2; k++) y += x;
    return y;
  },
  either: (first: boolean, a: unknown, b: unknown) => (first ? a : b),
  root: Math.sqrt,
};

/** These all capture something, so they are called as they are. */
function capturing({ table, config, others, town }) {
  let calls = 0;
  return {
    same: (value: unknown) => (calls++, value),
    counted: (x: number) => x + calls++,
    peek: (agent) => agent.a + calls,
    poke: (agent, value: number) => (agent.a = value + calls),
    cull: (agent, spared) => calls++ % 2 === 0 && agent?.exists && agent !== spared && agent.remove(),
    retune(k: number) {
      config.inner = { gain: k + calls++ };
      config.twice = k === 1 ? Math.abs : Math.sign;
      table[k] = calls;
    },
    grow: () => town.addSite && town.end < 60 && town.connect(town.addSite(), 0),
    flood() {
      others.spawnMany(others.size < 300 ? 50 : 1);
      return others.size;
    },
  };
}

const others = (sim) => sim.agents(Rival);

function listen(sim, { listener }: Setting, everyone, state): void {
  if (listener === 'hook') {
    everyone.onRemove((agent) => {
      state.hooked += agent.id;
      if (agent.pal && agent.id % 2 === 0) agent.pal.remove();
    });
  } else if (listener === 'stream') {
    sim.births$.subscribe(({ id }) => (state.hooked += id));
    sim.deaths$.subscribe(({ id }) => (state.hooked -= id / 2));
  } else if (listener === 'bitecs') {
    observe(sim.world, onAdd(Tag), () => state.g++);
    observe(sim.world, onRemove(Extra), () => others(sim).spawn());
  }
}

export function worldWith(body: (...args: never[]) => void, setting: Setting) {
  const { order, capacity, forSites } = setting;
  return model({
    params: { fixed: param.number(0.25), live: param.number(2, { live: true }) },
    dt: 0.5,
    setup(sim, params) {
      const town = sim.add(TOWNS[setting.town](capacity));
      const sea = sim.add(continuous(Body, SEAS[setting.sea]));
      const everyone = sim.agents(Body);
      const state = sim.state(State);
      const table = [3, -0, 1.5];
      const config = { inner: { gain: 2 }, names: ['a', 'bb'], pair: [4, 5], twice: Math.abs };
      const inputs = {
        ...PURE,
        ...capturing({ table, config, others: others(sim), town }),
        town,
        sea,
        heat: sim.add(layer('heat', town, f64.default(0.5))),
        level: sim.add(layer('level', town, u8)),
        lit: sim.add(layer('lit', town, bool)),
        soil: sim.add(layer('soil', town, enumOf('dry', 'wet'))),
        air: sim.add(field('air', { shape: [4, 4], voxelSize: 2, initial: (index) => index })),
        sum: sim.add(total('sum')),
        state,
        params,
        everyone,
        others: others(sim),
        rate: 0.3,
        word: 'wild',
        table,
        typed: Int16Array.of(7, -8, 9),
        pairs: [
          [1, 2],
          [0.5, -1],
        ],
        config,
        stream: randomStream(5),
        crowded: capacity < Infinity,
        Body,
        Extra,
        Rival,
        Tag,
        untagged: not(Tag),
      };
      const generated = forSites
        ? siteRule('generated', { order }, body)({ ...inputs, space: town })
        : rule('generated', [Body], { order: order === 'key' ? (me) => me.k : order }, body)(inputs);
      sim.schedule(
        generated,
        system('between', () => {
          for (const agent of everyone) if (!town.has(agent) && !town.moveToEmpty(agent)) agent.remove();
          config.inner.gain += 1;
        }),
      );
      sim.populate(({ random }) => {
        listen(sim, setting, everyone, state);
        // A slot that is used again makes the orders of slots and of ids differ.
        others(sim).spawn();
        for (let k = 0; k < 8; k++) {
          const agent = everyone.spawn({
            a: random.normal(),
            b: k / 3,
            k: random.int(6),
            flag: k % 3 === 0,
            v: [k, -0],
          });
          town.moveToEmpty(agent);
          if (capacity > 1 && k === 7) town.moveTo(agent, town.siteOf(everyone.at(0)));
          agent.x = random.uniform(0, 8);
          if (sea.dimensions > 1) agent.y = random.int(8);
          if (k % 2 === 0) agent.add(Extra, { e: k });
          if (setting.bags) agent.add(Bag);
        }
        for (const agent of everyone) if (agent.id % 3 > 0) agent.pal = everyone.random();
        others(sim).at(0).remove();
      });
    },
  });
}
