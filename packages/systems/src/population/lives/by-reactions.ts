import { type Component, type Context, InputError, type Random } from '@morula/ecs-core';
import { checkFunction, checkOptions, shareable, Shipped, show } from '@morula/ecs-core/internal';
import { Distribution, type Lifetime } from '../../cycle/lifetime.js';
import { Gillespie } from '../../reactions/gillespie.js';
import { type Kinetics, ReactionNetwork } from '../../reactions/network.js';
import type { CellValues } from '../brood.js';
import { canTravel, constantsOf, type Course, LifeCourse, Outcome, type Recipe } from './course.js';

/** A life ends at the first of these, or at a reaction that says `ends`. */
export interface LifeReactionOptions<C, I> {
  /** Tested at birth, and after each reaction. */
  readonly endsWhen?: (me: CellValues<C>, inputs: I & Pick<Context, 'math'>) => boolean;
  readonly lifetime?: Lifetime;
}

type Test = (me: never, inputs: never) => unknown;

/** A stretch has at most this many reactions, which bounds the cost of looking at a cell. */
const STRETCH = 20_000;
const MAX_TRIES = 10_000_000;

class Reacting implements Course {
  readonly values: Float64Array;
  reached = 0.5;
  readonly memoryless = true;
  private readonly gillespie: Gillespie;
  private readonly endsWhen: Test | undefined;

  constructor(private readonly recipe: ReactionRecipe) {
    this.gillespie = new Gillespie(recipe.kinetics);
    this.values = this.gillespie.values;
    this.endsWhen = recipe.endsWhen?.unpack();
  }

  follow(time: number, age: number, random: Random, span: number): number {
    const { gillespie } = this;
    this.reached = 0;
    const left = this.timeLeft(time, age, random);
    gillespie.begin();
    for (let count = 0; count < STRETCH && this.reached < span; count++) {
      if (this.isOver()) return Outcome.ends;
      const reached = this.reached + gillespie.wait(random);
      if (reached === Infinity && left === Infinity) return Outcome.endless;
      if (Math.min(reached, left) > span) break;
      if (reached >= left) {
        this.reached = left;
        return Outcome.ends;
      }
      this.reached = reached;
      if (gillespie.fire(random)) return Outcome.ends;
    }
    return Outcome.pauses;
  }

  private isOver(): boolean {
    const answer =
      this.endsWhen === undefined ? false : this.endsWhen(this.gillespie.me, this.gillespie.inputs);
    if (typeof answer === 'boolean') return answer;
    throw new InputError(`endsWhen must give true or false, but gave ${show(answer)}.`);
  }

  /** Given that the cell has come to this age. */
  private timeLeft(time: number, age: number, random: Random): number {
    const { lifetime } = this.recipe;
    if (!lifetime) return Infinity;
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      const length = lifetime.draw(random);
      // An age is a difference of times, and may be off by rounding.
      if (length >= age - 16 * Number.EPSILON * (Math.abs(time) + age)) return Math.max(0, length - age);
    }
    throw new InputError(
      `A cell of age ${age} is older than its lifetime allows. Give it a later birthTime.`,
    );
  }
}

class ReactionRecipe implements Recipe {
  readonly travels: boolean;

  constructor(
    readonly kinetics: Kinetics,
    readonly endsWhen: Shipped<Test> | undefined,
    readonly lifetime: Distribution | undefined,
  ) {
    this.travels = canTravel(
      [endsWhen, ...kinetics.reactions.map(({ propensity }) => propensity)] as Shipped<never>[],
      kinetics.inputs,
    );
  }

  open(): Course {
    return new Reacting(this);
  }
}

shareable(ReactionRecipe, import.meta.url);

/** A life in which a network of reactions runs exactly, one reaction at a time. */
export function lifeByReactions<C extends Component, I>(
  network: ReactionNetwork<C, I>,
  options: LifeReactionOptions<C, I> = {},
): LifeCourse<C> {
  if (!(network instanceof ReactionNetwork))
    throw new InputError('lifeByReactions() takes a network, made by reactions().');
  checkOptions('lifeByReactions()', options, ['endsWhen', 'lifetime']);
  const { endsWhen, lifetime } = options;
  if (endsWhen !== undefined) checkFunction('The option endsWhen', endsWhen);
  return new LifeCourse(network.component, (traits, unit) => {
    const length = lifetime === undefined ? undefined : new Distribution('the lifetime', lifetime, unit);
    const kinetics = network.kineticsFor(traits, unit);
    return new ReactionRecipe(
      { ...kinetics, inputs: constantsOf(kinetics.inputs) },
      endsWhen && new Shipped(endsWhen as Test),
      length,
    );
  });
}
