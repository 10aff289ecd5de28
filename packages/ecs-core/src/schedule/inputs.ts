import { checkFunction } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import { refuseUnknown } from '../errors/strict.js';
import { math } from '../math/math.js';
import type { Context } from './system.js';

const CONTEXT_NAMES = ['dt', 'time', 'step', 'random', 'math'];

export type LiveInputs = { -readonly [K in keyof Context]: Context[K] };

export function checkBody(name: string, body: unknown): void {
  checkFunction(`The body of rule '${name}'`, body);
  if (Symbol.toStringTag in (body as object))
    throw new InputError(`Rule '${name}' must be an ordinary function, not async or a generator.`);
}

export function checkInputs(name: string, own: object): void {
  const taken = CONTEXT_NAMES.find((key) => key in own);
  if (taken)
    throw new InputError(
      `Every rule is handed '${taken}', so '${name}' must call that input something else.`,
    );
}

/** A rule's second argument. `refresh` brings it up to date. */
export function inputsFor(own: object, hasDt: boolean): LiveInputs {
  // Fractions from the start, or the engine would change the object's layout at the first one.
  // A spread that came first would give the object of each simulation a layout of its own.
  const inputs = { time: 0.5, step: 0, random: undefined as never, math, ...(hasDt && { dt: 0.5 }), ...own };
  return refuseUnknown('input', inputs as LiveInputs);
}

export function refresh(inputs: LiveInputs, { dt, time, step, random }: Context, hasDt: boolean): void {
  if (hasDt) inputs.dt = dt;
  inputs.time = time;
  inputs.step = step;
  inputs.random = random;
}
