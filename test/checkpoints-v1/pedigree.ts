import { component, model } from 'morula';
import { direct, lineage, population } from 'morula/systems';

const Microbe = component('Microbe');

export default model({
  ticks: false,
  setup(sim) {
    const life = { distribution: 'gamma', mean: 1, shape: 4 } as const;
    const flask = sim.add(population(Microbe, { life, control: direct() }));
    const tree = sim.add(lineage(Microbe));
    sim.populate(() => flask.cells.spawnMany(2));
    sim.measure({
      tracked: () => flask.tracked,
      nodes: () => tree.size,
      newickLength: () => tree.newick().length,
    });
  },
});
