import type { Integrator } from './integrator.js';

/** Euler-Maruyama, for noise in Itô's sense: of weak order 1, and strong order ½. */
export const eulerMaruyama: Integrator = {
  name: 'eulerMaruyama',
  noise: 'ito',
  stages: [{ at: 0, weight: 1 }],
  step({ length, start, rates, amplitudes, wiener, end }) {
    for (let i = 0; i < end.length; i++) end[i] = start[i] + length * rates[i] + amplitudes[i] * wiener[i];
  },
};
