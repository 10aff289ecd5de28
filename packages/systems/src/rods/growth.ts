import type { Inputs } from '@morula/ecs-core';
import { checkNumber, checkOptions } from '@morula/ecs-core/internal';
import type { Only } from '../cells/cell.js';
import { type Equations, equations } from '../equations/equations.js';
import { Rod, RodContact } from './rod.js';

/** For `rodGrowth`. */
export interface RodGrowthOptions extends Only {
  /** In length per unit of time. */
  readonly rate: number;
  /** How much pressure slows it. The default is 0. */
  readonly sensitivity?: number;
}

/** The equation dl/dt = rate / (1 + sensitivity × pressure). With a sensitivity, list it after `rodMotion` in the same `solve`. */
export function rodGrowth(options: RodGrowthOptions): Equations {
  checkOptions('rodGrowth()', options, ['rate', 'sensitivity', 'only']);
  const inputs = {
    rate: checkNumber('The rate of growth', options.rate, { min: 0 }),
    sensitivity: checkNumber('The sensitivity to pressure', options.sensitivity ?? 0, { min: 0 }),
    Contact: RodContact,
  };
  return equations(
    'rod growth',
    [Rod, ...(options.only ?? [])],
    { variables: [Rod.length] },
    (me, { d }, { rate, sensitivity, Contact, time }: Inputs<typeof inputs>) => {
      if (sensitivity === 0) d.length = rate;
      else if (me.has(Contact) && me.contactTime === time) d.length = rate / (1 + sensitivity * me.pressure);
      else
        throw new Error(
          'rodGrowth() needs the pressure of the present stage. List it after rodMotion(), in the same solve().',
        );
    },
  )(inputs);
}
