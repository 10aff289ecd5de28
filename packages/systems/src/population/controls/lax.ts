import { type Duration, math } from '@morula/ecs-core';
import { checkNumber, checkOptions, toModelTime } from '@morula/ecs-core/internal';
import type { Control } from './control.js';

/** For `lax`. */
export interface LaxOptions {
  /** The time between adaptations. Half of 1 / the growth rate suits. */
  readonly adaptEvery: Duration;
  /** With more than this many times the target, the sample is cut to it. The default is 2. */
  readonly tolerance?: number;
  /** The weight of each earlier interval's growth rate, beside the next one's. The default is 0.5. */
  readonly memory?: number;
  /** With fewer cells there is no thinning. The default is 25. */
  readonly minCells?: number;
}

/** Thinning, at a rate that is tuned at fixed times to hold the sample near this many cells. It never copies. */
export function lax(cells: number, options: LaxOptions): Control {
  checkNumber('The number of cells of lax()', cells, { min: 1, integer: true });
  checkOptions('lax()', options, ['adaptEvery', 'tolerance', 'memory', 'minCells']);
  const tolerance = checkNumber('The tolerance of lax()', options.tolerance ?? 2, { min: 1 });
  const memory = checkNumber('The memory of lax()', options.memory ?? 0.5, { min: 0, max: 1 });
  const minCells = checkNumber('The minCells of lax()', options.minCells ?? 25, { min: 1 });
  return {
    name: 'lax',
    ticks: false,
    govern(sample) {
      const { engine } = sample;
      const what = 'The option adaptEvery of lax()';
      const interval = checkNumber(what, toModelTime(what, options.adaptEvery, engine.clock.unit), {
        above: 0,
      });
      // The weighted sum of the rates so far, the sum of the weights, and the logarithm of the size at the last adaptation.
      let past = { rates: 0, weights: 0, logSize: NaN };
      engine.keep<typeof past>(`control of ${sample.name}`, {
        save: () => past,
        load: (saved) => (past = { ...saved }),
      });
      return {
        interval,
        adapt(random) {
          if (sample.size > tolerance * cells) sample.resize(cells, random);
          const logSize = math.log(sample.size) + sample.logFactor;
          const rate = (logSize - past.logSize) / interval;
          past = Number.isFinite(rate)
            ? { rates: rate + memory * past.rates, weights: 1 + memory * past.weights, logSize }
            : { ...past, logSize };
          const wanted = past.rates / past.weights + math.log(sample.size / cells) / interval;
          sample.setThinning(sample.size >= minCells && wanted > 0 ? wanted : 0);
        },
      };
    },
  };
}
