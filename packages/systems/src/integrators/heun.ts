import { addScaled, type Integrator } from './integrator.js';

/** Heun's method: second order, with two evaluations a step. */
export const heun: Integrator = {
  name: 'heun',
  stages: [
    { at: 0, weight: 1 / 2 },
    { at: 1, weight: 1 / 2 },
  ],
  step(step) {
    const { time, length, start, rates, end } = step;
    const later = step.work(0);
    addScaled(end, start, length, rates);
    step.evaluate(time + length, end, later);
    for (let i = 0; i < end.length; i++) end[i] = start[i] + (length / 2) * (rates[i] + later[i]);
  },
};
