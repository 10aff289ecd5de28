import { checkNumber } from '@morula/ecs-core/internal';
import type { SizeOptions } from './method.js';

/** Those of the methods with a population, checked. Both are 100 by default. */
export function sizesOf({ population = 100, generations = 100 }: SizeOptions): Required<SizeOptions> {
  return {
    population: checkNumber('The population', population, { min: 2, max: 100_000, integer: true }),
    generations: checkNumber('The number of generations', generations, { min: 1, integer: true }),
  };
}
