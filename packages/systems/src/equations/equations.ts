import {
  type Agent,
  type Component,
  type Context,
  type Field,
  InputError,
  type Term,
  type Values,
} from '@morula/ecs-core';
import {
  checkFunction,
  checkName,
  checkOptions,
  definitionOf,
  Field as FieldClass,
  type Required,
  show,
  showAs,
} from '@morula/ecs-core/internal';
import type { Medium, ScalarField, Site } from '@morula/spaces';

type RealField = Field<number, Float64Array>;
type KeysOf<T, Type> = { [K in keyof T]: T[K] extends Type ? K : never }[keyof T] & string;

/** What all equations are handed. The time is that of the stage. */
type Stage = Omit<Context, 'dt' | 'random'>;

/**
 * What a handler is handed, unless it names a type. It has a type parameter of its own, or TypeScript would settle the
 * inputs at the first handler, before it has read their type off the body.
 */
type AtEvent<I> = Omit<I & Context, 'dt'>;

/** Where equations leave their results. */
export interface Rates<Name extends string, Event extends string = never> {
  /** The rate of each variable. It starts at 0, so terms can be added one by one. */
  readonly d: Record<Name, number>;
  /** The amplitude g of each variable's noise, in du = d dt + g dW. It starts at 0. */
  readonly noise: Record<Name, number>;
  /** An event happens as soon as its trigger is at least 0, and must bring it below. One that is not set does not happen. */
  readonly trigger: Record<Event, number>;
}

/** For `equations`, `siteEquations` and `globalEquations`. */
export interface EquationOptions<Given, Who, Handed, Event extends string> {
  /** What changes at a rate. */
  readonly variables?: readonly Given[];
  /** The variables that have noise, each its own. They need not be listed twice. */
  readonly noise?: readonly Given[];
  /** What to do at the moment that the trigger of the same name reaches 0. It can do all that a rule can. */
  readonly events?: { readonly [K in Event]: (who: Who, inputs: Handed) => void };
}

export type Scope = { readonly terms: readonly Term[] } | { readonly state: Component } | 'sites';

/** A variable, by its name in `d`. */
export interface Variable {
  readonly name: string;
  readonly field: RealField | ScalarField;
  readonly noisy: boolean;
}

/** Equations with their inputs, ready for `solve`. */
export class Equations {
  /** Without it any function would pass for equations, since it has a name too. */
  // oxlint-disable-next-line no-unused-private-class-members
  declare private readonly brand: never;

  constructor(
    readonly name: string,
    /** @internal */
    readonly scope: Scope,
    /** @internal */
    readonly variables: readonly Variable[],
    /** @internal */
    readonly events: Readonly<Record<string, (who: never, inputs: never) => unknown>>,
    /** @internal */
    readonly body: (who: never, rates: never, inputs: never) => unknown,
    /** @internal */
    readonly inputs: object,
  ) {
    showAs(`the equations '${name}', which solve() makes a system of`, this);
  }
}

/** Give them their inputs to get something to solve. */
export type EquationsOf<I> = keyof Omit<I, keyof Context> extends never
  ? () => Equations
  : (inputs: Omit<I, keyof Context>) => Equations;

type AnyOptions = EquationOptions<unknown, never, never, string>;

function define(
  name: string,
  options: AnyOptions,
  body: Equations['body'],
  fieldsOf: (given: unknown, inputs: object) => [string, Variable['field']][],
  scopeOf: (variables: readonly Variable[]) => Scope,
): (inputs?: object) => Equations {
  checkName('Equations', name);
  checkOptions(`Equations '${name}'`, options, ['variables', 'noise', 'events']);
  checkFunction(`The body of equations '${name}'`, body);
  const { variables = [], noise = [], events = {} } = options;
  if (!Array.isArray(variables) || !Array.isArray(noise))
    throw new InputError(`The variables and the noise of '${name}' are lists.`);
  if (typeof events !== 'object' || events === null || Array.isArray(events))
    throw new InputError(`The events of '${name}' are handlers by name, as in { divide(me) { … } }.`);
  for (const [event, handler] of Object.entries(events))
    checkFunction(`Event '${event}' of '${name}'`, handler);
  return (inputs = {}) => {
    const all = new Map<string, Variable>();
    for (const [list, noisy] of [
      [variables, false],
      [noise, true],
    ] as const) {
      for (const [key, field] of list.flatMap((given) => fieldsOf(given, inputs)))
        all.set(key, { name: key, field, noisy });
    }
    return new Equations(name, scopeOf([...all.values()]), [...all.values()], events, body, inputs);
  };
}

/** A component stands for all its fields. */
function realFields(name: string, given: unknown): [string, RealField][] {
  const fields =
    given instanceof FieldClass
      ? [given]
      : definitionOf(given).fields.map((field) => (given as Record<string, Field>)[field.name]);
  const odd = fields.find(({ layout }) => layout.type !== 'f64');
  if (odd)
    throw new InputError(
      `'${odd.name}' is of type ${odd.layout.type}, and so cannot be a variable of '${name}'. Make it an f64.`,
    );
  return fields.map((field) => [field.name, field as RealField]);
}

/**
 * Differential equations for each agent that has these components. The body reads what a simultaneous rule can, with all
 * variables at the present stage. It may also set its agent's other fields, which later equations of the stage then see.
 */
export function equations<
  const T extends readonly Term[],
  I = Stage,
  Event extends string = never,
  H = AtEvent<I>,
>(
  name: string,
  terms: T,
  options: EquationOptions<RealField | Component, Agent<Required<T>>, H, Event>,
  body: (
    me: Agent<Required<T>>,
    rates: Rates<KeysOf<Values<Required<T>>, number>, NoInfer<Event>>,
    inputs: I,
  ) => void,
): EquationsOf<I & H> {
  if (!Array.isArray(terms))
    throw new InputError(`Equations '${name}' need a list of components, such as [Cell].`);
  const scopeOf = (variables: readonly Variable[]): Scope => ({
    terms: [...new Set([...terms, ...variables.map(({ field }) => (field as RealField).owner)])],
  });
  return define(
    name,
    options as AnyOptions,
    body,
    (given) => realFields(name, given),
    scopeOf,
  ) as EquationsOf<I & H>;
}

/** Equations for sites are handed their medium, so it need not be given. */
type SiteInputs<I> = Omit<I, 'space'> & { readonly space?: Medium };

/** The same for each site of a medium. The variables are those of its inputs that are fields, by their names there. */
export function siteEquations<
  Name extends string = never,
  I extends Record<Name, ScalarField> = Record<Name, ScalarField> & Stage & { readonly space: Medium },
  Event extends string = never,
  H = AtEvent<I>,
>(
  name: string,
  options: EquationOptions<Name, Site, H, Event>,
  body: (site: Site, rates: Rates<NoInfer<Name>, NoInfer<Event>>, inputs: I) => void,
): EquationsOf<SiteInputs<I & H>> {
  function fieldOf(key: unknown, inputs: object): [string, ScalarField][] {
    const field = (inputs as Record<string, ScalarField | undefined>)[key as string];
    if (typeof key === 'string' && field?.medium) return [[key, field]];
    throw new InputError(
      `${show(key)} is a variable of '${name}', so give it a field as its input of that name.`,
    );
  }
  return define(name, options as AnyOptions, body, fieldOf, () => 'sites') as EquationsOf<SiteInputs<I & H>>;
}

/** The same for the model as a whole, whose state is a component of the simulation: see `sim.state`. */
export function globalEquations<C extends Component, I = Stage, Event extends string = never, H = AtEvent<I>>(
  name: string,
  state: C,
  options: EquationOptions<RealField | Component, Values<C>, H, Event>,
  body: (state: Values<C>, rates: Rates<KeysOf<Values<C>, number>, NoInfer<Event>>, inputs: I) => void,
): EquationsOf<I & H> {
  const { name: owner } = definitionOf(state);
  function scopeOf(variables: readonly Variable[]): Scope {
    const odd = variables.find(({ field }) => (field as RealField).owner !== state);
    if (odd)
      throw new InputError(
        `'${odd.name}' is no field of ${owner}, and so cannot be a variable of '${name}'.`,
      );
    return { state };
  }
  return define(
    name,
    options as AnyOptions,
    body,
    (given) => realFields(name, given),
    scopeOf,
  ) as EquationsOf<I & H>;
}
