import { type Component, InputError, type Random, type TimeUnit } from '@morula/ecs-core';
import { copyData, type Shipped } from '@morula/ecs-core/extend';
import type { Trait } from '../traits.js';

/** How a stretch of a life ends. One that `pauses` is long, and goes on in another. */
export const Outcome = { ends: 0, pauses: 1, fails: 2, endless: 3 } as const;

/** A way of living, for one population and one thread. It depends on nothing but what it is handed. */
export interface Course {
  /** How far the last `follow` got from its start, also if it threw. */
  reached: number;
  /** What `follow` starts from, and changes. */
  readonly values: Float64Array;
  /** Goes on to the end of the stretch and returns its outcome, or only for the time `span`. Both take the same path. */
  follow(time: number, age: number, random: Random, span: number): number;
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
    readonly recipeFor: (traits: readonly Trait[], unit: TimeUnit | undefined) => Recipe,
  ) {}
}

const CONTEXT = ['time', 'age', 'math', 'random'];

export function checkCourseInputs(inputs: object): void {
  const taken = CONTEXT.find((name) => name in inputs);
  if (taken)
    throw new InputError(`A cell's functions are handed '${taken}', so call that input something else.`);
}

/** Whether other threads can have these functions and inputs. */
export function canTravel(functions: readonly (Shipped<never> | undefined)[], inputs: object): boolean {
  try {
    copyData('', inputs);
  } catch {
    return false;
  }
  return functions.every((fn) => fn === undefined || fn.text !== undefined);
}
