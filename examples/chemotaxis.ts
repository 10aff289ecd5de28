import { component, enumOf, every, f64, type Inputs, invariant, law, math, model, param, rule } from 'morula';
import { field, Position, type ScalarField } from 'morula/spaces';
import { Body, equations, Rod, RodContact, rosenbrock, siteEquations, solve } from 'morula/systems';
import { heatMap, rods } from 'morula/view';
import { rodModel } from './rods/rod-model.js';

/** It changes its gait at the time `until`. */
const Swimmer = component('Swimmer', { gait: enumOf('tumbling', 'running'), until: f64 });

const swim = equations(
  'swim',
  [Swimmer, Body, RodContact],
  { variables: [Body.vx, Body.vy] },
  (me, { d }, { thrust }: { thrust: number }) => {
    if (me.gait !== 'running') return;
    d.vx = thrust * me.axisX;
    d.vy = thrust * me.axisY;
  },
);

type Senses = Inputs<{ attractant: ScalarField; runTime: number; tumbleTime: number }>;

const changeGait = rule(
  'change gait',
  [Swimmer, Position, Body, Rod],
  { order: 'simultaneous' },
  (me, { attractant, runTime, tumbleTime, time, dt, random }: Senses) => {
    // The nearest tick, so that rounding cannot make a tumble a tick longer.
    if (time + dt / 2 < me.until) return;
    if (me.gait === 'running') {
      me.gait = 'tumbling';
      me.vx = me.vy = 0;
      me.spin += 1;
      me.until = time + tumbleTime;
    } else {
      me.gait = 'running';
      me.spin = 0;
      me.until = time + runTime * (2 - attractant.at(me)) * random.exponential();
    }
  },
);

const spread = siteEquations(
  'spread',
  { variables: ['attractant'] },
  (site, { d }, { attractant, diffusion }: { attractant: ScalarField; diffusion: number }) => {
    d.attractant = diffusion * attractant.secondDerivative(site, 'x');
  },
);

export default model({
  description: 'Rods that run and tumble, and gather where an attractant shortens their runs',
  params: {
    ...rodModel.params,
    side: param.number(40, { min: 4, description: 'Of the square box' }),
    integrator: param.choice('euler', ['euler', 'heun', 'rk4'], { description: 'For the rods' }),
    swimmers: param.int(75, { min: 1 }),
    length: param.number(3, { min: 0, description: 'Of a rod, without its caps' }),
    thrust: param.number(1, { min: 0, description: 'The acceleration of a running rod' }),
    runTime: param.number(2, { min: 0, description: 'A run lasts this times (2 - attractant), on average' }),
    tumbleTime: param.number(1, { min: 0 }),
    voxels: param.int(200, { min: 2, description: 'Along each side of the medium' }),
    diffusion: param.number(3, { min: 0, description: 'Its coefficient, along x' }),
    frequency: param.number(0.01, { min: 0, description: 'The right wall holds 1 + sin(frequency × time)' }),
    mediumEvery: param.int(50, { min: 1, description: 'Ticks from one update of the medium to the next' }),
  },
  dt: (p) => p.dt,
  steps: 8000,
  setup(sim, p) {
    const attractant = sim.add(
      field('attractant', {
        shape: [p.voxels, p.voxels],
        voxelSize: p.side / p.voxels,
        origin: 'centered',
        borders: { xMin: { value: 0 }, xMax: { value: (time) => 1 + math.sin(p.frequency * time) } },
      }),
    );
    const stiff = { integrator: rosenbrock, tolerance: { relative: 1e-3, absolute: 1e-3 } };
    sim.schedule(changeGait({ attractant, runTime: p.runTime, tumbleTime: p.tumbleTime }));
    const { plane, motion } = rodModel.setup(sim, p);
    motion.add(swim({ thrust: p.thrust }));
    sim.schedule(every(p.mediumEvery, solve(spread({ attractant, diffusion: p.diffusion }), stiff)));

    const swimmers = sim.agents(Swimmer, Rod, Position);
    sim.populate(({ random }) => {
      const anywhere = (): number => random.uniform(-p.side / 2, p.side / 2);
      const angle = (): number => random.uniform(0, 2 * Math.PI);
      swimmers.spawnMany(p.swimmers, { x: anywhere, y: anywhere, angle, length: p.length });
    });
    sim.measure({
      meanX: () => swimmers.mean(Position.x),
      runningFraction: () => swimmers.count((me) => me.gait === 'running') / swimmers.size,
      attractantAtRods: () => swimmers.mean((me) => attractant.at(me)),
      meanAttractant: () => attractant.mean(),
    });
    sim.assert(
      // It lies between the walls' values, to within the solver's tolerance.
      invariant.bounded(attractant, { min: -stiff.tolerance.absolute, max: 2 + stiff.tolerance.absolute }),
      invariant.each(
        'a rod stays in the box',
        swimmers,
        ({ x, y }) => Math.max(Math.abs(x), Math.abs(y)) <= p.side / 2,
      ),
      law.anyOrder({ systems: ['change gait'] }),
    );
    sim.portray(
      heatMap(attractant, { range: [0, 2] }),
      rods(plane, { color: Swimmer.gait, palette: { running: '#ffffff', tumbling: '#d55e00' } }),
    );
    return { plane, motion, attractant };
  },
});
