import { InputError, type System } from '@morula/ecs-core';
import { checkChoice, checkOptions } from '@morula/ecs-core/internal';
import type { Space } from '@morula/spaces';
import { ContinuousSpace, Grid } from '@morula/spaces/internal';
import { Culture } from '../culture/culture.js';
import type { Lattice } from '../lattice/lattice.js';
import { divideInCulture } from './in-culture.js';
import { divideInTissue } from './in-tissue.js';
import { divideOnLattice } from './on-lattice.js';
import { splitter } from './split.js';

/** For `divide`. */
export interface DivideOptions {
  /**
   * Whether each daughter gets half the mother's volume, or all of it. The default is `'half'` in continuous space,
   * and `'whole'` on a lattice and in culture, where cells need not grow.
   */
  readonly volume?: 'half' | 'whole';
}

/**
 * Divides the living cells whose division is pending, as their domain allows. One without room stays pending.
 * The mother keeps her id.
 */
export function divide(domain: Space | Lattice | Culture, options: DivideOptions = {}): System {
  checkOptions('divide()', options, ['volume']);
  const volume = checkChoice(
    'The volume of a daughter',
    options.volume ?? (domain instanceof ContinuousSpace ? 'half' : 'whole'),
    ['half', 'whole'],
  );
  const share = volume === 'half' ? 0.5 : 1;
  return {
    name: 'divide',
    attach(engine, post) {
      engine.checkOwns('The space of divide()', domain);
      const split = splitter(engine, share);
      if (domain instanceof ContinuousSpace) return divideInTissue(domain, split, share, post);
      if (domain instanceof Culture) return divideInCulture(domain, split, share, post);
      if (domain instanceof Grid) return divideOnLattice(domain, split, post);
      throw new InputError(
        'divide() takes a continuous space, a square grid with a capacity of 1, or a culture.',
      );
    },
  };
}
