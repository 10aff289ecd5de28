import { checkChoice, checkNumber, checkOptions } from '@morula/ecs-core/internal';
import {
  clamp,
  firstGeneration,
  type Method,
  pickByRank,
  type Place,
  rankingOf,
  type SizeOptions,
} from './method.js';
import { sizesOf } from './sizes.js';

/** For `genetic`. */
export interface GeneticOptions extends SizeOptions {
  /** The chance that two children swap a gene, and that a child's gene is drawn anew. Both are 0.1 by default. */
  readonly swap?: number;
  readonly mutation?: number;
  /** The chance that two children lie at random on their parents' line, in the genes that have ranges. The default is 0.7. */
  readonly blend?: number;
  /** Whether better candidates are more likely to be parents (the default). */
  readonly parents?: 'weighted' | 'random';
}

/** A genetic algorithm. Children take the place of their parents, but for the best tenth. */
export function genetic(options: GeneticOptions = {}): Method {
  checkOptions('genetic()', options, ['population', 'generations', 'swap', 'mutation', 'blend', 'parents']);
  const { population, generations } = sizesOf(options);
  const [swap, mutation, blend] = Object.entries({
    swap: options.swap ?? 0.1,
    mutation: options.mutation ?? 0.1,
    blend: options.blend ?? 0.7,
  }).map(([name, chance]) => checkNumber(`The chance of a ${name}`, chance, { min: 0, max: 1 }));
  const weighted =
    checkChoice('The option parents', options.parents ?? 'weighted', ['weighted', 'random']) === 'weighted';
  return {
    name: 'genetic',
    takesLists: true,
    generationsFor: () => generations,
    *search(setting) {
      const { random, axes } = setting;
      let places = firstGeneration(setting, population);
      let scores = yield places;

      function breed(): Place[] {
        const [a, b] = [0, 1].map(() => [
          ...places[weighted ? pickByRank(scores, random) : random.int(places.length)],
        ]);
        const mix = random.chance(blend) ? random.uniform(-0.7, 0.5) : 0;
        axes.forEach(({ list }, axis) => {
          const gap = list ? 0 : mix * (b[axis] - a[axis]);
          [a[axis], b[axis]] = [clamp(a[axis] + gap), clamp(b[axis] - gap)];
          if (random.chance(swap)) [a[axis], b[axis]] = [b[axis], a[axis]];
        });
        return [a, b].map((child) =>
          child.map((gene) => (random.chance(mutation) ? random.uniform() : gene)),
        );
      }

      for (;;) {
        const elite = rankingOf(scores).slice(0, Math.ceil(population / 10));
        const children = Array.from({ length: Math.ceil(population / 2) }, breed)
          .flat()
          .slice(0, population);
        const found = yield children;
        const kept = rankingOf(found).slice(0, population - elite.length);
        [places, scores] = [
          [...elite.map((k) => places[k]), ...kept.map((k) => children[k])],
          [...elite.map((k) => scores[k]), ...kept.map((k) => found[k])],
        ];
      }
    },
  };
}
