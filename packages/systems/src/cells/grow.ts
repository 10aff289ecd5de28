import { InputError, type Inputs, rule, type System, type Term } from '@morula/ecs-core';
import { checkNumber, checkOptions } from '@morula/ecs-core/extend';
import { Cell } from './cell.js';

export interface GrowthOptions {
  /** Per unit of time. */
  readonly rate: number;
  /** The volume that a cell approaches. Without one it grows in proportion to its volume. */
  readonly target?: number;
  /** Components that a cell must also have, or lack. */
  readonly only?: readonly Term[];
}

/** Grows living cells by a forward Euler step: V += dt rate (target - V), or without a target V += dt rate V. */
export function grow(options: GrowthOptions): System {
  checkOptions('grow()', options, ['rate', 'target', 'only']);
  const { only = [] } = options;
  const inputs = {
    rate: checkNumber('The rate of growth', options.rate, { min: 0 }),
    target: options.target === undefined ? 0 : checkNumber('The target volume', options.target, { above: 0 }),
  };
  const growth = rule(
    'grow',
    [Cell, ...only],
    { order: 'simultaneous' },
    (me, { rate, target, dt }: Inputs<typeof inputs>) => {
      if (!me.dead) me.volume += dt * rate * (target > 0 ? target - me.volume : me.volume);
    },
  )(inputs);
  return {
    name: growth.name,
    attach(engine, post) {
      const run = growth.attach(engine, post);
      return (context) => {
        if (inputs.target > 0 && context.dt * inputs.rate > 1) {
          throw new InputError(
            `Growth at rate ${inputs.rate} would overshoot its target in a step of ${context.dt}. Use a step of at most ${1 / inputs.rate}.`,
          );
        }
        run(context);
      };
    },
  };
}
