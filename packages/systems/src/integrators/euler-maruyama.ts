import type { Integrator } from './integrator.js';

/** Euler-Maruyama, for noise in Itô's sense: of weak order 1, and strong order ½. */
export const eulerMaruyama: Integrator = {
  name: 'eulerMaruyama',
  noise: 'ito',
  step({ length, start, rates, amplitudes, wiener, end }) {
    for (let i = 0; i < end.length; i++) end[i] = start[i] + length * rates[i] + amplitudes[i] * wiener[i];
  },
};
