// How a space, or any other part, tells the compiler what its methods do on slots.
import type { Column } from '../agents/column.js';
import type { DepositSink } from '../agents/isolation.js';
import type { Query } from '../agents/query.js';
import type { Engine } from '../simulation/part.js';
import { isShareable } from '../threads/mirror.js';
import { failAsPlain, readField, writeField } from './analysis/agents.js';
import { all, encode, hasType, isAlive, kindsOf, load, mayWrite, store } from './analysis/columns.js';
import { itemAt, pushList, randomOf, stackOf } from './analysis/lists.js';
import {
  derive,
  isAgent,
  isScalar,
  type Known,
  type List,
  literal,
  type Operand,
  propertyOf,
  type Scalar,
} from './analysis/operands.js';
import { INPUTS, isInert, toValue } from './analysis/values.js';
import { VOLATILE, type Writer } from './analysis/writer.js';
import type { Atom, Constant, Getter, Type } from './program.js';

/**
 * Writes one call of a method as operations on slots, and returns its result; undefined leaves the call as it is, on
 * handles. An argument that it takes with `agent` is alive: for any other the method itself is called, and must throw.
 */
export type SlotForm<T> = (
  builder: FormBuilder,
  self: Known<T>,
  args: readonly Operand[],
) => Operand | undefined;

const forms = new WeakMap<object, SlotForm<never>>();
/** Getters whose value no simultaneous rule can change. */
export const steadyGetters = new WeakSet<object>();

/**
 * Gives some methods of a class their forms. A form belongs to the function, so a method that overrides it has none.
 * @param steady getters whose value no simultaneous rule can change
 */
export function slotForms<T extends object>(
  owner: { readonly prototype: T },
  methods: { readonly [K in keyof T]?: SlotForm<T> },
  steady: readonly (keyof T)[] = [],
): void {
  for (const [name, form] of Object.entries(methods))
    forms.set(Reflect.get(owner.prototype, name) as object, form as SlotForm<never>);
  // oxlint-disable-next-line typescript/unbound-method
  for (const name of steady) steadyGetters.add(Object.getOwnPropertyDescriptor(owner.prototype, name)!.get!);
}

/** A part of another simulation has no form here. */
export function formOf(object: object, method: unknown, engine: Engine): SlotForm<never> | undefined {
  const form = typeof method === 'function' ? forms.get(method) : undefined;
  return form && ((object as { engine?: Engine }).engine ?? engine) === engine ? form : undefined;
}

/** What a form writes with. It sees objects only through `part` and `peek`, so that its code serves any simulation. */
export class FormBuilder {
  /** @internal The arguments that the form has taken as agents. */
  readonly taken = new Set<Operand>();

  constructor(
    private readonly w: Writer,
    /** Calls the method itself, which must throw. */
    private readonly fail: () => void,
  ) {}

  get simultaneous(): boolean {
    return this.w.simultaneous;
  }

  /** The `SlotStack`, on which a method leaves its list. */
  get stack(): Atom {
    return stackOf(this.w);
  }

  /** The stream to draw from. */
  get random(): Atom {
    return randomOf(this.w);
  }

  /** An object's property, which must keep its value during a run. */
  part<T, K extends keyof T & string>(object: Known<T>, name: K): Known<T[K]> {
    return propertyOf(object, `.${name}`, name);
  }

  /** Something about an object on which the code then depends. `topic` names the question. */
  peek<T, A extends Constant>(object: Known<T>, topic: string, question: (value: T) => A): A {
    return this.w.ask(object, VOLATILE + topic, question);
  }

  literal(value: Constant): Atom {
    return literal(value);
  }

  /** An argument, if it is an agent. */
  agent(arg: Operand | undefined): Scalar | undefined {
    if (!isAgent(arg)) return undefined;
    this.taken.add(arg);
    return arg;
  }

  /** @internal Whether a method is still the one that has a form. Ask before doing its work for a method that calls it. */
  isOriginal<T extends object>(object: Known<T>, method: keyof T & string): boolean {
    return this.w.ask(object, `original ${method}`, (value) => forms.has(value[method] as object));
  }

  /** @internal An argument as it is, if it is certain to be no agent nor any other object of a class. */
  simple(arg: Operand | undefined): Scalar | undefined {
    return isScalar(arg) && arg.type !== 'agent' && arg.type !== 'value' ? arg : undefined;
  }

  /** An argument, if it is certain to be a number. */
  number(arg: Operand | undefined): Scalar | undefined {
    return isScalar(arg) && arg.type === 'number' ? arg : undefined;
  }

  /** An argument as it is, for a method that checks it; undefined if it is an agent or an object. One that is missing is undefined. */
  plain(arg: Operand | undefined): Atom | undefined {
    if (arg === undefined) return literal(undefined);
    return isScalar(arg) && arg.type !== 'agent' ? arg : undefined;
  }

  /** A JavaScript operator on numbers or booleans. */
  operate(a: Atom | number, operator: string, b: Atom | number): Atom {
    return this.w.binary(a, operator, b);
  }

  /** @internal A function of `Math`, or a test of `Number`. */
  library(name: 'sqrt' | 'abs' | 'isFinite', arg: Atom): Atom {
    const isTest = name === 'isFinite';
    return this.w.compute(isTest ? 'boolean' : 'number', {
      op: 'library',
      library: isTest ? 'Number' : 'Math',
      name,
      args: [arg],
    });
  }

  /** Calls a method that works on slots. Only an object of a `shareable` class is used on other threads. */
  call<T>(type: Type, object: Known<T>, method: keyof T & string, ...args: Atom[]): Scalar {
    const { w } = this;
    if (w.simultaneous && !w.ask(object, 'shareable', isShareable)) w.needMain();
    return w.member(type, w.bind(object), method, args);
  }

  /** An element of an array of numbers. */
  element(array: Known<ArrayLike<number>> | Atom, index: Atom): Atom {
    return this.w.element(array.kind === 'known' ? this.w.bind(array) : array, index);
  }

  /** @internal A site of a list. */
  item(list: List, index: Atom): Atom {
    return itemAt(this.w, list, this.operate(list.start, '+', index));
  }

  /** @internal An argument that is plain data, whole. */
  data(arg: Operand): Atom | undefined {
    const isPlain = (part: Operand): boolean => this.simple(part) !== undefined;
    if (arg.kind !== 'known' && !(arg.kind === 'tuple' ? arg.items.every(isPlain) : isPlain(arg)))
      return undefined;
    const value = toValue(this.w, arg);
    return isInert(this.w, value) ? value : undefined;
  }

  /** @internal */
  isNumber(value: Atom): Atom {
    return hasType(this.w, value, 'number');
  }

  /** @internal */
  isAmong(agent: Scalar, members: Known<Query>): Atom {
    const table = derive(members, 'table', (query) => query.table);
    return this.operate(this.element(table, this.w.element(kindsOf(this.w), agent)), '===', 2);
  }

  /** @internal Whether an operand is an agent that is certain to be among these, as one from their list is. */
  isSurelyAmong(agent: Operand | undefined, members: Known<Query>): boolean {
    if (!isAgent(agent) || !agent.among || this.w.mayDie) return false;
    const { path, get } = agent.among;
    return this.w.ask(members, `same as ${path}`, (query, surroundings) => query === get(surroundings));
  }

  /** @internal Whether an object is the rule's own random stream. */
  isRandom(object: Known): boolean {
    return object.path === `${INPUTS}/"random"`;
  }

  /**
   * Calls a method on the main thread before each run, as to bring an index up to date. It must not throw.
   * @param hint its argument, if that is known before the run; if not, it gets undefined
   */
  prepare<T>(object: Known<T>, method: keyof T & string, hint: Atom): void {
    const { get, path } = object;
    const value = hint.kind === 'literal' ? hint.value : undefined;
    const argument: Getter = hint.kind === 'bound' ? this.w.bindings[hint.index] : () => value;
    this.w.preparations.set(
      `${path}.${method}(${hint.kind === 'variable' ? '' : JSON.stringify(hint)})`,
      (surroundings) => (get(surroundings)[method] as (arg: unknown) => unknown)(argument(surroundings)),
    );
  }

  /** Unless all tests hold, the method itself is called, for its error. */
  require(...tests: Atom[]): void {
    this.w.when(this.w.not(all(this.w, ...tests.map((test) => () => test))), this.fail);
  }

  /** The list that `push` leaves on the stack: agents, all of which pass the query, or without one sites. */
  list(members: Known<Query> | undefined, push: () => void): Operand {
    return pushList(this.w, members ? 'agents' : 'sites', members, push);
  }

  /** A new object with these properties. */
  struct(fields: Readonly<Record<string, Operand>>): Operand {
    return { kind: 'struct', fields: new Map(Object.entries(fields)), holders: [] };
  }

  /** A new array. */
  tuple(items: readonly Operand[]): Operand {
    return { kind: 'tuple', items, frozen: false, holders: [] };
  }

  /** An agent's field, as its handle would give it; undefined unless it is certain to be a number. */
  field(agent: Scalar, name: string): Atom | undefined {
    return this.number(readField(this.w, agent, name));
  }

  setField(agent: Scalar, name: string, value: Atom): void {
    writeField(this.w, agent, name, value);
  }

  /** @internal The value of a column of sites. */
  load(column: Known<Column>, space: Known, site: Scalar): Atom {
    return load(this.w, { column, ours: this.isOurs(space) }, site)[0];
  }

  /** @internal Returns false if only the method itself can store this value. */
  store(column: Known<Column>, space: Known, site: Scalar, value: Operand): boolean {
    const { w } = this;
    const storage = { column, ours: this.isOurs(space) };
    const stored = encode(w, column, value);
    if (!stored) return false;
    w.when(
      all(
        w,
        () => stored.fits,
        () => mayWrite(w, storage, site),
      ),
      () => store(w, storage, site, stored.parts()),
      this.fail,
    );
    return true;
  }

  /** @internal Whether a rule for sites runs for those of this space. Its own site then needs no check. */
  isOurs(space: Known): boolean {
    return this.w.ask(
      space,
      'ours',
      (value, { inputs, query }) => query === undefined && inputs.space === value,
    );
  }

  /** Hands a change to a sink: now, or when a simultaneous rule ends. */
  deposit(sink: Known<DepositSink>, place: Atom, amount: Atom): Atom {
    const { w } = this;
    if (w.simultaneous) w.emit({ do: 'deposit', sink: w.bind(sink), place, amount });
    else w.member('nothing', w.bind(sink), 'settle', [place, amount]);
    return literal(undefined);
  }
}

export function applyForm(
  w: Writer,
  form: SlotForm<never>,
  self: Known,
  name: string,
  args: readonly Operand[],
): Operand | undefined {
  const builder = new FormBuilder(w, () => failAsPlain(w, self, name, args));
  const given = args.map((arg) => (isAgent(arg) ? { ...arg, present: true } : arg));
  let result: Operand | undefined;
  const statements = w.capture(() => (result = form(builder, self as Known<never>, given)), false);
  if (!result) return undefined;
  args.forEach((arg, k) => isAgent(arg) && builder.taken.has(given[k]) && builder.require(isAlive(w, arg)));
  w.append(statements);
  return result;
}
