import { component, f64, model } from 'morula';
import * as systems from 'morula/systems';
import { begin } from '../../../test/compiler/support.js';

export const Y = component('Y', { a: f64, b: f64, c: f64 });
export const Pool = component('Pool', { level: f64 });

export const FIXED = ['euler', 'heun', 'rk4', 'eulerMaruyama', 'eulerHeun'];
export const ADAPTIVE = ['dormandPrince', 'rosenbrock', 'automatic'];

/** The options of `solve` for the built-in integrator of this name. Only an adaptive one gets the tolerance. */
export function using(name, relative = 1e-8, absolute = relative / 100) {
  const integrator = Object.values(systems).find((each) => each.name === name);
  return { integrator, ...(integrator.adaptive && { tolerance: { relative, absolute } }) };
}

/** A simulation of this setup after some steps, which by default take it to time 1. */
export function simulated(setup, { steps = 1, dt = 1 / steps, ...options } = {}) {
  const sim = begin(model({ dt, setup }), options);
  sim.run({ steps });
  return sim;
}

/** A setup with one system of equations, and an agent for each of these values. */
export function withAgents(parts, options, ...agents) {
  return (sim) => {
    const cells = sim.agents(Y);
    sim.schedule(systems.solve(parts, options));
    sim.populate(() => agents.forEach((values) => cells.spawn(values)));
    return cells;
  };
}

/** The same for the model's own state. */
export function withState(parts, options, values = {}) {
  return (sim) => {
    const state = sim.state(Y);
    sim.schedule(systems.solve(parts, options));
    sim.populate(() => Object.assign(state, values));
    return state;
  };
}

/** Equations without variables, which count the evaluations of the system that they join. */
export function counter() {
  const count = { calls: 0, part: systems.globalEquations('count', Pool, {}, () => count.calls++)() };
  return count;
}

export const orderOf = (errorWith, steps) => Math.log2(errorWith(steps) / errorWith(2 * steps));

export const farthest = (values, exact) =>
  values.reduce((most, value, k) => Math.max(most, Math.abs(value - exact[k])), 0);
