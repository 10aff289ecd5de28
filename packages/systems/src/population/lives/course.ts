import { type Component, InputError, type Random, type TimeUnit } from '@morula/ecs-core';
import { copyData, type Shipped, show } from '@morula/ecs-core/internal';
import type { Trait } from '../traits.js';

/** How a stretch of a life ends. One that `pauses` is long, and goes on in another. */
export const Outcome = { ends: 0, pauses: 1, fails: 2, endless: 3 } as const;

/** A way of living, for one population and one thread. It depends on nothing but what it is handed. */
export interface Course {
  /** How far the last `follow` got from its start, also if it threw. */
  reached: number;
  /** What `follow` starts from, and changes. */
  readonly values: Float64Array;
  /** Whether it draws, and a fresh start from its values at any moment is as good as going on. */
  readonly memoryless: boolean;
  /** Goes on to the end of the stretch and returns its outcome, or only for the time `span`. Both take the same path. */
  follow(time: number, age: number, random: Random, span: number): number;
  /**
   * For one whose values stay as they are from `reached` to the end of a span, in a wait that has a memory: whether a wait
   * from those values would last longer than this.
   */
  waitsLonger?(time: number, age: number, random: Random, span: number): boolean;
}

/** Makes a thread's course. If it is `shareable` and says so, other threads can. */
export interface Recipe {
  readonly travels: boolean;
  open(): Course;
}

/** How the fields of cells change between birth and the end of life, and when that comes. */
export class LifeCourse<C extends Component = Component> {
  constructor(
    readonly cell: C,
    /** @internal */
    readonly recipeFor: (traits: readonly Trait[], unit: TimeUnit | undefined) => Recipe,
  ) {}
}

const CONTEXT = ['time', 'age', 'math', 'random'];

/** A life is worked out ahead and again, so its inputs must never change: they are copied, and must be data or functions. */
export function constantsOf(inputs: object): object {
  if (typeof inputs !== 'object' || inputs === null)
    throw new InputError(`The inputs of a life are an object of constants, and not ${show(inputs)}.`);
  return Object.fromEntries(
    Object.entries(inputs).map(([name, value]: [string, unknown]) => {
      if (CONTEXT.includes(name))
        throw new InputError(`The name '${name}' is taken in a life, so call that input something else.`);
      return [
        name,
        typeof value === 'function' ? value : copyData(`A life's constant '${name}'`, value, true),
      ];
    }),
  );
}

/** Whether other threads can have these functions and constants. */
export function canTravel(functions: readonly (Shipped<never> | undefined)[], constants: object): boolean {
  return (
    Object.values(constants).every((value) => typeof value !== 'function') &&
    functions.every((fn) => fn === undefined || fn.text !== undefined)
  );
}
