import { InputError } from '@morula/ecs-core';
import { checkNumber, checkOptions, show } from '@morula/ecs-core/internal';
import { AXIS_NAMES } from '../continuous/position.js';
import { type Face, FACES } from './medium.js';

/** A number, or a function of the time that gives one. */
export type Varying = number | ((time: number) => number);

/**
 * What holds on a face of the box: nothing passes; the field goes on at the opposite face; it has a `value` there; or a
 * `flux`, an amount per area and time, flows in by diffusion with that `coefficient`.
 */
export type Border =
  | 'no-flux'
  | 'periodic'
  | { readonly value: Varying }
  | { readonly flux: Varying; readonly coefficient: number };

/** By face, or by axis for both of its faces. The default is `'no-flux'`. */
export type Borders = { readonly [K in Face | 'x' | 'y' | 'z']?: Border };

/** A border's value or flux. */
export function levelOf(border: Border): Varying {
  return typeof border === 'string' ? 0 : 'value' in border ? border.value : border.flux;
}

function checkBorder(what: string, border: Border): Border {
  if (border === 'no-flux' || border === 'periodic') return border;
  if (typeof border !== 'object' || border === null || !('value' in border || 'flux' in border)) {
    throw new InputError(
      `${what} must be 'no-flux', 'periodic', { value } or { flux, coefficient }, but is ${show(border)}.`,
    );
  }
  checkOptions(what, border, ('value' in border ? ['value'] : ['flux', 'coefficient']) as never);
  const level = levelOf(border);
  if (typeof level !== 'function') checkNumber(what, level);
  if ('flux' in border)
    checkNumber(`${what} has a flux, so its coefficient of diffusion`, border.coefficient, { above: 0 });
  return { ...border };
}

/** One for each face. */
export function bordersOf(name: string, dimensions: number, borders: Borders = {}): Border[] {
  const faces = FACES.slice(0, 2 * dimensions);
  checkOptions(`The borders of field '${name}'`, borders, [...AXIS_NAMES.slice(0, dimensions), ...faces]);
  const all = faces.map((face, k) =>
    checkBorder(
      `The border of field '${name}' at ${face}`,
      borders[face] ?? borders[AXIS_NAMES[k >> 1]] ?? 'no-flux',
    ),
  );
  const lone = all.findIndex((border, k) => border === 'periodic' && all[k ^ 1] !== 'periodic');
  if (lone >= 0)
    throw new InputError(
      `Field '${name}' is periodic at ${faces[lone]}, so it must be at ${faces[lone ^ 1]} too.`,
    );
  return all;
}
