import { component, every, invariant, model, param, u32 } from 'morula';
import { continuous, open } from 'morula/spaces';
import { Cell, cycle, divide, grow, harmonic, move, push, react, reactions } from 'morula/systems';
import { histogram, spheres } from 'morula/view';

/** The molecules of two repressors, each of which shuts down the gene of the other. */
const Switch = component('Switch', { lacI: u32, tetR: u32 });

export default model({
  description: 'A genetic toggle switch, whose state dividing cells hand on to their daughters',
  params: {
    founders: param.int(36, { min: 0 }),
    production: param.number(160, { min: 0, unit: '1/h', description: 'Of a gene that is not repressed' }),
    threshold: param.number(15, {
      above: 0,
      description: 'The molecules that halve the production of the other',
    }),
    hill: param.number(2, { min: 0, description: 'Cooperativity. The switch has two states only above 1' }),
    degradation: param.number(1, { min: 0, unit: '1/h' }),
    cycleTime: param.number(1, { min: 0.1, unit: 'h' }),
  },
  timeUnit: 'h',
  dt: '3 s',
  duration: '5 h',
  setup(sim, { founders, degradation, cycleTime, ...inputs }) {
    const dish = sim.add(continuous([Cell, Switch], [open, open]));
    const cells = dish.agents;
    const genes = reactions(
      Switch,
      [
        { to: { lacI: 1 }, rate: (me, p) => p.production / (1 + p.math.pow(me.tetR / p.threshold, p.hill)) },
        { to: { tetR: 1 }, rate: (me, p) => p.production / (1 + p.math.pow(me.lacI / p.threshold, p.hill)) },
        { from: { lacI: 1 }, rate: degradation },
        { from: { tetR: 1 }, rate: degradation },
      ],
      { inputs },
    );
    sim.schedule(
      every(
        '1 min',
        react(genes),
        grow({ rate: 2 / cycleTime, target: 2 }),
        cycle({ length: { distribution: 'gamma', mean: cycleTime, shape: 20 }, start: 'uniform' }),
        divide(dish, { inherit: { lacI: 'binomial', tetR: 'binomial' } }),
      ),
      push(dish, harmonic({ stiffness: 300 })),
      move(dish),
    );
    sim.populate(({ random }) => {
      const nearCenter = () => random.normal(0, Math.sqrt(founders) / 2);
      cells.spawnMany(founders, { x: nearCenter, y: nearCenter });
    });

    const balance = ({ lacI, tetR }: { lacI: number; tetR: number }) =>
      (lacI - tetR) / Math.max(1, lacI + tetR);
    sim.measure({
      cells: () => cells.size,
      lacIHigh: () => cells.mean((me) => balance(me) > 0.5),
      tetRHigh: () => cells.mean((me) => balance(me) < -0.5),
    });
    sim.assert(invariant.finite(), invariant.bounded(Cell.volume, { min: 0, max: 2 }));
    const scale = { label: '(LacI - TetR) / sum', range: [-1, 1] } as const;
    sim.portray(
      spheres(dish, { color: balance, ...scale, lengthUnit: 'µm' }),
      histogram(cells, balance, scale),
    );
  },
});
