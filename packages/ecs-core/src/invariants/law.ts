import type { Field } from '../components/component.js';
import { checkChoice, checkNumber, checkOptions, show } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import type { Quantity } from './quantities.js';

/** For each kind of `law`. */
export interface LawOptions {
  /** The systems that it is for, by name. The default is all. */
  readonly systems?: readonly string[];
  /** The largest difference, as a share of a field's largest value. The default is 1e-9. */
  readonly within?: number;
}

export interface ReflectionOptions extends LawOptions {
  /** The default is x. */
  readonly axis?: 'x' | 'y' | 'z';
  /** The fields that change their sign, such as the velocity along that axis. Of a vector, its part along the axis does. */
  readonly flips?: readonly Field[];
}

export interface ConvergenceOptions extends Pick<LawOptions, 'within'> {
  /** With half the `dt` the error must be about 2^-order times as large. The default is 1. */
  readonly order?: number;
}

/** A change that must not change a model's results. Declare it with `sim.assert`; `check` of `morula/testing` tries it. */
export type Law = { readonly kind: 'law' } & (
  | ({ readonly of: 'order' | 'translation' } & LawOptions)
  | ({ readonly of: 'reflection' } & ReflectionOptions)
  | ({ readonly of: 'bin size'; readonly param?: string } & LawOptions)
  | ({ readonly of: 'convergence'; readonly quantities: readonly Quantity[] } & ConvergenceOptions)
);

function checked<O extends LawOptions>(
  call: string,
  options: O,
  own: readonly (keyof O & string)[] = ['systems'],
): O & { kind: 'law' } {
  checkOptions(call, options, ['within', ...own]);
  if (options.within !== undefined) checkNumber('The option within', options.within, { min: 0 });
  if (options.systems !== undefined && !(Array.isArray(options.systems) && options.systems.length > 0))
    throw new InputError(`The option systems takes a list of names, and not ${show(options.systems)}.`);
  return { ...options, kind: 'law' };
}

/** Makes laws, for `sim.assert`. */
export const law = {
  /** A rule gives the same whichever of its agents or sites go first, if each gets the same draws. */
  anyOrder: (options: LawOptions = {}): Law => ({ ...checked('anyOrder()', options), of: 'order' }),
  /** Moving everything along the axes that are open or wrap changes nothing else. */
  translation: (options: LawOptions = {}): Law => ({
    ...checked('translation()', options),
    of: 'translation',
  }),
  /** The mirror image of a state leads to the mirror image of its result. */
  reflection(options: ReflectionOptions = {}): Law {
    checkChoice('The axis of a reflection', options.axis ?? 'x', ['x', 'y', 'z']);
    return { ...checked('reflection()', options, ['systems', 'axis', 'flips']), of: 'reflection' };
  },
  /** Wider bins in the search for neighbors change nothing; or with `param`, another value of that parameter does not. */
  anyBinSize: (options: LawOptions & { readonly param?: string } = {}): Law => ({
    ...checked('anyBinSize()', options, ['systems', 'param']),
    of: 'bin size',
  }),
  /** These quantities change little in a short step, and come to a limit as `dt` is halved. */
  convergence(quantities: readonly Quantity[], options: ConvergenceOptions = {}): Law {
    if (!Array.isArray(quantities) || quantities.length === 0)
      throw new InputError(
        `convergence() takes a list of fields, such as [Position.x], and not ${show(quantities)}.`,
      );
    checkNumber('The order of convergence', options.order ?? 1, { above: 0 });
    return { ...checked('convergence()', options, ['order']), of: 'convergence', quantities };
  },
};
