import { type Duration, InputError, type TimeUnit } from '@morula/ecs-core';
import { checkNumber, checkOptions, show, toModelTime } from '@morula/ecs-core/internal';
import { automatic } from '../integrators/automatic.js';
import { eulerMaruyama } from '../integrators/euler-maruyama.js';
import type { Integrator } from '../integrators/integrator.js';

/** For `solve` and `lifeByEquations`. */
export interface SolverOptions {
  /** The default is `automatic`, or with noise `eulerMaruyama`. */
  readonly integrator?: Integrator;
  /**
   * For an adaptive integrator: the error of each variable in each step stays below absolute + relative × its size. The
   * defaults are 1e-6 and 1e-9.
   */
  readonly tolerance?: { readonly relative?: number; readonly absolute?: number };
  /** The longest step. An integrator that is not adaptive cuts a longer stretch into equal steps. */
  readonly maxStep?: Duration;
}

export const SOLVER_OPTIONS = ['integrator', 'tolerance', 'maxStep'] as const;

/** Those options, checked. */
export interface Control {
  readonly integrator: Integrator;
  readonly relative: number;
  readonly absolute: number;
  readonly maxStep: number;
}

/** @param noisy a variable that has noise, if there is one */
export function controlOf(
  options: SolverOptions,
  noisy: string | undefined,
  unit: TimeUnit | undefined,
): Control {
  const { integrator = noisy === undefined ? automatic : eulerMaruyama, tolerance, maxStep } = options;
  if (typeof integrator?.step !== 'function' || typeof integrator.name !== 'string') {
    throw new InputError(
      `An integrator has a name and a step(), as heun, rk4 and dormandPrince do, but this is ${show(integrator)}.`,
    );
  }
  const { name } = integrator;
  if (noisy !== undefined && (!integrator.noise || integrator.adaptive)) {
    throw new InputError(
      `'${noisy}' has noise, which the integrator ${name} cannot take. Use eulerMaruyama (Itô) or eulerHeun (Stratonovich).`,
    );
  }
  if (tolerance !== undefined) {
    if (!integrator.adaptive)
      throw new InputError(
        `The integrator ${name} has fixed steps, and no tolerance. Give it a maxStep, or use an adaptive one.`,
      );
    checkOptions('A tolerance', tolerance, ['relative', 'absolute']);
  }
  return {
    integrator,
    relative: checkNumber('The relative tolerance', tolerance?.relative ?? 1e-6, { min: 1e-14, max: 1 }),
    absolute: checkNumber('The absolute tolerance', tolerance?.absolute ?? 1e-9, { above: 0 }),
    maxStep:
      maxStep === undefined
        ? Infinity
        : checkNumber('The maxStep', toModelTime('The maxStep', maxStep, unit), { above: 0 }),
  };
}
