import { LimitError, type Random, randomStream } from '@morula/ecs-core';

const BITS = 32;
export const MAX_DIMENSIONS = 400;

/** The first direction numbers of dimensions 2 to 21, from Joe and Kuo (2008). Later dimensions get fixed, random ones. */
const INITIAL = [
  [1],
  [1, 3],
  [1, 3, 1],
  [1, 1, 1],
  [1, 1, 3, 3],
  [1, 3, 5, 13],
  [1, 1, 5, 5, 17],
  [1, 1, 5, 5, 5],
  [1, 1, 7, 11, 19],
  [1, 1, 5, 1, 1],
  [1, 1, 1, 3, 11],
  [1, 3, 5, 5, 31],
  [1, 3, 3, 9, 7, 49],
  [1, 1, 1, 15, 21, 21],
  [1, 3, 1, 13, 27, 49],
  [1, 1, 1, 15, 7, 5],
  [1, 3, 1, 15, 13, 25],
  [1, 1, 5, 5, 19, 61],
  [1, 3, 7, 11, 23, 15, 103],
  [1, 3, 7, 13, 13, 15, 69],
];

const degreeOf = (polynomial: number): number => 31 - Math.clz32(polynomial);

/** Over the field of two elements, with a bit for each coefficient: whether the powers of x run through all that are not 0. */
function isPrimitive(polynomial: number): boolean {
  const top = 1 << degreeOf(polynomial);
  let order = 0;
  for (let power = 1; order === 0 || power !== 1; order++)
    power = (power << 1) & top ? (power << 1) ^ polynomial : power << 1;
  return order === top - 1;
}

function directionsOf(polynomial: number, initial: readonly number[]): Uint32Array {
  const degree = degreeOf(polynomial);
  const directions = new Uint32Array(BITS);
  for (let k = 0; k < BITS; k++) {
    directions[k] = k < degree ? initial[k] << (BITS - 1 - k) : directions[k - degree] >>> degree;
    for (let back = 1; k >= degree && back <= degree; back++)
      if ((polynomial >> (degree - back)) & 1) directions[k] ^= directions[k - back];
  }
  return directions;
}

/** Gives point number n, from 0, of Sobol's sequence in the unit cube, with a random digital shift. */
export function sobolSequence(dimensions: number, random: Random): (index: number) => Float64Array {
  if (dimensions > MAX_DIMENSIONS)
    throw new LimitError(
      `A Sobol sequence has at most ${MAX_DIMENSIONS} dimensions, and this needs ${dimensions}. Vary fewer parameters.`,
    );
  const fixed = randomStream('direction numbers');
  const all: Uint32Array[] = [new Uint32Array(BITS).map((_, k) => 1 << (BITS - 1 - k))];
  for (let polynomial = 3; all.length < dimensions; polynomial += 2) {
    if (!isPrimitive(polynomial)) continue;
    all.push(
      directionsOf(
        polynomial,
        INITIAL[all.length - 1] ??
          Array.from({ length: degreeOf(polynomial) }, (_, k) => 2 * fixed.int(1 << k) + 1),
      ),
    );
  }
  const shifts = all.map(() => random.uint32());
  return (index) =>
    Float64Array.from(all, (directions, dimension) => {
      let bits = shifts[dimension];
      for (let k = 0, rest = index; rest > 0; k++, rest >>>= 1) if (rest & 1) bits ^= directions[k];
      return ((bits >>> 0) + 0.5) / 2 ** BITS;
    });
}
