import type { Integrator } from './integrator.js';

const WEIGHTS = { now: 1, before: 0 };

/** Forward Euler: first order. */
export const euler: Integrator = { remembers: false, weights: () => WEIGHTS };
