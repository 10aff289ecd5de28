import { InputError } from '@morula/ecs-core';
import { checkNumber, checkOptions, show } from '@morula/ecs-core/internal';
import type { Control } from './control.js';

const MAX_ROUNDS = 1000;
/**
 * How often the whole sample may be replaced at one instant. If all cells are due to die then, so are their copies, and
 * time would stand still. By then the estimate has fallen by a factor of e^50, and the rest are left to die out.
 */
const MAX_TURNOVER = 50;

/** For `strict`. */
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
    govern(sample) {
      const { engine } = sample;
      // The time of the last copy, and how many have been made at it.
      let burst = { time: NaN, copies: 0 };
      engine.keep<typeof burst>(`control of ${sample.name}`, {
        save: () => burst,
        load: (saved) => (burst = { ...saved }),
      });

      function mayCopy(count: number): boolean {
        const { time } = engine.clock;
        burst.copies = count + (burst.time === time ? burst.copies : 0);
        burst.time = time;
        return burst.copies <= MAX_TURNOVER * cells;
      }

      return {
        copies: copy,
        serial: true,
        balance(random) {
          // The hooks of a cull may spawn or remove others.
          for (let round = 0; sample.size !== cells && sample.size > 0; round++) {
            if (sample.size < cells && !(copy && mayCopy(cells - sample.size))) return;
            if (round === MAX_ROUNDS)
              throw new Error(
                `strict(${cells}) cannot hold its size, since hooks undo each cull. Do not spawn a cell for each one that is culled.`,
              );
            sample.resize(cells, random);
          }
        },
      };
    },
  };
}
