import { bool, component, f64, model, rule, simulate, u32 } from 'morula';
import { placements } from 'morula/gpu';
import { continuous, grid, open } from 'morula/spaces';
import { Cell, culture, divide, Division } from 'morula/systems';
import { assertCounts, assertMean } from 'morula/testing';
import { describe, expect, it } from 'vitest';

const Cargo = component('Cargo', {
  plasmids: u32.default(4),
  fat: f64.default(8),
  old: bool,
  tag: u32,
  unset: f64.default(NaN),
});
const MEMBERS = [Cell, Division, Cargo] as const;
const MOTHERS = 1600;

const DOMAINS = {
  tissue(sim) {
    const domain = sim.add(continuous(MEMBERS, [open]));
    return { domain, spawn: (tag) => domain.agents.spawn({ tag }) };
  },
  lattice(sim) {
    const domain = sim.add(grid(MEMBERS, { size: [120, 120], capacity: 1 }));
    return {
      domain,
      spawn: (tag) => domain.spawn(domain.site(1 + 3 * (tag % 40), 1 + 3 * Math.floor(tag / 40)), { tag }),
    };
  },
  culture(sim) {
    const domain = sim.add(culture(MEMBERS));
    return { domain, spawn: (tag) => domain.cells.spawn({ tag }) };
  },
};

function start(kind: string, inherit) {
  const setup = (sim) => {
    const { domain, spawn } = DOMAINS[kind](sim);
    sim.schedule(
      rule('ripen', [Division], (me) => void (me.divisionPending = true))(),
      divide(domain, { inherit }),
    );
    sim.populate(() => {
      for (let tag = 0; tag < MOTHERS; tag++) spawn(tag);
    });
  };
  return simulate(model({ setup }), { seed: 1, threads: 1 });
}

function sistersOf(sim) {
  sim.step();
  return [...sim.agents(Cargo).groupBy(Cargo.tag).values()].map((pair) => [...pair]);
}

describe('the option inherit of divide', () => {
  it.each(Object.keys(DOMAINS))('shares counts binomially and amounts by fractions, in %s', (kind) => {
    const pairs = sistersOf(
      start(kind, { plasmids: 'binomial', fat: { split: [0.75, 0.25] }, old: (me) => me.fat > 4 }),
    );
    expect(pairs).toHaveLength(MOTHERS);
    const counts = [0, 0, 0, 0, 0];
    for (const [first, second] of pairs) {
      counts[second.plasmids]++;
      expect([
        first.plasmids + second.plasmids,
        first.fat,
        second.fat,
        first.old,
        second.old,
        second.unset,
      ]).toEqual([4, 6, 2, true, false, NaN]);
    }
    assertCounts(
      counts,
      [1, 4, 6, 4, 1].map((ways) => ways / 16),
    );
  });

  it('shares without regard to the direction of the division', () => {
    const pairs = sistersOf(start('tissue', { plasmids: 'binomial' }));
    assertMean(
      pairs.map(([, { x, plasmids }]) => Math.sign(x) * (plasmids - 2)),
      0,
      { variance: 1 },
    );
  });

  it('keeps the division off a GPU, which would copy', () => {
    expect(JSON.stringify(placements(start('tissue', { plasmids: 'binomial' })))).toContain(
      "the option 'inherit'",
    );
  });

  it.each([
    [{ plasmid: 'binomial' }, "Did you mean 'plasmids'?"],
    [{ plasmids: 'split' }, "A count takes 'binomial'"],
    [{ volume: 'split' }, "The option 'volume' of divide()"],
    [{ x: 'split' }, "no option 'x'"],
  ])('refuses %o', (inherit, remedy) => {
    expect(() => start('tissue', inherit)).toThrow(remedy);
  });
});
