import {
  bool,
  component,
  enumOf,
  f64,
  type Inputs,
  invariant,
  law,
  math,
  model,
  param,
  rule,
  system,
} from 'morula';
import {
  continuous,
  type ContinuousSpace,
  type NeighborList,
  neighborList,
  open,
  Position,
} from 'morula/spaces';
import { Body, equations, heun, softSphere, solve, Sphere, sphereMotion } from 'morula/systems';
import { spheres } from 'morula/view';

/** A high `level` of the regulator makes epiblast (EPI), and a low one primitive endoderm (PrE). */
const Blastomere = component('Blastomere', {
  level: f64,
  fate: enumOf('undecided', 'EPI', 'PrE'),
  dividesAt: f64,
});
/** Its cells signal to one another once there are more than `threshold`. */
const Embryo = component('Embryo', { threshold: f64, signaling: bool });

interface Circuit {
  readonly near: NeighborList<typeof Blastomere>;
  readonly embryo: { readonly signaling: boolean };
  readonly production: number;
  readonly inhibition: number;
  readonly highest: number;
}

// A cell's level promotes itself, and holds its neighbors' down. Both Hill exponents are 2.
const regulate = equations(
  'regulate',
  [Blastomere],
  { variables: [Blastomere.level] },
  (me, { d }, { near, embryo, production, inhibition, highest }: Inputs<Circuit>) => {
    const { level } = me;
    if (!embryo.signaling || level < 0.05 * highest || level > 0.95 * highest) return;
    let [sum, count] = [0, 0];
    for (const other of near.of(me)) [sum, count] = [sum + other.level, count + 1];
    const own = (1 + level * level) * (1 + level * level);
    const signal = 1 + sum / Math.max(count, 1) / inhibition;
    d.level = (production * own) / (own + signal * signal * signal * signal) - level;
  },
);

const decide = rule(
  'decide',
  [Blastomere],
  { order: 'simultaneous' },
  (me, { highest }: { highest: number }) => {
    if (me.fate !== 'undecided') return;
    if (me.level < 0.2 * highest) me.fate = 'PrE';
    if (me.level > 0.8 * highest) me.fate = 'EPI';
  },
);

type Cleavage = Inputs<{ space: ContinuousSpace; lifetime: number; asymmetry: number }>;

const cleave = rule('cleave', [Blastomere, Position, Body, Sphere], (me, inputs: Cleavage) => {
  const { space, lifetime, asymmetry, time, random } = inputs;
  if (time < me.dividesAt) return;
  const [x, y, z] = random.direction(3);
  const apart = me.radius / 2;
  const bias = random.uniform(-asymmetry, asymmetry);
  const [mass, radius] = [me.mass / 2, me.radius / inputs.math.cbrt(2)];
  const daughter = (share: number) => ({
    mass,
    radius,
    vx: 0,
    vy: 0,
    vz: 0,
    level: share * me.level,
    dividesAt: time + lifetime * random.uniform(0.5, 1.5),
  });
  const [first, second] = me.divide([daughter(1 + bias), daughter(1 - bias)]);
  space.moveBy(first, apart * x, apart * y, apart * z);
  space.moveBy(second, -apart * x, -apart * y, -apart * z);
});

export default model({
  description: 'An early embryo whose cells cleave, and settle on two fates by inhibiting their neighbors',
  params: {
    strength: param.number(1e-3, { min: 0, description: 'Of the force between cells' }),
    range: param.number(2, { min: 1, description: 'Of attraction, over the sum of the radii' }),
    friction: param.number(1e-5, { min: 0 }),
    lifetime: param.number(10, { above: 0, description: 'Its mean. It is uniform, from half of that' }),
    asymmetry: param.fraction(0.01, { description: "The most by which a daughter's level differs" }),
    signalingCells: param.number(20, { min: 0, description: 'Signaling starts beyond this many, ± 0.1' }),
    signalRange: param.number(1.2, { above: 0, description: 'Over the sum of the radii' }),
    production: param.number(10, { above: 0, description: 'The highest rate at which the level rises' }),
    inhibition: param.number(0.9, {
      above: 0,
      description: "The neighbors' level at which they begin to inhibit",
    }),
    maxCells: param.int(60, { min: 1, description: 'The run ends when there are more' }),
    dt: param.number(0.001, { above: 0 }),
  },
  dt: (p) => p.dt,
  duration: 50,
  setup(sim, p) {
    const { strength, range, friction, production, inhibition, lifetime, asymmetry } = p;
    const space = sim.add(continuous([Blastomere, Body, Sphere], [open, open, open]));
    const cells = space.agents;
    const near = sim.add(neighborList(space, { radius: Sphere.radius, range: p.signalRange }));
    const embryo = sim.state(Embryo);
    const highest = production / (1 + math.pow(2 * inhibition, -4));
    const motion = sphereMotion(space, softSphere({ strength, range }), { friction });
    sim.schedule(
      solve([motion, regulate({ near, embryo, production, inhibition, highest })], { integrator: heun }),
      decide({ highest }),
      cleave({ space, lifetime, asymmetry }),
      system('count', () => (embryo.signaling = cells.size > embryo.threshold)),
    );

    sim.populate(({ random }) => {
      cells.spawn({ mass: 1e-5, radius: 5, level: 3, dividesAt: 1 });
      embryo.threshold = p.signalingCells + random.uniform(-0.1, 0.1);
    });
    sim.stopWhen(() => cells.size > p.maxCells);
    sim.measure({
      cells: () => cells.size,
      undecided: () => cells.count(({ fate }) => fate === 'undecided'),
      epiblast: () => cells.count(({ fate }) => fate === 'EPI'),
      endoderm: () => cells.count(({ fate }) => fate === 'PrE'),
      meanLevel: () => cells.mean(Blastomere.level),
    });
    const palette = { undecided: '#bbbbbb', EPI: '#d55e00', PrE: '#0072b2' };
    sim.assert(
      invariant.conserved(Body.mass),
      invariant.bounded(Blastomere.level, { min: 0 }),
      invariant.neverFalls(() => cells.count(({ fate }) => fate !== 'undecided'), {
        name: 'the number of cells with a fate',
      }),
      law.translation(),
    );
    sim.portray(spheres(space, { radius: Sphere.radius, color: Blastomere.fate, palette }));
    return { space, embryo };
  },
});
