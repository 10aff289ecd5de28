import { type Inputs, rule, type System, type Term } from '@morula/ecs-core';
import { checkNumber, checkOptions } from '@morula/ecs-core/extend';
import { Position, type ScalarField } from '@morula/spaces';
import { Cell } from './cell.js';

interface Selection {
  /** Components that a cell must also have, or lack. */
  readonly only?: readonly Term[];
}

/** Cells die at random: with chance 1 - exp(-rate dt) in a step. */
export function die(options: Selection & { readonly rate: number }): System {
  checkOptions('die()', options, ['rate', 'only']);
  const { only = [] } = options;
  return rule(
    'die',
    [Cell, ...only],
    { order: 'simultaneous' },
    (me, { rate, dt, random, math }: Inputs<{ rate: number }>) => {
      if (!me.dead && random.chance(-math.expm1(-rate * dt))) me.dead = true;
    },
  )({ rate: checkNumber('The rate of death', options.rate, { min: 0 }) });
}

/** Cells die for certain where the value in their voxel is less than `below`. */
export function starve(nutrient: ScalarField, options: Selection & { readonly below: number }): System {
  checkOptions('starve()', options, ['below', 'only']);
  const { only = [] } = options;
  const inputs = { field: nutrient, below: checkNumber('The level of starvation', options.below) };
  const starvation = rule(
    'starve',
    [Cell, Position, ...only],
    { order: 'simultaneous' },
    (me, { field, below }: typeof inputs) => {
      if (!me.dead && field.at(me) < below) me.dead = true;
    },
  )(inputs);
  return {
    name: starvation.name,
    attach(engine, post) {
      engine.checkOwns('The field of starve()', nutrient);
      return starvation.attach(engine, post);
    },
  };
}

/** Removes dead cells from the simulation. */
export function removeDead(options: Selection = {}): System {
  checkOptions('removeDead()', options, ['only']);
  const { only = [] } = options;
  return rule('remove dead', [Cell, ...only], { order: 'simultaneous' }, (me) => {
    if (me.dead) me.remove();
  })();
}
