import { component, model, simulate } from 'morula';
import { population } from 'morula/systems';

export const Microbe = component('Microbe');
export const GAMMA = { distribution: 'gamma', mean: 1, shape: 4 };
export const EXPONENTIAL = { distribution: 'exponential', mean: 1 };

export const dying =
  (p) =>
  (_, { random }) =>
    random.chance(p) ? 0 : 2;

/** A simulation of one population. `founders` is their number or a list of their values; `dt` gives the model ticks. */
export function grow({ cell = Microbe, founders = 1, dt, setup, ...options } = {}, simulationOptions = {}) {
  const definition = model({
    ...(dt ? { dt } : { ticks: false }),
    setup(sim) {
      const flask = sim.add(population(cell, { life: GAMMA, ...options }));
      sim.populate(() => {
        if (Array.isArray(founders)) for (const values of founders) flask.cells.spawn(values);
        else flask.cells.spawnMany(founders);
      });
      setup?.(sim, flask);
      return { flask };
    },
  });
  const sim = simulate(definition, { seed: 1, threads: 1, ...simulationOptions });
  return { sim, flask: sim.parts.flask };
}

/** The population after a run to this time. */
export function grownTo(until, options, seed = 1) {
  const { sim, flask } = grow(options, { seed });
  sim.run({ until });
  return flask;
}

export const overSeeds = (count, run) => Array.from({ length: count }, (_, k) => run(k + 1));

export const stateOf = (flask) => ({
  ...flask.snapshot(),
  cells: Array.from(flask.cells, (cell) => cell.toJSON()),
});

export function varianceOf(values) {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  return values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (values.length - 1);
}
