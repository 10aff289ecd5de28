import { eulerMaruyama } from './euler-maruyama.js';
import type { Integrator } from './integrator.js';

/** Euler-Heun, for noise in Stratonovich's sense: Heun's method, with one increment of the noise for both stages. */
export const eulerHeun: Integrator = {
  name: 'eulerHeun',
  noise: 'stratonovich',
  stages: [
    { at: 0, weight: 1 / 2 },
    { at: 1, weight: 1 / 2 },
  ],
  step(step) {
    const { time, length, start, rates, amplitudes, wiener, end } = step;
    const laterRates = step.work(0);
    const laterAmplitudes = step.work(1);
    eulerMaruyama.step(step);
    step.evaluate(time + length, end, laterRates, laterAmplitudes);
    for (let i = 0; i < end.length; i++) {
      end[i] =
        start[i] +
        (length / 2) * (rates[i] + laterRates[i]) +
        ((amplitudes[i] + laterAmplitudes[i]) / 2) * wiener[i];
    }
  },
};
