import type { Agent } from '../agents/agent.js';
import type { Handle } from '../agents/handle.js';
import { described } from '../backend/descriptions.js';
import type { Component, Required, Term } from '../components/component.js';
import { checkChoice, checkName, checkOptions, show } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import type { Engine } from '../simulation/part.js';
import { agentsOf } from './domains.js';
import { checkBody, checkInputs } from './inputs.js';
import type { Context, Post, System } from './system.js';
import { turnsOf } from './turns.js';

/** For `rule`. */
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

/** Closes the line up over those who have no turn now, and returns its new length. */
function keepDue(line: Int32Array, size: number, spans: Float64Array): number {
  let kept = 0;
  for (let k = 0; k < size; k++) if (spans[line[k]] > 0) line[kept++] = line[k];
  return kept;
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
  const spans = post.ownIntervals();
  const domain = { spans, ...agentsOf(engine, query) };
  const turns = turnsOf(engine, post, domain, body, own, order === 'simultaneous');
  let line = new Int32Array(0);

  function keyOf(slot: number): number {
    domain.blame(post, slot);
    const key = (order as (agent: Handle) => unknown)(store.handle(slot));
    if (typeof key === 'number' && !Number.isNaN(key)) return key;
    throw new InputError(`The key that orders a rule must be a number, but is ${show(key)}.`);
  }

  function run(context: Context): void {
    // Those that are members now. Newborns have their first turn in the next pass.
    let { size } = query;
    if (line.length < size) line = new Int32Array(Math.ceil(1.25 * size));
    const slots = query.slots().view;
    if (order === 'random') context.random.shuffleInto(line, slots, size);
    else line.set(slots.subarray(0, size));
    if (spans) size = keepDue(line, size, spans.view);
    if (typeof order === 'function') {
      engine.readOnly('in the key that orders a rule', () => sortByKey(line.subarray(0, size), keyOf));
      post.agent = 0;
    }
    turns.take(context, line, size);
  }

  const isBare = !spans && typeof order !== 'function';
  return isBare ? described(run, () => ({ kind: 'rule', turns: turns.describe() })) : run;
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
