import { invariant, law, model, param } from 'morula';
import { field } from 'morula/spaces';
import { diffuse } from 'morula/systems';
import { heatMap } from 'morula/view';
import { mediumParams, noise } from './tissue/lattice-ball.js';

export default model({
  description: 'A noisy concentration that diffuses and decays in a box',
  params: {
    nx: param.int(100, { min: 1, description: 'Voxels along x' }),
    ny: param.int(100, { min: 1, description: 'Voxels along y' }),
    nz: param.int(100, { min: 1, description: 'Voxels along z' }),
    ...mediumParams,
    fixedBorder: param.boolean(false, { description: 'Hold the outermost voxels at borderValue' }),
    initialValue: param.number(38, { min: 0, unit: 'mmHg', description: 'Mean starting value' }),
    initialNoise: param.fraction(0.5, { description: 'Largest relative difference from initialValue' }),
  },
  timeUnit: 'min',
  dt: (p) => p.diffusionDt,
  steps: 100,
  setup(sim, p) {
    const substrate = sim.add(
      field('substrate', {
        shape: [p.nx, p.ny, p.nz],
        voxelSize: p.voxelSize,
        origin: 'centered',
        initial: (n) => p.initialValue * (1 + p.initialNoise * noise(n)),
        unit: 'mmHg',
      }),
    );
    const border = p.fixedBorder ? p.borderValue : undefined;
    sim.schedule(diffuse(substrate, { coefficient: p.diffusionCoefficient, decay: p.decayRate, border }));
    sim.measure({
      meanValue: () => substrate.mean(),
      minValue: () => substrate.min(),
      maxValue: () => substrate.max(),
    });
    const highest = Math.max(p.initialValue * (1 + p.initialNoise), border ?? 0);
    sim.assert(invariant.bounded(substrate, { min: 0, max: highest, within: 1e-12 }));
    if (!p.fixedBorder) sim.assert(law.convergence([substrate]));
    if (!p.fixedBorder && p.decayRate === 0) sim.assert(invariant.conserved(substrate));
    sim.portray(heatMap(substrate, { lengthUnit: 'µm' }));
    return { substrate };
  },
});
