import {
  component,
  every,
  f64,
  InputError,
  type Inputs,
  invariant,
  math as portable,
  model,
  param,
  type ParamValues,
  rule,
  stage,
} from 'morula';
import { continuous, field, open, Position, radiusOfGyration, type ScalarField } from 'morula/spaces';
import {
  adamsBashforth,
  Cell,
  diffuse,
  divide,
  Division,
  exchange,
  grow,
  move,
  push,
  repulsionAdhesion,
  starve,
} from 'morula/systems';
import { spheres } from 'morula/view';
import { ballParams, latticeBall, mediumParams } from './tissue/lattice-ball.js';

const params = {
  gridSize: param.int(50, { min: 3, max: 700, description: 'Voxels along each axis' }),
  ...mediumParams,
  uptakeRate: param.number(20, {
    min: 0,
    unit: '1/min',
    description: 'Uptake by a living cell; a dead one takes a tenth',
  }),
  mechanicsEvery: param.int(10, { min: 1, description: 'Ticks between moves' }),
  biologyEvery: param.int(600, { min: 1, description: 'Ticks between rounds of growth, death and division' }),
  ballRadius: param.number(13.4, { min: 0, max: 120, description: 'Starting radius, in lattice spacings' }),
  ...ballParams,
  growthRate: param.number(0.05, {
    min: 0,
    unit: '1/min',
    description: 'Rate at which a cell regains its volume',
  }),
  birthRate: param.number(0.02, { min: 0, unit: '1/min', description: 'Rate of division with ample oxygen' }),
  birthOxygenLow: param.number(8, { min: 0, unit: 'mmHg', description: 'No cell divides below this' }),
  birthOxygenHigh: param.number(20, {
    min: 0,
    unit: 'mmHg',
    description: 'Cells divide at the full rate above this',
  }),
  deathOxygen: param.number(7, { min: 0, unit: 'mmHg', description: 'Cells die below this' }),
};

const Breathing = component('Breathing', { uptake: f64 });

const live = rule(
  'live',
  [Cell, Position, Division, Breathing],
  { order: 'simultaneous' },
  (me, { oxygen, p, dt, random, math }: Inputs<{ oxygen: ScalarField; p: ParamValues<typeof params> }>) => {
    if (me.dead) {
      me.uptake = 0.1 * p.uptakeRate;
    } else {
      const supply = math.clamp(
        (oxygen.at(me) - p.birthOxygenLow) / (p.birthOxygenHigh - p.birthOxygenLow),
        0,
        1,
      );
      me.divisionPending = random.chance(Math.min(1, dt * p.birthRate * supply));
    }
  },
);

export default model({
  description: 'A tumor spheroid that breathes, grows, divides, and dies at its core',
  params,
  timeUnit: 'min',
  dt: (p) => p.diffusionDt,
  duration: 9,
  setup(sim, p) {
    if (p.birthOxygenHigh <= p.birthOxygenLow)
      throw new InputError('birthOxygenHigh must be above birthOxygenLow.');
    // Crowded cells push apart until they just touch, and a daughter needs room beside her mother.
    const diameter = portable.cbrt((6 * p.cellVolume) / Math.PI);
    const reach = Math.floor(p.ballRadius) * Math.max(p.spacing, diameter) + p.jitter + diameter;
    if (reach > (p.gridSize * p.voxelSize) / 2) {
      throw new InputError(
        'The ball of cells is wider than the box of oxygen, or soon will be. Raise gridSize, or lower ballRadius.',
      );
    }
    const tissue = sim.add(continuous([Cell, Breathing], [open, open, open]));
    const shape = [p.gridSize, p.gridSize, p.gridSize];
    const oxygen = sim.add(
      field('oxygen', {
        shape,
        voxelSize: p.voxelSize,
        origin: 'centered',
        initial: p.borderValue,
        unit: 'mmHg',
      }),
    );
    const law = repulsionAdhesion({ repulsion: p.repulsion, adhesion: p.adhesion, range: p.adhesionRange });

    sim.schedule(
      diffuse(oxygen, { coefficient: p.diffusionCoefficient, decay: p.decayRate, border: p.borderValue }),
      exchange(oxygen, tissue, { uptake: Breathing.uptake }),
      stage(
        'biology',
        every(
          p.biologyEvery,
          grow({ rate: p.growthRate, target: p.cellVolume }),
          starve(oxygen, { below: p.deathOxygen }),
          live({ oxygen, p }),
          divide(tissue),
        ),
      ),
      stage(
        'mechanics',
        every(p.mechanicsEvery, push(tissue, law), move(tissue, { integrator: adamsBashforth })),
      ),
    );

    const cells = tissue.agents;
    sim.populate(() => {
      const { count, place } = latticeBall(p);
      cells.spawnMany(count, { ...place, volume: p.cellVolume, uptake: p.uptakeRate });
    });
    sim.measure({
      cells: () => cells.size,
      deadCells: () => cells.sum(Cell.dead),
      totalVolume: () => cells.sum(Cell.volume),
      radiusOfGyration: () => radiusOfGyration(tissue),
      meanOxygen: () => oxygen.mean(),
      minOxygen: () => oxygen.min(),
      meanCellOxygen: () => cells.mean((cell) => oxygen.at(cell)),
    });
    sim.assert(
      invariant.bounded(oxygen, { min: 0, max: p.borderValue, within: 1e-12 }),
      invariant.bounded(Cell.volume, { min: 0, max: p.cellVolume }),
      invariant.neverFalls(Cell.dead),
    );
    sim.portray(
      spheres(tissue, { radius: { volume: Cell.volume }, color: oxygen, cutaway: true, lengthUnit: 'µm' }),
    );
    return { tissue, oxygen };
  },
});
