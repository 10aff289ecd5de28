import aggregation from '../../../examples/aggregation.js';
import bacteria from '../../../examples/bacteria.js';
import diffusion from '../../../examples/diffusion.js';
import life from '../../../examples/life.js';
import mechanics from '../../../examples/mechanics.js';
import patterning from '../../../examples/patterning.js';
import softSpheres from '../../../examples/soft-spheres.js';
import spheroid from '../../../examples/spheroid.js';
import { compare } from './compare.js';

const columnsOf = (agents, ...names) => names.map((name) => Array.from(agents, (agent) => agent[name]));

/**
 * `read` gives lists of numbers, by default the model's fields. Each list must agree with the CPU's to within
 * `tolerance` times its largest value.
 */
export const EXAMPLES = [
  {
    name: 'diffusion',
    model: diffusion,
    params: { nx: 9, ny: 8, nz: 7 },
    steps: 5,
    onDevice: ['diffuse substrate'],
    tolerance: 1e-5,
  },
  {
    name: 'soft-spheres',
    model: softSpheres,
    params: { side: 5 },
    steps: 10,
    onDevice: ['push', 'move'],
    read: (sim) => columnsOf(sim.parts.box.agents, 'x', 'y', 'z'),
    tolerance: 1e-5,
  },
  {
    name: 'mechanics',
    model: mechanics,
    params: { ballRadius: 4, volumeSpread: 0.3 },
    steps: 10,
    onDevice: ['push', 'move'],
    read: (sim) => columnsOf(sim.parts.tissue.agents, 'x', 'y', 'z'),
    tolerance: 1e-5,
  },
  {
    name: 'spheroid',
    model: spheroid,
    params: {
      gridSize: 9,
      ballRadius: 2.5,
      biologyEvery: 7,
      mechanicsEvery: 2,
      birthRate: 4,
      uptakeRate: 200,
      deathOxygen: 12,
    },
    steps: 22,
    onDevice: ['diffuse oxygen', 'exchange oxygen', 'grow', 'starve', 'live', 'divide', 'push', 'move'],
    read: ({ parts }) => [
      ...columnsOf(parts.tissue.agents, 'id', 'x', 'y', 'z', 'volume', 'dead'),
      Array.from(parts.oxygen.values),
    ],
    tolerance: 1e-5,
  },
  {
    name: 'life',
    model: life,
    params: { width: 31, height: 20, aliveFraction: 0.35 },
    steps: 200,
    onDevice: ['live'],
    read: (sim) => [Array.from(sim.parts.alive.values)],
    tolerance: 0,
  },
  {
    name: 'aggregation',
    model: aggregation,
    params: { particles: 220, side: 14, integrator: 'euler-heun' },
    steps: 10,
    onDevice: ['solve drift'],
    read: ({ parts }) => [...columnsOf(parts.plane.agents, 'x', 'y'), [parts.bath.noise]],
    tolerance: 1e-5,
  },
  {
    name: 'patterning',
    model: patterning,
    params: { columns: 8, noise: 0.01 },
    steps: 20,
    onDevice: ['solve respond'],
    read: (sim) => columnsOf(sim.parts.sheet.agents, 'u', 'ligand'),
    tolerance: 1e-5,
  },
  {
    name: 'bacteria',
    model: bacteria,
    params: { growthRate: 0.4, sensitivity: 0.2, side: 9 },
    steps: 150,
    onDevice: ['solve rods', 'divide rods'],
    read: (sim) => columnsOf(sim.parts.plane.agents, 'id', 'x', 'y', 'angle', 'length'),
    tolerance: 1e-4,
  },
];

export function run(name) {
  const { model, params, steps, read } = EXAMPLES.find((example) => example.name === name);
  return compare(model, { params, steps, read });
}

export { agreeing as runKernel } from './own-kernels.js';
