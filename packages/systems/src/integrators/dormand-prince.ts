// The coefficients are those of Dormand and Prince (1980), and the dense output is Shampine's (1986).
import type { Integrator, Step } from './integrator.js';

/** The work arrays that keep the sixth stage's rates and variables, and the rates at the end. */
const SIXTH_RATES = 4;
const SIXTH_STATE = 5;
const LAST_RATES = 6;

/** An adaptive Runge-Kutta pair of orders 5 and 4, with six evaluations a step and dense output of order 4. */
export const dormandPrince: Integrator = {
  name: 'dormandPrince',
  adaptive: true,
  step(step) {
    const { size, time, length: h, start, rates: k1, end, error } = step;
    const k2 = step.work(0);
    const k3 = step.work(1);
    const k4 = step.work(2);
    const k5 = step.work(3);
    const k6 = step.work(SIXTH_RATES);
    const y = step.work(SIXTH_STATE);
    for (let i = 0; i < size; i++) y[i] = start[i] + (h / 5) * k1[i];
    step.evaluate(time + h / 5, y, k2);
    for (let i = 0; i < size; i++) y[i] = start[i] + h * ((3 / 40) * k1[i] + (9 / 40) * k2[i]);
    step.evaluate(time + 0.3 * h, y, k3);
    for (let i = 0; i < size; i++)
      y[i] = start[i] + h * ((44 / 45) * k1[i] - (56 / 15) * k2[i] + (32 / 9) * k3[i]);
    step.evaluate(time + 0.8 * h, y, k4);
    for (let i = 0; i < size; i++)
      y[i] =
        start[i] +
        h * ((19372 / 6561) * k1[i] - (25360 / 2187) * k2[i] + (64448 / 6561) * k3[i] - (212 / 729) * k4[i]);
    step.evaluate(time + (8 / 9) * h, y, k5);
    for (let i = 0; i < size; i++)
      y[i] =
        start[i] +
        h *
          ((9017 / 3168) * k1[i] -
            (355 / 33) * k2[i] +
            (46732 / 5247) * k3[i] +
            (49 / 176) * k4[i] -
            (5103 / 18656) * k5[i]);
    step.evaluate(time + h, y, k6);
    for (let i = 0; i < size; i++)
      end[i] =
        start[i] +
        h *
          ((35 / 384) * k1[i] +
            (500 / 1113) * k3[i] +
            (125 / 192) * k4[i] -
            (2187 / 6784) * k5[i] +
            (11 / 84) * k6[i]);
    const k7 = step.evaluateEnd();
    const kept = step.work(LAST_RATES);
    for (let i = 0; i < size; i++) {
      kept[i] = k7[i];
      error[i] =
        h *
        ((71 / 57600) * k1[i] -
          (71 / 16695) * k3[i] +
          (71 / 1920) * k4[i] -
          (17253 / 339200) * k5[i] +
          (22 / 525) * k6[i] -
          k7[i] / 40);
    }
    step.errorOrder = 5;
  },
  interpolate(step, fraction, out) {
    const { length: h, start, rates: k1, end } = step;
    const k3 = step.work(1);
    const k4 = step.work(2);
    const k5 = step.work(3);
    const k6 = step.work(SIXTH_RATES);
    const k7 = step.work(LAST_RATES);
    const rest = 1 - fraction;
    for (let i = 0; i < out.length; i++) {
      const rise = end[i] - start[i];
      const bend = h * k1[i] - rise;
      const twist =
        (-12715105075 / 11282082432) * k1[i] +
        (87487479700 / 32700410799) * k3[i] -
        (10690763975 / 1880347072) * k4[i] +
        (701980252875 / 199316789632) * k5[i] -
        (1453857185 / 822651844) * k6[i] +
        (69997945 / 29380423) * k7[i];
      out[i] =
        start[i] +
        fraction * (rise + rest * (bend + fraction * (rise - h * k7[i] - bend + rest * h * twist)));
    }
  },
};

/** After a step: its length times the fastest rate of change in it, from the last two stages, which share their time. */
export function stiffnessMet(step: Step): number {
  const k6 = step.work(SIXTH_RATES);
  const y6 = step.work(SIXTH_STATE);
  const k7 = step.work(LAST_RATES);
  let above = 0;
  let below = 0;
  for (let i = 0, { end } = step; i < end.length; i++) {
    above += (k7[i] - k6[i]) * (k7[i] - k6[i]);
    below += (end[i] - y6[i]) * (end[i] - y6[i]);
  }
  return below > 0 ? step.length * Math.sqrt(above / below) : 0;
}
