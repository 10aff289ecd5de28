import type { Context } from '@morula/ecs-core';
import type { FieldDescription } from '@morula/ecs-core/internal';
import { Unfit } from '../plan.js';
import { LARGEST_REAL, refuseScale, SMALLEST_SCALE } from '../state/mirror.js';

export type Input = FieldDescription | ((context: Context) => number);

export const isField = (input: Input): input is FieldDescription => typeof input === 'object';

/** A user's kernel in one simulation. All its fields have one shape. */
export class OwnKernel {
  /** @param text its function, for gpu.js */
  constructor(
    readonly text: string,
    readonly inputs: readonly Input[],
    readonly output: FieldDescription,
  ) {}

  static of({ system }: { readonly system: object }): OwnKernel {
    if (system instanceof OwnKernel) return system;
    throw new Unfit('it was made for another back end. Use that one.');
  }

  /** What a fault says. */
  get complaint(): string {
    const { column, least } = this.output;
    return `The kernel must read only within its fields, and return a finite number${least > -Infinity ? ` of at least ${least}` : ''} for '${column.name}'.`;
  }

  /** The inputs that are numbers, with 0 for each field. */
  numbersForGpu(context: Context): number[] {
    return this.inputs.map((input, k) => {
      const value = isField(input) ? 0 : input(context);
      const size = Math.abs(value);
      return size > LARGEST_REAL || (size > 0 && size < SMALLEST_SCALE)
        ? refuseScale(`input ${k + 1}`, value)
        : value;
    });
  }
}
