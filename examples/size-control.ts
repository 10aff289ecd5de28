import { component, f64, invariant, model, param, type Random } from 'morula';
import { lax, lifeByEquations, population } from 'morula/systems';
import { histogram } from 'morula/view';

const Adder = component('Adder', { volume: f64, birthVolume: f64, divisionVolume: f64 });

export default model({
  description: 'Cells that grow exponentially, and divide once they have added a random volume',
  params: {
    cells: param.int(300, { min: 1, description: 'The size of the sample' }),
    elongation: param.number(1, {
      above: 0,
      description: "The rate of a cell's growth, and so of the population's",
    }),
    addedVolume: param.number(1, { above: 0, description: 'Its mean' }),
    shape: param.number(5, { above: 0, description: 'Of its gamma distribution' }),
    asymmetry: param.fraction(1, {
      description: "The width of the uniform range of a daughter's share: 0 for halves, 1 for any share",
    }),
    burnIn: param.number(10, { min: 0, description: 'The growth rate counts from this time' }),
  },
  ticks: false,
  duration: 100,
  setup(sim, p) {
    function bornAt(volume: number, random: Random) {
      return {
        volume,
        birthVolume: volume,
        divisionVolume: volume + random.gamma(p.shape, p.addedVolume / p.shape),
      };
    }

    const flask = sim.add(
      population(Adder, {
        life: lifeByEquations(
          Adder,
          { variables: [Adder.volume], inputs: { rate: p.elongation } },
          (me, { d, trigger }, { rate }) => {
            d.volume = rate * me.volume;
            trigger.end = me.volume - me.divisionVolume;
          },
        ),
        offspring({ volume }, { random }) {
          const share = 0.5 + p.asymmetry * random.uniform(-0.5, 0.5);
          return [bornAt(share * volume, random), bornAt((1 - share) * volume, random)];
        },
        control: lax(p.cells, { adaptEvery: 0.5 / p.elongation }),
        saveAt: [p.burnIn],
      }),
    );
    const { cells } = flask;
    sim.populate(({ random }) => {
      for (let k = 0; k < p.cells; k++) cells.spawn(bornAt(p.addedVolume, random));
    });
    sim.measure({
      tracked: () => flask.tracked,
      simulated: () => flask.simulated,
      logPopulation: () => flask.logSize(),
      growthRate: () => flask.growthRate(p.burnIn),
      meanVolume: () => cells.mean(Adder.volume),
      meanBirthVolume: () => cells.mean(Adder.birthVolume),
    });
    sim.assert(
      invariant.each('a cell is no smaller than at birth', cells, (me) => me.volume >= me.birthVolume),
      invariant.each('a cell divides on time', cells, (me) => me.volume <= me.divisionVolume),
    );
    sim.portray(
      histogram(cells, Adder.volume),
      histogram(cells, Adder.birthVolume, { label: 'volume at birth' }),
      histogram(cells, (cell) => cell.divisionVolume - cell.birthVolume, { label: 'volume to add' }),
    );
    return { flask };
  },
});
