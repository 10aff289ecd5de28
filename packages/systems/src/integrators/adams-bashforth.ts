import type { Multistep } from './integrator.js';

/**
 * Adams-Bashforth of two steps: x += dt (1.5 v - 0.5 vOld) while dt stays the same. As in PhysiCell, an agent starts
 * with vOld = 0, so its first step is 1.5 dt v. That one step is of first order, and all later ones of second.
 */
export const adamsBashforth: Multistep = {
  remembers: true,
  weights: (ratio) => ({ now: 1 + ratio / 2, before: ratio / 2 }),
};
