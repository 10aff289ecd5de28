import { simulate } from 'morula';
import softSpheres from '../../examples/soft-spheres.js';
import { type Case, Tally } from '../compare.js';

interface File {
  parameters: Record<string, number>;
  particles: number;
  boxLength: number;
  sampleIndices: number[];
  after: { steps: number; energyPerParticle: number; contactsPerParticle: number; positions: number[][] }[];
}

export function* softSpheresCases(file: File): Iterable<Case> {
  const { boxLength } = file;
  const sim = simulate(softSpheres, { params: file.parameters, seed: 1 });
  const spheres = [...sim.parts.box.agents];
  for (const expected of file.after) {
    sim.run({ steps: expected.steps - sim.steps });
    const tally = new Tally();
    tally.same('the number of spheres', spheres.length, file.particles);
    tally.close('the length of the box', sim.parts.box.axes[0].max, boxLength);
    const metrics = sim.metrics();
    for (const name of ['energyPerParticle', 'contactsPerParticle'] as const)
      tally.close(name, metrics[name], expected[name]);
    file.sampleIndices.forEach((n, sample) =>
      (['x', 'y', 'z'] as const).forEach((axis, k) => {
        // The reference does not wrap its positions.
        const theirs = expected.positions[sample][k];
        const turns = Math.round((theirs - spheres[n][axis]) / boxLength);
        tally.close(`${axis} of sphere ${n}`, spheres[n][axis] + turns * boxLength, theirs, boxLength);
      }),
    );
    yield { name: `step ${expected.steps}`, tally };
  }
  sim.dispose();
}
