import { checkNumber, checkOptions } from '@morula/ecs-core/internal';
import { clamp, firstGeneration, type Method, pickByRank, type SizeOptions } from './method.js';
import { sizesOf } from './sizes.js';

/** For `beeColony`. */
export interface BeeOptions extends SizeOptions {
  /** After this many tries in vain, a bee starts anew at a random place, however bad. The best bee stays. The default is 30. */
  readonly patience?: number;
}

/** An artificial bee colony. Each bee tries a place on the way to or from a partner, and keeps it unless it is worse. */
export function beeColony(options: BeeOptions = {}): Method {
  checkOptions('beeColony()', options, ['population', 'generations', 'patience']);
  const { population, generations } = sizesOf(options);
  const patience = checkNumber('The patience', options.patience ?? 30, { min: 1, integer: true });
  return {
    name: 'bees',
    takesLists: false,
    generationsFor: () => generations,
    *search(setting) {
      const { random, axes } = setting;
      const places = firstGeneration(setting, population);
      const scores = yield [...places];
      const stalls = places.map(() => 0);
      for (;;) {
        const best = scores.indexOf(scores.reduce((least, score) => Math.min(least, score)));
        const scouts = stalls.map((count, k) => count >= patience && k !== best);
        const tries = places.map((place, k) => {
          if (scouts[k]) return axes.map(() => random.uniform());
          const picked = pickByRank(scores, random);
          const partner =
            places[picked === k ? (k + 1 + random.int(places.length - 1)) % places.length : picked];
          // Half the tries change one axis, which suits a rugged score, and half go along the line, which suits a valley.
          const [only, step] = [random.chance(0.5) ? random.int(axes.length) : -1, random.uniform(-1, 1)];
          return place.map((share, axis) =>
            only < 0 || only === axis ? clamp(share + step * (partner[axis] - share)) : share,
          );
        });
        const found = yield tries;
        for (let k = 0; k < found.length; k++) {
          stalls[k] = scouts[k] || found[k] < scores[k] ? 0 : stalls[k] + 1;
          if (scouts[k] || found[k] <= scores[k]) [places[k], scores[k]] = [tries[k], found[k]];
        }
      }
    },
  };
}
