import fc from 'fast-check';
import { model, simulate } from 'morula';
import { field, grid } from 'morula/spaces';
import { Cell, diffuse, substrate } from 'morula/systems';
import { expect, it } from 'vitest';

function stepped(axes, initial, options, compute = { threads: 1 }) {
  const borders = Object.fromEntries(axes.map(({ wraps }, k) => ['xyz'[k], wraps ? 'periodic' : 'no-flux']));
  const setup = (sim) => {
    const u = sim.add(field('u', { shape: axes.map(({ size }) => size), borders, initial }));
    sim.schedule(diffuse(u, options));
    return u;
  };
  const sim = simulate(model({ setup }), { seed: 1, ...compute });
  sim.step();
  const values = [...sim.parts.values];
  sim.dispose();
  return values;
}

const anyAxes = fc
  .array(fc.record({ size: fc.integer({ min: 1, max: 7 }), wraps: fc.boolean(), mode: fc.nat(6) }), {
    minLength: 1,
    maxLength: 3,
  })
  .filter((axes) => axes.some(({ wraps }) => wraps));

/** A product of one eigenvector of the second difference for each axis, and their eigenvalues. */
function waveOn(axes) {
  const turns = axes.map(({ size, wraps, mode }) => ((wraps ? 2 : 1) * Math.PI * mode) / size);
  const at = (site) =>
    axes.reduce(
      ([product, rest], { size, wraps }, k) => [
        product * Math.cos(turns[k] * ((rest % size) + 0.5) + (wraps ? 0.7 : 0)),
        Math.floor(rest / size),
      ],
      [1, site],
    )[0];
  return { at, rates: turns.map((turn) => 2 - 2 * Math.cos(turn)) };
}

it.each([
  [
    'implicit',
    [0, 0.3, 40],
    (c, decay, rates) => rates.reduce((left, r) => left / (1 + c * r + decay / rates.length), 1),
  ],
  ['explicit', [0, 0.1], (c, decay, rates) => rates.reduce((left, r) => left - c * r, 1 - decay)],
])('a wave fades by the exact factor of the %s scheme', (method, coefficients, factorOf) => {
  fc.assert(
    fc.property(
      anyAxes,
      fc.constantFrom(...coefficients),
      fc.constantFrom(0, 0.2),
      (axes, coefficient, decay) => {
        const { at, rates } = waveOn(axes);
        const left = factorOf(coefficient, decay, rates);
        stepped(axes, at, { coefficient, decay, method }).forEach((value, site) =>
          expect(value).toBeCloseTo(left * at(site), 12),
        );
      },
    ),
  );
});

it('keeps the mass of a spike, and no value negative, at any step', () => {
  fc.assert(
    fc.property(anyAxes, fc.constantFrom(1e-30, 1e-8, 1, 1e8, 1e30, 1e300), (axes, coefficient) => {
      const values = stepped(axes, (site) => (site === 0 ? 1 : 0), { coefficient });
      expect(Math.min(...values)).toBeGreaterThanOrEqual(0);
      expect(values.reduce((sum, value) => sum + value)).toBeCloseTo(1, 13);
    }),
  );
});

it.each(['implicit', 'explicit'])('gives the same bits on threads, by the %s method', (method) => {
  const axes = [9, 5, 7].map((size, k) => ({ size, wraps: k !== 1 }));
  const [one, three] = [{ threads: 1 }, { threads: 3, forceThreads: true }].map((compute) =>
    stepped(axes, (site) => (site * site) % 17, { coefficient: 2, method }, compute),
  );
  expect(three).toEqual(one);
});

it('crosses the seam of a grid that wraps, which then has no border to hold', () => {
  const start = (options) => {
    const setup = (sim) => {
      const trail = sim.add(substrate('trail', sim.add(grid(Cell, { size: [9, 9], wrap: true }))));
      sim.schedule(diffuse(trail, options));
      sim.populate(() => trail.set(0, 1));
      return trail;
    };
    return simulate(model({ setup }), { seed: 1, threads: 1 });
  };
  const sim = start({ coefficient: 1 });
  sim.step();
  for (const site of [8, 9, 72]) expect(sim.parts.at(site)).toBeCloseTo(sim.parts.at(1), 15);
  expect(() => start({ coefficient: 1, border: 0 })).toThrow(/wraps.*'border'/);
});
