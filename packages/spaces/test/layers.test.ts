import { bool, enumOf, f32, f64, i16, i32, i53, i8, rule, siteRule, u16, u32, u8, vec } from 'morula';
import { grid, layer, network } from 'morula/spaces';
import { describe, expect, it } from 'vitest';
import { thrownBy } from '../../../test/support/models.js';
import { expectCounts, tally } from '../../../test/support/statistics.js';
import { Ant, range, SHAPES, withSpace } from './shapes.js';

/** A space with the layer `values`, and the rules, which get both as inputs. */
function withLayer(type, part = grid(Ant, { size: [3, 2] }), ...rules) {
  return withSpace(part, (space, sim) => {
    const values = sim.add(layer('values', space, type));
    sim.schedule(...rules.map((make) => make({ space, values })));
    return { values };
  });
}
const line = (length, wrap = false) => grid(Ant, { size: [length], wrap });

describe('a layer', () => {
  it.each([
    ['f64', f64, Float64Array, 0.1, '1'],
    ['f32', f32, Float32Array, 2.5, null],
    ['i8', i8, Int8Array, -128, 128],
    ['i16', i16, Int16Array, -32768, 0.5],
    ['i32', i32, Int32Array, -(2 ** 31), NaN],
    ['i53', i53, Float64Array, 2 ** 53 - 1, 2 ** 53],
    ['u8', u8, Uint8Array, 255, 256],
    ['u16', u16, Uint16Array, 65535, -1],
    ['u32', u32, Uint32Array, 2 ** 32 - 1, 2 ** 32],
    ['bool', bool, Uint8Array, true, 1],
    ['enum', enumOf('sand', 'rock'), Uint8Array, 'rock', 'clay'],
  ])('of %s holds what fits, refuses what does not, and is restored', (_, type, array, good, bad) => {
    const { sim, space, values } = withLayer(type);
    const [blank, before] = [sim.digest(), sim.snapshot()];
    values.set(4, good);
    expect(sim.digest()).not.toBe(blank);
    expect([values.at(space.spawn(4)), values.count(good)]).toEqual([good, 1]);
    expect(values.values).toBeInstanceOf(array);
    const digest = sim.digest();
    expect(() => values.set(0, bad)).toThrow(`${bad}`);
    expect(() => values.fill((site) => (site < 5 ? good : bad))).toThrow(`${bad}`);
    expect(() => values.set(6, good)).toThrow('6 is no site');
    expect(sim.digest()).toBe(digest);
    sim.restore(before);
    expect(values.count(good)).toBe(0);
    expect(withLayer(type.default(good)).values.count(good)).toBe(6);
  });

  it.each([[[5]], [[4, 3]], [[4, 3, 2]]])(
    'of size %j is an ndarray by coordinates, without a copy',
    (size) => {
      const { space, values } = withLayer(i32, grid(Ant, { size }));
      values.fill((site) => site);
      const last = size.map((length, axis) => length - 1 - (axis % 2));
      expect([values.array.shape, values.array.get(...last)]).toEqual([size, space.site(...last)]);
      values.array.set(...last, -1);
      expect(values.at(space.site(...last))).toBe(-1);
    },
  );

  it('changes all sites from their old values, under a condition', () => {
    const { values } = withLayer(f64, line(4));
    values.fill((site) => site + 1);
    values.modify((_, site) => values.at((site + 3) % 4));
    values.modify(
      (value) => 10 * value,
      (value, site) => value > 1 && site < 3,
    );
    values.fill(-1, (value) => value === 3);
    values.add(1, 0.5);
    expect([...values.values]).toEqual([40, 1.5, 20, -1]);
  });

  it('aggregates over its sites, and not over holes', () => {
    const { space, values } = withLayer(f32, network(Ant, { graph: { nodes: 4, edges: [] } }));
    values.fill((site) => [2, 100, -5, 9][site]);
    space.removeSite(1);
    expect([values.sum(), values.mean(), values.min(), values.max()]).toEqual([6, 2, -5, 9]);
    expect([values.count((value) => value > 0), values.aggregate((all) => [...all])]).toEqual([
      2,
      [2, -5, 9],
    ]);
    values.set(0, 0.1);
    expect(values.count(0.1)).toBe(1);
  });

  it('takes what agents add in a simultaneous rule when that ends, and lets none of them set it', () => {
    const drop = rule('drop', [Ant], { order: 'simultaneous' }, (me, { values }) => {
      values.add(me, me.id);
      me.load = values.at(me);
    });
    const overwrite = rule('overwrite', [Ant], { order: 'simultaneous' }, (me, { values }) =>
      values.set(me, 1),
    );
    const { sim, space, values } = withLayer(u8.default(5), line(2), drop, overwrite);
    const ants = [0, 0, 1].map((site) => space.spawn(site));
    sim.runStage('drop');
    expect([[...values.values], ants.map(({ load }) => load)]).toEqual([
      [8, 8],
      [5, 5, 5],
    ]);
    expect(() => sim.runStage('overwrite')).toThrow("Cannot set layer 'values' at site 0");
  });

  it('refuses a type that is no number, and a missing space', () => {
    expect(() => withLayer(vec(2))).toThrow('needs a type');
    expect(() => layer('height', undefined, f64)).toThrow('needs a grid');
  });
});

describe('selectSites', () => {
  const { space, height, wet, foreign } = withSpace(grid(Ant, { size: [4, 2] }), (own, sim) => ({
    height: sim.add(layer('height', own, f64)),
    wet: sim.add(layer('wet', own, bool)),
    foreign: sim.add(layer('foreign', sim.add(line(8)), f64)),
  }));
  height.fill((site) => [3, 9, 1, 9, 7, 1, 7, 2][site]);
  wet.fill((site) => site % 2 === 0);
  space.spawn(4);

  it.each([
    ['nothing', {}, range(8)],
    ['a list', { among: [5, 1, 5] }, [1, 5]],
    ['a layer as mask', { mask: wet }, [0, 2, 4, 6]],
    ['an array as mask', { mask: Uint8Array.of(0, 1, 0, 0, 0, 0, 0, 1) }, [1, 7]],
    ['being taken', { empty: false }, [4]],
    ['two layers', { where: (site) => wet.at(site) && height.at(site) < 5 }, [0, 2]],
    ['the highest', { highest: height }, [1, 3]],
    ['the lowest', { lowest: height }, [2, 5]],
    ['the highest of what is left', { mask: wet, empty: true, highest: height }, [6]],
    ['the highest, then the lowest', { highest: height, lowest: (site) => -site }, [3]],
    ['the highest of none', { among: [], highest: height }, []],
  ])('selects by %s', (_, selection, expected) => {
    expect(space.selectSites(selection)).toEqual(expected);
  });

  it.each([
    [{ mask: [true] }, '1 entries for 8'],
    [{ mask: true }, 'must be a layer'],
    [{ mask: () => 'sand' }, "'sand' at site 0"],
    [{ highest: foreign }, 'of this space'],
    [{ highest: () => null }, 'site 0 is null'],
    [{ lowest: (site) => (site === 3 ? NaN : 0) }, 'site 3 is NaN'],
    [{ among: null }, 'list of sites'],
    [{ among: [8] }, '8 is no site'],
    [{ empty: 'no' }, "'no'"],
    [{ emtpy: true }, "'empty'"],
  ])('refuses bad selection %#', (selection, message) => {
    expect(() => space.selectSites(selection)).toThrow(message);
  });
});

describe('a site rule', () => {
  it('carries a glider one site in 4 steps, and round a torus in 4n', () => {
    const live = siteRule('live', (site, { space, values }) => {
      const count = space.neighborhood(site).filter((near) => values.at(near)).length;
      values.set(site, count === 3 || (count === 2 && values.at(site)));
    });
    const { sim, space, values } = withLayer(bool, grid([], { size: [9, 9], wrap: true }), live);
    const glider = (shift) =>
      space.selectSites({
        among: [
          [1, 0],
          [2, 1],
          [0, 2],
          [1, 2],
          [2, 2],
        ].map(([x, y]) => space.site(x + shift, y + shift)),
      });
    for (const site of glider(0)) values.set(site, true);
    for (let shift = 1; shift <= 9; shift++) {
      sim.run({ steps: 4 });
      expect(space.selectSites({ mask: values })).toEqual(glider(shift));
    }
  });

  it.each([
    ['simultaneous', [8, 2, 4, 6]],
    ['index', [8, 16, 32, 64]],
  ])('in %s order sees its own writes, and those of others as that order has it', (order, expected) => {
    const pass = siteRule('pass', { order }, (site, { values }) => {
      values.set(site, values.at((site + 3) % 4));
      values.set(site, 2 * values.at(site));
    });
    const { sim, values } = withLayer(u8, line(4), pass);
    values.fill((site) => site + 1);
    sim.step();
    expect([...values.values]).toEqual(expected);
  });

  it('in random order takes each order as often', () => {
    let visits = '';
    const { sim } = withLayer(
      u8,
      line(3),
      siteRule('visit', { order: 'random' }, (site) => void (visits += site)),
    );
    sim.run({ steps: 1200 });
    const orders = visits
      .match(/.../g)
      .map((order) => ['012', '021', '102', '120', '201', '210'].indexOf(order));
    expectCounts(
      tally(orders, 6),
      range(6).map(() => 1 / 6),
    );
  });

  it.each(SHAPES)('visits each site of %s once', (_, { make, sites }) => {
    const visits = [];
    withLayer(
      u8,
      make({}),
      siteRule('visit', (site) => void visits.push(site)),
    ).sim.step();
    expect(visits).toEqual(sites);
  });

  it('gives each site draws of its own, whatever the others draw', () => {
    const [few, many] = [0, 5].map((extra) => {
      const roll = siteRule('roll', (site, { values, random }) => {
        values.set(site, random.uniform());
        for (let k = 0; k < extra; k++) random.uniform();
      });
      const { sim, values } = withLayer(f64, line(20), roll);
      return range(2).flatMap(() => sim.step() ?? [...values.values]);
    });
    expect(many).toEqual(few);
    expect(new Set(few).size).toBe(40);
  });

  it('spawns, and adds to other sites, when it ends', () => {
    const seed = siteRule('seed', (site, { space, values }) => {
      values.add(0, 1);
      values.set(site, 10 + space.agents.size);
      space.spawn(2 - site);
    });
    const { sim, space, values } = withLayer(u8, line(3), seed);
    sim.step();
    expect([...values.values]).toEqual([13, 10, 10]);
    expect(Array.from(space.agents, (agent) => space.siteOf(agent))).toEqual([2, 1, 0]);
  });

  it('names itself and the site in an error, and keeps none of its writes', () => {
    const spill = siteRule('spill', (site, { values }) => values.set(site === 2 ? 3 : site, 1));
    const { sim, values } = withLayer(u8, line(4), spill);
    expect(thrownBy(() => sim.step()).message).toMatch(/spill.*site 2.*Cannot set layer 'values' at site 3/s);
    expect([...values.values]).toEqual([0, 0, 0, 0]);
    expect(() => spill({ values })).toThrow("input 'space'");
  });
});
