// Whole models: what must hold whichever way their systems are mixed and computed.
import fc from 'fast-check';
import { component, enumOf, every, f64, model, rule, simulate, siteRule } from 'morula';
import { grid } from 'morula/spaces';
import {
  Affinity,
  Cell,
  crawl,
  culture,
  cycle,
  decay,
  die,
  diffuse,
  Displacement,
  divide,
  flux,
  grow,
  Motility,
  poison,
  removeDead,
  starve,
  substrate,
  supply,
  transitions,
} from 'morula/systems';
import { describe, expect, it } from 'vitest';
import { begin, digestAfter, reportsOf, threadsAtWork, WAYS } from '../../../test/compiler/support.js';
import { dish, Inside } from './substrates-support.js';

const Traits = component('Traits', { wait: f64, greed: f64, mood: enumOf('calm', 'busy', 'spent') });
const MEMBERS = [Cell, Inside, Traits, Motility, Affinity, Displacement];
const CONTENTS = [Inside.level, Inside.other];
const DOMAINS = [
  ['a culture', undefined],
  ['a 2D lattice', [9, 7]],
  ['a 3D lattice', [4, 3, 5]],
];

/** Random cells with two substrates, on a lattice of this size or in a culture. */
const mixture = (size, founders, declare) =>
  model({
    dt: 0.5,
    setup(sim) {
      const domain = sim.add(
        size
          ? grid(MEMBERS, { size, capacity: 1, spacing: 1.5 })
          : culture(MEMBERS, { maxCells: 4 * founders, mediumVolume: 20 * founders }),
      );
      const fields = [(site) => (site + 2) % 5, 0].map((initial, k) =>
        sim.add(substrate(`s${k}`, domain, { initial })),
      );
      const cells = sim.agents(...MEMBERS);
      sim.schedule(...declare(domain, fields));
      sim.populate(({ random }) => {
        for (let n = 0; n < founders; n++) {
          const [volume, level, other, greed, affinity] = Array.from({ length: 5 }, () =>
            random.uniform(0.2, 2),
          );
          const wait = random.int(1, 4) / 2;
          const cell = cells.spawn({
            volume,
            level,
            other,
            greed,
            affinity,
            wait,
            motility: 2,
            displacementLimit: 3,
          });
          if (size) domain.moveToEmpty(cell);
        }
      });
      return { fields, cells };
    },
  });

describe.each(DOMAINS)('in %s', (_, size) => {
  const coefficient = fc.constantFrom(0, 0.03, 1, 17, 1e6, Traits.greed);
  const treatment = fc.record({
    passive: coefficient,
    uptake: coefficient,
    release: coefficient,
    split: fc.constantFrom(0, 0.3, 0.5, 1, 'copy'),
    spill: fc.constantFrom('removal', 'dead', 'never'),
    method: fc.constantFrom('implicit', 'explicit'),
    spread: fc.constantFrom(0, 0.1, 1.125, 40),
  });

  it('the total of each substance holds, and no concentration goes negative', () => {
    const seen = { divisions: 0, removals: 0 };
    const property = fc.property(
      fc.tuple(treatment, treatment),
      fc.constantFrom('half', 'whole'),
      fc.boolean(),
      fc.nat(),
      (treatments, volume, paced, seed) => {
        const definition = mixture(size, 12, (domain, fields) => {
          const life = [
            grow({ rate: 0.3, target: 2 }),
            cycle({ length: { distribution: 'gamma', mean: 3 }, start: 'uniform' }),
            ...treatments.map(({ passive, uptake, release, split, spill }, k) =>
              flux(fields[k], { inside: CONTENTS[k], passive, uptake, release, split, spill }),
            ),
            die({ rate: 0.1 }),
            ...(size ? [crawl(domain)] : []),
            divide(domain, { volume }),
            removeDead({ rate: 1 }),
          ];
          const spreading = treatments.flatMap(({ method, spread }, k) =>
            size ? [diffuse(fields[k], { coefficient: spread, method })] : [],
          );
          return [every(paced ? Traits.wait : 1, ...life), ...spreading];
        });
        const sim = simulate(definition, { seed, threads: 1 });
        const { fields, cells } = sim.parts;
        const amountIn = (cell, k) => cell.volume * cell[CONTENTS[k].name];
        const totalOf = (k) => fields[k].amount() + cells.sum((cell) => amountIn(cell, k));
        const expected = [totalOf(0), totalOf(1)];
        // Two choices do not conserve, by a known amount.
        const copies = treatments.map(({ split }) => split === 'copy' && volume === 'whole');
        cells.onRemove((cell) => {
          seen.removals++;
          treatments.forEach(({ spill }, k) => spill === 'never' && (expected[k] -= amountIn(cell, k)));
        });
        const known = new Set(cells.values(({ id }) => id));
        const scale = [...expected];
        for (let step = 0; step < 25; step++) {
          sim.step();
          for (const cell of cells.select(({ id }) => !known.has(id))) {
            known.add(cell.id);
            seen.divisions++;
            copies.forEach((copied, k) => copied && (expected[k] += amountIn(cell, k)));
          }
          for (const k of [0, 1]) {
            scale[k] = Math.max(scale[k], expected[k]);
            expect(Math.abs(totalOf(k) - expected[k])).toBeLessThan(1e-12 * scale[k]);
            expect(Math.min(fields[k].min(), ...cells.values(CONTENTS[k]))).toBeGreaterThanOrEqual(0);
          }
        }
      },
    );
    fc.assert(property, { numRuns: 60 });
    expect(Math.min(seen.divisions, seen.removals)).toBeGreaterThan(600);
  });

  const nibble = (order) =>
    rule(`nibble ${order}`, [Inside], { order }, (me, { from, to, dt }) => {
      const bite = 1e-4 * dt * from.at(me);
      from.add(me, -bite);
      to.add(me, bite);
      me.other += to.at(me);
    });

  it.each([
    ['each tick', 1],
    ['its own interval', Traits.wait],
  ])('every rule is compiled and gives one digest, with a turn for each cell at %s', async (__, interval) => {
    const definition = mixture(
      size?.map((length) => 3 * length),
      300,
      (domain, [food, drug]) => [
        every(
          interval,
          grow({ rate: 0.3, target: 2 }),
          cycle({ length: 3, start: 'uniform' }),
          flux(food, { inside: Inside.level, passive: Traits.greed, spill: 'dead' }),
          decay(Inside.level, { kinetics: 'michaelis-menten', rate: 0.3, halfSaturation: 1 }),
          nibble('simultaneous')({ from: food, to: drug }),
          nibble('random')({ from: food, to: drug }),
          transitions(Traits.mood, [
            { from: 'calm', to: 'busy', rate: 0.5 },
            { from: 'calm', to: 'spent', rate: 0.2 },
            { from: 'busy', to: 'calm', rate: 0.4 },
          ]),
          transitions(Cell.dead, [{ from: false, to: true, rate: 0.02 }], {
            onChange: (me) => (me.greed = 0),
          }),
          die({ rate: 0.02 }),
          poison({ dose: Inside.other, maxRate: 0.1, ec50: 1, hill: 2.5 }),
          starve(food, { below: 0.3 }),
          divide(domain),
          removeDead({ rate: 0.5 }),
        ),
        supply(drug, { level: ({ time }) => time / 9, ...(size && { sites: [0, 50] }) }),
        size ? diffuse(food, { coefficient: 2, method: 'explicit' }) : decay(food, { rate: 0.1 }),
      ],
    );
    const sims = WAYS.map((way) => begin(definition, way));
    await Promise.all(sims.map((sim) => sim.ready()));
    const [plain, ...others] = sims.map((sim) => digestAfter(14, sim));
    expect(others).toEqual([plain, plain, plain]);
    expect(sims[0].parts.cells.size).toBeGreaterThan(100);
    expect(threadsAtWork(sims[2])).toBe(2);

    const reports = reportsOf(sims[2]);
    const threaded = [
      'grow',
      'nibble simultaneous',
      'transitions of mood',
      'transitions of dead',
      'die',
      'poison',
      'starve',
      'remove dead',
    ];
    for (const name of threaded)
      expect(reports[name], name).toMatchObject({ compiled: true, threaded: true });
    for (const name of threaded.slice(1)) expect(reports[name].onMainThread, name).toBeUndefined();
    expect(reports['nibble random'].compiled).toBe(true);

    const first = begin(definition);
    first.run({ steps: 5 });
    const snapshot = first.snapshot();
    expect(digestAfter(9, begin(definition, { from: snapshot }))).toBe(plain);
    sims[2].restore(snapshot);
    expect(digestAfter(9, sims[2])).toBe(plain);
  });
});

describe.each(['plain', 'compiled'])('a %s rule', (rules) => {
  const secrete = (order) =>
    rule('secrete', [Inside], { order }, (me, { field }) => {
      me.level = field.at(me);
      field.add(me, me.id);
    });

  it.each([
    ['birth', {}, [10, 11], [13]],
    ['simultaneous', {}, [10, 10], [13]],
    ['simultaneous', { size: [3, 1], spacing: 20, initial: (site) => 10 * site }, [0, 10], [1, 12, 20]],
  ])('in %s order reads and adds to a substrate', (order, where, read, left) => {
    const { sim, field, cells, spawn } = dish((parts) => secrete(order)({ field: parts.field }), {
      initial: 10,
      rules,
      ...where,
    });
    spawn();
    spawn();
    sim.step();
    expect([[...cells.values(Inside.level)], [...field.values]]).toEqual([read, left]);
  });

  it('for sites does so too', () => {
    const shift = siteRule('shift', (site, { field }) => field.add((site + 1) % 3, field.at(site)));
    const { sim, field } = dish((parts) => shift({ space: parts.domain, field: parts.field }), {
      size: [3, 1],
      initial: (site) => site + 1,
      rules,
    });
    sim.step();
    expect([...field.values]).toEqual([4, 3, 5]);
  });

  it('is refused for a cell on no site', () => {
    const { sim, cells } = dish(({ field }) => secrete('simultaneous')({ field }), { size: [3, 1], rules });
    cells.spawn();
    expect(() => sim.step()).toThrow(/Agent 1 is on no site/);
  });
});
