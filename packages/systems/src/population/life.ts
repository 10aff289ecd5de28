import { component, enumOf, f64, u32 } from '@morula/ecs-core';

/** Where a cell of a population is in its life. A division starts each daughter's anew. */
export const Life = component('Life', {
  /** A cell that you spawn is newborn until the simulation next steps. Hooks see the last four. */
  stage: enumOf('newborn', 'alive', 'end-of-life', 'divided', 'dead', 'killed'),
  /** By default the time at which it is spawned. An earlier one gives a founder an age. */
  birthTime: f64.default(NaN),
  /** The divisions since its founder. */
  divisions: u32,
});

/** The stages as they are stored. */
export const Stage = { newborn: 0, alive: 1, ending: 2, divided: 3, dead: 4, killed: 5 } as const;
