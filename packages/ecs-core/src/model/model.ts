import { checkChoice, checkFunction, checkNumber, checkOptions, show } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import type { Simulation } from '../simulation/simulation.js';
import { type Duration, TIME_UNITS, type TimeUnit } from '../time/units.js';
import { checkParam, type Params, type ParamValues } from './params.js';

/** A definition from which any number of simulations can be made. */
export interface Model<P extends Params = Params, Parts = unknown> {
  /** The command line calls a model that has none after its file. */
  readonly name?: string;
  readonly description?: string;
  readonly params: P;
  /** The unit of `dt` and of all times that are given as plain numbers. */
  readonly timeUnit?: TimeUnit;
  /** The length of a tick, or a function of the parameters that gives it. The default is 1. */
  readonly dt?: Duration | { of(params: ParamValues<P>): Duration }['of'];
  /** False for a model that only events drive. It then has no `dt` and no schedule, and a step is an event. */
  readonly ticks?: boolean;
  /** The default length of a run, in ticks. */
  readonly steps?: number;
  /** The default length of a run, in time. */
  readonly duration?: Duration;
  /**
   * Declares the spaces, schedule and metrics, and makes no state: a restore runs it again. What it returns
   * becomes `sim.parts`. Another model extends this one by calling it from its own `setup`.
   */
  setup(sim: Simulation, params: ParamValues<P>): Parts;
}

/** Checks a model's definition, and types its parameters. */
export function model<P extends Params = Record<never, never>, Parts = void>(
  definition: Omit<Model<P, Parts>, 'params'> & { readonly params?: P },
): Model<P, Parts> {
  checkOptions('A model', definition, [
    'name',
    'description',
    'params',
    'timeUnit',
    'dt',
    'ticks',
    'steps',
    'duration',
    'setup',
  ]);
  const { params = {} as P, timeUnit, steps, duration } = definition;
  // oxlint-disable-next-line typescript/unbound-method
  checkFunction("A model's setup", definition.setup);
  if (timeUnit !== undefined) checkChoice("A model's timeUnit", timeUnit, TIME_UNITS);
  if (steps !== undefined) checkNumber("A model's steps", steps, { min: 0, integer: true });
  if (definition.ticks === false && (definition.dt !== undefined || steps !== undefined))
    throw new InputError('A model without ticks has no dt and no steps. Give it a duration.');
  if (steps !== undefined && duration !== undefined)
    throw new InputError('Give a model steps or a duration, not both.');
  for (const [name, declared] of Object.entries(params)) {
    if (typeof declared?.type !== 'string') {
      throw new InputError(
        `Parameter '${name}' is ${show(declared)}, and must be declared, as in param.number(0.5).`,
      );
    }
    checkParam(name, declared, declared.default);
  }
  return Object.freeze({ ...definition, params });
}
