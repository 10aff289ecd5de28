import { type Component, InputError, math, type Random, type Values } from '@morula/ecs-core';
import {
  checkFunction,
  checkNumber,
  checkOptions,
  refuseUnknown,
  shareable,
  Shipped,
  show,
} from '@morula/ecs-core/internal';
import type { LifeContext } from '../brood.js';
import { type Trait, viewOf } from '../traits.js';
import { canTravel, constantsOf, type Course, LifeCourse, Outcome, type Recipe } from './course.js';

/** When the changes that were just made take effect, and whether the life ends with them. Infinity is never. */
export interface Jump {
  readonly after: number;
  readonly ends?: boolean;
}

type Body = (me: never, inputs: never) => Jump;

/** A stretch has at most this many jumps, which bounds the cost of looking at a cell. */
const STRETCH = 10_000;

class Jumps implements Course {
  reached = 0.5;
  readonly memoryless = false;
  readonly values: Float64Array;
  private readonly next: Float64Array;
  private readonly me: never;
  private readonly body: Body;
  private readonly inputs: { time: number; age: number; random: Random };

  constructor({ traits, body, inputs }: CodeRecipe) {
    this.values = new Float64Array(traits.length);
    this.next = new Float64Array(traits.length);
    this.me = viewOf(traits, this.next);
    this.body = body.unpack();
    this.inputs = refuseUnknown('input', {
      time: 0.5,
      age: 0.5,
      random: undefined as unknown as Random,
      math,
      ...inputs,
    });
  }

  follow(time: number, age: number, random: Random, span: number): number {
    const { values, next } = this;
    this.reached = 0;
    next.set(values);
    for (let jumps = 0; jumps < STRETCH && this.reached < span; jumps++) {
      const { after, ends } = this.call(time + this.reached, age + this.reached, random);
      if (after === Infinity) return Outcome.endless;
      if (this.reached + after > span) break;
      this.reached += after;
      for (let k = 0; k < values.length; k++) values[k] = next[k];
      if (ends) return Outcome.ends;
    }
    return Outcome.pauses;
  }

  waitsLonger(time: number, age: number, random: Random, span: number): boolean {
    this.next.set(this.values);
    return this.call(time, age, random).after > span;
  }

  private call(time: number, age: number, random: Random): Jump {
    const { inputs } = this;
    inputs.time = time;
    inputs.age = age;
    inputs.random = random;
    const jump = this.body(this.me, inputs as never);
    if (typeof jump !== 'object' || jump === null)
      throw new InputError(`A cell's code must return { after, ends }, and not ${show(jump)}.`);
    // A misspelled `ends` would make a cell immortal.
    for (const key in jump)
      if (key !== 'after' && key !== 'ends')
        checkOptions("What a cell's code returns", jump, ['after', 'ends']);
    if (!(typeof jump.after === 'number' && jump.after >= 0))
      checkNumber("The time until a cell's next change", jump.after, { min: 0 });
    return jump;
  }
}

class CodeRecipe implements Recipe {
  readonly travels: boolean;

  constructor(
    readonly traits: readonly Trait[],
    readonly body: Shipped<Body>,
    readonly inputs: object,
  ) {
    this.travels = canTravel([body as Shipped<never>], inputs);
  }

  open(): Course {
    return new Jumps(this);
  }
}

shareable(CodeRecipe, import.meta.url);

/**
 * A life of your own code, as a chain of jumps. Each call sets the cell's next values, and says when it gets them. It may
 * depend only on what it is handed. A write to the cell from outside drops the jump under way, for a fresh call.
 */
export function lifeByCode<C extends Component, I extends object = object>(
  cell: C,
  options: { readonly inputs?: I },
  body: (me: Values<C>, inputs: I & LifeContext) => Jump,
): LifeCourse<C> {
  checkOptions('lifeByCode()', options, ['inputs']);
  checkFunction('The body of lifeByCode()', body);
  const inputs = constantsOf(options.inputs ?? {});
  return new LifeCourse(cell, (traits) => new CodeRecipe(traits, new Shipped(body as Body), inputs));
}
