import type { Function as FunctionNode } from 'acorn';
import type { Query } from '../../agents/query.js';
import type { Atom, Constant, Getter, Type } from '../program.js';
import type { Source } from '../source/parse.js';
import type { Binding } from '../source/scopes.js';

/** What is certain about an agent when its value is made. */
export interface AgentFacts {
  /** @internal It is neither null nor undefined. */
  readonly present?: boolean;
  /** @internal It is the one whose turn it is. So is the site of a rule for sites. */
  readonly self?: boolean;
  /** @internal */
  readonly among?: Known<Query>;
}

interface ArrayFacts {
  /** @internal It is an ordinary array, which the rule has made. */
  readonly isArray?: boolean;
}

/** A value that lies in one variable. */
export type Scalar = Atom & AgentFacts & ArrayFacts;

/** An object or function from outside the rule, which stays the same during a run. */
export interface Known<T = unknown> {
  readonly kind: 'known';
  /** Never set: it carries the object's type. */
  readonly of?: T;
  /** @internal The way to it. Equal paths lead to the same object. */
  readonly path: string;
  /** @internal */
  readonly get: Getter<T>;
}

/**
 * An object that exists only as its parts. If it is ever needed whole, the names that hold it must hold the real
 * object, or it would have two identities: `holders` are their keys.
 */
interface Virtual {
  /** @internal */
  readonly holders: readonly string[];
}

/** Agents or sites that lie on the stack, from `start` up to `end`. */
export interface List extends Virtual {
  readonly kind: 'agents' | 'sites';
  /** @internal */
  readonly start: Atom;
  /** @internal */
  readonly end: Atom;
  /** @internal */
  readonly among?: Known<Query>;
  /** @internal The writer's count of chances to remove an agent, when it was made. */
  readonly madeAt: number;
}

export interface Tuple extends Virtual {
  readonly kind: 'tuple';
  /** @internal */
  readonly items: readonly Operand[];
  /** @internal */
  readonly frozen: boolean;
}

export interface Struct extends Virtual {
  readonly kind: 'struct';
  /** @internal */
  readonly fields: ReadonlyMap<string, Operand>;
}

/** A function that is written out wherever it is called. */
export interface Closure {
  readonly kind: 'closure';
  /** @internal */
  readonly node: FunctionNode;
  /** @internal */
  readonly source: Source;
  /** @internal */
  readonly frame: Frame | undefined;
}

/** What an expression gives. */
export type Operand = Scalar | Known | List | Tuple | Struct | Closure;

/** A variable that gets several values. Its type is the least that holds them all. */
export interface Cell {
  readonly kind: 'cell';
  readonly key: string;
  readonly index: number;
}

/** Where `break` and `continue` lead. */
export interface Jump {
  readonly names: readonly string[];
  readonly exit: number;
  /** Undefined unless it is a loop. */
  readonly next: number | undefined;
  /** Whether a `break` without a label can mean it. */
  readonly unnamed: boolean;
}

/** One call of a function. */
export interface Frame {
  readonly source: Source;
  readonly node: FunctionNode;
  /** The calls that lead here, which makes the keys of its variables unique. */
  readonly path: string;
  readonly values: Map<Binding, Operand | Cell>;
  /** The frame in which the function was made, and the one that called it. */
  readonly outer: Frame | undefined;
  readonly caller: Frame | undefined;
  readonly jumps: Jump[];
  /** Where `return` leads, and what takes its value if that is wanted. */
  readonly exit: number;
  result: Cell | undefined;
}

export function isScalar(operand: Operand | undefined): operand is Scalar {
  return operand?.kind === 'variable' || operand?.kind === 'bound' || operand?.kind === 'literal';
}

export function isAgent(operand: Operand | undefined): operand is Scalar & { readonly type: 'agent' } {
  return isScalar(operand) && operand.type === 'agent';
}

export function isVirtual(operand: Operand): operand is List | Tuple | Struct {
  return 'holders' in operand;
}

/** A part of a virtual object, which whoever holds the whole holds too. */
export function partOf(whole: Virtual, part: Operand): Operand {
  return isVirtual(part) ? { ...part, holders: [...part.holders, ...whole.holders] } : part;
}

/** The type of a value that needs no object; undefined for any other. */
export function typeOf(value: unknown): Type | undefined {
  if (value === null || value === undefined) return 'nothing';
  const type = typeof value;
  return type === 'number' || type === 'boolean' || type === 'string' ? type : undefined;
}

export function literal(value: Constant): Atom {
  return { kind: 'literal', type: typeOf(value)!, value };
}

export function join(a: Type, b: Type): Type {
  if (a === b) return a;
  if (a === 'agent' || b === 'agent') return a === 'nothing' || b === 'nothing' ? 'agent' : 'value';
  return a === 'value' || b === 'value' ? 'value' : 'data';
}

/** @internal */
export function derive<T, U>({ path, get }: Known<T>, step: string, read: (value: T) => U): Known<U> {
  return { kind: 'known', path: `${path}/${step}`, get: (surroundings) => read(get(surroundings)) };
}

/** @internal `derive` for a property, with one call less: every binding is fetched before each run of its rule. */
export function propertyOf<T, K extends keyof T>(
  { path, get }: Known<T>,
  step: string,
  name: K,
): Known<T[K]> {
  return { kind: 'known', path: `${path}/${step}`, get: (surroundings) => get(surroundings)[name] };
}

export function known<T>(path: string, get: Getter<T>): Known<T> {
  return { kind: 'known', path, get };
}
