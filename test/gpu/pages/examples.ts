import diffusion from '../../../examples/diffusion.js';
import softSpheres from '../../../examples/soft-spheres.js';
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
];

export function run(name) {
  const { model, params, steps, read } = EXAMPLES.find((example) => example.name === name);
  return compare(model, { params, steps, read });
}

export { agreeing as runKernel } from './own-kernels.js';
