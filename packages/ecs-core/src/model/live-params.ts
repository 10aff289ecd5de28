import { InputError } from '../errors/errors.js';
import { refuseUnknown } from '../errors/strict.js';
import type { Engine } from '../simulation/part.js';
import { checkParam, type Params, type ParamValue } from './params.js';

const SOURCE = Symbol('source');

interface Live {
  readonly [SOURCE]: { params: Params; values: Record<string, ParamValue>; engine: Engine };
}

/** Simulations share them, because a getter that holds one keeps it alive until a full collection. */
const accessors = new Map<string, PropertyDescriptor>();

function accessorOf(name: string): PropertyDescriptor {
  return {
    enumerable: true,
    get(this: Live) {
      const { params, values, engine } = this[SOURCE];
      if (engine.phase === 'setup' && params[name].live) {
        throw new InputError(
          `Parameter '${name}' is live, and a value read in setup would not follow its changes. ` +
            'Hand the whole object of parameters to the rule, and read it there.',
        );
      }
      return values[name];
    },
    set(this: Live, value: unknown) {
      const { params, values, engine } = this[SOURCE];
      if (!params[name].live) {
        throw new InputError(
          `Parameter '${name}' is fixed for a run. Make a new simulation, or declare it live.`,
        );
      }
      engine.checkUnlocked(`change parameter '${name}'`);
      values[name] = checkParam(name, params[name], value);
    },
  };
}

/** The declarations behind an object, if it is a simulation's parameters. */
export function declarationsOf(object: object): Params | undefined {
  return Object.hasOwn(object, SOURCE) ? (object as Live)[SOURCE].params : undefined;
}

/** The object through which a model reads its parameters, and its user changes the live ones. */
export function liveParams(
  params: Params,
  values: Record<string, ParamValue>,
  engine: Engine,
): Record<string, ParamValue> {
  const live = refuseUnknown('parameter', {});
  Object.defineProperty(live, SOURCE, { value: { params, values, engine } });
  for (const name of Object.keys(params)) {
    if (!accessors.has(name)) accessors.set(name, accessorOf(name));
    Object.defineProperty(live, name, accessors.get(name)!);
  }
  return Object.preventExtensions(live);
}
