import { component, f64, model, param, system, total } from 'morula';

const Animal = component('Animal', { mass: f64, age: f64 });
const Weather = component('Weather', { rain: f64 });

/** A small random model. `meddle` is called in step 8, and `stop` ends a run at that step. */
export function herd({ meddle = (_) => {}, stop = Infinity } = {}) {
  return model({
    params: { gain: param.number(1) },
    steps: 12,
    setup(sim, { gain }) {
      const animals = sim.agents(Animal);
      const weather = sim.state(Weather);
      const eaten = sim.add(total('eaten'));
      sim.schedule(
        system('graze', ({ random }) => {
          for (const animal of animals) animal.mass += gain * random.uniform();
        }),
        system('meddle', ({ random }) => {
          if (sim.steps === 7) meddle({ animals, weather, eaten, random });
        }),
      );
      sim.populate(() => animals.spawnMany(3));
      sim.stopWhen(() => sim.steps >= stop);
      sim.measure({ mass: () => animals.sum(Animal.mass), ended: () => sim.steps });
    },
  });
}
