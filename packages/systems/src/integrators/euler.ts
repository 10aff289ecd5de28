import { addScaled, type Integrator, type Multistep } from './integrator.js';

const WEIGHTS = { now: 1, before: 0 };

/** Forward Euler: first order. */
export const euler: Integrator & Multistep = {
  name: 'euler',
  stages: [{ at: 0, weight: 1 }],
  step: ({ end, start, length, rates }) => addScaled(end, start, length, rates),
  remembers: false,
  weights: () => WEIGHTS,
};
