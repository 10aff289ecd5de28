import { model, simulate } from 'morula';
import { grid } from 'morula/spaces';
import { Cell, culture } from 'morula/systems';
import { expect } from 'vitest';

/** An empty domain, with the systems that `declare(domain, sim)` returns. Time is in hours. */
function domainOf(part, declare, { dt = 1, ...options }) {
  const definition = model({
    dt,
    timeUnit: 'h',
    setup(sim) {
      const domain = sim.add(part);
      const systems = declare(domain, sim);
      sim.schedule(...systems);
      return { domain, systems };
    },
  });
  const sim = simulate(definition, { seed: 1, threads: 1, ...options });
  return { sim, definition, cells: sim.parts.domain.cells ?? sim.parts.domain.agents, ...sim.parts };
}

export function lattice(size, declare, { spacing = 1, members = [Cell], ...options } = {}) {
  return domainOf(grid(members, { size, capacity: 1, spacing }), declare, options);
}

export function flask(declare, { limits = {}, members = [Cell], ...options } = {}) {
  return domainOf(culture(members, limits), declare, options);
}

/** Expects the mean of independent values within four standard errors of an exact one. */
export function expectMean(values, exact) {
  const list = Array.from(values, Number);
  const mean = list.reduce((sum, value) => sum + value, 0) / list.length;
  const variance = list.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (list.length - 1);
  expect(Math.abs(mean - exact), `${mean} for ${exact}`).toBeLessThan(
    4 * Math.sqrt(variance / list.length) + 1e-9,
  );
}

/** Expects outcomes to come with the chances in a map: no other one, and a chi-square within four deviations. */
export function expectChances(outcomes, chances) {
  expect([...new Set(outcomes)].filter((outcome) => !chances.has(outcome))).toEqual([]);
  const counts = new Map();
  for (const outcome of outcomes) counts.set(outcome, (counts.get(outcome) ?? 0) + 1);
  let square = 0;
  for (const [outcome, chance] of chances)
    square += ((counts.get(outcome) ?? 0) - chance * outcomes.length) ** 2 / (chance * outcomes.length);
  // Wilson and Hilferty's approximation.
  const spread = 2 / (9 * (chances.size - 1));
  expect(square).toBeLessThan((chances.size - 1) * (1 - spread + 4 * Math.sqrt(spread)) ** 3);
}

/** The chances of the outcomes of `play(pick)`, where `pick(list)` stands for a uniform choice. It tries every course. */
export function exactChances(play) {
  const chances = new Map();
  for (const pending = [[]]; pending.length > 0;) {
    const picks = pending.pop();
    let [used, chance] = [0, 1];
    const outcome = play((list) => {
      if (used === picks.length) {
        for (let k = 1; k < list.length; k++) pending.push([...picks, k]);
        picks.push(0);
      }
      chance /= list.length;
      return list[picks[used++]];
    });
    chances.set(outcome, (chances.get(outcome) ?? 0) + chance);
  }
  return chances;
}
