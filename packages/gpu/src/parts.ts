import type { Engine, PartDescription } from '@morula/ecs-core/internal';

/** What one of our objects says of itself. */
export function describe(object: unknown): PartDescription | undefined {
  const isOfClass =
    typeof object === 'object' && object !== null && Object.getPrototypeOf(object) !== Object.prototype;
  return isOfClass && 'describe' in object && typeof object.describe === 'function'
    ? object.describe()
    : undefined;
}

/** For questions about a rule's inputs, whose answers, such as a field's type, do not depend on its present value. */
export function leniently<T>({ memory }: Engine, work: () => T): T {
  const { lenient } = memory;
  memory.lenient = true;
  try {
    return work();
  } finally {
    memory.lenient = lenient;
  }
}
