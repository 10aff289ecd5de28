import type { Term } from '@morula/ecs-core';
import { checkFunction, checkOptions, declared, type Part } from '@morula/ecs-core/internal';
import { type DiscreteOptions, DiscreteSpace, type Members } from './discrete-space.js';
import { addSiteColumns } from './site-column.js';
import type { Topology } from './topology.js';

/** A discrete space of your own shape, for the agents that have these components. */
export function discrete<const T extends Term | readonly Term[]>(
  members: T,
  topology: Topology,
  options: DiscreteOptions = {},
): Part<DiscreteSpace<Members<T>>> {
  checkOptions('A discrete space', options, ['capacity']);
  // oxlint-disable-next-line typescript/unbound-method
  checkFunction("A topology's member 'adjacent'", topology?.adjacent);
  return declared('a discrete space', (engine) => {
    const space = new DiscreteSpace<Members<T>>(
      engine,
      'space',
      [members].flat() as Term[],
      topology,
      options,
    );
    addSiteColumns(space);
    return space;
  });
}
