// The cells of populations.json that the example chemostat cannot express, each under strict control.
import { bool, component, f64, model, type Random } from 'morula';
import { population, strict } from 'morula/systems';

export function uniformCells(cells: number, min: number, max: number) {
  const Microbe = component('Microbe');
  return model({
    ticks: false,
    setup(sim) {
      const flask = sim.add(
        population(Microbe, { life: (_, { random }) => random.uniform(min, max), control: strict(cells) }),
      );
      sim.populate(() => flask.cells.spawnMany(cells));
      return { flask };
    },
  });
}

const Typed = component('Typed', { isFirst: bool });

/** Both lists go by type: its mean lifetime, and the chance that a daughter of it has the first type. */
export function twoTypes(cells: number, shape: number, means: number[], chances: number[]) {
  return model({
    ticks: false,
    setup(sim) {
      const flask = sim.add(
        population(Typed, {
          life: ({ isFirst }, { random }) => random.gamma(shape, means[isFirst ? 0 : 1] / shape),
          inherit: { isFirst: ({ isFirst }, { random }) => random.chance(chances[isFirst ? 0 : 1]) },
          control: strict(cells),
        }),
      );
      sim.populate(() => flask.cells.spawnMany(cells, { isFirst: true }));
      return { flask };
    },
  });
}

/** Cells whose volume grows at rate 1, and splits uniformly once they have added a gamma-distributed amount. */
export function adders(cells: number, shape: number, scale: number) {
  const Adder = component('Adder', { birthVolume: f64, added: f64 });
  const bornAt = (birthVolume: number, random: Random) => ({
    birthVolume,
    added: random.gamma(shape, scale),
  });
  return model({
    ticks: false,
    setup(sim) {
      const flask = sim.add(
        population(Adder, {
          life: ({ birthVolume, added }, { math }) => math.log1p(added / birthVolume),
          offspring({ birthVolume, added }, { random }) {
            const share = random.uniform();
            return [share, 1 - share].map((part) => bornAt(part * (birthVolume + added), random));
          },
          control: strict(cells),
        }),
      );
      sim.populate(({ random }) => {
        for (let k = 0; k < cells; k++) flask.cells.spawn(bornAt(1, random));
      });
      return { flask };
    },
  });
}
