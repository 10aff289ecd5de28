import type { Agent } from '../agents/agent.js';
import type { Handle } from '../agents/handle.js';
import type { Component, Required, Term } from '../components/component.js';
import { checkChoice, checkName, checkOptions, show } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import type { Engine } from '../simulation/engine.js';
import { checkBody, checkInputs, inputsFor, refresh } from './inputs.js';
import type { Context, Post, System } from './system.js';

export interface RuleOptions<C extends Component> {
  /**
   * In `'birth'` order (the default), in `'random'` order, or by a rising key with ties in order of birth, an
   * agent sees what earlier ones did. In a `'simultaneous'` rule it sees all others as they were at the start.
   */
  readonly order?: 'birth' | 'random' | 'simultaneous' | ((agent: Agent<C>) => number);
}

/** The type of a rule's second argument: its own inputs, and what every system is handed. */
export type Inputs<Own = unknown> = Own & Context;

/** Give a rule its inputs to get a system. */
export type Rule<I> = keyof Omit<I, keyof Context> extends never
  ? () => System
  : (inputs: Omit<I, keyof Context>) => System;

type Body = (me: Handle, inputs: Context) => unknown;
type Order = 'birth' | 'random' | 'simultaneous' | ((agent: Handle) => number);

function sortByKey(slots: Int32Array, keyOf: (slot: number) => number): void {
  const keyed = Array.from(slots, (slot) => ({ slot, key: keyOf(slot) }));
  slots.set(keyed.toSorted((a, b) => (a.key < b.key ? -1 : a.key > b.key ? 1 : 0)).map(({ slot }) => slot));
}

function attachRule(
  engine: Engine,
  post: Post,
  terms: readonly Term[],
  order: Order,
  body: Body,
  own: object,
) {
  const { store } = engine;
  const query = engine.query(terms);
  const inputs = inputsFor(own);
  let buffer = new Int32Array(0);

  /** Those that are members now. Newborns have their first turn in the next pass. */
  function lineUp(): Int32Array {
    const { size } = query;
    if (buffer.length < size) buffer = new Int32Array(Math.ceil(1.25 * size));
    buffer.set(query.slots().view.subarray(0, size));
    return buffer.subarray(0, size);
  }

  function keyOf(slot: number): number {
    const me = store.handle(slot);
    post.agent = me.$id;
    const key = (order as (agent: Handle) => unknown)(me);
    if (typeof key === 'number' && !Number.isNaN(key)) return key;
    throw new InputError(`The key that orders a rule must be a number, but is ${show(key)}.`);
  }

  function takeTurns(slots: Int32Array): void {
    for (let k = 0; k < slots.length; k++) {
      if (!query.contains(slots[k])) continue;
      const me = store.handle(slots[k]);
      post.agent = me.$id;
      if (order === 'simultaneous') {
        store.isolation.enter(me);
        engine.stream = inputs.random = post.randomFor(me.$id);
      }
      body(me, inputs);
    }
    post.agent = 0;
  }

  return (context: Context): void => {
    refresh(inputs, context);
    const slots = lineUp();
    if (order === 'random') context.random.shuffle(slots);
    else if (typeof order === 'function')
      engine.readOnly('in the key that orders a rule', () => sortByKey(slots, keyOf));
    if (order === 'simultaneous') store.isolation.run(() => takeTurns(slots));
    else takeTurns(slots);
  };
}

/** A system written for one agent, and run for each that has these components. */
export function rule<const T extends readonly Term[], I = Context>(
  name: string,
  terms: T,
  body: (me: Agent<Required<T>>, inputs: I) => void,
): Rule<I>;
export function rule<const T extends readonly Term[], I = Context>(
  name: string,
  terms: T,
  options: RuleOptions<Required<T>>,
  body: (me: Agent<Required<T>>, inputs: I) => void,
): Rule<I>;
export function rule(name: string, terms: readonly Term[], ...rest: unknown[]): (inputs?: object) => System {
  const [options, body] = (rest.length > 1 ? rest : [{}, rest[0]]) as [{ order?: Order }, Body];
  checkName('A rule', name);
  if (!Array.isArray(terms))
    throw new InputError(`Rule '${name}' needs a list of components, such as [Cell].`);
  checkOptions(`Rule '${name}'`, options, ['order']);
  checkBody(name, body);
  const { order = 'birth' } = options;
  if (typeof order !== 'function')
    checkChoice(`The order of rule '${name}'`, order, ['birth', 'random', 'simultaneous']);
  return (own = {}) => {
    checkInputs(name, own);
    return { name, attach: (engine, post) => attachRule(engine, post, terms, order, body, own) };
  };
}
