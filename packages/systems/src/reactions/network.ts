import {
  type Component,
  type Context,
  InputError,
  type Rate,
  type TimeUnit,
  type Values,
} from '@morula/ecs-core';
import {
  checkNumber,
  checkOptions,
  definitionOf,
  Shipped,
  show,
  showAs,
  toModelRate,
} from '@morula/ecs-core/internal';
import type { Trait } from '../population/traits.js';

/** Numbers of molecules, by field. */
type Molecules<C> = { readonly [K in keyof Values<C> as Values<C>[K] extends number ? K : never]?: number };

/** One reaction between the counts of molecules inside a cell. */
export interface Reaction<C, I> {
  /** What it uses up and what it makes. Either is nothing by default. */
  readonly from?: Molecules<C>;
  readonly to?: Molecules<C>;
  /**
   * A constant c of mass action, for which the propensity is c times the number of ways to choose the reactants: c n for
   * one molecule, and c n (n - 1) / 2 for a pair of one kind. Or a function that gives the whole propensity.
   */
  readonly rate: Rate | ((me: Readonly<Values<C>>, inputs: I & Pick<Context, 'math'>) => number);
  /** In a population: the cell's life ends with it. */
  readonly ends?: boolean;
}

/** A reaction by the places of its fields. Lists hold pairs of place and number. */
export interface Step {
  readonly needs: readonly number[];
  readonly changes: readonly number[];
  /** The constant, divided by the orderings of equal reactants. */
  readonly constant: number;
  readonly propensity: Shipped<(me: never, inputs: never) => number> | undefined;
  readonly ends: boolean;
}

/** A network as data, for one simulation. */
export interface Kinetics {
  readonly traits: readonly Trait[];
  readonly reactions: readonly Step[];
  readonly inputs: object;
}

const MAX_ORDER = 20;

/** What `reactions` gives, for `react` or `lifeByReactions`. */
export class ReactionNetwork<C extends Component = Component, I = unknown> {
  constructor(
    readonly component: C,
    private readonly list: readonly Reaction<C, I>[],
    private readonly inputs: object,
  ) {}

  /** @internal */
  kineticsFor(traits: readonly Trait[], unit: TimeUnit | undefined): Kinetics {
    const species = traits
      .filter(({ layout }) => layout.type !== 'enum' && layout.type !== 'bool' && layout.type !== 'f32')
      .map(({ name }) => name);
    const steps = this.list.map((reaction, k): Step => {
      const what = `reaction ${k + 1}`;
      checkOptions(`Reaction ${k + 1}`, reaction, ['from', 'to', 'rate', 'ends']);
      const [from, to] = (['from', 'to'] as const).map((side) => {
        const given = (reaction[side] ?? {}) as Record<string, number>;
        checkOptions(`The side '${side}' of ${what}`, given, species);
        const range = { min: 0, integer: true, ...(side === 'from' && { max: MAX_ORDER }) };
        return traits.map(({ name }) =>
          checkNumber(`The number of '${name}' in ${what}`, given[name] ?? 0, range),
        );
      });
      const { rate, ends = false } = reaction;
      if (typeof ends !== 'boolean')
        throw new InputError(`The option ends of ${what} must be true or false, but is ${show(ends)}.`);
      let constant = typeof rate === 'function' ? 1 : toModelRate(`The rate of ${what}`, rate, unit);
      for (const order of from) for (let n = 2; n <= order; n++) constant /= n;
      return {
        needs: from.flatMap((order, field) => (order > 0 ? [field, order] : [])),
        changes: to.flatMap((made, field) => (made === from[field] ? [] : [field, made - from[field]])),
        constant,
        propensity: typeof rate === 'function' ? new Shipped(rate as never) : undefined,
        ends,
      };
    });
    return { traits, reactions: steps, inputs: this.inputs };
  }
}

/**
 * A network of reactions among the counts in a component's fields, for `react` or `lifeByReactions`. A reaction cannot
 * happen while a reactant is short, whatever its rate says.
 * @param options `inputs` are constants for the rates that are functions, which are handed `math` too
 */
export function reactions<C extends Component, I extends object = object>(
  component: C,
  list: readonly Reaction<C, NoInfer<I>>[],
  options: { readonly inputs?: I } = {},
): ReactionNetwork<C, I> {
  definitionOf(component);
  checkOptions('reactions()', options, ['inputs']);
  if (!Array.isArray(list))
    throw new InputError(
      `reactions() takes a component and a list of { from, to, rate }, and not ${show(list)}.`,
    );
  const network = new ReactionNetwork<C, I>(component, [...list], options.inputs ?? {});
  return showAs('a network of reactions, which react() makes a system of', network);
}
