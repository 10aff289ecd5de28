import { InputError } from '../errors/errors.js';
import { refuseUnknown } from '../errors/strict.js';
import type { Engine } from '../simulation/part.js';
import { checkParam, type Params, type ParamValue } from './params.js';

const declarations = new WeakMap<object, Params>();

/** The declarations behind an object, if it is a simulation's parameters. */
export function declarationsOf(object: object): Params | undefined {
  return declarations.get(object);
}

/** The object through which a model reads its parameters, and its user changes the live ones. */
export function liveParams(
  params: Params,
  values: Record<string, ParamValue>,
  engine: Engine,
): Record<string, ParamValue> {
  const live = {};
  declarations.set(live, params);
  for (const [name, declared] of Object.entries(params)) {
    Object.defineProperty(live, name, {
      enumerable: true,
      get() {
        if (declared.live && engine.phase === 'setup') {
          throw new InputError(
            `Parameter '${name}' is live, and a value read in setup would not follow its changes. ` +
              'Hand the whole object of parameters to the rule, and read it there.',
          );
        }
        return values[name];
      },
      set(value: unknown) {
        if (!declared.live) {
          throw new InputError(
            `Parameter '${name}' is fixed for a run. Make a new simulation, or declare it live.`,
          );
        }
        engine.checkUnlocked(`change parameter '${name}'`);
        values[name] = checkParam(name, declared, value);
      },
    });
  }
  return Object.preventExtensions(refuseUnknown('parameter', live));
}
