// After Corson et al., Science (2017): rows of sensory organs on the thorax of a fly.
import {
  component,
  f64,
  InputError,
  type Inputs,
  invariant,
  law,
  math as portable,
  model,
  param,
} from 'morula';
import {
  continuous,
  type ContinuousSpace,
  type NeighborList,
  neighborList,
  periodic,
  Position,
} from 'morula/spaces';
import { equations, solve } from 'morula/systems';
import { spheres } from 'morula/view';

/** A cell's state `u` runs from epidermal (0) to neural (1). By its `ligand` it inhibits the others. */
const Cell = component('Cell', { u: f64, ligand: f64 });

interface Constants {
  readonly basal: number;
  readonly timescale: number;
  readonly fading: number;
  readonly range: number;
  readonly gradient: number;
  readonly gradientWidth: number;
  readonly noise: number;
}

/** The inhibition from outside the sheet, along x = 0: a broad gradient that gives way to a narrow stripe. */
function prepattern(math: typeof portable, p: Constants, x: number, time: number): number {
  const bump = (width: number): number =>
    math.exp(-(x * x) / (2 * width * width)) + math.exp(-((1 - x) * (1 - x)) / (2 * width * width));
  const late = (1 + math.tanh(2 * (time / p.fading - 1))) / 2;
  return p.gradient * (1 - late) * bump(p.gradientWidth) + late * bump(p.range);
}

const present = equations('present', [Cell], {}, (me, _, { p }: { p: Constants }) => {
  const { u } = me;
  me.ligand = u * (p.basal + (3 * (1 - p.basal) * u * u * u) / (1 + u * u));
});

interface Tissue {
  readonly sheet: ContinuousSpace<typeof Cell>;
  readonly others: NeighborList<typeof Cell>;
  readonly outside: typeof prepattern;
  readonly p: Constants;
}

const respond = equations(
  'respond',
  [Cell, Position],
  { noise: [Cell.u] },
  (me, { d, noise }, { sheet, others, outside, p, time, math }: Inputs<Tissue>) => {
    const falloff = -1 / (2 * p.range * p.range);
    let signal = outside(math, p, me.x, time);
    for (const other of others.of(me)) {
      const { dx, dy } = sheet.offset(me, other);
      signal += other.ligand * math.exp(falloff * (dx * dx + dy * dy));
    }
    d.u = ((1 + math.tanh(4 * (me.u - signal))) / 2 - me.u) / p.timescale;
    noise.u = p.noise;
  },
);

export default model({
  description: 'A sheet of cells that inhibit one another, until rows of lone neural cells remain',
  params: {
    columns: param.int(18, { min: 2, description: 'An even number; there are as many rows, staggered' }),
    jitter: param.number(0.01, { min: 0, description: 'How far a cell may be off its place' }),
    basal: param.fraction(0.05, { description: 'The activity of the ligand in an epidermal cell' }),
    timescale: param.number(0.5, { above: 0, description: "Of a cell's response" }),
    fading: param.number(1, { above: 0, description: 'The time at which the gradient is half gone' }),
    range: param.number(0.085, { above: 0, description: 'Of the signal between cells' }),
    gradient: param.number(2, { min: 0, description: 'The strength of the early inhibition' }),
    gradientWidth: param.number(0.2, { above: 0 }),
    noise: param.number(5e-5, { min: 0, description: 'Its amplitude' }),
  },
  dt: 0.001,
  steps: 4000,
  setup(sim, p) {
    if (p.columns % 2 === 1) throw new InputError(`columns must be even, but is ${p.columns}.`);
    const sheet = sim.add(continuous(Cell, [periodic(0, 1), periodic(0, 1)]));
    // The signal has no cut-off, so each cell lists all the others.
    const others = sim.add(neighborList(sheet, { radius: 0.5 }));
    sim.schedule(solve([present({ p }), respond({ sheet, others, outside: prepattern, p })]));

    const cells = sheet.agents;
    sim.populate(({ random }) => {
      const near = (place: number): number => place + random.uniform(-p.jitter, p.jitter);
      for (let row = 1; row <= p.columns; row++) {
        for (let column = 1; column <= p.columns; column++) {
          const cell = cells.spawn({
            x: near((column - (row % 2) / 2) / p.columns),
            y: near(row / p.columns),
          });
          cell.u = prepattern(portable, p, cell.x, 0);
        }
      }
    });

    sim.measure({
      meanState: () => cells.mean(Cell.u),
      neural: () => cells.sum(({ u }) => Number(u > 0.5)),
      undecided: () => cells.sum(({ u }) => Number(u > 0.1 && u < 0.9)),
    });
    sim.assert(invariant.finite(), law.reflection());
    if (p.noise === 0) sim.assert(invariant.bounded(Cell.u, { min: 0 }), law.convergence([Cell.u]));
    sim.portray(
      spheres(sheet, { radius: 0.39 / p.columns, color: Cell.u, range: [0, 1], label: 'neural state' }),
    );
    return { sheet };
  },
});
