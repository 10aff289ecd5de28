import { addScaled, type Integrator } from './integrator.js';

/** The classical Runge-Kutta method: fourth order, with four evaluations a step. */
export const rk4: Integrator = {
  name: 'rk4',
  stages: [
    { at: 0, weight: 1 / 6 },
    { at: 1 / 2, weight: 1 / 3 },
    { at: 1 / 2, weight: 1 / 3 },
    { at: 1, weight: 1 / 6 },
  ],
  step(step) {
    const { time, length, start, rates, end } = step;
    const second = step.work(0);
    const third = step.work(1);
    const fourth = step.work(2);
    addScaled(end, start, length / 2, rates);
    step.evaluate(time + length / 2, end, second);
    addScaled(end, start, length / 2, second);
    step.evaluate(time + length / 2, end, third);
    addScaled(end, start, length, third);
    step.evaluate(time + length, end, fourth);
    for (let i = 0; i < end.length; i++)
      end[i] = start[i] + (length / 6) * (rates[i] + 2 * (second[i] + third[i]) + fourth[i]);
  },
};
