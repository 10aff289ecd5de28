import type { Random } from '@morula/ecs-core';
import { checkNumber } from '@morula/ecs-core/internal';
import { type Distribution, growthRateOf } from './lifetime.js';

/** Draws the lengths of a cycle's phases, and the ages of founders. */
export class Phases {
  private readonly growthRate: number;

  constructor(
    private readonly lengths: readonly Distribution[],
    private readonly start: number | 'uniform' | 'steady' = 0,
  ) {
    this.growthRate = start === 'steady' ? growthRateOf(lengths) : 0;
  }

  draw(random: Random, phase: number, scale: number): number {
    checkNumber('The phase of a cell', phase, { max: this.lengths.length - 1 });
    return checkNumber('The cycleScale of a cell', scale, { above: 0 }) * this.lengths[phase].draw(random);
  }

  /** A founder's age, its phase, and the age at which that ends. */
  found(random: Random, scale: number): [age: number, phase: number, end: number] {
    const { start, lengths } = this;
    for (;;) {
      let sum = 0;
      const ends = lengths.map((_, phase) => (sum += this.draw(random, phase, scale)));
      // In a growing population the density of a length and an age within it falls as exp(-rate × age).
      const age =
        start === 'steady'
          ? scale * random.exponential(this.growthRate)
          : start === 'uniform'
            ? random.uniform(0, sum)
            : start;
      if (start === 'steady' && age >= sum) continue;
      const phase = Math.min(ends.filter((end) => end <= age).length, ends.length - 1);
      return [age, phase, ends[phase]];
    }
  }
}
