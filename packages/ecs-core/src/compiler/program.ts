// What the analysis makes of a rule, and an emitter turns into code: structured statements over typed variables, with
// every operation in its own statement, in the order in which JavaScript would do them.
import type { Column } from '../agents/column.js';
import type { Query } from '../agents/query.js';
import type { Outputs } from '../schedule/outputs.js';
import type { Engine } from '../simulation/part.js';

/**
 * An `agent` is a slot, with 0 for null and -1 for undefined. All other types are JavaScript's own values: `nothing`
 * is null or undefined, `data` is any plain data, and `value` is anything at all, handles included.
 */
export type Type = 'number' | 'boolean' | 'string' | 'nothing' | 'data' | 'agent' | 'value';

export type Constant = number | boolean | string | null | undefined;

/** A value in the code that a form writes: a variable, a constant, or something from outside the rule. */
export type Atom =
  | { readonly kind: 'variable'; readonly type: Type; readonly index: number }
  /** A value from outside the rule, which is fetched before each run and after memory has moved. */
  | { readonly kind: 'bound'; readonly type: Type; readonly index: number }
  | { readonly kind: 'literal'; readonly type: Type; readonly value: Constant };

export type Expression =
  | { readonly op: 'copy'; readonly a: Atom }
  | { readonly op: 'unary'; readonly operator: string; readonly a: Atom }
  | { readonly op: 'binary'; readonly operator: string; readonly a: Atom; readonly b: Atom }
  | { readonly op: 'select'; readonly test: Atom; readonly a: Atom; readonly b: Atom }
  /** An element of a column or a table. */
  | { readonly op: 'element'; readonly array: Atom; readonly index: Atom }
  | {
      readonly op: 'library';
      readonly library: 'Math' | 'Number' | 'math';
      readonly name: string;
      readonly args: readonly Atom[];
    }
  /** A method, or without `args` a property, of a space or of the engine. Its name never comes from a user. */
  | { readonly op: 'member'; readonly target: Atom; readonly name: string; readonly args?: readonly Atom[] }
  // The rest are JavaScript's own operations on whole values.
  | { readonly op: 'get'; readonly object: Atom; readonly key: Atom }
  | {
      readonly op: 'call' | 'new';
      readonly callee: Atom;
      readonly self?: Atom;
      readonly args: readonly Atom[];
    }
  | { readonly op: 'array'; readonly items: readonly Atom[]; readonly frozen: boolean }
  | { readonly op: 'object'; readonly entries: readonly (readonly [key: Atom, value: Atom])[] }
  | { readonly op: 'text'; readonly parts: readonly Atom[] };

export type Action =
  | { readonly do: 'set'; readonly target: Atom; readonly value: Expression }
  /** Adds 1 or -1 to a variable that holds a number. */
  | { readonly do: 'step'; readonly target: Atom; readonly by: 1 | -1 }
  /** Writes an element of an array, or a property of a value. */
  | { readonly do: 'put'; readonly object: Atom; readonly key: Atom; readonly value: Atom }
  | { readonly do: 'if'; readonly test: Atom; readonly yes: Statement[]; readonly no: Statement[] }
  /** A `loop` repeats until a `break` names it or a statement around it. */
  | { readonly do: 'block' | 'loop'; readonly label: number; readonly body: Statement[] }
  | {
      readonly do: 'each';
      readonly label: number;
      readonly item: Atom;
      readonly source: Atom;
      readonly body: Statement[];
    }
  | { readonly do: 'break'; readonly label: number }
  | { readonly do: 'unpack'; readonly targets: readonly Atom[]; readonly source: Atom }
  | { readonly do: 'throw'; readonly value: Atom }
  /** Sets the top of the stack of lists. */
  | { readonly do: 'unwind'; readonly stack: Atom; readonly top: Atom }
  /** In a simultaneous rule: a change for a `DepositSink` to make when the rule ends. */
  | { readonly do: 'deposit'; readonly sink: Atom; readonly place: Atom; readonly amount: Atom }
  /** What follows needs handles, and so the main thread. Elsewhere the turn is given up, and taken again there. */
  | { readonly do: 'needMain'; /** Whether it is the way to an error. */ readonly rare: boolean };

/** `at` is its place in the rule's source. */
export type Statement = Action & { readonly at: number };

/** One rule in one simulation. A program holds none of it, and finds what it needs through getters. */
export interface Surroundings {
  readonly engine: Engine;
  readonly inputs: Record<string, unknown>;
  /** The rule's agents; undefined in a rule for sites. */
  readonly query: Query | undefined;
  /** Each agent's `dt`, where they have intervals of their own. */
  readonly spans: { readonly view: Float64Array } | undefined;
  /** Those of a formula. */
  readonly outputs: Outputs | undefined;
  readonly runtime: object;
  /** The first argument of a formula for the model itself. */
  readonly subject?: object;
}

export type Getter<T = unknown> = (surroundings: Surroundings) => T;

export interface Program {
  /** One turn. Variable 0 holds the agent or site. */
  readonly body: readonly Statement[];
  readonly variables: readonly Type[];
  readonly bindings: readonly Getter[];
  /** The bindings that are a column's cells or its shadow, or the one value of a column of the model's own state. */
  readonly columns: ReadonlyMap<
    number,
    { readonly column: Getter<Column>; readonly as: 'cells' | 'shadow' | 'value' }
  >;
  /** It fits any surroundings that give the same answers, when asked in this order. */
  readonly questions: readonly {
    readonly ask: Getter;
    readonly answer: unknown;
    readonly volatile: boolean;
  }[];
  /** To call before each run. */
  readonly preparations: readonly Getter[];
  /** In a simultaneous rule, the columns that it writes. */
  readonly written: readonly Getter[];
  /** Whether it may run code that it knows nothing of, which may remove any agent. */
  readonly unruly: boolean;
  readonly draws: boolean;
  /** The first thing that needs the main thread, and whether every turn comes to it. */
  readonly mainThread: { readonly text: string; readonly always: boolean } | undefined;
}

/** Thrown for what the analysis does not understand. Its message says what, and how to mend it. */
export class Refusal extends Error {}
