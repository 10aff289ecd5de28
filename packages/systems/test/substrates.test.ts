import { component, every, f64, model, not, rule, simulate, u8 } from 'morula';
import { hexGrid } from 'morula/spaces';
import {
  Cell,
  culture,
  decay,
  diffuse,
  divide,
  Division,
  flux,
  grow,
  removeDead,
  substrate,
  supply,
} from 'morula/systems';
import { drawPicture } from 'morula/view';
import { describe, expect, it } from 'vitest';
import { dish, Inside } from './substrates-support.js';
import { largestGap } from './tissue.js';

const inside = Inside.level;
const Resting = component('Resting');
const Own = component('Own', { own: f64, count: u8 });
/** Each has a volume of 10 around a cell. */
const DOMAINS = [
  ['in culture', {}],
  ['in 2D', { size: [3, 2], spacing: Math.cbrt(10) }],
  ['in 3D', { size: [2, 2, 2], spacing: Math.cbrt(10) }],
];

describe.each(DOMAINS)('a flux %s', (_, where) => {
  const withFlux = (options, more = {}, others = () => []) =>
    dish((parts) => [flux(parts.field, { inside, ...options }), ...others(parts)], { ...where, ...more });

  it.each([0.3, Own.own])('gives the figures of a backward Euler step', (passive) => {
    const { sim, field, spawn } = withFlux(
      { passive, uptake: 0.5, release: 0.1 },
      { initial: 1, dt: 4, components: [Own] },
    );
    const cell = spawn({ volume: 2, level: 0.2, own: 0.3 });
    sim.step();
    expect(cell.level).toBeCloseTo(0.87924528, 8);
    expect(field.at(cell)).toBeCloseTo(0.86415094, 8);
  });

  it('leaves 1/6 where explicit uptake would leave -4', () => {
    const { sim, field, spawn } = withFlux({ uptake: 50 }, { initial: 1 });
    const cell = spawn();
    sim.step();
    expect(field.at(cell)).toBeCloseTo(1 / 6, 14);
  });

  it.each([
    ['removal', 0, 0.6],
    ['dead', 0.6, 0.6],
    ['never', 0, 0],
  ])("with the spill '%s' gives back %d on death and %d by removal", (spill, onDeath, onRemoval) => {
    const { sim, field, spawn } = withFlux({ spill });
    const cell = spawn({ volume: 2, level: 3, dead: true });
    sim.step();
    expect(field.sum()).toBeCloseTo(onDeath, 14);
    cell.remove();
    expect(field.sum()).toBeCloseTo(onRemoval, 14);
  });

  it('lets a cell keep its contents when it stops exchanging, and spill them when it is removed', () => {
    const { sim, field, spawn } = withFlux({ passive: 1, only: [not(Resting)] });
    const cell = spawn({ volume: 2, level: 3 });
    cell.add(Resting);
    sim.step();
    expect([cell.level, field.sum()]).toEqual([3, 0]);
    cell.remove();
    expect(field.amount()).toBeCloseTo(6, 13);
  });

  it('ends in the step in which a cell is removed', () => {
    const { sim, field, spawn } = dish(
      (parts) => [removeDead(), flux(parts.field, { inside, uptake: 5, spill: 'never' })],
      { ...where, initial: 1 },
    );
    spawn({ dead: true });
    sim.step();
    expect(field.min()).toBe(1);
  });

  it.each([
    [undefined, 'whole', [2, 2]],
    [undefined, 'half', [4, 4]],
    [0.25, 'whole', [3, 1]],
    [0, 'half', [8, 0]],
    ['copy', 'whole', [4, 4]],
  ])('with the split %s and the volume %s leaves the daughters %j', (split, volume, levels) => {
    const { sim, cells, spawn } = withFlux({ split }, { components: [Division] }, ({ domain }) => [
      divide(domain, { volume }),
    ]);
    spawn({ volume: 2, level: 4, divisionPending: true });
    sim.step();
    expect([...cells.values(inside)]).toEqual(levels);
  });

  it('is diluted by growth', () => {
    const { sim, spawn } = withFlux({}, {}, () => [grow({ rate: '12 /day' })]);
    const cell = spawn({ volume: 2, level: 6, other: 6 });
    sim.step();
    expect([cell.volume, cell.level, cell.other]).toEqual([3, 4, 6]);
  });

  it("covers each cell's own interval", () => {
    const { sim, spawn } = dish(
      ({ field }) => every(Own.own, flux(field, { inside, passive: 0.3, uptake: 0.5, release: 0.1 })),
      { ...where, initial: 1, components: [Own] },
    );
    const cell = spawn({ volume: 2, level: 0.2, own: 4 });
    sim.run({ steps: 3 });
    expect(cell.level).toBe(0.2);
    sim.step();
    expect(cell.level).toBeCloseTo(0.87924528, 8);
  });

  it('gives its component to a cell that has none', () => {
    const { sim, spawn } = withFlux({ inside: Own.own, uptake: 10 }, { initial: 1 });
    const cell = spawn();
    sim.step();
    expect(cell.own).toBeCloseTo(5, 13);
  });
});

it('a cell takes its contents to another culture, and spills them there', () => {
  const flasks = model({
    setup(sim) {
      const fields = [not(Resting), Resting].map((term, k) =>
        sim.add(substrate(`sugar${k}`, sim.add(culture([Inside, term], { mediumVolume: 2 })))),
      );
      sim.schedule(...fields.map((field) => flux(field, { inside })));
      return { fields };
    },
  });
  const sim = simulate(flasks, { seed: 1 });
  const cell = sim.agents(Cell, Inside).spawn({ level: 6 });
  cell.add(Resting);
  cell.remove();
  expect(sim.parts.fields.map((field) => field.at())).toEqual([0, 3]);
});

describe('decay', () => {
  function bisect(excess, high) {
    let low = 0;
    for (let k = 0; k < 200; k++) {
      const middle = (low + high) / 2;
      if (excess(middle) > 0) high = middle;
      else low = middle;
    }
    return low;
  }
  const KINDS = [
    [{}, (value, loss) => value * Math.exp(-loss)],
    [{ kinetics: 'second-order' }, (value, loss) => 1 / (1 / value + loss)],
    [
      { kinetics: 'michaelis-menten', halfSaturation: 0.7 },
      (value, loss) => bisect((x) => x + (loss * x) / (0.7 + x) - value, value),
    ],
  ];

  it.each(KINDS)('%j follows its formula, outside and inside cells, also from 0', (kind, expected) => {
    for (const value of [0, 1e-12, 0.5, 3, 1e9]) {
      for (const perDay of [0, 2.4, 120]) {
        const options = Object.assign({ rate: `${perDay} /day` }, kind);
        const { sim, field, spawn } = dish((parts) => [decay(parts.field, options), decay(inside, options)], {
          initial: value,
          dt: 4,
        });
        const cell = spawn({ level: value });
        sim.step();
        const exact = expected(value, perDay / 6);
        expect(largestGap([field.at(), cell.level], [exact, exact])).toBeLessThanOrEqual(1e-14 * exact);
      }
    }
  });

  it("keeps to 'only', and to each cell's own interval", () => {
    const { sim, spawn } = dish(() => every(Own.own, decay(inside, { rate: 0.1, only: [not(Resting)] })), {
      components: [Own],
    });
    const cells = [1, 2, 1].map((own) => spawn({ level: 1, own }));
    cells[2].add(Resting);
    sim.run({ steps: 3 });
    const levels = cells.map(({ level }) => level);
    expect(largestGap(levels, [Math.exp(-0.3), Math.exp(-0.2), 1])).toBeLessThan(1e-15);
  });
});

describe('implicit diffusion on a lattice', () => {
  it.each([[[7, 5]], [[4, 9, 6]]])('divides a cosine mode on %j by its factor for each axis', (size) => {
    const waves = [2, 3, 1];
    const mode = (_, { x, y, z }) =>
      size.reduce((product, n, k) => product * Math.cos((Math.PI * waves[k] * [x, y, z][k]) / (2 * n)), 1);
    const { sim, field } = dish((parts) => diffuse(parts.field, { coefficient: 6, decay: 0.3 }), {
      size,
      spacing: 2,
      dt: 0.5,
      initial: (site, center) => 1 + mode(site, center),
    });
    const [r, loss] = [(6 * 0.5) / 4, (0.3 * 0.5) / size.length];
    const divisor = size.reduce(
      (product, n, k) => product * (1 + loss + 4 * r * Math.sin((Math.PI * waves[k]) / (2 * n)) ** 2),
      1,
    );
    const expected = field.values.map((value) => (1 + loss) ** -size.length + (value - 1) / divisor);
    sim.step();
    expect(largestGap(field.values, expected)).toBeLessThan(1e-14);
  });

  it.each([1, 10])('keeps a uniform field, and the mass of a pulse on an edge, at r = %d', (coefficient) => {
    const [uniform, pulse] = [1, (site) => +(site === 49)].map((initial) => {
      const { sim, field } = dish((parts) => diffuse(parts.field, { coefficient }), {
        size: [10, 10],
        initial,
      });
      sim.run({ steps: 100 });
      return field;
    });
    expect(largestGap([uniform.min(), uniform.max(), pulse.sum()], [1, 1, 1])).toBeLessThan(1e-12);
  });

  it('gives each of two substrates what it gets alone, whatever their borders and sources', () => {
    const treatments = [
      (field) => [supply(field, { sites: [7], level: 2 }), diffuse(field, { coefficient: 1 })],
      (field) => [diffuse(field, { coefficient: 2, border: 5, method: 'explicit' })],
    ];
    let second;
    const both = dish(
      ({ field, domain, sim }) => [
        ...treatments[0](field),
        ...treatments[1]((second = sim.add(substrate('salt', domain)))),
      ],
      { size: [5, 4] },
    );
    const alone = treatments.map((treat) => dish(({ field }) => treat(field), { size: [5, 4] }));
    for (const { sim } of [both, ...alone]) sim.run({ steps: 3 });
    expect([both.field.values, second.values]).toEqual(alone.map(({ field }) => field.values));
    expect([both.field.at(0) > 0, second.at(0)]).toEqual([true, 5]);
  });
});

describe('a supply', () => {
  it('sets its sites to a level that can change', () => {
    const { sim, field } = dish(
      (parts) => supply(parts.field, { sites: new Set([0, 4]), level: ({ time }) => 3 + time }),
      { size: [3, 2], initial: 1 },
    );
    sim.run({ steps: 2 });
    expect([...field.values]).toEqual([4, 1, 1, 1, 4, 1]);
  });

  it.each([
    [{ size: [3, 1] }, [1, 1, 1], [2, 5, 1]],
    [{}, [1], [3.5]],
  ])('of agents sets their sites, or in a culture their mean', (where, without, withTwo) => {
    const { sim, field, spawn } = dish((parts) => supply(parts.field, { level: inside }), {
      ...where,
      initial: 1,
    });
    sim.step();
    expect([...field.values]).toEqual(without);
    for (const level of [2, 5]) spawn({ level });
    sim.step();
    expect([...field.values]).toEqual(withTwo);
  });

  it.each([1, 0.25])('gives the exact steady profile under explicit steps of %d', (dt) => {
    const { sim, field } = dish(
      (parts) => [
        diffuse(parts.field, { coefficient: 0.2, decay: 0.1, method: 'explicit' }),
        supply(parts.field, { sites: [0], level: 1 }),
      ],
      { size: [8, 1], dt },
    );
    sim.run({ until: 400 });
    // 2 (cosh k - 1) = decay / coefficient, which makes k = ln 2.
    const exact = Array.from(
      { length: 8 },
      (_, x) => Math.cosh(Math.LN2 * (7.5 - x)) / Math.cosh(Math.LN2 * 7.5),
    );
    expect(largestGap(field.values, exact)).toBeLessThan(1e-14);
  });
});

it('a lattice with a substrate and no portrayal can be drawn', () => {
  const { sim, spawn } = dish(() => [], { size: [4, 4], spacing: 20, initial: (site) => site });
  spawn();
  expect(() => drawPicture(sim, { width: 400, height: 300 })).not.toThrow();
});

describe('bad input', () => {
  const lattice = { size: [3, 3] };
  const salt = ({ sim, domain }) => sim.add(substrate('salt', domain));

  it.each([
    [/uptake coefficient.*-1/, ({ field }) => flux(field, { inside, uptake: -1 })],
    [/passive coefficient.*'count'/, ({ field }) => flux(field, { inside, passive: Own.count })],
    [/'inside' of flux/, ({ field }) => flux(field, { passive: 1 })],
    [/split.*1\.5/, ({ field }) => flux(field, { inside, split: 1.5 })],
    [/spill.*death/, ({ field }) => flux(field, { inside, spill: 'death' })],
    [/takes a substrate/, ({ domain }) => flux(domain, { inside })],
    [/split 'level'/, ({ field }) => [flux(field, { inside }), flux(field, { inside, split: 0 })]],
    [/same spill/, ({ field }) => [flux(field, { inside }), flux(field, { inside, spill: 'never' })]],
    [/both 'sugar' and 'salt'/, (parts) => [flux(parts.field, { inside }), flux(salt(parts), { inside })]],
    [/rate of decay.*-1/, ({ field }) => decay(field, { rate: '-1 /h' })],
    [/rate of decay.*fortnight/, ({ field }) => decay(field, { rate: '1 /fortnight' })],
    [/halfSaturation/, ({ field }) => decay(field, { rate: 1, kinetics: 'michaelis-menten' })],
    [/halfSaturation/, ({ field }) => decay(field, { rate: 1, halfSaturation: 1 })],
    [/'only'/, ({ field }) => decay(field, { rate: 1, only: [Resting] })],
    [/decays.*'count'/, () => decay(Own.count, { rate: 1 })],
    [/'decay sugar' does not act agent by agent/, ({ field }) => every(inside, decay(field, { rate: 1 }))],
    [/source of 'sugar'.*-1/, ({ field }) => supply(field, { sites: [0], level: -1 })],
    [/'sites'/, ({ field }) => supply(field, { level: 1 })],
    [/sites of supply.*4/, ({ field }) => supply(field, { sites: 4, level: 1 })],
    [/9 is no site/, ({ field }) => supply(field, { sites: [9], level: 1 })],
    [/border.*-1/, ({ field }) => diffuse(field, { coefficient: 1, border: -1 })],
    [/method.*ftcs/, ({ field }) => diffuse(field, { coefficient: 1, method: 'ftcs' })],
  ])('is refused in setup: %s', (message, declare) => {
    expect(() => dish(declare, lattice)).toThrow(message);
  });

  it('refuses a domain that does not suit', () => {
    const on = (domain) => () =>
      simulate(model({ setup: (sim) => void sim.add(substrate('salt', sim.add(domain))) }));
    expect(on(culture(Cell))).toThrow(/'salt'.*mediumVolume/);
    expect(on(hexGrid(Cell, { size: [3, 3] }))).toThrow(/'salt'.*a square grid/);
    expect(() => dish(({ field }) => diffuse(field, { coefficient: 1 }))).toThrow(/'sugar'.*well-mixed/);
  });

  it('refuses a negative concentration, however it is given', () => {
    for (const initial of [-1, (site) => 3 - site])
      expect(() => dish(() => [], { ...lattice, initial })).toThrow(/concentration of 'sugar'.*-1/);
    const { field } = dish(() => [], { ...lattice, initial: 1 });
    expect(() => field.set(2, -1)).toThrow(/concentration of 'sugar'/);
    expect(() => field.add(2, -1.5)).toThrow(/'sugar' at site 2 would leave -0.5/);
    expect(field.min()).toBe(1);
  });

  it.each([
    [{ level: -1 }, /level of agent 1 is -1/],
    [{ own: NaN }, /uptake of agent 1 is NaN/],
    [{ volume: 0 }, /volume of agent 1/],
    [{ own: 1e308 }, /too large/],
  ])('stops at a cell with %j', (values, message) => {
    const { sim, spawn } = dish(({ field }) => flux(field, { inside, uptake: Own.own }), {
      dt: 4,
      components: [Own],
    });
    spawn(values);
    expect(() => sim.step()).toThrow(message);
  });

  it.each(['plain', 'compiled'])('stops a %s rule whose cells together take too much', (rules) => {
    const eat = rule('eat', [Cell], { order: 'simultaneous' }, (me, { field }) =>
      field.add(me, -0.6 * field.at(me)),
    );
    const { sim, cells } = dish(({ field }) => eat({ field }), { initial: 1, rules });
    cells.spawnMany(2);
    expect(() => sim.step()).toThrow(/'eat'[^]*Adding -0.6 to 'sugar'/);
  });
});
