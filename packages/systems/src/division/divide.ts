import { type Agents, type Component, type Context, InputError, type System } from '@morula/ecs-core';
import { checkChoice, checkOptions, described } from '@morula/ecs-core/internal';
import type { Space } from '@morula/spaces';
import { ContinuousSpace, Grid } from '@morula/spaces/internal';
import { Culture } from '../culture/culture.js';
import type { Lattice } from '../lattice/lattice.js';
import type { BroodOptions } from '../population/brood.js';
import { divideInCulture } from './in-culture.js';
import { divideInTissue } from './in-tissue.js';
import { bequeather } from './inherit.js';
import { divideOnLattice } from './on-lattice.js';
import { splitter } from './split.js';

const ON_HOST = { kind: 'host', reason: "it has the option 'inherit'." } as const;

/** For `divide`. */
export interface DivideOptions<C extends Component = never> {
  /**
   * Whether each daughter gets half the mother's volume, or all of it. The default is `'half'` in continuous space,
   * and `'whole'` on a lattice and in culture, where cells need not grow.
   */
  readonly volume?: 'half' | 'whole';
  /** How the daughters get the fields of the domain's components, as in a population. The default is `'copy'`. */
  readonly inherit?: BroodOptions<C>['inherit'];
}

/**
 * Divides the living cells whose division is pending, as their domain allows. One without room stays pending.
 * The mother keeps her id.
 */
export function divide<C extends Component = never>(
  domain: ((Space | Lattice) & { readonly agents?: Agents<C> }) | Culture<C>,
  options: DivideOptions<NoInfer<C>> = {},
): System {
  checkOptions('divide()', options, ['volume', 'inherit']);
  const { inherit } = options;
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
      const split = splitter(engine, share, inherit && bequeather(engine, domain.terms, inherit, post));
      if (domain instanceof ContinuousSpace) {
        const run = divideInTissue(domain, split, share, post);
        return inherit
          ? described(
              (context: Context) => run(context),
              () => ON_HOST,
            )
          : run;
      }
      if (domain instanceof Culture) return divideInCulture(domain, split, share, post);
      if (domain instanceof Grid) return divideOnLattice(domain, split, post);
      throw new InputError(
        'divide() takes a continuous space, a square grid with a capacity of 1, or a culture.',
      );
    },
  };
}
