import { show, showAs } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import { refusing } from '../errors/strict.js';
import type { Engine, Part } from './part.js';

const UNADDED = refusing((_, part) => {
  throw new InputError(
    `This is only ${show(part)}. Pass it to sim.add() in setup, and use what that returns.`,
  );
});

/**
 * A part that says so when it is used in place of what `sim.add` makes of it.
 * @param noun what errors call the thing that it makes, such as "layer 'grass'"
 */
export function declared<T extends object>(noun: string, make: (engine: Engine) => T): Part<T> {
  const part: Part<T> = Object.create(UNADDED, {
    attach: { enumerable: true, value: (engine: Engine) => showAs(noun, make(engine)) },
  });
  return showAs(`the declaration of ${noun}`, part);
}
