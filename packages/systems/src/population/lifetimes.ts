import { InputError, math, type Random } from '@morula/ecs-core';
import { checkNumber, type Post, refuseUnknown } from '@morula/ecs-core/internal';
import type { Distribution } from '../cycle/lifetime.js';
import type { LifeContext } from './brood.js';
import type { Planner } from './planner.js';
import { type Traits, viewOf } from './traits.js';

const TRIES = 1000;
const TRIES_WITHOUT_FALLBACK = 1_000_000;

/** Lives in which nothing changes, and only the length is drawn. */
export class Lifetimes implements Planner {
  readonly kept = [];
  private readonly values: Float64Array;
  private readonly me: never;
  private readonly context = refuseUnknown('input', {
    time: 0.5,
    age: 0,
    random: undefined as unknown as Random,
    math,
  });

  constructor(
    private readonly post: Post,
    private readonly traits: Traits,
    private readonly length: Distribution | ((me: never, context: LifeContext) => number),
  ) {
    this.values = new Float64Array(traits.list.length);
    this.me = viewOf(traits.list, this.values, 'in its lifetime. Use the option inherit');
  }

  plan(slot: number, time: number, age: number, _heir: number, fallback: number): number {
    for (let tries = Number.isNaN(fallback) ? TRIES_WITHOUT_FALLBACK : TRIES; tries > 0; tries--) {
      const length = this.draw(slot, time - age);
      // An age is a difference of times, and may be off by rounding.
      if (length >= age - 4 * Number.EPSILON * Math.abs(time)) return Math.max(time, time - age + length);
    }
    if (!Number.isNaN(fallback)) return fallback;
    throw new InputError(
      `A cell of age ${age} is older than its lifetime allows. Give it a later birthTime.`,
    );
  }

  arrive(): number {
    return NaN;
  }

  randomFor(): Random {
    return this.post.stream;
  }

  private draw(slot: number, birthTime: number): number {
    const { length, context, post } = this;
    if (typeof length !== 'function') return length.draw(post.stream);
    this.traits.read(slot, this.values);
    context.time = birthTime;
    context.random = post.stream;
    const drawn = length(this.me, context);
    return typeof drawn === 'number' && drawn > 0 ? drawn : checkNumber('A lifetime', drawn, { above: 0 });
  }
}
