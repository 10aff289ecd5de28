import { randomStream, type Seed } from '@morula/ecs-core';
import { threefry } from '@morula/ecs-core/internal';

/** Gives the seed of each place in a study. It has 48 bits, which a spreadsheet shows in full. */
export function seedsOf(seed: Seed): (place: number) => number {
  const random = randomStream(`runs of ${seed}`);
  const key = new Int32Array(4).map(() => random.uint32());
  const [counter, words] = [new Int32Array(4), new Int32Array(4)];
  return (place) => {
    counter[0] = place;
    threefry(key, counter, words);
    return (words[0] >>> 16) * 4294967296 + (words[1] >>> 0);
  };
}
