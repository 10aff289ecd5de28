import { linearizationOf } from '../solver/linear/linearization.js';
import { dormandPrince, stiffnessMet } from './dormand-prince.js';
import type { Integrator } from './integrator.js';
import { rosenbrock } from './rosenbrock.js';

/** Places in a step's memory. */
const STIFF = 0;
const VOTES = 1;
const VOTES_TO_SWITCH = 8;
/** Dormand-Prince is stable while the length times the fastest rate is below about 3.3. */
const TOO_STIFF = 2.5;
const MILD = 1;

/** Takes `dormandPrince` while accuracy limits its steps, and `rosenbrock` while stability would. */
export const automatic: Integrator = {
  name: 'automatic',
  adaptive: true,
  step(step) {
    const { memory } = step;
    if (memory[VOTES] >= VOTES_TO_SWITCH) {
      memory[STIFF] = 1 - memory[STIFF];
      memory[VOTES] = 0;
    }
    const stiff = memory[STIFF] === 1;
    (stiff ? rosenbrock : dormandPrince).step(step);
    const unsuited = stiff
      ? step.length * linearizationOf(step).fastestRate() < MILD
      : stiffnessMet(step) > TOO_STIFF;
    memory[VOTES] = Math.max(0, memory[VOTES] + (unsuited ? 1 : -0.5));
  },
  interpolate(step, fraction, out) {
    if (step.memory[STIFF] === 0) dormandPrince.interpolate!(step, fraction, out);
    else step.retake(rosenbrock, fraction, out);
  },
};
