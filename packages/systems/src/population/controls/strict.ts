import { InputError } from '@morula/ecs-core';
import { checkNumber, checkOptions, show } from '@morula/ecs-core/extend';
import type { Control } from './control.js';

const MAX_ROUNDS = 1000;

export interface StrictOptions {
  /** Whether a loss is made up by copies of cells chosen uniformly. The default is true; lineages need false. */
  readonly copy?: boolean;
}

/** Holds the sample at this many cells, by culling cells chosen uniformly. Its growth rate is too low by about 1 / cells, times a constant. */
export function strict(cells: number, options: StrictOptions = {}): Control {
  checkNumber('The number of cells of strict()', cells, { min: 1, integer: true });
  checkOptions('strict()', options, ['copy']);
  const { copy = true } = options;
  if (typeof copy !== 'boolean')
    throw new InputError(`The option copy must be true or false, but is ${show(copy)}.`);
  return {
    name: 'strict',
    ticks: true,
    govern: (sample) => ({
      copies: copy,
      serial: true,
      balance(random) {
        // The hooks of a cull may spawn or remove others.
        for (let round = 0; sample.size > cells || (copy && sample.size > 0 && sample.size < cells); round++) {
          if (round === MAX_ROUNDS)
            throw new Error(`strict(${cells}) cannot hold its size, since hooks undo each cull or copy. Do not spawn a cell for each one that is culled.`);
          sample.resize(cells, random);
        }
      },
    }),
  };
}
