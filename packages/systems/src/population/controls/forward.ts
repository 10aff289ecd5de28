import { InputError } from '@morula/ecs-core';
import { checkNumber } from '@morula/ecs-core/internal';
import type { Control } from './control.js';

/**
 * A mother machine with this many founders: of each division one daughter stays, chosen uniformly, and the dead are not
 * replaced. It samples single lines of descent, not the population, and gives no growth rate.
 */
export function forward(cells: number): Control {
  checkNumber('The number of cells of forward()', cells, { min: 1, integer: true });
  return {
    name: 'forward',
    ticks: false,
    govern: (sample) => ({
      keepsOne: true,
      checkFounders() {
        if (sample.size !== cells)
          throw new InputError(
            `forward(${cells}) needs exactly ${cells} founders, and there are ${sample.size}. Spawn one for each line.`,
          );
      },
    }),
  };
}
