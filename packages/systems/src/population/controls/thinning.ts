import type { Rate } from '@morula/ecs-core';
import { toModelRate } from '@morula/ecs-core/internal';
import type { Control } from './control.js';

/** Culls each cell at this rate. The sample then grows by that much less, and dies out unless the growth rate is higher. */
export function thinning(rate: Rate): Control {
  return {
    name: 'thinning',
    ticks: true,
    govern(sample) {
      sample.setThinning(toModelRate('The rate of thinning', rate, sample.engine.clock.unit));
      return {};
    },
  };
}
