// ROS34PW2 of Rang and Angermann (2005). It is a W-method: it keeps its order with any approximation of the Jacobian.
import { linearizationOf } from '../solver/linear/linearization.js';
import { addScaled, combine, type Integrator } from './integrator.js';

const GAMMA = 0.435866521508459;
const ALPHAS = [[], [0.87173304301691801], [0.84457060015369423, -0.11299064236484185], [0, 0, 1]];
const GAMMAS = [
  [],
  [-0.87173304301691801],
  [-0.90338057013044082, 0.054180672388095326],
  [0.24212380706095346, -1.2232505839045147, 0.54526025533510214],
];
const WEIGHTS = [0.24212380706095346, -1.2232505839045147, 1.545260255335102, GAMMA];
const EMBEDDED = [0.37810903145369373, -0.096042292212423178, 0.5, GAMMA / 2];

const sum = (list: readonly number[]): number => list.reduce((total, part) => total + part, 0);

/** Weights of the stages k as weights of u = Γ k, in which no stage multiplies by the Jacobian. */
function transformed(weights: readonly number[]): number[] {
  const result = [...weights];
  for (let j = result.length - 1; j >= 0; j--) {
    for (let i = j + 1; i < result.length; i++) result[j] -= result[i] * GAMMAS[i][j];
    result[j] /= GAMMA;
  }
  return result;
}

const STAGES = ALPHAS.map((alphas, i) => ({
  when: sum(alphas),
  drift: GAMMA + sum(GAMMAS[i]),
  toState: transformed(alphas),
  toRight: transformed(GAMMAS[i]),
}));
const TO_END = transformed(WEIGHTS);
const TO_ERROR = transformed(WEIGHTS.map((weight, i) => weight - EMBEDDED[i]));

/** An adaptive Rosenbrock method of orders 3 and 2 for stiff systems. It is L-stable, and needs no Jacobian from you. */
export const rosenbrock: Integrator = {
  name: 'rosenbrock',
  adaptive: true,
  step(step) {
    const { time, length, start, rates, end, error } = step;
    const linear = linearizationOf(step);
    const stages = linear.stages;
    step.errorOrder = 3;
    linear.factor(GAMMA * length);
    for (let i = 0; i < STAGES.length; i++) {
      const { when, drift, toState, toRight } = STAGES[i];
      const u = stages[i];
      if (i > 0) {
        combine(end, start, 1, toState, stages);
        step.evaluate(time + when * length, end, u);
      }
      addScaled(u, i > 0 ? u : rates, drift * length, linear.drift);
      for (let k = 0; k < u.length; k++) u[k] *= GAMMA * length;
      combine(u, u, 1, toRight, stages);
      if (!linear.solve(u)) {
        end.set(start);
        error.fill(Infinity);
        return;
      }
    }
    combine(end, start, 1, TO_END, stages);
    combine(error, null, 1, TO_ERROR, stages);
  },
};
