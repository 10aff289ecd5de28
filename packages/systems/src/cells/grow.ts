import {
  type Agent,
  type Context,
  InputError,
  type Inputs,
  type Rate,
  rule,
  type System,
} from '@morula/ecs-core';
import { checkNumber, checkOptions, toModelRate } from '@morula/ecs-core/internal';
import { diluting } from '../substrates/contents.js';
import { checked } from './attached.js';
import { Cell, type Only } from './cell.js';

/** For `grow`. A bare rate is per unit of the model's time. */
export interface GrowthOptions extends Only {
  readonly rate: Rate;
  /** The volume that a cell approaches. Without one it grows in proportion to its volume. */
  readonly target?: number;
}

function checkStep(rate: number, dt: number): void {
  if (dt * rate <= 1) return;
  throw new InputError(
    `Growth at rate ${rate} would overshoot its target in a step of ${dt}. Use a step of at most ${1 / rate}.`,
  );
}

function swell(me: Agent<typeof Cell>, { rate, target, dt }: Inputs<{ rate: number; target: number }>): void {
  if (!me.dead) me.volume += dt * rate * (target > 0 ? target - me.volume : me.volume);
}

/**
 * Grows living cells by a forward Euler step: V += dt rate (target - V), or without a target V += dt rate V. That
 * dilutes what a `flux` has brought into them.
 */
export function grow(options: GrowthOptions): System {
  checkOptions('grow()', options, ['rate', 'target', 'only']);
  const { only = [] } = options;
  const target =
    options.target === undefined ? 0 : checkNumber('The target volume', options.target, { above: 0 });
  const growth = rule('grow', [Cell, ...only], { order: 'simultaneous' }, swell);
  return {
    name: 'grow',
    attach(engine, post) {
      const rate = toModelRate('The rate of growth', options.rate, engine.clock.unit);
      const run = diluting(engine, growth({ rate, target }).attach(engine, post));
      if (target === 0) return run;
      const [cells, spans] = [engine.query([Cell, ...only]), post.ownIntervals()];
      function check({ dt }: Context): void {
        if (!spans) return checkStep(rate, dt);
        const slots = cells.slots().view;
        for (let k = 0, count = cells.size; k < count; k++) checkStep(rate, spans.view[slots[k]]);
      }
      return checked(check, run);
    },
  };
}
