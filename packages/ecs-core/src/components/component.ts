import { checkName, checkOptions, show, showAs } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import { FieldType, type Layout } from './field-types.js';

/** A component as plain data. A simulation knows its components by name. */
export interface Definition {
  readonly name: string;
  readonly inherited: boolean;
  readonly fields: readonly { readonly name: string; readonly layout: Layout; readonly initial: unknown }[];
}

export const definition = Symbol('definition');
declare const schema: unique symbol;
type Schema = Record<string, FieldType>;

/** One field of a component, such as `Cell.volume`. */
export class Field<T = unknown, Raw = unknown> {
  declare readonly types?: { value: T; raw: Raw };

  constructor(
    readonly owner: Component,
    readonly name: string,
    /** @internal */
    readonly layout: Layout,
  ) {}
}

/** A named set of typed fields that agents can have. It holds no data: each simulation has its own columns. */
export interface Component<S = unknown> {
  readonly [definition]: Definition;
  readonly [schema]?: S;
}

type ValueOf<F> = F extends FieldType<infer T> ? T : never;
type RawOf<F> = F extends FieldType<unknown, infer Raw> ? Raw : never;
type Intersect<U> = (U extends unknown ? (all: U) => void : never) extends (all: infer I) => void ? I : never;

/** The fields of one component, or of a union of several, as a handle has them. */
export type Values<C> = Intersect<
  C extends Component<infer S> ? { -readonly [K in keyof S]: ValueOf<S[K]> } : never
>;

/** A component's raw columns, indexed by slot. */
export type Columns<C> = C extends Component<infer S> ? { readonly [K in keyof S]: RawOf<S[K]> } : never;

/** What a handle has besides fields, and the names that tables and bitECS need for themselves. */
const RESERVED = 'id slot exists has add drop remove clone divide toJSON then component components'.split(
  ' ',
);

/** For `component`. */
export interface ComponentOptions {
  /** Whether clones and daughters copy its values (the default), or start from the defaults. */
  readonly inherited?: boolean;
}

/** Declares a component. Without fields it is a tag. `Sheep.energy` then stands for that field. */
export function component<S extends Schema = Record<never, never>>(
  name: string,
  fields?: S,
  options: ComponentOptions = {},
): Component<S> & { readonly [K in keyof S]: Field<ValueOf<S[K]>, RawOf<S[K]>> } {
  checkIdentifier('A component', checkName('A component', name));
  checkOptions(`Component '${name}'`, options, ['inherited']);
  const described = Object.entries(fields ?? {}).map(([field, type]) => {
    checkIdentifier('A field', field);
    if (RESERVED.includes(field) || field in Object.prototype) {
      throw new InputError(
        `'${field}' is reserved, so component '${name}' must call that field something else.`,
      );
    }
    if (!(type instanceof FieldType)) {
      throw new InputError(
        `Field '${field}' of '${name}' is ${show(type)}, and must be a type, such as f64, u8.default(3) or vec(2).`,
      );
    }
    return { name: field, layout: type.layout, initial: type.initial };
  });
  return fromDefinition({ name, inherited: options.inherited ?? true, fields: described }) as never;
}

export function fromDefinition(described: Definition): Component {
  const made: Component & Record<string, Field> = { [definition]: described };
  for (const { name, layout } of described.fields)
    made[name] = showAs(`the ${layout.type} field ${described.name}.${name}`, new Field(made, name, layout));
  return Object.freeze(showAs(`the component ${described.name}`, made));
}

function checkIdentifier(what: string, name: string): void {
  if (/^\p{L}[\p{L}\p{N}_]*$/u.test(name)) return;
  throw new InputError(`${what} cannot be named ${show(name)}. Use a letter, then letters, digits or _.`);
}

export function definitionOf(value: unknown): Definition {
  if (typeof value === 'object' && value !== null && definition in value)
    return (value as Component)[definition];
  throw new InputError(`Expected a component, made by component(), but got ${show(value)}.`);
}

/** A term of a query that shuts out the agents that have a component. */
export class Without {
  constructor(readonly excluded: Component) {}
}

/** In a query or a rule's list: only agents that lack this component. */
export function not(excluded: Component): Without {
  definitionOf(excluded);
  return new Without(excluded);
}

/** What an agent must have, or under `not` must lack. */
export type Term = Component | Without;

export function isComponent(term: Term): term is Component {
  return !(term instanceof Without);
}

export function isTerm(value: unknown): value is Term {
  return (
    typeof value === 'object' &&
    value !== null &&
    ((value as Component)[definition] !== undefined || value instanceof Without)
  );
}

/** The components that a list of terms requires, as a union. */
export type Required<T extends readonly Term[]> = Exclude<T[number], Without>;
