import { component, InputError, invariant, law, math, model, param } from 'morula';
import { continuous, periodic } from 'morula/spaces';
import { harmonic, move, push } from 'morula/systems';
import { spheres } from 'morula/view';
import { noise } from './tissue/lattice-ball.js';

const Sphere = component('Sphere');

export default model({
  description: 'Overlapping soft spheres that relax in a periodic box',
  params: {
    side: param.int(47, { min: 3, max: 200, description: 'Spheres along each edge of the starting lattice' }),
    volumeFraction: param.number(0.64, {
      above: 0,
      max: 10,
      description: 'Volume of the spheres over that of the box',
    }),
    jitter: param.number(0.3, { min: 0, description: 'Largest offset from a lattice point, on each axis' }),
    stiffness: param.number(1, { min: 0, description: 'Force per unit of overlap' }),
    dt: param.number(0.1, { above: 0, description: 'Length of a tick' }),
    skin: param.number(0.3, {
      min: 0,
      max: 2,
      description: 'Extra reach of the neighbor lists; it affects speed only',
    }),
  },
  dt: (p) => p.dt,
  steps: 500,
  setup(sim, { side, volumeFraction, jitter, stiffness, skin }) {
    const spacing = math.cbrt(Math.PI / (6 * volumeFraction));
    // Only the nearest image of a sphere pushes, so no other may be in reach.
    if (side * spacing < 2)
      throw new InputError('The box is less than two spheres wide. Raise side, or lower volumeFraction.');
    const edge = periodic(0, side * spacing);
    const box = sim.add(continuous(Sphere, [edge, edge, edge]));
    const forces = push(box, harmonic({ stiffness }), { radius: 0.5, skin });
    sim.schedule(forces, move(box));

    const along =
      (axis: number, stride: number) =>
      (n: number): number =>
        spacing * ((Math.floor(n / stride) % side) + 0.5) + jitter * noise(4 * n + axis);
    sim.populate(() => {
      box.agents.spawnMany(side * side * side, {
        x: along(0, 1),
        y: along(1, side),
        z: along(2, side * side),
      });
    });
    sim.measure({
      energyPerParticle: () => forces.energy() / box.agents.size,
      contactsPerParticle: () => (2 * forces.contacts()) / box.agents.size,
    });
    sim.assert(
      invariant.neverRises(() => forces.energy(), { name: 'the energy' }),
      law.translation(),
      law.anyBinSize({ param: 'skin' }),
    );
    sim.portray(spheres(box, { radius: 0.5 }));
    return { box };
  },
});
