// Small models of fields, for WebGL2.
import { bool, component, f64, model, rule, siteRule } from 'morula';
import { field, grid, layer } from 'morula/spaces';
import { diffuse, euler, rk4, siteEquations, solve } from 'morula/systems';

export const rough = (site) => 1 + ((site * 37) % 11) / 8;

/** Fields `u` and `v`, and the systems that a function makes of them. */
export function withFields(systemsOf, options = {}) {
  return model({
    dt: 0.1,
    setup(sim) {
      const u = sim.add(field('u', { shape: [7, 5], initial: rough, ...options }));
      const v = sim.add(field('v', { shape: [7, 5], initial: (site) => rough(site + 4) - 1.6, ...options }));
      sim.schedule(...systemsOf({ space: u.medium, u, v }, sim));
      return { u, v };
    },
  });
}

const ofRule = (body, options, inputs) =>
  withFields((parts) => [siteRule('rule', body)({ ...parts, ...inputs })], options);

export const diffusing = (shape, options) =>
  withFields(({ u }) => [diffuse(u, { method: 'explicit', coefficient: 1, decay: 0.3, ...options })], {
    shape,
  });

const MIXED = {
  voxelSize: 0.5,
  origin: [-1, 2, 0],
  shape: [5, 4, 3],
  borders: {
    x: 'periodic',
    yMin: { value: (time) => 2 + time },
    yMax: { flux: 0.4, coefficient: 2 },
    zMax: { value: -1 },
  },
};

const spread = siteEquations('spread', { variables: ['u'] }, (site, { d }, { u, time }) => {
  d.u = 0.1 * u.laplacian(site) + Math.sin(9 * time);
});
const react = siteEquations('react', { variables: ['u', 'v'] }, (site, { d }, { u, v }) => {
  d.u = -u.at(site) * v.at(site);
  if (site !== 3) d.v = u.at(site) - v.at(site);
});

/** They run on the GPU, and agree with the CPU. */
export const FITTING = {
  'diffusion along a line': diffusing([17]),
  'diffusion in parts, with a border': diffusing([6, 5, 4], { coefficient: 4, border: 3 }),
  'diffusion in a single voxel': diffusing([1, 1]),
  'two fields that react': ofRule((site, { u, v, dt }) => {
    const made = u.at(site) * v.at(site) ** 2;
    u.set(site, u.at(site) + dt * (u.laplacian(site) - made));
    v.set(site, v.at(site) + dt * (0.5 * v.laplacian(site) + made));
  }),
  'sines of large angles': ofRule((site, { u, v }) => {
    u.set(site, Math.sin((site - 17) * 100_003));
    v.set(site, Math.cos((site + 0.5) * 0.125 ** (3 - site)));
  }),
  'derivatives at every kind of border': ofRule(
    (site, { u, v, axis }) => {
      const { x, y, z } = u.gradient(site);
      v.set(site, x + 2 * y + 3 * z + u.derivative(site, axis) + u.secondDerivative(site, 'z'));
      u.set(site, u.at(site) + 0.02 * u.laplacian(site));
    },
    MIXED,
    { axis: 'y' },
  ),
  'equations, by euler': withFields(({ u, v }) => [solve(react({ u, v }), { integrator: euler })]),
  'equations that share a variable, by rk4': withFields(
    ({ u, v }) => [solve([spread({ u }), react({ u, v })], { integrator: rk4, maxStep: 0.06 })],
    MIXED,
  ),
  advection: ofRule((site, { u, v, dt }) => u.set(site, u.at(site) + dt * u.advection(site, -0.7, v)), {
    borders: { x: 'periodic', yMin: { value: 2 } },
  }),
  'faces and centers': ofRule((site, { space, u, v }) => {
    const { x, y, z } = space.center(site);
    u.set(site, space.isInside(site) ? x * y - z : space.isOn(site, 'yMax') ? 5 : -u.at(site));
    v.set(site, Number(space.isOn(site, 'xMin') || space.isOn(site, 'zMax')));
  }, MIXED),
  'its own writes, and the old values of others': ofRule((site, { u, v }) => {
    u.set(site, u.at(site) + 1);
    const other = (site * 2) % 35;
    v.set(site, u.at(site) + 10 * u.at(other) + u.laplacian(site));
  }),
  'loops, jumps and functions': ofRule(
    (site, { u, reach, halve }) => {
      const [x, y] = [site % 7, Math.floor(site / 7)];
      let [sum, count] = [0, 0];
      rows: for (let j = -reach; j <= reach; j++) {
        for (let i = -reach; i <= reach; i++) {
          if (y + j < 0) continue rows;
          if (y + j > 4) break rows;
          if (x + i < 0) continue;
          if (x + i > 6) break;
          sum += u.at(x + i + 7 * (y + j));
          count++;
        }
      }
      if (site === 3) return;
      switch (x) {
        case 0:
          sum = halve(sum);
          break;
        case 1:
          sum += 1;
        default:
          count += 1;
      }
      u.set(site, sum / count);
    },
    {},
    { reach: 2, halve: (value) => (value > 20 ? value / 2 : value) },
  ),
  'a loop of more than 1000 turns': ofRule((site, { u }) => {
    let count = 0;
    while (count < 1500) count++;
    u.set(site, count);
  }),
  'inputs and the clock': ofRule(
    (site, { u, p, time, step, dt }) => {
      // In single precision this phase would be off by a radian.
      const wave = Math.sin(1e8 * time);
      const gain = p.mode === 'fast' && step % 2 === 0 ? p.rates[1] * 1 : p.rates[0] * 1;
      u.set(site, u.at(site) * gain + wave + (p.on ? dt : 0));
    },
    {},
    { p: { mode: 'fast', rates: [0.5, 1.5], on: true } },
  ),
  'tests of NaN and Infinity': ofRule((site, { u, v }) => {
    const root = Math.sqrt(v.at(site));
    const far = 1 / (site % 3);
    u.set(
      site,
      (Number.isNaN(Math.max(root, 0)) ? 1 : 2) +
        (Number.isFinite(far) ? 4 : 8) +
        (root ? 16 : 0) +
        Math.min(far, 3),
    );
  }),
  'a rule that could throw': ofRule((site, { u }) => {
    if (u.at(site) < 0) throw new Error(`Negative: ${u.at(site)}`);
    u.set(site, u.at(site) + 0.1 * u.laplacian(site));
  }),
};

/** Whole numbers, so they agree exactly. */
export const EXACT = ofRule(
  (site, { u, v }) => {
    u.set(site, Math.floor((site * 3991) / 3991) + Math.floor((site * 4000) / 49) + ((-site * 4000) % 49));
    v.set(site, Math.round(site / 2 - 9) + Math.trunc(-site / 3) + (site % 5) ** 3 + Math.sqrt(site * site));
  },
  { shape: [64, 64] },
);

/** One function at each of its sites, over many arguments. */
export const FUNCTIONS = ofRule(
  (site, { u, math }) => {
    const which = Math.floor(site / 41);
    const x = ((site % 41) - 20) / 8 + 1 / 32;
    const size = Math.abs(x);
    let y = 0;
    if (which === 0) y = Math.exp(x);
    if (which === 1) y = math.expm1(x / 1024);
    if (which === 2) y = Math.log(size);
    if (which === 3) y = math.log1p(size / 1024);
    if (which === 4) y = math.log2(size) * math.log10(size);
    if (which === 5) y = math.pow(size, 1.5) * x ** -3;
    if (which === 6) y = math.cbrt(x);
    if (which === 7) y = math.hypot(x, 2, 1);
    if (which === 8) y = Math.sin(4 * x);
    if (which === 9) y = math.cos(4 * x);
    if (which === 10) y = math.tan(x / 2);
    if (which === 11) y = math.asin(x / 4);
    if (which === 12) y = math.acos(x / 4);
    if (which === 13) y = math.atan(x) * math.atan2(x, -1);
    if (which === 14) y = math.sinh(x) * math.cosh(x);
    if (which === 15) y = math.tanh(x);
    if (which === 16) y = math.clamp(x, -1, 2) * Math.sign(x) + Math.ceil(x) + (x % 0.75);
    u.set(site, y);
  },
  { shape: [41, 17] },
);

const Walker = component('Walker', { age: f64 });

/** They run on the CPU, for these reasons. */
export const UNFIT = {
  'random draws': ofRule((site, { u, random }) => u.set(site, random.uniform())),
  'operations on bits': ofRule((site, { u }) => u.set(site, site ^ 5)),
  'whole numbers can reach': ofRule((site, { u }) => u.set(site, (site * 1103515245 + 12345) % 7)),
  'not sure to end': ofRule((site, { u }) => {
    let [left, turns] = [u.at(site), 0];
    for (; left > 0.5; turns++) left *= 0.9995;
    u.set(site, turns);
  }),
  'Count in whole numbers': ofRule((site, { u }) => {
    let turns = 0;
    for (let x = 0; x < 1; x += 0.1) turns++;
    u.set(site, turns);
  }),
  'single precision does not hold': ofRule(
    (site, { u, tiny }) => u.set(site, (u.at(site) * tiny) / tiny + 1),
    {},
    { tiny: 1e-60 },
  ),
  'an addition to a field': ofRule((site, { u }) => u.add(0, site)),
  'a point in place of a site': ofRule((site, { u }) => u.set(site, u.interpolate({ x: 2.2, y: 1.3 }))),
  'a list': ofRule((site, { u, table }) => u.set(site, table[site % 2] * 1), {}, { table: [3, 4] }),
  'needs the CPU for': ofRule(
    (site, { u, f }) => u.set(site, f(site) * 1),
    {},
    { f: (site) => rough(site + 1) },
  ),
  'no implicit diffusion': withFields(({ u }) => [diffuse(u, { coefficient: 1 })]),
  'holds no agents': withFields((_, sim) => {
    sim.agents(Walker);
    return [rule('rule', [Walker], { order: 'simultaneous' }, (me) => (me.age += 1))()];
  }),
  'only for the sites of a medium': withFields((_, sim) => {
    const space = sim.add(grid(Walker, { size: [3, 3] }));
    const on = sim.add(layer('on', space, bool));
    return [siteRule('rule', (site, inputs) => inputs.on.set(site, true))({ space, on })];
  }),
};

/** Each first fails at step 2, at site 12. */
export const FAILING = {
  'a value that is not finite': ofRule((site, { u, step }) =>
    u.set(site, site >= 12 && step >= 2 ? u.at(site) / (site - site) : 1),
  ),
  'the root of a negative number': ofRule((site, { u, step }) =>
    u.set(site, Math.sqrt(step < 2 ? 1 : 11 - site)),
  ),
  'a site beyond the medium': ofRule((site, { u, v, step }) =>
    u.set(site, v.at(step < 2 ? site : site + 23)),
  ),
  'a fraction of a site': ofRule((site, { u, v, step }) =>
    u.set(site, v.at(step >= 2 && site >= 12 ? 0.5 : 0)),
  ),
  'a write to another site': ofRule((site, { u, step }) => u.set(step >= 2 && site >= 12 ? 0 : site, 1)),
  'an error of its own': ofRule((site, { step }) => {
    if (step >= 2 && site >= 12) throw new Error('Too far.');
  }),
};
