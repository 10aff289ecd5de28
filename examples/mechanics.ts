import { component, f64, invariant, law, math, model, param } from 'morula';
import { continuous, open, Position, radiusOfGyration } from 'morula/spaces';
import { adamsBashforth, Cell, Force, move, PreviousVelocity, push, repulsionAdhesion } from 'morula/systems';
import { spheres } from 'morula/view';
import { ballParams, latticeBall, noise } from './tissue/lattice-ball.js';

const Start = component('Start', { startX: f64, startY: f64, startZ: f64 });

export default model({
  description: 'A crowded ball of cells that relaxes under repulsion and adhesion',
  params: {
    ballRadius: param.number(28.8, {
      min: 0,
      max: 120,
      description: 'Radius of the ball, in lattice spacings',
    }),
    ...ballParams,
    volumeSpread: param.fraction(0, { description: 'Largest relative difference from cellVolume' }),
    mechanicsDt: param.number(0.1, { above: 0, unit: 'min', description: 'Length of a tick' }),
  },
  timeUnit: 'min',
  dt: (p) => p.mechanicsDt,
  steps: 50,
  setup(sim, p) {
    const tissue = sim.add(continuous([Cell, Start], [open, open, open]));
    const contact = repulsionAdhesion({
      repulsion: p.repulsion,
      adhesion: p.adhesion,
      range: p.adhesionRange,
    });
    sim.schedule(push(tissue, contact), move(tissue, { integrator: adamsBashforth }));

    const cells = tissue.agents;
    sim.populate(() => {
      const { count, place } = latticeBall(p);
      const volume = (n: number): number => p.cellVolume * (1 + p.volumeSpread * noise(4 * n + 3));
      cells.spawnMany(count, { ...place, startX: place.x, startY: place.y, startZ: place.z, volume });
    });

    // Raw columns spare a million cells their handles.
    function displacements(): Float64Array {
      const slots = cells.slots();
      const { x, y, z } = sim.columns(Position);
      const { startX, startY, startZ } = sim.columns(Start);
      return new Float64Array(slots).map((n) =>
        math.hypot(x[n] - startX[n], y[n] - startY[n], z[n] - startZ[n]),
      );
    }
    sim.measure({
      radiusOfGyration: () => radiusOfGyration(tissue),
      meanDisplacement: () => displacements().reduce((sum, distance) => sum + distance, 0) / cells.size,
    });
    sim.assert(
      // The forces of a pair cancel, so the center stays where it is.
      ...[Position.x, Position.y, Position.z].map((axis) => invariant.conserved(axis)),
      law.translation(),
      law.reflection({ flips: [Force.fx, PreviousVelocity.previousVx] }),
      law.convergence([Position.x]),
    );
    sim.portray(
      spheres(tissue, {
        radius: { volume: Cell.volume },
        color: (cell) => math.hypot(cell.x - cell.startX, cell.y - cell.startY, cell.z - cell.startZ),
        label: 'displacement (µm)',
        cutaway: true,
        lengthUnit: 'µm',
      }),
    );
    return { tissue };
  },
});
