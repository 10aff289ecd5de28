import { type Component, type Context, InputError, math, type Random, type Values } from '@morula/ecs-core';
import { checkNumber, checkOptions, refuseUnknown, show, suggest } from '@morula/ecs-core/internal';
import { encode, type Trait, viewOf } from './traits.js';

/** What a cell's functions are handed besides the cell. */
export interface LifeContext extends Pick<Context, 'time' | 'random' | 'math'> {
  /** The time since its birth. */
  readonly age: number;
}

/** A cell's own fields, apart from its agent. The object is reused from call to call. */
export type CellValues<C> = Readonly<Values<C>>;

/** The number of daughters, or the values that each is to have in place of those that it inherits. None is a death. */
export type Offspring<C> =
  number | ((mother: CellValues<C>, context: LifeContext) => number | readonly Partial<Values<C>>[]);

/**
 * How daughters get a field: each a copy; equal shares, or these; each unit of a count to one of them at random, evenly
 * or with these chances; all to one at random; or a fresh draw, which sees the daughter's other values.
 */
export type Inheritance<C, T> =
  | 'copy'
  | (T extends number
      ? | 'split'
        | 'binomial'
        | 'one'
        | { readonly split: readonly number[] }
        | { readonly binomial: readonly number[] }
      : never)
  | ((daughter: CellValues<C>, context: LifeContext) => T);

export interface BroodOptions<C extends Component> {
  /** The default is 2. A function may be called more than once for a cell, and ahead of time, so it must change nothing. */
  readonly offspring?: Offspring<C>;
  /** By field. The default is `'copy'`. */
  readonly inherit?: { readonly [K in keyof Values<C>]?: Inheritance<C, Values<C>[K]> };
}

const DAUGHTERS = { min: 0, max: 100_000, integer: true };
const READ_ONLY = 'here. Return the values of the daughters';

interface Share {
  readonly field: number;
  readonly how: 'split' | 'binomial' | 'one';
  readonly fractions: readonly number[] | undefined;
}

function shareOf(field: number, { name, layout }: Trait, given: unknown): Share {
  const [how, fractions] =
    typeof given === 'object' && given !== null && Object.keys(given).length === 1
      ? Object.entries(given)[0]
      : [given];
  if (
    (how !== 'split' && how !== 'binomial' && (how !== 'one' || fractions)) ||
    (fractions !== undefined && !Array.isArray(fractions))
  ) {
    throw new InputError(
      `'${name}' is inherited by 'copy', 'split', 'binomial', 'one', { split: […] }, { binomial: […] } or a function, and not ${show(given)}.`,
    );
  }
  if (layout.type === 'enum' || layout.type === 'bool' || (how === 'split' && layout.type[0] !== 'f')) {
    throw new InputError(
      `'${name}' is of type ${layout.type}, and cannot be inherited by '${how}'. A count takes 'binomial' or 'one', and a label 'copy' or a function.`,
    );
  }
  const sum =
    (fractions as number[] | undefined)?.reduce(
      (total, part) => total + checkNumber(`A fraction of '${name}'`, part, { min: 0 }),
      0,
    ) ?? 1;
  if (Math.abs(sum - 1) > 1e-9)
    throw new InputError(`The fractions of '${name}' must sum to 1, and not to ${sum}.`);
  return { field, how, fractions };
}

/** Works out a mother's daughters. */
export class Brood {
  /** To fill before `make`. */
  readonly mother: Float64Array;
  /** The first so many are the result. */
  readonly daughters: Float64Array[] = [];
  private readonly offspring: number | ((mother: never, context: LifeContext) => unknown);
  private readonly shares: Share[] = [];
  private readonly draws: {
    readonly field: number;
    readonly draw: (daughter: never, context: LifeContext) => unknown;
  }[] = [];
  private readonly current: Float64Array;
  private readonly views: readonly [mother: never, daughter: never];
  private readonly context = refuseUnknown('input', {
    time: 0.5,
    age: 0.5,
    random: undefined as unknown as Random,
    math,
  });

  constructor(
    private readonly traits: readonly Trait[],
    {
      offspring = 2,
      inherit = {},
    }: { readonly offspring?: Brood['offspring']; readonly inherit?: Readonly<Record<string, unknown>> },
  ) {
    this.offspring = typeof offspring === 'function' ? offspring : countOf(offspring);
    checkOptions(
      'The option inherit',
      inherit,
      traits.map(({ name }) => name),
    );
    traits.forEach((trait, field) => {
      const given = inherit[trait.name] ?? 'copy';
      if (typeof given === 'function') this.draws.push({ field, draw: given as never });
      else if (given !== 'copy') this.shares.push(shareOf(field, trait, given));
    });
    this.mother = new Float64Array(traits.length);
    this.current = new Float64Array(traits.length);
    this.views = [viewOf(traits, this.mother, READ_ONLY), viewOf(traits, this.current, READ_ONLY)];
  }

  /** Returns their number. */
  make(time: number, age: number, random: Random): number {
    const { offspring, context, daughters, mother } = this;
    context.time = time;
    context.age = age;
    context.random = random;
    const answer = typeof offspring === 'number' ? offspring : offspring(this.views[0], context);
    const given = Array.isArray(answer) ? (answer as Record<string, unknown>[]) : undefined;
    const count = typeof offspring === 'number' ? offspring : countOf(given ? given.length : answer);
    if (count === 0 || (mother.length === 0 && !given)) return count;
    for (let k = 0; k < count; k++) (daughters[k] ??= new Float64Array(mother.length)).set(mother);
    for (const share of this.shares) this.shareOut(share, count, random);
    context.age = 0;
    for (let k = 0; k < count; k++) {
      if (given) this.assign(daughters[k], given[k]);
      for (const { field, draw } of this.draws) {
        if (given?.[k][this.traits[field].name] !== undefined) continue;
        this.current.set(daughters[k]);
        daughters[k][field] = encode(this.traits[field], draw(this.views[1], context));
      }
    }
    return count;
  }

  private assign(daughter: Float64Array, values: Record<string, unknown>): void {
    if (typeof values !== 'object' || values === null)
      throw new InputError(`Each daughter is an object of values, such as {}, and not ${show(values)}.`);
    for (const name in values) {
      const field = this.traits.findIndex((trait) => trait.name === name);
      if (field < 0)
        throw new InputError(
          `A daughter has no field '${name}'. ${suggest(
            name,
            this.traits.map((trait) => trait.name),
          )}`,
        );
      daughter[field] = encode(this.traits[field], values[name]);
    }
  }

  private shareOut({ field, how, fractions }: Share, count: number, random: Random): void {
    const trait = this.traits[field];
    const whole = this.mother[field];
    if (fractions && fractions.length !== count)
      throw new InputError(
        `'${trait.name}' has ${fractions.length} fractions, and this cell ${count} daughters. Give one each.`,
      );
    if (how === 'binomial' && !(Number.isInteger(whole) && whole >= 0))
      throw new InputError(`'${trait.name}' is ${whole}, and only a count can be split binomially.`);
    const heir = how === 'one' ? random.int(count) : -1;
    for (let k = 0, left = whole, chanceLeft = 1; k < count; k++) {
      const fraction = fractions ? fractions[k] : 1 / count;
      let part = k === heir ? whole : 0;
      if (how === 'split') part = encode(trait, fraction * whole);
      else if (how === 'binomial')
        part =
          k === count - 1 || fraction >= chanceLeft - 1e-12
            ? left
            : random.binomial(left, fraction / chanceLeft);
      this.daughters[k][field] = part;
      left -= part;
      chanceLeft -= fraction;
    }
  }
}

function countOf(count: unknown): number {
  return checkNumber('The number of daughters', count, DAUGHTERS);
}
