import { InputError } from './errors.js';
import { suggest } from './suggest.js';

/** Names that promises, JSON and test runners look for on any object. */
const PROBES = /^(then|toJSON|asymmetricMatch|nodeType|tagName|hasAttribute|href|[$@_].*)$/;
const ends = new Map<string, object>();

/** A prototype that hands the use of any missing property to `refuse`. */
export function refusing(refuse: (name: string, owner: object) => never): object {
  const get = (target: object, name: string | symbol, owner: object): unknown => {
    if (typeof name === 'symbol' || name in target || PROBES.test(name))
      return Reflect.get(target, name, owner);
    return refuse(name, owner);
  };
  return new Proxy({}, { get, set: (_, name, __, owner: object) => refuse(String(name), owner) });
}

/**
 * Makes using a missing property an error. Model files run without a type check, where a misspelled name would
 * become NaN without a sign. Only the end of the prototype chain is a proxy, so known names cost nothing.
 */
export function refuseUnknown<T extends object>(noun: string, values: T): T {
  if (!ends.has(noun)) {
    const refuse = (name: string, owner: object): never => {
      throw new InputError(`There is no ${noun} '${name}'. ${suggest(name, Object.keys(owner))}`);
    };
    ends.set(noun, refusing(refuse));
  }
  return Object.setPrototypeOf(values, ends.get(noun)!);
}
