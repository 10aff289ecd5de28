import { simulate } from 'morula';
import mechanics from '../../examples/mechanics.js';
import { type Case, Tally } from '../compare.js';

interface File {
  parameters: Record<string, number>;
  cells: number;
  volumes: number[];
  positionsBefore: number[][];
  after: { steps: number; radiusOfGyration: number; meanDisplacement: number; positions: number[][] }[];
}

export function* mechanicsCases(file: File): Iterable<Case> {
  const sim = simulate(mechanics, { params: file.parameters, seed: 1 });
  const cells = [...sim.parts.tissue.agents];

  function comparePositions(positions: number[][]): Tally {
    const tally = new Tally();
    tally.same('the number of cells', cells.length, positions.length);
    const extent = positions.flat().reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    positions.forEach((position, n) =>
      (['x', 'y', 'z'] as const).forEach((axis, k) =>
        tally.close(`${axis} of cell ${n}`, cells[n]?.[axis], position[k], extent),
      ),
    );
    return tally;
  }

  const start = comparePositions(file.positionsBefore);
  start.same('the number of cells', cells.length, file.cells);
  file.volumes.forEach((volume, n) => start.close(`the volume of cell ${n}`, cells[n]?.volume, volume));
  yield { name: 'the start', tally: start };
  for (const expected of file.after) {
    sim.run({ steps: expected.steps - sim.steps });
    const tally = comparePositions(expected.positions);
    const metrics = sim.metrics();
    for (const name of ['radiusOfGyration', 'meanDisplacement'] as const)
      tally.close(name, metrics[name], expected[name]);
    yield { name: `step ${expected.steps}`, tally };
  }
  sim.dispose();
}
