import { InputError } from '@morula/ecs-core';
import { show } from '@morula/ecs-core/internal';

/** Independent values from one distribution. True and false count as 1 and 0. */
export type Sample = ArrayLike<number | boolean>;

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

/** A copy that has at least one value, and no NaN. */
export function numbersOf(what: string, list: unknown): Float64Array {
  if (!isList(list))
    throw new InputError(`${what} must be an array or a typed array of numbers, but is ${show(list)}.`);
  if (list.length === 0) throw new InputError(`${what} is empty, so there is nothing to test.`);
  const numbers = new Float64Array(list.length);
  for (let k = 0; k < list.length; k++) {
    const value = list[k];
    numbers[k] = typeof value === 'number' || typeof value === 'boolean' ? Number(value) : NaN;
    if (Number.isNaN(numbers[k])) {
      throw new InputError(
        `${what} has ${show(value)} at index ${k}, where a number must be. Mend its source: leaving it out could bias the test.`,
      );
    }
  }
  return numbers;
}
